"""`ftq curve`: a top event's probability over time, or over a range of one parameter or event.

Over time it also gives the average (PFDavg), the peak, and the SIL band of IEC 61508.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ftq.analyses.parametric.quadrature import average_and_peak, just_after
from ftq.analyses.parametric.vectorised import VectorisedTop, events_with
from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget
from ftq.errors import LimitReached, UsageError
from ftq.model.definitions.model import Model
from ftq.model.expansion.override import override, resolve_setting
from ftq.model.expressions import sweep
from ftq.model.expressions.sweep import Floats, Probabilities
from ftq.numbers import at_most
from ftq.problem.tops import select_fault_tree

_SIL_LIMITS = (1e-1, 1e-2, 1e-3, 1e-4)  # IEC 61508-1, table 2: SIL n has an average below the nth
_BANDS_END = 1e-5
_BELOW_BANDS = "the average is below 1e-05, where the band of SIL 4 ends, and there is no higher level"
_DISCONTINUOUS = ("ite", "switch", "mod", "floor", "ceil")
_POINT_BYTES = 160


class Request(NamedTuple):
    """What to vary, between which values, and at how many points, spaced evenly or logarithmically."""

    over: str | None = None  # a parameter or an event; else time
    start: float | None = None
    stop: float | None = None
    points: int = 101
    log: bool = False


class Curve(NamedTuple):
    """A top's probability at each `x`: a time in hours, or a value of `over`.

    Over time there is also a point on each side of every step, and the average, the peak and the SIL band
    (0 for none) are given. It is not `complete` if the time or the memory ran out.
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


class _Sweep(NamedTuple):
    """What is varied: the model, the events that change, and their probabilities at given points."""

    model: Model
    events: set[str]
    tabulate: Callable[[Sequence[str], Floats], Probabilities]
    notes: tuple[str, ...] = ()


def curve(model: Model, request: Request, tops: Sequence[str], budget: Budget) -> list[Curve]:
    """The curve of each top named, or of the model's own tops."""
    model, names = select_fault_tree(model, tops)
    grid = _grid(request, model.mission_time, budget)
    swept = _sweep_of(model, request.over)

    def job(name: str, part: Budget) -> Curve:
        result = Curve(name, request.over, notes=swept.notes)
        try:
            top = VectorisedTop(swept.model, name, swept.events, part)
            function = partial(top.over, partial(swept.tabulate, top.names))
            result = result._replace(notes=(*result.notes, *_notes(top, request.over)))
            steps = np.empty(0) if request.over else sweep.steps(model, top.names, grid[0], grid[-1])
            _require_memory(len(grid) + 2 * len(steps), part)
            x = np.unique(np.concatenate([grid, steps, np.minimum(just_after(steps, grid[-1]), grid[-1])]))
            result = result._replace(x=tuple(x.tolist()), probability=tuple(function(x).tolist()))
            if not request.over:
                result = _with_summary(result, *average_and_peak(function, grid, steps))
        except LimitReached as error:
            lacking = "the average was found" if result.x else "the curve was found"
            return result._replace(notes=(f"{error} before {lacking}", *result.notes))
        return result._replace(complete=True)

    return share_time(names, job, lambda result: not result.complete, budget)


def sil_band(average: float) -> int:
    """The low-demand SIL whose band holds this PFDavg, or 0. A limit belongs to the worse band."""
    return sum(not at_most(limit, average) for limit in _SIL_LIMITS)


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
        return _Sweep(model, users, lambda names, x: sweep.over_parameter(model, names, name, x))
    if name in model.house_events:
        raise UsageError(f'"{name}" is a house event, so it has no range. Use --set for each of its states.')
    notes = () if name in model.events else (f'"{name}" is varied alone, outside its common-cause group',)
    freed = override(model, mission_time=None, settings={f"event:{name}": 0.5})
    return _Sweep(freed, {name}, lambda names, x: sweep.over_event(freed, names, name, x), notes)


def _notes(top: VectorisedTop, over: str | None) -> list[str]:
    notes = []
    if not top.names:
        subject = f'"{over}"' if over else "time"
        notes.append(f"nothing under this top depends on {subject}, so the curve is flat")
    if top.uncertain:
        notes.append("distributions are taken at their means")
    if not over and any(node.op in _DISCONTINUOUS for node in top.expressions):
        notes.append("where the model's own expressions jump, a pulse between two points can be missed")
    return notes


def _with_summary(result: Curve, average: float, peak: float, peak_time: float) -> Curve:
    # Of peaks that differ only by rounding, such as a sawtooth's, the first.
    """The curve with its average, its peak and its SIL band."""
    peak = max(peak, *result.probability)
    points = zip(result.x, result.probability, strict=True)
    peak_time = next((x for x, value in points if value >= peak * (1 - 1e-9)), peak_time)
    if not at_most(_BANDS_END, average):
        result = result._replace(notes=(*result.notes, _BELOW_BANDS))
    return result._replace(average=average, sil=sil_band(average), peak=peak, peak_time=peak_time)
