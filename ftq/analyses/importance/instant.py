"""The effects of events on a weighted sum of probabilities at one time, such as an end state's frequency.

Two passes over a gate's BDD give its probability given each event and given its negation (Dutuit and Rauzy,
"Efficient algorithms to assess component and gate importance in fault tree analysis", 2001).
"""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from ftq.analyses.importance.effects import (
    NEEDS_BDD,
    TOO_COSTLY,
    Effect,
    Effects,
    Sensitivity,
    States,
    no_effect,
    weighted_sum,
)
from ftq.analyses.importance.fussell_vesely import find_numerators
from ftq.analyses.independent import require_independent_points
from ftq.budget import Budget, OutOfWork
from ftq.engine.bdd.diagram import Diagram
from ftq.errors import LimitReached
from ftq.kernel.conditional import conditionals
from ftq.kernel.threads import with_deep_stack
from ftq.limits.analyses import (
    BIRNBAUM_WORK,
    IMPORTANCE_BDD_SHARE,
    UNFOLDED_RATIO,
    UNFOLDED_WORK,
    UNION_BDD_SHARE,
)
from ftq.limits.engine import CLOSE_BOUNDS, CONDITIONALS_SHARE, OPTIONAL_DIAGRAM_WORK
from ftq.logic.graph import NEGATIVE, POSITIVE, polarities
from ftq.measures.summands import Summand
from ftq.measures.top import MeasuredTop, with_states
from ftq.problem.fault_tree import FaultTreeProblem


class _Term(NamedTuple):
    summand: Summand
    factor: float
    gate: Sensitivity


def of_sum(top: MeasuredTop, gates: Mapping[Summand, Sensitivity]) -> Sensitivity:
    """The sensitivity of a top, from that of each summand's gate."""
    terms = [_Term(summand, top.factor(summand), gate) for summand, gate in gates.items()]
    probabilities = {name: p for term in terms for name, p in term.gate.probabilities.items()}
    reason = next((term.gate.reason for term in terms if term.gate.reason), "")
    sides = [_summed(terms, side, probabilities, top.measure.hours) for side in ((0, -1) if reason else (0,))]
    fv_numerators = {
        summand.initiator: sides[0].events[summand.initiator].risk_reduction
        for summand in gates
        if summand.initiator
    }
    for name in probabilities:
        own = [term for term in terms if name in term.gate.probabilities and term.gate.sides[-1].value]
        if all(name in term.gate.fv_numerators for term in own):
            fv_numerators[name] = math.fsum(term.factor * term.gate.fv_numerators[name] for term in own)
    whys = (term.gate.why_no_numerator for term in terms if term.gate.why_no_numerator != TOO_COSTLY)
    return Sensitivity(
        sides,
        probabilities,
        {} if reason else fv_numerators,
        next(whys, TOO_COSTLY),
        reason,
        max((term.gate.certain for term in terms), default=0),
        all(term.gate.complete for term in terms),
        coherent=all(term.gate.coherent for term in terms),
        frequencies=_frequencies(top),
    )


def _frequencies(top: MeasuredTop) -> dict[str, float]:
    own = (part._replace(weight=top.measure.hours) for part in top.summands)
    return {part.initiator: top.factor(part) for part in own if part.initiator}


def _summed(terms: Sequence[_Term], side: int, probabilities: Mapping[str, float], hours: float) -> Effects:
    parts = [(term.summand, term.factor, term.gate.sides[side]) for term in terms]
    events = {
        name: weighted_sum(
            [(factor, part.events.get(name) or no_effect(part.value, p)) for _, factor, part in parts]
        )
        for name, p in probabilities.items()
    }
    for name in dict.fromkeys(summand.initiator for summand, _, _ in parts if summand.initiator):
        own = math.fsum(factor * part.value for summand, factor, part in parts if summand.initiator == name)
        rest = math.fsum(factor * part.value for summand, factor, part in parts if summand.initiator != name)
        slope = math.fsum(
            summand.weight * part.value for summand, _, part in parts if summand.initiator == name
        )
        events[name] = Effect(None, rest, slope / hours, own, own)

    def with_fixed(states: States) -> float | None:
        values = []
        for summand, factor, part in parts:
            if states.get(summand.initiator or "", True):
                if (value := part.with_fixed(states)) is None:
                    return None
                values.append(factor * value)
        return math.fsum(values)

    return Effects(math.fsum(factor * part.value for _, factor, part in parts), events, with_fixed)


def of_gate(problem: FaultTreeProblem, trigger: str, union_work: int, sort: str) -> Sensitivity:
    """The sensitivity of a gate's probability. Fussell-Vesely comes last, and by the ranking of `sort`."""
    require_independent_points(problem)
    gate = _Gate(problem, trigger)
    probabilities = {name: given.p for name, given in zip(problem.events, problem.probabilities, strict=True)}
    if not gate.certain and (contracted := _by_contraction(problem)):
        return Sensitivity([contracted], probabilities, {}, NEEDS_BDD, "", problem.certain)
    folded = gate.folded_except(()) if gate.certain else problem
    diagrams, reason = _diagrams_of(folded)
    most_work = UNFOLDED_WORK + UNFOLDED_RATIO * diagrams[-1].work
    unfolded = not gate.certain or (not reason and _fits(problem, most_work))
    if unfolded:
        diagrams = [problem.diagram()] if gate.certain else diagrams
        sides = [_effects(problem, diagram) for diagram in diagrams]
    else:
        sides = [_effects(folded, diagram, gate.certain) for diagram in diagrams]
        sides, others = gate.with_certain_events(sides, most_work)
        reason = reason or others
    found = Sensitivity(sides, probabilities, {}, NEEDS_BDD, reason, problem.certain)
    if reason:
        return found._replace(coherent=problem.coherent)
    fv_numerators = {name: 0.0 for name, p in probabilities.items() if not p}
    try:
        source = problem if unfolded else gate.with_same_products()
        if sides[0].value and union_work and _fits(source, int(UNION_BDD_SHARE * union_work)):
            names = _by_rank(sides[0], [name for name, p in probabilities.items() if p], sort)
            find_numerators(source, names, union_work, fv_numerators)
    except LimitReached as error:
        return found._replace(fv_numerators=fv_numerators, why_no_numerator=str(error), complete=False)
    return found._replace(fv_numerators=fv_numerators, why_no_numerator=TOO_COSTLY)


class _Gate:
    """A gate with its events of probability 0 or 1, which as variables can make the BDD vastly larger."""

    def __init__(self, problem: FaultTreeProblem, trigger: str) -> None:
        self._problem, self._trigger = problem, trigger
        given = zip(problem.events, problem.probabilities, strict=True)
        self.certain = {name: probability.p > 0 for name, probability in given if 0 in probability}

    def folded_except(self, keep: Collection[str]) -> FaultTreeProblem:
        """The same gate, in which the certain events are constants, except those in `keep`."""
        problem = self._problem
        return FaultTreeProblem(problem.model, problem.name, problem.budget, keep, self._trigger)

    def with_same_products(self) -> FaultTreeProblem:
        """Fold in the certain events that can only be in products of probability 0. Other products stay."""
        signs = dict(zip(self._problem.events, polarities(self._problem.logic.graph)[1:], strict=False))
        states = self.certain.items()
        return self.folded_except(
            {name for name, state in states if signs[name] & (POSITIVE if state else NEGATIVE)}
        )

    def with_certain_events(self, sides: Sequence[Effects], most_work: int) -> tuple[list[Effects], str]:
        """Add the certain events' effects to those of the folded gate; and say why, if some are only bounded.

        An event's effect is the same whichever of the others are folded. So they are taken in batches, which
        are halved until their BDD is within `most_work`.
        """
        events = [dict(sides[0].events), dict(sides[-1].events)]
        names, reason = list(self.certain), ""
        waiting = [names[len(names) // 2 :], names[: len(names) // 2]]
        while waiting:
            batch = waiting.pop()
            self._problem.budget.report(f"certain events: {sum(map(len, waiting))} of {len(names)} left")
            problem = self.folded_except(frozenset(batch))
            if not (batch := [name for name in batch if name in problem.events]):
                continue
            if len(batch) > 1 and len(sides) == 1 and not _fits(problem, most_work):
                waiting += [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
                continue
            diagrams, why = _diagrams_of(problem)
            reason = reason or why
            found = [_effects(problem, diagram).events for diagram in diagrams]
            for side in (0, -1):
                events[side].update({name: found[side][name] for name in batch})
        both = (0, -1) if reason or len(sides) > 1 else (0,)
        return [sides[side]._replace(events=events[side]) for side in both], reason


def _by_contraction(problem: FaultTreeProblem) -> Effects | None:
    """The exact effects, for a gate whose BDD is large and which contraction solves within the budget."""
    budget = problem.budget
    with suppress(LimitReached):
        problem.diagram(OPTIONAL_DIAGRAM_WORK, budget.share(IMPORTANCE_BDD_SHARE))
        return None
    # Bounds that come this close on their own will serve as well.
    top = problem.schedule.run(
        budget.share(IMPORTANCE_BDD_SHARE), lambda lower, upper: upper - lower <= CLOSE_BOUNDS * lower
    )
    with suppress(LimitReached):
        if found := problem.schedule.conditionals(budget.share(CONDITIONALS_SHARE)):
            return Effects(top.lower, _by_name(problem, top.lower, found), lambda _: None)
    return None


def _diagrams_of(problem: FaultTreeProblem) -> tuple[Sequence[Diagram], str]:
    """A gate's exact BDD; or else those of a function below it and one above it, and why it has none."""
    found = problem.schedule.diagrams(problem.budget.share(IMPORTANCE_BDD_SHARE))
    return ([found.lower], "") if found.exact else ([found.lower, found.upper], found.reason)


def _fits(problem: FaultTreeProblem, most_work: int) -> bool:
    """Whether the top's BDD can be built with this much work."""
    try:
        problem.diagram(most_work)
    except OutOfWork:
        return False
    return True


def _effects(problem: FaultTreeProblem, diagram: Diagram, constants: Collection[str] = ()) -> Effects:
    probabilities, places = problem.probabilities, diagram.places()
    value = diagram.probability(probabilities, problem.budget)[0]

    def job(part: Budget) -> list[tuple[float, float, float, bool]]:
        return conditionals(part, diagram.forest, diagram.orders, places, probabilities, BIRNBAUM_WORK)

    events = _by_name(problem, value, with_deep_stack(job, problem.budget, len(places)))
    return Effects(value, events, partial(_with_fixed, problem, diagram, constants))


def _by_name(
    problem: FaultTreeProblem, value: float, found: Sequence[tuple[float, float, float, bool]]
) -> dict[str, Effect]:
    """Each event's effect, from its conditionals."""
    return {
        name: Effect(true, false, slope, p * slope, p * true, inexact)
        if slope
        else no_effect(value, p)._replace(inexact=inexact)  # not a rounding error away from it
        for name, (p, _), (true, false, slope, inexact) in zip(
            problem.events, problem.probabilities, found, strict=True
        )
    }


def _with_fixed(
    problem: FaultTreeProblem, diagram: Diagram, constants: Collection[str], states: States
) -> float | None:
    if any(name in constants for name in states):
        return None
    return diagram.probability(with_states(problem, states), problem.budget.without_deadline())[0]


def _by_rank(effects: Effects, names: Sequence[str], sort: str) -> list[str]:
    """The events in about the order in which they will be listed."""
    field = {"birnbaum": "difference", "diagnostic": "with_event", "raw": "if_true"}.get(
        sort, "risk_reduction"
    )
    none = no_effect(effects.value, 0.0)
    return sorted(names, key=lambda name: -getattr(effects.events.get(name, none), field))
