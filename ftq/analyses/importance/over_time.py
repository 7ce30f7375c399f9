"""The effects of events on a measure that needs their laws: an average, a peak, or a rate of failures.

An average or a peak is taken of the conditionals at each of the times that the top's own value was computed
from. Where failures and repairs add to a frequency, it is computed afresh with each event true and false.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ftq.analyses.importance.effects import NEEDS_BDD, TOO_COSTLY, Effect, Effects, Sensitivity
from ftq.analyses.importance.fussell_vesely import measure_unions
from ftq.analyses.independent import require_independent_points
from ftq.analyses.peaks import peaks
from ftq.engine.bdd.diagram import Diagram
from ftq.errors import LimitReached, NotApplicable
from ftq.kernel.conditional import conditionals_over
from ftq.limits.analyses import CONDITIONAL_CELLS, UNION_CALL_WORK, UNION_CELLS_PER_STEP
from ftq.measures.over_time import profile_in
from ftq.measures.top import MeasuredTop
from ftq.measures.vectorised import VectorisedTop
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
    compiled = VectorisedTop(top, top.timed, top.budget, bounded=not top.has_transitions)
    profile = profile_in(compiled, top.model)
    nodes = _Nodes(profile.grid if profile.weights is None else profile.times, profile.weights)
    probabilities = nodes.measure(lambda times: sweep.over_time(top.model, names, times).p, len(names))
    frequencies = top.measure.hours * nodes.measure(partial(_frequencies, top, initiators), len(initiators))
    found = Sensitivity(
        sides=(),
        probabilities=dict(zip(names, probabilities.tolist(), strict=True)),
        unions={},
        why_no_union=NEEDS_BDD,
        reason=compiled.reason,
        certain=max((problem.certain for problem in problems), default=0),
        frequencies=dict(zip(initiators, frequencies.tolist(), strict=True)),
    )
    if top.has_transitions:
        found = _one_by_one(top, found, profile.value)
    else:
        pairs = [compiled.diagrams[part.figure] for part in top.summands]
        sides = [[pair.lower for pair in pairs], [pair.upper for pair in pairs]][: 2 if found.reason else 1]
        found = found._replace(sides=[_at_once(top, side, found, nodes) for side in sides])
    if found.reason:
        return found._replace(coherent=all(problem.coherent for problem in problems))
    return _with_unions(top, found, union_work if found.complete and profile.value else 0, len(nodes.times))


def _with_unions(top: MeasuredTop, found: Sensitivity, most_work: int, instants: int) -> Sensitivity:
    """Add Fussell-Vesely's numerators, by falling criticality, for as many events as the work allows."""
    effects = found.sides[0].events
    unions = {name: effects[name].loss for name in found.frequencies}
    ranked = sorted(found.probabilities, key=lambda name: -effects[name].loss)
    each = UNION_CALL_WORK + len(ranked) * instants // UNION_CELLS_PER_STEP
    try:
        measure_unions(top, ranked[: most_work // each], most_work, unions)
    except (LimitReached, NotApplicable) as error:
        return found._replace(unions=unions, why_no_union=str(error))
    return found._replace(unions=unions, why_no_union=TOO_COSTLY)


def _frequencies(top: MeasuredTop, initiators: Sequence[str], times: Floats) -> Floats:
    frequencies = sweep.over_time(top.model, initiators, times, intensities=True).failure
    assert frequencies is not None
    return frequencies


def _of_initiator(added: float, rest: float, frequency: float) -> Effect:
    return Effect(None, rest, added / frequency if frequency else math.nan, added, added)


def _at_once(top: MeasuredTop, diagrams: Sequence[Diagram], found: Sensitivity, nodes: _Nodes) -> Effects:
    """The mean or the peak of every event's conditionals, from a diagram for each summand."""
    names, parts = list(found.probabilities), top.summands
    row_of = {name: row for row, name in enumerate(names)}
    rows_of = [[row_of[name] for name in top.problem(part).events] for part in parts]
    places_of = [diagram.places() for diagram in diagrams]

    def at(times: Floats) -> Floats:
        """The top, its summands, and a block of rows for each of the first five fields of an `Effect`."""
        table = sweep.over_time(top.model, names, times)
        sums, values = np.zeros((3, *table.p.shape)), np.empty((len(parts), len(times)))
        for part, diagram, rows, places, own in zip(parts, diagrams, rows_of, places_of, values, strict=True):
            out, given = np.empty((3, len(rows), len(times))), (table.p[rows], table.q[rows])
            conditionals_over(top.budget, diagram.forest, diagram.orders, places, *given, own, out)
            every = np.zeros_like(sums)
            every[:2], every[:, rows] = own, out
            factor = part.weight * (_frequencies(top, [part.initiator], times)[0] if part.initiator else 1)
            sums += factor * every
            own *= factor
        true, false, slope = sums
        return np.vstack([values.sum(0), values, true, false, slope, table.p * slope, table.p * true])

    measured = nodes.measure(at, 1 + len(parts) + 5 * len(names))
    value, fields = float(measured[0]), measured[1 + len(parts) :].reshape(5, len(names))
    if nodes.weights is None:  # the peaks with and without an event need not coincide
        fields[2], fields[3] = fields[0] - fields[1], value - fields[1]
    events = {name: Effect._make([*row, False]) for name, row in zip(names, fields.T.tolist(), strict=True)}
    for name, frequency in found.frequencies.items():
        own, means = np.array([part.initiator == name for part in parts]), measured[1 : 1 + len(parts)]
        events[name] = _of_initiator(float(means[own].sum()), float(means[~own].sum()), frequency)
    return Effects(value, events, (lambda _: None) if found.reason else top.with_fixed)


def _one_by_one(top: MeasuredTop, found: Sensitivity, value: float) -> Sensitivity:
    """Each event's effect on a frequency, for as long as the budget lasts."""
    events, none = {}, dict.fromkeys(found.frequencies, False)
    for name, frequency in found.frequencies.items():
        # What an initiator adds is found without the others, beside which a small share would cancel.
        added = top.with_fixed({**none, name: True}) - top.with_fixed(none)
        events[name] = _of_initiator(added, top.with_fixed({name: False}), frequency)
    try:
        for number, (name, p) in enumerate(found.probabilities.items(), 1):
            top.budget.report(f"event {number} of {len(found.probabilities)}")
            true, false = (top.with_fixed({name: state}) for state in (True, False))
            events[name] = Effect(true, false, true - false, value - false, None if top.varies else p * true)
    except LimitReached as error:
        probabilities = {name: p for name, p in found.probabilities.items() if name in events}
        note = f"only {len(probabilities):,} of {len(found.probabilities):,} events are ranked, since {error}"
        found = found._replace(probabilities=probabilities, complete=False, notes=(note,))
    return found._replace(sides=[Effects(value, events, top.with_fixed)])
