"""The mean and the extremes of a function of time, by adaptive quadrature.

The function is non-negative, and smooth between known steps, such as proof tests. Each panel is integrated by
a rule and by a coarser one within it, and is halved until the two agree. Between staggered tests most panels
are short, so the first try has only 7 points (Gander and Gautschi, "Adaptive quadrature - revisited", 2000).
The later ones have 17 (Clenshaw and Curtis, 1960). Both include the ends of a panel, so a jump that is not
among the known steps is found too.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ftq.limits.measures import INTEGRAL_TOLERANCE, MOST_PANELS, MOST_PEAK_CANDIDATES, PANEL_GROWTH
from ftq.model.expressions.sweep import Floats
from ftq.numbers import TOLERANCE

Function = Callable[[Floats], Floats]

_AGREEMENT = INTEGRAL_TOLERANCE / 2
_NEGLIGIBLE = 1e-13  # of the whole integral, in one panel
_JUST_AFTER = 1e-12
_FIRST_INSTANT = 1e-60  # of the range: so early that even a Weibull law of shape 0.2 has done nothing
_TINY = np.finfo(np.float64).tiny
_BATCH = 8192  # panels
_ZOOM_ROUNDS, _ZOOM_POINTS = 7, np.linspace(0, 1, 17)


class _Rule(NamedTuple):
    """Nodes in [0, 1], of which every second makes the coarse rule; and a Gauss rule better than that."""

    nodes: Floats
    gauss_points: int


_LOBATTO_KRONROD = _Rule(
    (1 + np.array([-1, -((2 / 3) ** 0.5), -(0.2**0.5), 0, 0.2**0.5, (2 / 3) ** 0.5, 1])) / 2, 4
)
_CLENSHAW_CURTIS = _Rule((1 - np.cos(np.linspace(0, np.pi, 17))) / 2, 8)


class Panels(NamedTuple):
    """Spans of time on each of which a function is smooth, and what is known of it there, as arrays."""

    left: Floats
    first: Floats  # the first time at which the panel's own piece of the function holds
    right: Floats
    area: Floats
    error: Floats  # in the area: how far the coarse rule is from it
    lowest: Floats
    highest: Floats
    gauss_points: Floats

    @property
    def mean(self) -> float:
        return float(self.area.sum() / (self.right.max() - self.left.min()))

    @property
    def mean_error(self) -> float:
        return float(self.error.sum() / (self.right.max() - self.left.min()))

    @property
    def converged(self) -> bool:
        """False where the function is noisy, or has a pole that floats cannot come close enough to."""
        return bool(self.error.sum() <= 2 * INTEGRAL_TOLERANCE * self.area.sum())

    def where(self, chosen: "np.typing.NDArray[np.bool_ | np.intp]") -> "Panels":
        return Panels(*(field[chosen] for field in self))


def just_after(times: Floats, stop: float) -> Floats:
    """The times just after these steps, at which the function has its new value. `stop` ends the range."""
    return np.where(times > 0, times * (1 + _JUST_AFTER), stop * _JUST_AFTER**2)


def distinct(steps: Floats) -> Floats:
    """Rising steps, without those that differ from the one before only by rounding."""
    return steps[np.diff(steps, prepend=-1.0) > steps * _JUST_AFTER / 4]


def first_times(edges: Floats, steps: Floats) -> Floats:
    """For each span between rising edges, the first time at which its own piece of a function holds."""
    left, stop = edges[:-1], edges[-1]
    after = np.where(np.isin(left, steps), just_after(left, stop), left)
    return np.minimum(np.where(left == 0, stop * _FIRST_INSTANT, after), edges[1:])


def integrate(function: Function, edges: Floats, steps: Floats) -> Panels:
    """The panels, in no order, into which those between rising edges must be divided.

    The steps are among the edges. At a step, the function has the value from before it.
    """
    left, right, stop = edges[:-1], edges[1:], edges[-1]
    first = first_times(edges, steps)
    done: list[Panels] = []
    rule, settled = _LOBATTO_KRONROD, 0.0
    while len(left):
        found = _panels(function, rule, left, first, right)
        whole = settled + float(
            np.maximum(found.area - 2 * found.error, 0.0).sum()
        )  # low, lest a pole swamp it
        share = whole * (right - left) / (stop - edges[0])
        open_ = (found.error > _AGREEMENT * np.maximum(found.area, share)) & (
            found.error > _NEGLIGIBLE * whole
        )
        open_ &= right - first > _JUST_AFTER * right
        if np.count_nonzero(open_) > MOST_PANELS + PANEL_GROWTH * len(edges):
            open_[:] = False
        done.append(found.where(~open_))
        settled += float(done[-1].area.sum())
        left, first, right = left[open_], first[open_], right[open_]
        if rule is _CLENSHAW_CURTIS:
            middle = (first + right) / 2
            left, first, right = (
                np.concatenate(x) for x in ([left, middle], [first, middle], [middle, right])
            )
        rule = _CLENSHAW_CURTIS
    return Panels(*map(np.concatenate, zip(*done, strict=True)))


def gauss_nodes(panels: Panels) -> tuple[Floats, Floats]:
    """Times, and positive weights that sum to 1, which give the mean of the function of these panels.

    So a weighted sum of upper bounds at these times is an upper bound on the mean, smooth or not.
    """
    times, weights = [], []
    for count in np.unique(panels.gauss_points):
        nodes, unit_weights = np.polynomial.legendre.leggauss(int(count))
        same = panels.where(panels.gauss_points == count)
        times.append(_points(same.left, same.right, (1 + nodes) / 2).ravel())
        weights.append(np.outer(same.right - same.left, unit_weights).ravel())
    every = np.concatenate(weights)
    return np.concatenate(times), every / every.sum()


def sparse_nodes(function: Function, panels: Panels, count: int) -> tuple[Floats, Floats]:
    """A few times, and positive weights with which they make this one function sum to exactly 1.

    Each stands for an equal part of the area. Times the mean, a weighted sum of upper bounds is still an
    upper bound on it, though only an estimate of the mean of those bounds.
    """
    panels = panels.where(panels.area > 0)
    by_height = panels.where(np.argsort(panels.area / (panels.right - panels.left), kind="stable"))
    ends = np.cumsum(by_height.area)
    marks = (np.arange(count) + 0.5) / count * ends[-1]
    index = np.searchsorted(ends, marks)
    chosen = by_height.where(index)
    times = chosen.right - (chosen.right - chosen.first) * np.minimum(
        (ends[index] - marks) / chosen.area, 1.0
    )
    values = function(times)
    return times[values > 0], 1 / (np.count_nonzero(values) * values[values > 0])


def grid(panels: Panels) -> Floats:
    """Rising times that follow the function closely, with both sides of each step."""
    return np.unique(np.concatenate([panels.first, panels.right, gauss_nodes(panels)[0]]))


def peaks(function: Function, panels: Panels) -> tuple[Floats, Floats]:
    """The times and the values of the highest peaks, the highest first; of equal ones, the earliest."""
    hope = panels.highest + (panels.highest - panels.lowest) / 4  # more than a smooth panel can hide
    best = np.argsort(-hope, kind="stable")[:MOST_PEAK_CANDIDATES]
    candidates = panels.where(best[hope[best] >= panels.highest.max()])
    times, values = _zoom(function, candidates.first, candidates.right)
    ranks = np.where(values >= values.max() * (1 - TOLERANCE), values.max(), values)
    order = np.lexsort((times, -ranks))
    return times[order], ranks[order]


def troughs(function: Function, panels: Panels, steps: Floats) -> Floats:
    """The times at which the function is lowest between two steps, where that is at neither end."""
    panels = panels.where(np.argsort(panels.left))
    tooth = np.searchsorted(steps, panels.left, side="right")
    starts = np.flatnonzero(np.diff(tooth, prepend=-1))
    ends = np.append(starts[1:], len(tooth)) - 1
    lowest = np.lexsort((panels.lowest, tooth))[starts]
    at_ends = np.minimum(function(panels.first[starts]), function(panels.right[ends]))
    inside = panels.lowest[lowest] < at_ends * (1 - INTEGRAL_TOLERANCE)
    if not inside.any():
        return np.empty(0)
    before, after = np.maximum(lowest - 1, starts)[inside], np.minimum(lowest + 1, ends)[inside]
    return _zoom(lambda times: -function(times), panels.first[before], panels.right[after], rounds=4)[0]


def _weights(nodes: Floats) -> Floats:
    """The quadrature weights that give the exact mean over [0, 1] of each polynomial that the nodes fix."""
    basis = np.polynomial.legendre.legvander(2 * nodes - 1, len(nodes) - 1)
    return np.asarray(np.linalg.solve(basis.T, np.eye(len(nodes))[0]), np.float64)


def _points(left: Floats, right: Floats, nodes: Floats) -> Floats:
    points: Floats = np.minimum(left[:, None] + (right - left)[:, None] * nodes, right[:, None])
    return points


def _panels(function: Function, rule: _Rule, left: Floats, first: Floats, right: Floats) -> Panels:
    fine, coarse = _weights(rule.nodes), _weights(rule.nodes[::2])
    found = np.empty((6, len(left)))
    for start in range(0, len(left), _BATCH):
        batch = slice(start, start + _BATCH)
        values = function(_points(first[batch], right[batch], rule.nodes).ravel()).reshape(-1, len(fine))
        means = (values * fine).sum(axis=1)
        errors = abs(means - (values[:, ::2] * coarse).sum(axis=1))
        found[:, batch] = means, errors, values[:, 0], values[:, 1], values.min(axis=1), values.max(axis=1)
    means, errors, initial, second, lowest, highest = found
    width, sliver = right - first, first - left
    area = means * width + initial * sliver
    # The function is taken as constant in the sliver after a step, which is wrong at a pole.
    errors = errors * width + abs(second - initial) * sliver * (
        sliver / np.maximum(width * rule.nodes[1], sliver + _TINY)
    )
    points = np.full(len(left), float(rule.gauss_points))
    return Panels(left, first, right, area, errors, lowest, highest, points)


def _zoom(
    function: Function, left: Floats, right: Floats, rounds: int = _ZOOM_ROUNDS
) -> tuple[Floats, Floats]:
    """Where the function is highest in each span, and its value there."""
    rows, last = np.arange(len(left)), len(_ZOOM_POINTS) - 1
    for _ in range(rounds):
        points = _points(left, right, _ZOOM_POINTS)
        points[:, -1] = right
        values = function(points.ravel()).reshape(points.shape)
        best = values.argmax(axis=1)
        left, right = points[rows, np.maximum(best - 1, 0)], points[rows, np.minimum(best + 1, last)]
    return points[rows, best], values[rows, best]
