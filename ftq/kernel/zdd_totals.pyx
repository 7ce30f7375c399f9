"""The sum over a family's sets of the product of their factors, at many points at once, and its derivative.

It is `Zdd.total` with a column of factors for each point. The derivative is carried along by the product rule.
"""

from libc.stdint cimport uint32_t

from ftq.kernel.table cimport Block, integers
from ftq.kernel.zdd cimport Zdd, at

cdef enum:
    LANES = 8  # columns in one pass


def totals(budget, Zdd zdd, rows, const double[:, ::1] factors, const double[:, ::1] rates, double[::1] out):
    """Fill `out` with the total for each column. A label's factors are in row rows[label].

    Unless `rates` is None, it is the total's derivative instead, where each factor changes at its rate.
    """
    cdef size_t columns = out.shape[0], start = 0, width, i, k, own, low, high, row
    cdef bint derive = rates is not None
    if len(rows) != zdd.labels or (rows and not 0 <= min(rows) <= max(rows) < factors.shape[0]):
        raise ValueError("every label needs a row")
    if factors.shape[1] != out.shape[0]:
        raise ValueError("every total needs a column")
    if derive and (rates.shape[0] != factors.shape[0] or rates.shape[1] != factors.shape[1]):
        raise ValueError("every factor needs a rate")
    cdef size_t cells = LANES * (<size_t>zdd.size + 1)
    cdef Block row_block = integers(budget, rows), block = Block(budget, 2 * cells * sizeof(double))
    cdef double* sums = <double*>block.data
    cdef double* slopes = sums + cells
    for k in range(LANES):
        sums[LANES + k] = 1
    while start < columns:
        budget.check()
        width = min(<size_t>LANES, columns - start)
        with nogil:
            for i in range(1, zdd.size):
                own, low, high = LANES * (i + 1), LANES * at(zdd.nodes[i].low), LANES * at(zdd.nodes[i].high)
                row = (<uint32_t*>row_block.data)[zdd.nodes[i].var]
                for k in range(width):
                    sums[own + k] = sums[low + k] + factors[row, start + k] * sums[high + k]
                for k in range(width if derive else 0):
                    slopes[own + k] = (
                        slopes[low + k] + factors[row, start + k] * slopes[high + k] + rates[row, start + k] * sums[high + k]
                    )
            for k in range(width):
                out[start + k] = (slopes if derive else sums)[LANES * at(zdd.root) + k]
        start += width
