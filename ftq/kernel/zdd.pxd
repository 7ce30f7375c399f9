# The layout of a Zdd (see zdd.pyx), for the kernel modules that make or read one.

cimport cython
from libc.stdint cimport uint32_t

from ftq.kernel.forest cimport Forest
from ftq.kernel.table cimport Node, Table, edge


@cython.final
cdef class Zdd:
    cdef Forest storage
    cdef Node* nodes
    cdef readonly uint32_t size
    cdef uint32_t labels
    cdef edge root


cdef Zdd extract(Table table, edge root, const uint32_t* names, uint32_t labels)


cdef inline size_t at(edge f) noexcept nogil:
    """Where a pass keeps its value for an edge: the two terminals, then the inner nodes."""
    return f if f <= 1 else (f >> 1) + 1
