"""Stand-ins for the laws of many components that are tested at different times.

An integral needs every event between any two tests, but each event is smooth between two of its own. So its
law is evaluated at a few points there, and replaced by the Chebyshev series through them, which is far
cheaper (Trefethen, "Approximation Theory and Approximation Practice", 2013). A span is halved until the last
terms are negligible. An event for which they never are keeps its law.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ftq.budget import Budget
from ftq.kernel.chebyshev import evaluate
from ftq.limits.measures import MOST_HALVINGS
from ftq.measures.mesh import DISCONTINUOUS, Mesh, mesh_of
from ftq.measures.quadrature import distinct, first_times
from ftq.model.definitions.model import Model
from ftq.model.definitions.traverse import expressions_under
from ftq.model.expressions import sweep
from ftq.model.expressions.sweep import Floats, Probabilities

_DEGREE = 32
_CONVERGED = 1e-11  # the last terms, beside the largest: a hundredth of what is promised of an integral
_NEGLIGIBLE = 1e-13  # a term that is left out, likewise
_ANGLES = np.linspace(np.pi, 0, _DEGREE + 1)
_NODES = (1 + np.cos(_ANGLES)) / 2
_TO_SERIES = np.linalg.inv(np.cos(np.outer(np.arange(_DEGREE + 1), _ANGLES)))


class _Fit(NamedTuple):
    """One event on rising spans. `series` and `lengths` are by p, q, failure and repair, then span."""

    left: Floats
    right: Floats
    series: Floats
    lengths: NDArray[np.intp]


class Interpolated:
    """Some basic events from time 0 to the mission time. `mesh` is that of any function of them."""

    def __init__(self, model: Model, names: Sequence[str], intensities: bool, budget: Budget) -> None:
        self._model = model
        self._fits: dict[str, _Fit] = {}
        meshes = []
        for name in names:
            budget.check()
            meshes.append(mesh_of(model, [name], 0.0, model.mission_time))
            if fit := _fit(model, name, meshes[-1], intensities):
                self._fits[name] = fit
        edges, steps = (np.unique(np.concatenate(each)) for each in zip(*meshes, strict=True))
        repeats = np.setdiff1d(steps, [*distinct(steps), model.mission_time])
        self.mesh = Mesh(np.setdiff1d(edges, repeats), distinct(steps))

    def tabulate(self, names: Sequence[str], times: Floats, intensities: bool = False) -> Probabilities:
        """As `sweep.over_time`. The intensities must have been asked for at the start, but for initiators."""
        arrays = np.empty((4 if intensities else 2, len(names), len(times)))
        for row, name in enumerate(names):
            if fit := self._fits.get(name):
                for series, lengths, array in zip(fit.series, fit.lengths, arrays, strict=False):
                    evaluate(fit.left, fit.right, series, lengths, times, array[row])
            else:
                arrays[:, row] = _quantities(self._model, name, times, intensities)
        return Probabilities(arrays[0], arrays[1], np.zeros(arrays[0].shape, np.bool_), *arrays[2:])


def _quantities(model: Model, name: str, times: Floats, intensities: bool) -> Floats:
    table = sweep.over_time(model, [name], times, intensities)
    return np.array(
        [array[0] for array in (table.p, table.q, table.failure, table.repair) if array is not None]
    )


def _fit(model: Model, name: str, mesh: Mesh, intensities: bool) -> _Fit | None:
    if model.events[name].frequency or any(x.op in DISCONTINUOUS for x in expressions_under(model, [name])):
        return None
    left, right, largest = first_times(*mesh), mesh.edges[1:], None
    done = []
    for _ in range(MOST_HALVINGS):
        times = np.minimum(left[:, None] + (right - left)[:, None] * _NODES, right[:, None])
        values = _quantities(model, name, times.ravel(), intensities).reshape(-1, *times.shape)
        series, scale = np.einsum("qsn,nk->qsk", values, _TO_SERIES), values.max(axis=2, keepdims=True)
        if largest is None:
            largest = scale.max(axis=1, keepdims=True)
        scale[3:] = largest[3:]  # the intensity of repair fades to nothing, where its digits do not count
        good = (abs(series[..., -3:]) <= _CONVERGED * scale).all(axis=(0, 2))
        noise = np.maximum(_NEGLIGIBLE * scale, 4 * abs(series[..., -3:]).max(axis=2, keepdims=True))
        lengths = np.maximum(((abs(series) > noise) * np.arange(1, _DEGREE + 2)).max(axis=2), 1)
        done.append(_Fit(left[good], right[good], series[:, good], lengths[:, good]))
        if good.all():
            return _joined(done)
        middle = (left + right)[~good] / 2
        left, right = np.concatenate([left[~good], middle]), np.concatenate([middle, right[~good]])
    return None


def _joined(fits: Sequence[_Fit]) -> _Fit:
    order = np.argsort(np.concatenate([fit.right for fit in fits]), kind="stable")
    fields = zip(*fits, strict=True)
    return _Fit(
        *(
            np.concatenate(each, axis).take(order, axis)
            for each, axis in zip(fields, (0, 0, 1, 1), strict=True)
        )
    )
