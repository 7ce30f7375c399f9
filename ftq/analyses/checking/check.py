"""`ftq check`: the verdicts on a model's requirements.

A requirement limits a top's probability, the order of its cut sets, or its increase over a baseline. A
verdict rests on guaranteed bounds alone: it is undecided while the limit lies between them. The bounds are
refined only until the verdict is certain, so a tree that is too hard to solve can still be checked.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ftq.analyses.checking import guarantee
from ftq.analyses.checking.baseline import Baseline, Recorded
from ftq.analyses.checking.evidence import Changes, Evidence, compare, gather_evidence
from ftq.analyses.checking.guarantee import bounds_of
from ftq.analyses.checking.least_order import Smallest, collected_events, smallest_sets
from ftq.analyses.checking.requirements import (
    INCREASE,
    ORDER,
    PROBABILITY,
    matching_baseline,
    requirements_by_top,
)
from ftq.analyses.quantify import require_data
from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget
from ftq.errors import UsageError, Where
from ftq.limits.analyses import CHECK_SHARE, EXPLAIN_SECONDS, PASS_SECONDS, TIMEOUT_SHARE
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Requirement
from ftq.model.definitions.traverse import names_under
from ftq.model.expressions.probabilities import is_uncertain
from ftq.numbers import at_most
from ftq.problem.base import Problem
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.matrix import MatrixProblem
from ftq.problem.tops import problem_of, select
from ftq.quantifiers.protocol import Result

PASS, FAIL, UNDECIDED = "pass", "fail", "undecided"
# The relative widths to which a model and its baseline are refined in turn.
_WIDTHS = (1.0, 0.1, 0.01, 0.001, 0.0)


class Verdict(NamedTuple):
    """One requirement on one top. `verdict` is pass, fail or undecided, and `reason` says why undecided.

    What is limited (the probability, the least order, or the increase as a fraction) is sure to lie between
    `lower` and `upper`. `where` is the requirement's place in the model, or None for an option.
    """

    top: str
    kind: str
    limit: float
    verdict: str
    lower: float | None
    upper: float | None
    reason: str
    where: Where | None

    @property
    def margin(self) -> float | None:
        """How far inside the limit it surely is, or how far past it (negative), in the limit's own unit."""
        end = self.upper if (self.verdict == PASS) != (self.kind == ORDER) else self.lower
        if self.verdict == UNDECIDED or end is None:
            return None
        margin = end - self.limit if self.kind == ORDER else self.limit - end
        return max(0.0, margin) if self.verdict == PASS else margin


class Checked(NamedTuple):
    """The verdicts on one top, and what explains them. What was not needed or not to be had is None."""

    name: str
    where: Where
    verdicts: tuple[Verdict, ...]
    probability: Result | None
    baseline: Result | None
    smallest: Smallest | None
    evidence: Evidence | None
    changes: Changes | None
    notes: tuple[str, ...]
    timed_out: bool

    @property
    def verdict(self) -> str:
        return overall(verdict.verdict for verdict in self.verdicts)


def overall(verdicts: Iterable[str]) -> str:
    """The worst of the verdicts: fail, then undecided, then pass."""
    found = set(verdicts)
    return FAIL if FAIL in found else UNDECIDED if UNDECIDED in found else PASS


def check(
    model: Model,
    requirements: Sequence[Requirement],
    tops: Sequence[str],
    budget: Budget,
    baseline: Baseline | None = None,
    *,
    full_evidence: bool = False,
) -> list[Checked]:
    """Judge the model's own requirements and those given, on the tops named or else on the model's.

    A baseline allows no increase in a top for which no requirement allows one. Evidence is gathered for the
    tops that do not pass, or with `full_evidence` for all. Raises UsageError if there is nothing to check.
    """
    model, names = select(model, tops)
    requirements = (*requirements, *model.requirements)
    by_top = requirements_by_top(requirements, names, bool(tops), baseline is not None)
    if not by_top:
        raise UsageError(
            "there is nothing to check. Give --max-probability, --min-order or --baseline, "
            "or put requirements in the model."
        )
    quantified = [name for name, needs in by_top.items() if any(need.kind != ORDER for need in needs)]
    require_data(model, quantified, budget)
    compared = [name for name, needs in by_top.items() if any(need.kind == INCREASE for need in needs)]
    if baseline is not None:
        baseline = matching_baseline(baseline, compared, None if tops else by_top, budget)

    def job(name: str, part: Budget) -> Checked:
        old = baseline if name in compared else None
        return _check_top(problem_of(model, name, part), by_top[name], old, full_evidence)

    return share_time(list(by_top), job, lambda top: top.timed_out, budget)


def _check_top(
    problem: Problem, needs: Sequence[Requirement], baseline: Baseline | None, full_evidence: bool
) -> Checked:
    """Decide the requirements on one top, and then spend a little time on explaining the verdicts."""
    model, name, budget = problem.model, problem.name, problem.budget
    allowed = budget.seconds_left
    orders = [int(need.limit) for need in needs if need.kind == ORDER]
    limits = [need for need in needs if need.kind == PROBABILITY or (need.kind == INCREASE and baseline)]
    earlier = None
    if baseline:
        earlier = problem_of(baseline, name, budget) if isinstance(baseline, Model) else baseline[name]
    smallest = new = old = None
    if orders and isinstance(problem, FaultTreeProblem):
        smallest = smallest_sets(model, name, max(orders), budget.share(CHECK_SHARE if limits else 1))
    elif orders:
        smallest = Smallest(0, reason="a matrix has no cut sets")
    if limits:
        new, old = _refine(problem, earlier, limits)
    outcomes = {_judge(name, need, new, old, smallest).verdict for need in needs}
    timed_out = UNDECIDED in outcomes and budget.seconds_left < TIMEOUT_SHARE * allowed

    evidence = changes = None
    seconds = PASS_SECONDS if outcomes == {PASS} else EXPLAIN_SECONDS
    if full_evidence or outcomes != {PASS}:
        evidence = _evidence(problem, seconds)
    if evidence and earlier:
        before = earlier.evidence if isinstance(earlier, Recorded) else _evidence(earlier, seconds)
        changes = compare(before, evidence)
    if evidence and None not in evidence.events.values() and (_refinable(new) if new else full_evidence):
        # The search for cut sets has often built the BDD. A tighter value makes a better baseline.
        brief = problem.within(budget.within(PASS_SECONDS))
        new = _tighter(new, guarantee.probability(brief, lambda lower, upper: upper <= 2 * lower))
    verdicts = tuple(_judge(name, need, new, old, smallest) for need in needs)
    notes = list(new.notes[1:]) if new else []
    if isinstance(problem, FaultTreeProblem):
        if FAIL in outcomes and max(orders, default=0) < 2:  # the single points of failure
            smallest = smallest_sets(model, name, 2, budget.within(seconds))
        if new and new.kind != "skipped" and is_uncertain(model, problem.modelled.events):
            notes.append("some events have distributions: the probability is for their point values")
    if smallest and smallest.sets and model.generated and collected_events(model, names_under(model, [name])):
        notes.append("collected expressions do not count as failures, since they may stand for successes")
    where = problem.matrix.where if isinstance(problem, MatrixProblem) else model.gates[name].about.where
    return Checked(name, where, verdicts, new, old, smallest, evidence, changes, tuple(notes), timed_out)


def _evidence(problem: Problem, seconds: float) -> Evidence | None:
    problem = problem.within(problem.budget.within(seconds))
    return gather_evidence(problem) if isinstance(problem, FaultTreeProblem) else None


def _refine(
    problem: Problem, earlier: Problem | Recorded | None, needs: Sequence[Requirement]
) -> tuple[Result, Result | None]:
    """The top's probability and the baseline's, each as tight as the verdicts need or the budget allows."""
    old = earlier.probability if isinstance(earlier, Recorded) else None
    new: Result | None = None
    budget = problem.budget

    def decided(new: tuple[float, float], old: tuple[float, float]) -> bool:
        return all(_compare_with_limit(need, new, old) != UNDECIDED for need in needs)

    def old_suffices(lower: float, upper: float) -> bool:
        return upper <= lower * (1 + width) or decided(bounds_of(new), (lower, upper))

    def new_suffices(lower: float, upper: float) -> bool:
        return upper <= lower * (1 + width) or decided((lower, upper), bounds_of(old))

    if not isinstance(earlier, Problem):
        return guarantee.probability(problem, lambda *new: decided(new, bounds_of(old))), old
    for width in _WIDTHS:  # noqa: B007 (the two tests above read it)
        old = _tighter(old, guarantee.probability(earlier.within(budget.share(CHECK_SHARE)), old_suffices))
        if new is None or not decided(bounds_of(new), bounds_of(old)):
            new = _tighter(new, guarantee.probability(problem, new_suffices))
        improvable = budget.seconds_left and (_refinable(old) or _refinable(new))
        if not improvable or decided(bounds_of(new), bounds_of(old)):
            break
    assert new is not None
    return new, old


def _refinable(result: Result) -> bool:
    """Whether more time could tighten a result. It cannot for the bounds of a matrix or of ranges."""
    return result.method == "exact" and result.kind == "enclosure"


def _tighter(first: Result | None, second: Result) -> Result:
    """The intersection of two results for the same probability."""
    if first is None or first.kind == "skipped" or second.kind == "exact":
        return second
    if first.kind == "exact":
        return first
    lower, upper = sorted(bounds_of(first, second))
    notes = first.notes if second.notes == (guarantee.SUFFICES,) else second.notes
    return first._replace(lower=lower, upper=upper, notes=notes, seconds=first.seconds + second.seconds)


def _compare_with_limit(need: Requirement, new: tuple[float, float], old: tuple[float, float]) -> str:
    """Pass if the upper bound is within the lowest possible limit; fail if the lower is past the highest."""
    least, most = (end * (1 + need.limit) if need.kind == INCREASE else need.limit for end in old)
    return PASS if at_most(new[1], least) else UNDECIDED if at_most(new[0], most) else FAIL


def _judge(
    top: str, need: Requirement, new: Result | None, old: Result | None, smallest: Smallest | None
) -> Verdict:
    """The verdict on one requirement, from the top's probability, the baseline's and the least order."""

    def verdict(outcome: str, lower: float | None, upper: float | None, reason: str) -> Verdict:
        reason = reason if outcome == UNDECIDED else ""
        limit = int(need.limit) if need.kind == ORDER else need.limit
        return Verdict(top, need.kind, limit, outcome, lower, upper, reason, need.where)

    if need.kind == ORDER:
        assert smallest
        too_small = smallest.upper is not None and smallest.upper < need.limit
        outcome = FAIL if too_small else PASS if smallest.lower >= need.limit else UNDECIDED
        reason = smallest.reason or "the limits were reached in the search for cut sets"
        return verdict(outcome, smallest.lower, smallest.upper, reason)
    if new is None or (need.kind == INCREASE and old is None):
        return verdict(UNDECIDED, None, None, "there is no baseline: give --baseline")
    if new.kind == "skipped":
        return verdict(UNDECIDED, None, None, new.notes[0])
    outcome = _compare_with_limit(need, bounds_of(new), bounds_of(old))
    if need.kind == PROBABILITY or old is None:
        return verdict(outcome, new.lower, new.upper, "".join(new.notes[:1]))
    if old.kind == "skipped":
        return verdict(UNDECIDED, None, None, f"in the baseline, {old.notes[0]}")
    (lower, upper), (old_lower, old_upper) = bounds_of(new), bounds_of(old)
    reason = "; ".join(dict.fromkeys((*new.notes[:1], *old.notes[:1])))
    return verdict(outcome, _increase(old_upper, lower), _increase(old_lower, upper), reason)


def _increase(old: float, new: float) -> float:
    """The relative increase. A difference within the tolerance counts as none."""
    if at_most(new, old) and at_most(old, new):
        return 0.0
    return new / old - 1 if old else math.inf
