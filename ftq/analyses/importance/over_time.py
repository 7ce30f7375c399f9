"""The effects of events on a measure that needs their laws: an average, a peak, or a rate of failures.

An average or a peak is taken of the conditionals at each of the times that the top's own value was computed
from. Where failures and repairs add to a frequency, it is computed afresh with each event true and false.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ftq.analyses.importance.effects import NEEDS_BDD, TOO_COSTLY, Effect, Effects, Sensitivity, diagrams_of
from ftq.analyses.importance.fussell_vesely import measure_unions
from ftq.analyses.independent import require_independent_points
from ftq.analyses.peaks import peaks
from ftq.engine.bdd.diagram import Diagram
from ftq.errors import LimitReached, NotApplicable
from ftq.kernel.conditional import conditionals_over
from ftq.limits.analyses import CONDITIONAL_CELLS, UNION_CALL_WORK, UNION_CELLS_PER_STEP
from ftq.measures.summands import Summand
from ftq.measures.top import MeasuredTop
from ftq.model.expressions import sweep
from ftq.model.expressions.sweep import Floats


class _Nodes(NamedTuple):
    """Times, with the weights of a mean over them; or without, for a peak."""

    times: Floats
    weights: Floats | None

    def measure(self, function: Callable[[Floats], Floats], rows: int) -> Floats:
        """The mean or the peak of each row of a function of time."""
        chunk = 1 + CONDITIONAL_CELLS // (1 + rows)
        if self.weights is None:
            return peaks(function, self.times, chunk)
        parts = (slice(start, start + chunk) for start in range(0, len(self.times), chunk))
        return sum((function(self.times[part]) @ self.weights[part] for part in parts), np.zeros(rows))


def sensitivity_of(top: MeasuredTop, union_work: int) -> Sensitivity:
    """The sensitivity of a top that `varies` or `has_transitions`."""
    problems = [top.problem(part) for part in top.summands]
    for problem in problems:
        require_independent_points(problem)
    names = list(dict.fromkeys(name for problem in problems for name in problem.events))
    initiators = list(dict.fromkeys(part.initiator for part in top.summands if part.initiator))
    profile = top.profile()
    nodes = _Nodes(profile.grid if profile.weights is None else profile.times, profile.weights)
    probabilities = nodes.measure(lambda times: sweep.over_time(top.model, names, times).p, len(names))
    frequencies = nodes.measure(partial(_frequencies, top, initiators), len(initiators))
    found = Sensitivity(
        (),
        dict(zip(names, probabilities.tolist(), strict=True)),
        {},
        certain=max((problem.certain for problem in problems), default=0),
        frequencies=dict(zip(initiators, (top.measure.hours * frequencies).tolist(), strict=True)),
    )
    if top.has_transitions:
        found = _one_by_one(top, found, profile.value)
    else:
        parts = [(part, *diagrams_of(top.problem(part))) for part in top.summands]
        reason = next((why for _, _, why in parts if why), "")
        pairs = [[(part, both[side]) for part, both, _ in parts] for side in ((0, -1) if reason else (0,))]
        found = found._replace(sides=[_at_once(top, side, names, nodes) for side in pairs], reason=reason)
    shares = {name: _of_initiator(top, name, initiators, rate) for name, rate in found.frequencies.items()}
    sides = [side._replace(events={**side.events, **shares}) for side in found.sides]
    unions = {name: effect.loss for name, effect in shares.items()}
    found = found._replace(sides=sides, unions=unions, why_no_union=NEEDS_BDD if found.reason else TOO_COSTLY)
    if found.complete and not found.reason and profile.value:
        ranked = sorted(names, key=lambda name: -sides[0].events[name].loss)
        try:
            each = UNION_CALL_WORK + len(names) * len(nodes.times) // UNION_CELLS_PER_STEP
            measure_unions(top, ranked[: union_work // each], union_work, unions)
        except (LimitReached, NotApplicable) as error:
            return found._replace(why_no_union=str(error))
    return found


def _frequencies(top: MeasuredTop, initiators: Sequence[str], times: Floats) -> Floats:
    frequencies = sweep.over_time(top.model, initiators, times, intensities=True).failure
    assert frequencies is not None
    return frequencies


def _of_initiator(top: MeasuredTop, name: str, initiators: Sequence[str], frequency: float) -> Effect:
    """What an initiator adds is found without the others, since a small share would cancel beside them."""
    none = dict.fromkeys(initiators, False)
    own = top.with_fixed({**none, name: True}) - top.with_fixed(none)
    return Effect(None, top.with_fixed({name: False}), own / frequency if frequency else math.nan, own, own)


def _at_once(
    top: MeasuredTop, parts: Sequence[tuple[Summand, Diagram]], names: Sequence[str], nodes: _Nodes
) -> Effects:
    """The mean or the peak of every event's conditionals."""
    row_of = {name: row for row, name in enumerate(names)}
    rows_of = [[row_of[name] for name in top.problem(part).events] for part, _ in parts]
    places_of = [diagram.places() for _, diagram in parts]

    def at(times: Floats) -> Floats:
        """The top, and then a block of rows for each of the first five fields of an `Effect`."""
        table = sweep.over_time(top.model, names, times)
        sums, values = np.zeros((3, *table.p.shape)), np.zeros(len(times))
        for (part, (forest, orders, *_)), rows, places in zip(parts, rows_of, places_of, strict=True):
            own, out = np.empty(len(times)), np.empty((3, len(rows), len(times)))
            conditionals_over(top.budget, forest, orders, places, table.p[rows], table.q[rows], own, out)
            every = np.zeros_like(sums)
            every[:2], every[:, rows] = own, out
            factor = part.weight * (_frequencies(top, [part.initiator], times)[0] if part.initiator else 1)
            sums, values = sums + factor * every, values + factor * own
        true, false, slope = sums
        return np.vstack([values, true, false, slope, table.p * slope, table.p * true])

    measured = nodes.measure(at, 1 + 5 * len(names))
    value, fields = float(measured[0]), measured[1:].reshape(5, len(names))
    if nodes.weights is None:  # the peaks with and without an event need not coincide
        fields[2], fields[3] = fields[0] - fields[1], value - fields[1]
    events = {
        name: Effect._make([*numbers, False]) for name, numbers in zip(names, fields.T.tolist(), strict=True)
    }
    return Effects(value, events, top.with_fixed)


def _one_by_one(top: MeasuredTop, found: Sensitivity, value: float) -> Sensitivity:
    """Each event's effect on a frequency, for as long as the budget lasts."""
    events: dict[str, Effect] = {}
    try:
        for name, p in found.probabilities.items():
            top.budget.report(f"event {len(events) + 1} of {len(found.probabilities)}")
            true, false = (top.with_fixed({name: state}) for state in (True, False))
            events[name] = Effect(true, false, true - false, value - false, None if top.varies else p * true)
    except LimitReached as error:
        note = f"only {len(events):,} of {len(found.probabilities):,} events are ranked, since {error}"
        probabilities = {name: found.probabilities[name] for name in events}
        found = found._replace(probabilities=probabilities, complete=False, notes=(note,))
    return found._replace(sides=[Effects(value, events, top.with_fixed)])
