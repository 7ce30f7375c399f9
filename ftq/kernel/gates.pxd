# A Boolean graph's gates, numbered as in ftq.logic.graph: as arrays to read, and as a table to add to.

cimport cython
from libc.stdint cimport uint32_t

cdef enum:
    FALSE = 0
    TRUE = 1
    XOR = 0
    OR = 1


@cython.final
cdef class Words:
    cdef uint32_t* at
    cdef size_t size
    cdef int reserve(self, size_t size) except -1


@cython.final
cdef class FlatGraph:
    cdef uint32_t first, size, root, edges
    cdef uint32_t* k
    cdef uint32_t* starts
    cdef uint32_t* inputs
    cdef uint32_t* fan_out
    cdef list arrays
    cdef uint32_t* zeros(self, size_t size) except NULL


cdef class GateTable:
    cdef readonly uint32_t variables
    cdef readonly list gates
    cdef Words given, marks, hashes, slots
    cdef uint32_t load(self, literals, uint32_t flip) except? 0xFFFFFFFF
    cdef uint32_t add(self, uint32_t k, uint32_t count) except? 0xFFFFFFFF
    cdef uint32_t add_or(self, uint32_t count) except? 0xFFFFFFFF
    cdef uint32_t add_vote(self, long k, uint32_t count) except? 0xFFFFFFFF
    cdef uint32_t add_xor(self, uint32_t count) except? 0xFFFFFFFF
    cdef uint32_t unique(self, uint32_t k, uint32_t count) except? 0xFFFFFFFF
    cdef int grow(self) except -1


cdef tuple as_tuple(const uint32_t* values, size_t count)
