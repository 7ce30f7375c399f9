cimport cython
from libc.stdint cimport uint32_t

from ftq.kernel.table cimport Block, Node, Table, edge


@cython.final
cdef class Forest:
    cdef Node* nodes
    cdef readonly uint32_t size
    cdef readonly uint32_t events
    cdef readonly uint32_t modules
    cdef edge* roots
    cdef uint32_t* ends
    cdef Block node_block, root_block, end_block

    cdef int plant(self, Table table, edge root, const uint32_t* leaves) except -1
    cdef void weigh(self, double* leaves, double* values) noexcept nogil
    cdef Block leaf_chances(self, budget, chances)
