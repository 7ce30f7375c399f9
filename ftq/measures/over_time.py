"""A measure that needs the events' laws, and not only their probabilities at the mission time."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from ftq.budget import Budget
from ftq.engine.schedule import Enclosure
from ftq.errors import NotApplicable
from ftq.limits.measures import INTERPOLATED_TESTS
from ftq.measures import quadrature
from ftq.measures.decomposition import Decomposition
from ftq.measures.mesh import Mesh, mesh_of
from ftq.measures.programs import NO_STATES
from ftq.measures.quadrature import Function, Panels
from ftq.measures.vectorised import LOWER, UPPER, VectorisedTop
from ftq.model.definitions.model import Model
from ftq.model.expressions import sweep
from ftq.model.expressions.sweep import Floats


class Profile(NamedTuple):
    """A top's exact value, and the times at which it was taken.

    For a mean, the value is the sum of `weights` times the top at `times`, plus the `impulses` at the
    instants of tests. For a measure at one instant there is one time. A peak has no weights, and its times
    are those of the highest peaks, the highest first.
    """

    value: float
    times: Floats
    weights: Floats | None
    impulses: float = 0.0
    panels: Panels | None = None

    @property
    def enclosure(self) -> Enclosure:
        return Enclosure(self.value, self.value, exact=True)

    @property
    def peak_time(self) -> float:
        return float(self.times[0])

    @property
    def grid(self) -> Floats:
        """Rising times that follow the top closely, with both sides of each step."""
        return self.times if self.panels is None else np.union1d(self.times, quadrature.grid(self.panels))


def profile_of(top: Decomposition, budget: Budget, states: Mapping[str, bool] = NO_STATES) -> Profile:
    """The exact value of a top, with some events fixed as in `MeasuredTop.with_fixed`."""
    return profile_in(VectorisedTop(top, top.timed, budget, states), top.model)


def profile_in(top: VectorisedTop, model: Model) -> Profile:
    """The measure of a compiled top, where the events that vary are as in this model."""
    function, measure, stop = over_time(top, model), top.top.measure, model.mission_time
    if not (measure.over_time and stop > 0):
        times = np.array([stop])
        return Profile(float(function(times)[0]), times, np.ones(1))
    mesh, panels = _integrated(top, model)
    if not measure.is_mean:
        times, values = quadrature.peaks(function, panels)
        return Profile(float(values[0]), times, None, panels=panels)
    impulses = mean_impulses(top, model, mesh)
    return Profile(mean_of(panels, top) + impulses, *quadrature.gauss_nodes(panels), impulses, panels)


def _integrated(top: VectorisedTop, model: Model) -> tuple[Mesh, Panels]:
    names = [*top.names, *top.initiators]
    if sum(node.op == "periodic-test" for node in top.expressions) < INTERPOLATED_TESTS:
        mesh = mesh_of(model, names, 0.0, model.mission_time)
        return mesh, quadrature.integrate(over_time(top, model), *mesh)
    from ftq.measures.interpolation import Interpolated

    events = Interpolated(model, names, top.intensities, top.budget)
    return events.mesh, quadrature.integrate(partial(top.over, events.tabulate), *events.mesh)


def enclosure_of(top: VectorisedTop) -> Enclosure:
    """Bounds on the measure of a top that was compiled from BDDs below and above it."""
    lower, upper = (profile_in(top.side(side), top.top.model).value for side in (LOWER, UPPER))
    return Enclosure(min(lower, upper), upper, reason=top.reason)


def over_time(top: VectorisedTop, model: Model) -> Function:
    """The top's probability or frequency as a function of time."""
    return partial(top.over, partial(sweep.over_time, model))


def mean_of(panels: Panels, top: VectorisedTop) -> float:
    """Raises NotApplicable if an exact mean cannot be promised. A bound gives way by its error instead."""
    if top.reason:
        return max(0.0, panels.mean + (2 * top.place - 1) * panels.mean_error)
    if not panels.converged:
        raise NotApplicable(
            f"the mean is about {panels.mean:.3g}, but its integral does not converge to 1e-9"
        )
    return min(panels.mean, float(panels.highest.max()))  # rounding must not lift a mean above its peak


def mean_impulses(top: VectorisedTop, model: Model, mesh: Mesh) -> float:
    """What the instants of tests add to a top's average frequency. A test at the end has not begun."""
    parts = [part for part in top.top.summands if part.transitions]
    steps = mesh.steps[quadrature.just_after(mesh.steps, mesh.edges[-1]) < mesh.edges[-1]]
    if not (parts and len(steps)):
        return 0.0
    from ftq.measures.jumps import entries_at_steps

    entries = (
        part.weight * entries_at_steps(top.top.problem(part), model, top.names, steps, top.states, top.budget)
        for part in parts
    )
    return sum(entries) / float(mesh.edges[-1] - mesh.edges[0])
