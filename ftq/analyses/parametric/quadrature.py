"""The time average and the peak of a probability, by adaptive Clenshaw-Curtis quadrature.

The function is non-negative, and smooth between known steps, such as proof tests. Each panel is integrated
with 17 points and with 9, and is halved until the two agree (Clenshaw and Curtis, 1960). The rules include
both ends of a panel, so a jump that is not among the known steps is found too.
"""

from collections.abc import Callable

import numpy as np

from ftq.limits.analyses import MOST_GRADED_EDGES
from ftq.model.expressions.sweep import Floats

Function = Callable[[Floats], Floats]

_TOLERANCE = 1e-9
_NEGLIGIBLE = 1e-13  # of the whole integral, in one panel
_JUST_AFTER = 1e-12
_BATCH = 8192  # panels
_GRADES = 8.0 ** -np.arange(1, 8)
_PEAK_ROUNDS = 8
_NODES = (1 - np.cos(np.linspace(0, np.pi, 17))) / 2


def just_after(times: Floats, stop: float) -> Floats:
    """The times just after these steps, at which the function has its new value. `stop` ends the range."""
    return np.where(times > 0, times * (1 + _JUST_AFTER), stop * _JUST_AFTER**2)


def average_and_peak(function: Function, grid: Floats, steps: Floats) -> tuple[float, float, float]:
    """The average over the span of an ascending grid, the peak, and where the peak is.

    At a step, the function has the value from before it.
    """
    edges = np.unique(np.concatenate([grid, steps, _graded_mesh(np.union1d(steps, grid[[0, -1]]))]))
    left, right = edges[:-1], edges[1:]
    left = np.where(np.isin(left, steps), np.minimum(just_after(left, grid[-1]), right), left)
    widths, span = np.diff(edges), grid[-1] - grid[0]
    total, highest = 0.0, (-1.0, 0.0, 0.0)
    while len(left):
        means, errors, peaks = _panels(function, left, right)
        best = int(np.argmax(peaks))
        highest = max(highest, (peaks[best], left[best], right[best]))
        whole = total + float(np.sum(means * widths))
        unconverged = errors > _TOLERANCE * np.maximum(means, whole / span)
        unconverged &= (errors * widths > _NEGLIGIBLE * whole) & (right - left > _JUST_AFTER * right)
        total += float(np.sum((means * widths)[~unconverged]))
        left, right, widths = left[unconverged], right[unconverged], np.tile(widths[unconverged] / 2, 2)
        middle = (left + right) / 2
        left, right = np.concatenate([left, middle]), np.concatenate([middle, right])
    peak, peak_at = _refine_peak(function, *highest[1:])
    return min(float(total / span), peak), peak, peak_at


def _graded_mesh(steps: Floats) -> Floats:
    """Edges that crowd after each step, where a quick repair may come and go between a panel's points."""
    grades = _GRADES[: max(1, MOST_GRADED_EDGES // len(steps))]
    return (steps[:-1, None] + np.diff(steps)[:, None] * grades).ravel()


def _weights(nodes: Floats) -> Floats:
    """The quadrature weights that give the exact mean over [0, 1] of each polynomial that the nodes fix."""
    basis = np.polynomial.legendre.legvander(2 * nodes - 1, len(nodes) - 1)
    return np.asarray(np.linalg.solve(basis.T, np.eye(len(nodes))[0]), np.float64)


def _points(left: Floats, right: Floats) -> Floats:
    points: Floats = np.minimum(left[:, None] + (right - left)[:, None] * _NODES, right[:, None])
    return points


def _panels(function: Function, left: Floats, right: Floats) -> Floats:
    """Three rows: each panel's mean, how far the coarse rule is from it, and its highest value."""
    fine, coarse = _weights(_NODES), _weights(_NODES[::2])
    results = np.empty((3, len(left)))
    for start in range(0, len(left), _BATCH):
        batch = slice(start, start + _BATCH)
        values = function(_points(left[batch], right[batch]).ravel()).reshape(-1, len(_NODES))
        means = (values * fine).sum(axis=1)
        results[:, batch] = means, abs(means - (values[:, ::2] * coarse).sum(axis=1)), values.max(axis=1)
    return results


def _refine_peak(function: Function, left: float, right: float) -> tuple[float, float]:
    """The highest value in a panel, and where it is."""
    highest = (-1.0, left)
    for _ in range(_PEAK_ROUNDS):
        points = _points(np.array([left]), np.array([right]))[0]
        values = function(points)
        best = int(np.argmax(values))
        highest = max(highest, (float(values[best]), float(points[best])))
        left, right = points[max(best - 1, 0)], points[min(best + 1, len(points) - 1)]
    return highest
