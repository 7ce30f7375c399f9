"""A non-negative function that is a Chebyshev series on each of some spans, summed by Clenshaw's recurrence."""

cdef enum:
    LANES = 4  # times at once, where they lie in one span: one recurrence alone would wait on itself


def evaluate(
    const double[::1] left,
    const double[::1] right,
    const double[:, ::1] series,
    const Py_ssize_t[::1] lengths,
    const double[::1] times,
    double[::1] out,
):
    """Fill `out` with the function at `times`. The spans rise, and each holds its right end.

    Of each span's row in `series`, the first `lengths` terms count. Rising times are the quickest.
    """
    cdef Py_ssize_t spans = right.shape[0], span = 0, start = 0, count, lane, k
    if not (0 < spans == left.shape[0] == series.shape[0] == lengths.shape[0] and times.shape[0] == out.shape[0]):
        raise ValueError("the arrays do not fit")
    for k in range(spans):
        if not 0 < lengths[k] <= series.shape[1]:
            raise ValueError("a series has no such length")
    cdef double[LANES] x, near, far
    cdef double term, scale
    with nogil:
        while start < times.shape[0]:
            if not holds(right, span, times[start]):
                span = search(right, times[start])
            count = 1
            while count < LANES and start + count < times.shape[0] and holds(right, span, times[start + count]):
                count += 1
            scale = 2 / (right[span] - left[span]) if right[span] > left[span] else 0
            for lane in range(LANES):
                x[lane] = max(-1.0, (times[start + min(lane, count - 1)] - left[span]) * scale - 1)
                near[lane] = far[lane] = 0
            for k in range(lengths[span] - 1, 0, -1):
                for lane in range(LANES):
                    term = series[span, k] - far[lane] + 2 * x[lane] * near[lane]
                    far[lane], near[lane] = near[lane], term
            for lane in range(count):
                out[start + lane] = max(0.0, series[span, 0] - far[lane] + x[lane] * near[lane])
            start += count


cdef inline bint holds(const double[::1] right, Py_ssize_t span, double time) noexcept nogil:
    return time <= right[span] and (span == 0 or time > right[span - 1])


cdef Py_ssize_t search(const double[::1] right, double time) noexcept nogil:
    """The first span that does not end before this time, or else the last."""
    cdef Py_ssize_t low = 0, high = right.shape[0] - 1, middle
    while low < high:
        middle = (low + high) // 2
        if right[middle] < time:
            low = middle + 1
        else:
            high = middle
    return low
