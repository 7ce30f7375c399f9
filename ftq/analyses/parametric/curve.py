"""`ftq curve`: a top event's probability or frequency over time, or its measure over a range of one value.

Over time it also gives the average (PFDavg or PFH), the peak, and the SIL band of IEC 61508.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ftq.analyses.missing_data import require_data
from ftq.analyses.parametric.compiled import accuracy_notes, compiled
from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget
from ftq.errors import LimitReached, Message, NotApplicable, UsageError
from ftq.limits.measures import INTEGRAL_TOLERANCE
from ftq.measures import quadrature
from ftq.measures.gaps import HOLE, gaps_of
from ftq.measures.measure import NO_CHOICE, PROBABILITY, Choice, Measure, measure_of
from ftq.measures.mesh import DISCONTINUOUS, PULSE_NOTE, Mesh, mesh_of
from ftq.measures.over_time import mean_impulses, mean_of, over_time, profile_in
from ftq.measures.reliability import mean_time_to_failure
from ftq.measures.sil import below_the_bands, has_bands, sil_of
from ftq.measures.vectorised import Tabulate, VectorisedTop, events_with
from ftq.model.definitions.model import Model
from ftq.model.expansion.override import override, resolve_setting
from ftq.model.expressions import sweep
from ftq.model.expressions.probabilities import is_uncertain
from ftq.model.expressions.sweep import Floats
from ftq.problem.tops import select_fault_tree

_POINT_BYTES = 160


class Request(NamedTuple):
    """What to vary, between which values, and at how many points, spaced evenly or logarithmically."""

    over: str | None = None  # a parameter or an event; else time
    start: float | None = None
    stop: float | None = None
    points: int = 101
    log: bool = False
    choice: Choice = NO_CHOICE


class Curve(NamedTuple):
    """A top's `values` at each `x`: a time in hours, or a value of `over`. `probability` is the same.

    Over a range the values are of the `measure`. Over time they are the probability at that instant, or the
    frequency if the measure is one. Then there is also a point on each side of every step and in every
    trough, and the average, the peak, the SIL band (0 for none) and the MTTF in hours are given where they
    are defined. It is not `complete` if the time or the memory ran out, or if `warnings` name a hole.
    """

    name: str
    over: str | None
    x: tuple[float, ...] = ()
    probability: tuple[float, ...] = ()
    average: float | None = None
    sil: int | None = None
    peak: float | None = None
    peak_time: float | None = None
    complete: bool = False
    notes: tuple[str, ...] = ()
    measure: Measure = PROBABILITY
    mttf: float | None = None
    warnings: tuple[Message, ...] = ()

    @property
    def values(self) -> tuple[float, ...]:
        return self.probability


class _Sweep(NamedTuple):
    """What is varied: the model, the events that change, and their probabilities at given points."""

    model: Model
    events: set[str]
    tabulate: Tabulate
    setting: str = ""  # as --set would name what is varied
    notes: tuple[str, ...] = ()


def curve(model: Model, request: Request, tops: Sequence[str], budget: Budget) -> list[Curve]:
    """The curve of each top named, or of the model's own tops."""
    model, names = select_fault_tree(model, tops)
    grid = _grid(request, model.mission_time, budget)
    require_data(model, names, budget, initiators_allowed=True)
    swept = _sweep_of(model, request.over)

    def job(name: str, part: Budget) -> Curve:
        measure = measure_of(model, name, request.choice)
        gaps = gaps_of(swept.model, name, measure, part, keep=swept.events)
        result = Curve(name, request.over, notes=swept.notes, measure=measure, warnings=gaps.warnings)
        try:
            top = compiled(swept.model, name, measure if request.over else measure.mean, swept.events, part)
            result = result._replace(notes=(*result.notes, *_notes(top, swept, request.over)))
            if request.over:
                result = _with_points(result, grid, _over_range(top, swept, grid))
            else:
                mesh = mesh_of(model, [*top.names, *top.initiators], grid[0], grid[-1])
                _require_memory(len(grid) + 2 * len(mesh.steps), part)
                after = np.minimum(quadrature.just_after(mesh.steps, grid[-1]), grid[-1])
                x = np.unique(np.concatenate([grid, mesh.steps, after]))
                result = _with_points(result, x, over_time(top, model)(x))
                result = _with_summary(
                    result, top, mesh._replace(edges=np.union1d(mesh.edges, grid)), gaps.complete
                )
        except (LimitReached, NotApplicable) as error:
            lacking = "the average was found" if result.x else "the curve was found"
            reason = f"{error} before {lacking}" if isinstance(error, LimitReached) else str(error)
            return result._replace(notes=(reason, *result.notes))
        notes = (*result.notes, *accuracy_notes(top), *[HOLE] * (not gaps.complete))
        return result._replace(complete=gaps.complete, notes=notes)

    return share_time(names, job, lambda result: not (result.complete or HOLE in result.notes), budget)


def _with_points(result: Curve, x: Floats, values: Floats) -> Curve:
    return result._replace(x=tuple(x.tolist()), probability=tuple(values.tolist()))


def _over_range(top: VectorisedTop, swept: _Sweep, grid: Floats) -> Floats:
    """The measure at each value. A mean or a peak is found afresh for each, since the tests may move."""
    if not top.top.varies:
        return top.over(swept.tabulate, grid)
    swept.tabulate([], grid)  # refuses a range over which an event tree's logic changes
    models = (override(swept.model, mission_time=None, settings={swept.setting: x}) for x in grid.tolist())
    return np.array([profile_in(top, model).value for model in models])


def _grid(request: Request, mission_time: float, budget: Budget) -> Floats:
    """The points that were asked for, ascending. Raises UsageError for a bad range."""
    if request.over is not None and None in (request.start, request.stop):
        raise UsageError(f'give the range of "{request.over}" with --from and --to.')
    start = request.start or 0.0
    stop = mission_time if request.stop is None else request.stop
    if not (start < stop and math.isfinite(stop - start)):
        raise UsageError(f"the range runs from {start:g} to {stop:g}, but --to must be above --from.")
    if start < 0 and request.over is None:
        raise UsageError(f"time starts at 0, not at {start:g}.")
    if request.log and start <= 0:
        raise UsageError("a logarithmic range must start above 0. Give --from.")
    if request.points < 2:
        raise UsageError(f"a curve needs at least 2 points, not {request.points}.")
    _require_memory(request.points, budget)
    grid = (np.geomspace if request.log else np.linspace)(start, stop, request.points)
    # 0.3 and not 0.30000000000000004, which a test in the model may tell apart.
    return np.unique(np.clip([start, *(float(f"{x:.15g}") for x in grid[1:-1]), stop], start, stop))


def _require_memory(points: int, budget: Budget) -> None:
    if points * _POINT_BYTES > budget.memory.free:
        raise budget.memory.exhausted()


def _sweep_of(model: Model, over: str | None) -> _Sweep:
    """The sweep over the parameter or event named `over`, or over time if that is None."""
    if over is None:
        timed = events_with(model, lambda node: node.op == "system-mission-time")
        return _Sweep(model, timed, partial(sweep.over_time, model))
    try:
        kind, name = resolve_setting(model, over)
    except UsageError as error:
        hint = " Leave out --over for a curve over time." if over == "time" else ""
        raise UsageError(str(error).replace("Cannot set", "Cannot vary") + hint) from None
    if kind == "parameter":
        users = events_with(model, lambda node: node.op in ("parameter", "alias") and node.names[0] == name)
        return _Sweep(model, users, partial(_varying, sweep.over_parameter, model, name), f"{kind}:{name}")
    if name in model.house_events:
        raise UsageError(f'"{name}" is a house event, so it has no range. Use --set for each of its states.')
    notes = () if name in model.events else (f'"{name}" is varied alone, outside its common-cause group',)
    freed = override(model, mission_time=None, settings={f"event:{name}": 0.5})
    return _Sweep(freed, {name}, partial(_varying, sweep.over_event, freed, name), f"{kind}:{name}", notes)


def _varying(
    over: Tabulate, model: Model, varied: str, names: Sequence[str], values: Floats, intensities: bool = False
) -> sweep.Probabilities:
    return over(model, names, varied, values, intensities)


def _notes(top: VectorisedTop, swept: _Sweep, over: str | None) -> list[str]:
    notes = []
    if swept.events.isdisjoint([*top.names, *top.initiators]):
        subject = f'"{over}"' if over else "time"
        notes.append(f"nothing under this top depends on {subject}, so the curve is flat")
    if is_uncertain(swept.model, top.top.events):
        notes.append("distributions are taken at their means")
    if top.top.measure.over_time and any(node.op in DISCONTINUOUS for node in top.expressions):
        notes.append(PULSE_NOTE)
    return notes


def _with_summary(result: Curve, top: VectorisedTop, mesh: Mesh, whole: bool) -> Curve:
    """The curve with its troughs, its average and its peak. A frequency that is not `whole` has no SIL."""
    model, measure = top.top.model, top.top.measure
    function = over_time(top, model)
    panels = quadrature.integrate(function, *mesh)
    if len(troughs := quadrature.troughs(function, panels, mesh.steps)):
        x, first = np.unique(np.concatenate([result.x, troughs]), return_index=True)
        result = _with_points(result, x, np.concatenate([result.values, function(troughs)])[first])
    times, heights = quadrature.peaks(function, panels)
    peak = max(float(heights[0]), *result.values)
    # Of peaks that differ only by rounding, such as a sawtooth's, the first.
    points = zip(result.x, result.values, strict=True)
    peak_time = next((x for x, value in points if value >= peak * (1 - INTEGRAL_TOLERANCE)), float(times[0]))
    impulses = mean_impulses(top, model, mesh)
    average, notes = min(mean_of(panels, top), peak) + impulses, [*result.notes]
    if impulses:
        notes.append(f"the average includes {impulses:.3g} {measure.unit} at the instants of tests")
    certain = sil_of(measure, average - top.error) == sil_of(measure, average + top.error)
    if whole and certain and has_bands(model, result.name):
        result = result._replace(sil=sil_of(measure, average))
        notes += filter(None, [below_the_bands(measure, average)])
    mttf = None if top.reason else mean_time_to_failure(top.top, top.budget)
    return result._replace(average=average, peak=peak, peak_time=peak_time, mttf=mttf, notes=tuple(notes))
