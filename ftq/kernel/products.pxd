# The layout of Products (see products.pyx), which cover.pyx reads.

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from ftq.kernel.table cimport Block, Table, edge

cdef struct Progress:  # of the prime implicants, over the nodes that came from the forest
    uint8_t* done
    uint32_t nodes
    uint32_t count


@cython.final
cdef class Products:
    cdef readonly Table table
    cdef readonly list functions
    cdef uint32_t variables
    cdef edge* substitutes  # by variable: 1 + the family that replaces it, or 0
    cdef Block substitute_block, weight_block, progress_block
    cdef Progress progress
