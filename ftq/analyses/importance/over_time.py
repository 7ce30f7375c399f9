"""The effects of events on a measure that needs their laws: an average, a peak, or a rate of failures.

An average or a peak is taken of the conditionals at each of the times that the top's own value was computed
from. So is a coherent top's frequency. Where repairs or the instants of tests bring a top about too, its
frequency is computed afresh with each event true and false.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ftq.analyses.importance.effects import NEEDS_BDD, TOO_COSTLY, Effect, Effects, Sensitivity
from ftq.analyses.importance.fussell_vesely import find_numerators_over_time
from ftq.analyses.independent import require_independent_points
from ftq.analyses.peaks import peaks
from ftq.budget import Budget
from ftq.engine.bdd.diagram import Diagram
from ftq.errors import LimitReached, NotApplicable
from ftq.kernel.birnbaum import birnbaum_over
from ftq.kernel.conditional import conditionals_over
from ftq.limits.analyses import (
    CONDITIONAL_CELLS,
    MOST_CANCELLED,
    UNION_CALL_WORK,
    UNION_CELLS_PER_STEP,
    UNION_EVENT_WORK,
)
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
    at_once = not top.has_transitions or _is_smooth_and_coherent(top, names)
    compiled = VectorisedTop(top, top.timed, top.budget, bounded=at_once)
    profile = profile_in(compiled, top.model)
    nodes = _Nodes(profile.grid if profile.weights is None else profile.times, profile.weights)
    probabilities = nodes.measure(lambda times: sweep.over_time(top.model, names, times).p, len(names))
    frequencies = top.measure.hours * nodes.measure(partial(_frequencies, top, initiators), len(initiators))
    found = Sensitivity(
        sides=(),
        probabilities=dict(zip(names, probabilities.tolist(), strict=True)),
        fv_numerators={},
        why_no_numerator=NEEDS_BDD,
        reason=compiled.reason,
        certain=max((problem.certain for problem in problems), default=0),
        frequencies=dict(zip(initiators, frequencies.tolist(), strict=True)),
    )
    if at_once:
        pairs = [compiled.diagrams[part.figure] for part in top.summands]
        sides = [[pair.lower for pair in pairs], [pair.upper for pair in pairs]][: 2 if found.reason else 1]
        found = found._replace(sides=[_at_once(top, side, found, nodes) for side in sides])
    else:
        found = _one_by_one(top, found, profile.value)
    if found.reason:
        return found._replace(coherent=not top.has_transitions and all(one.coherent for one in problems))
    if at_once and top.has_transitions:
        found = found._replace(sides=[_without_cancellation(top, found.sides[0])])
    return _with_unions(top, found, union_work if found.complete and profile.value else 0, len(nodes.times))


def _with_unions(top: MeasuredTop, found: Sensitivity, most_work: int, instants: int) -> Sensitivity:
    """Add Fussell-Vesely's numerators, by falling criticality, for as many events as the work allows."""
    effects = found.sides[0].events
    fv_numerators = {name: effects[name].risk_reduction for name in found.frequencies}
    ranked = sorted(found.probabilities, key=lambda name: -effects[name].risk_reduction)
    each = UNION_CALL_WORK + len(ranked) * (UNION_EVENT_WORK + instants // UNION_CELLS_PER_STEP)
    try:
        find_numerators_over_time(top, ranked[: most_work // each], most_work, fv_numerators)
    except (LimitReached, NotApplicable) as error:
        return found._replace(fv_numerators=fv_numerators, why_no_numerator=str(error))
    return found._replace(fv_numerators=fv_numerators, why_no_numerator=TOO_COSTLY)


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
        table = sweep.over_time(top.model, names, times, intensities=top.has_transitions)
        sums, values = np.zeros((4, *table.p.shape)), np.empty((len(parts), len(times)))
        for number, (part, rows) in enumerate(zip(parts, rows_of, strict=True)):
            p, q, diagram = table.p[rows], table.q[rows], diagrams[number]
            if part.transitions and table.failure is not None:
                own, effects = _on_frequency(diagram, p, q, table.failure[rows], top.budget)
            else:
                own, effects = _on_probability(diagram, places_of[number], p, q, top.budget)
            every = np.zeros_like(sums)
            every[:2], every[:, rows] = own, effects
            factor = part.weight * (_frequencies(top, [part.initiator], times)[0] if part.initiator else 1)
            sums, values[number] = sums + factor * every, factor * own
        return np.vstack([values.sum(0), values, *sums, table.p * sums[0]])

    measured = nodes.measure(at, 1 + len(parts) + 5 * len(names))
    value, fields = float(measured[0]), measured[1 + len(parts) :].reshape(5, len(names))
    if nodes.weights is None:  # the peaks with and without an event need not coincide
        fields[2], fields[3] = fields[0] - fields[1], value - fields[1]
    events = {name: Effect._make([*row, False]) for name, row in zip(names, fields.T.tolist(), strict=True)}
    if top.has_transitions and top.varies:  # as in `_one_by_one`, which cannot know it
        events = {name: effect._replace(with_event=None) for name, effect in events.items()}
    for name, frequency in found.frequencies.items():
        own, means = np.array([part.initiator == name for part in parts]), measured[1 : 1 + len(parts)]
        events[name] = _of_initiator(float(means[own].sum()), float(means[~own].sum()), frequency)
    return Effects(value, events, (lambda _: None) if found.reason else top.with_fixed)


def _on_probability(
    diagram: Diagram, places: Sequence[int], p: Floats, q: Floats, budget: Budget
) -> tuple[Floats, Floats]:
    """A gate's probability at some times, and the first four fields of each event's `Effect` on it."""
    own, out = np.empty(p.shape[1]), np.empty((4, *p.shape))
    conditionals_over(budget, diagram.forest, diagram.orders, places, p, q, own, out[:3])
    out[3] = p * out[2]
    return own, out


def _on_frequency(diagram: Diagram, p: Floats, q: Floats, w: Floats, budget: Budget) -> tuple[Floats, Floats]:
    """The same for a coherent gate's frequency, where the events fail with the frequencies w.

    It is the sum of w B, with B each event's Birnbaum importance. That is the rate of change of the gate's
    probability if each p changes at the rate w, and so it is for P1 = P + q B and for P0 = P - p B.
    """
    out = np.empty((2, *p.shape))
    birnbaum_over(budget, diagram.forest, p, q, w, out)
    own_failures, slope = w * out[0], out[1]
    own, loss = own_failures.sum(0), own_failures + p * slope
    true, false = np.maximum(0.0, [own - own_failures + q * slope, own - loss])
    return own, np.stack([true, false, slope, loss])


def _is_smooth_and_coherent(top: MeasuredTop, names: Sequence[str]) -> bool:
    """Whether only failures at a rate bring a top about: neither repairs, nor the instants of tests."""
    if not all(top.problem(part).coherent for part in top.summands if part.transitions):
        return False
    steps = sweep.steps(top.model, names, 0.0, top.model.mission_time) if top.varies else ()
    return not (len(steps) and sweep.jumps(top.model, names, np.asarray(steps)).down.any())


def _without_cancellation(top: MeasuredTop, effects: Effects) -> Effects:
    """Compute afresh each P1 and P0 of which `_on_frequency` has lost too many digits."""
    events = dict(effects.events)
    for name, effect in effects.events.items():
        if effect.if_true is not None and effect.risk_reduction + abs(effect.difference):
            small = MOST_CANCELLED * (effects.value + abs(effect.difference))
            true = top.with_fixed({name: True}) if effect.if_true < small else effect.if_true
            false = (
                top.with_fixed({name: False})
                if effect.if_false < MOST_CANCELLED * effects.value
                else effect.if_false
            )
            events[name] = effect._replace(if_true=true, if_false=false)
    return effects._replace(events=events)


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
