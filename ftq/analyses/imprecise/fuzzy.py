"""`ftq fuzzy`: the membership function of each top event's probability, where events are fuzzy numbers.

Several propagation rules can be compared. The arithmetic is in `ftq.fuzzy.propagate`.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ftq.analyses.missing_data import require_data
from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget, OutOfTime
from ftq.errors import LimitReached, NotApplicable
from ftq.fuzzy.number import Fuzzy
from ftq.fuzzy.propagate import constrained, gate_by_gate
from ftq.fuzzy.rules import NORMS, Rule, rule_named
from ftq.model.definitions.model import Model
from ftq.model.expressions.probabilities import is_uncertain
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.tops import gates_for, select_fault_tree

CONSTRAINED = "constrained"
_GROUPS = {"norms": (CONSTRAINED, *NORMS)}
_FEWEST_STEPS = 40  # of alpha, for the centroid and the plot, however few levels are listed


class Membership(NamedTuple):
    """One rule's result. `kind` is exact, enclosure (outer bounds), gate-by-gate or skipped."""

    rule: str
    kind: str
    number: Fuzzy | None
    notes: tuple[str, ...] = ()
    timed_out: bool = False


class FuzzyTop(NamedTuple):
    """The results for one top, in the order in which the rules were asked for."""

    name: str
    label: str
    results: Sequence[Membership]
    notes: Sequence[str]


def fuzzy(
    model: Model, rules: Sequence[str], levels: int, tops: Sequence[str], budget: Budget
) -> list[FuzzyTop]:
    """Apply each rule to each top. The alpha-cuts include every multiple of 1 / `levels`."""
    names = [name for typed in rules or [CONSTRAINED] for name in _GROUPS.get(typed, (typed,))]
    chosen = {n: None if n == CONSTRAINED else rule_named(n, [CONSTRAINED, *_GROUPS]) for n in names}
    model, selected = select_fault_tree(
        model, tops, "a matrix has no events that could be fuzzy. Use `ftq quantify`."
    )
    tops = gates_for(model, selected, tops)
    require_data(model, tops, budget)
    even = math.lcm(2, levels)
    steps = even * math.ceil(_FEWEST_STEPS / even)

    def job(name: str, part: Budget) -> FuzzyTop:
        problem = FaultTreeProblem(model, name, part)
        try:
            notes = _notes(problem)
        except LimitReached:  # each result will say so
            notes = []
        # Gate by gate first: it is quick, and the constrained cuts may take all the time there is.
        order = sorted(chosen, key=CONSTRAINED.__eq__)
        results = {typed: _membership(problem, typed, chosen[typed], steps) for typed in order}
        return FuzzyTop(name, model.gates[name].about.label, [results[typed] for typed in chosen], notes)

    return share_time(tops, job, lambda top: any(result.timed_out for result in top.results), budget)


def _membership(problem: FaultTreeProblem, name: str, rule: Rule | None, steps: int) -> Membership:
    """The result of a gate-by-gate rule, or of constrained arithmetic if `rule` is None."""
    try:
        if rule:
            return Membership(name, "gate-by-gate", gate_by_gate(problem, rule, steps))
        number, reason = constrained(problem, steps)
    except (NotApplicable, LimitReached) as error:
        return Membership(name, "skipped", None, (str(error),), isinstance(error, OutOfTime))
    if reason:
        return Membership(name, "enclosure", number, (f"the cuts are outer bounds, since {reason}",), True)
    return Membership(name, "exact", number)


def _notes(problem: FaultTreeProblem) -> list[str]:
    notes = []
    if problem.imprecise_event is None:
        notes.append("No event under this top is fuzzy or an interval.")
    if is_uncertain(problem.model, problem.modelled.events):
        notes.append("Events that have distributions count with their point values.")
    return notes
