"""How many of some independent events occur: the Poisson binomial distribution."""

from libc.float cimport DBL_MIN

from ftq.kernel.table cimport Block, reals


def poisson_binomial(budget, probabilities, size_t most):
    """The probabilities that exactly 0, 1, ..., `most` of the events occur; and for each j, that exactly
    `most` - 1, and exactly `most`, of those before event j do.

    This is González's recurrence 5.2 on probabilities, since his odds overflow. Cells at either end that
    fall below the smallest normal number are dropped, so the band stays narrow: two an event at most.
    """
    cdef size_t n = len(probabilities), low = 1, high = 1, i, j
    cdef Block p_block = reals(budget, probabilities), block = Block(budget, 2 * (most + 2) * sizeof(double))
    cdef double* cells = <double*>block.data  # cell i is for i - 1 events; only low to high count
    cdef double* after = cells + most + 2
    cdef double p, q
    one_short, reached = [], []
    cells[1] = 1
    for j in range(n):
        if j % 1024 == 1023:
            budget.check()
        one_short.append(cells[most] if low <= most <= high else 0.0)
        reached.append(cells[most + 1] if low <= most + 1 == high else 0.0)
        if low > high:
            continue
        p = (<double*>p_block.data)[j]
        q = 1 - p
        cells[low - 1] = 0
        if high <= most:
            high += 1
            cells[high] = 0
        for i in range(low, high + 1):
            after[i] = cells[i] * q + cells[i - 1] * p
        cells, after = after, cells
        while low <= high and cells[low] < DBL_MIN:
            low += 1
        while low <= high and cells[high] < DBL_MIN:
            high -= 1
    return [cells[i] if low <= i <= high else 0.0 for i in range(1, most + 2)], one_short, reached
