# The layout of a Forest (see forest.pyx), and the Shannon step that the passes over it share.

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

    cdef int reserve(self, size_t count) except -1
    cdef int add_module(self, Table table, edge root, const uint32_t* leaves) except -1
    cdef void evaluate(self, double* leaves, double* values, double* residuals=*) noexcept nogil
    cdef Block leaf_probabilities(self, budget, probabilities)


cdef inline double blend(double p, double q, double high, double low) noexcept nogil:
    """p high + q low, from the smaller of p and q alone.

    The larger was rounded near 1, and over 100,000 equal events that error would add up. At least half of
    the first term survives the subtraction, so nothing cancels.
    """
    return low + p * (high - low) if p < q else high + q * (low - high)
