"""Finds, filters and values the cut sets of one `Path`: a lone gate, or one way through an event tree."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ftq.analyses.cutsets.dependent import Dependent
from ftq.analyses.cutsets.derivation import Derivation, find
from ftq.analyses.cutsets.paths import Path, Scaled, Valued
from ftq.analyses.cutsets.request import Request
from ftq.analyses.independent import require_independent_points
from ftq.budget import Budget
from ftq.cutsets import native
from ftq.cutsets.together import Solved
from ftq.errors import NotApplicable, UsageError
from ftq.measures.top import MeasuredTop
from ftq.model.expressions.probabilities import Probability
from ftq.problem.fault_tree import FaultTreeProblem

if TYPE_CHECKING:
    from ftq.measures.over_time import Profile


class PathResult(NamedTuple):
    """The cut sets that were found for one path. The cut-off of `derived` is in the top's unit."""

    derived: Derivation
    coherent: bool | None
    sets: Valued | None


def from_solved(solved: Solved, factor: float, request: Request, budget: Budget) -> PathResult:
    """As `constant_sets`, where all the minimal cut sets are known."""
    sets = Scaled(native.filtered(solved.family, budget, request.max_order, None), factor)
    derived = Derivation(None, "minimal", "native", request.cutoff)
    return PathResult(
        derived, solved.coherent, sets.at_least(request.cutoff, budget) if request.cutoff else sets
    )


def constant_sets(problem: FaultTreeProblem, factor: float, request: Request) -> PathResult:
    """The cut sets, where each has the value `factor` times its probability."""
    if request.cutoff:
        try:
            _ = problem.probabilities
            problem.require_independence()
        except NotApplicable as error:
            raise UsageError(f"--cutoff does not apply: {error}.") from None
    derived = _find_scaled(problem.modelled, factor, request)
    if not derived.family:
        return PathResult(derived, problem.coherence, None)
    sets = Scaled(derived.family, factor)
    if request.cutoff and request.cutoff > factor:
        sets = sets.at_least(request.cutoff, problem.budget)
    if not problem.pairs:
        return PathResult(derived, problem.coherence, sets)
    budget = problem.budget.without_deadline()
    dependent = Dependent(sets, problem.dependent_probability(), derived.complete, budget)
    return PathResult(derived._replace(notes=(*derived.notes, dependent.note)), problem.coherence, dependent)


def time_dependent_sets(
    top: MeasuredTop, profile: Profile, path: Path, request: Request, budget: Budget
) -> PathResult:
    """The cut sets, where their values depend on time, or on failure rates."""
    from ftq.analyses.cutsets.varying import TimeDependentSets, timeline_of
    from ftq.model.expressions.frequencies import has_rate

    model, summand = top.model, path.summand
    keep = top.timed | model.generated if request.fold_certain else model.events
    problem = FaultTreeProblem(model, path.gate, budget, keep, summand.trigger)
    require_independent_points(problem)
    literals, negations = problem.literals, request.kind != "minimal" and not problem.coherent
    timeline = timeline_of(top, profile, summand, literals, budget, negations=negations)
    highest = timeline.highest()[timeline.rows].tolist()
    bounded = problem.with_given([Probability(*highest[x : x + 2]) for x in literals.label_of_event])
    derived = _find_scaled(bounded, timeline.bound_factor(), request)
    if not (family := derived.family):
        return PathResult(derived, problem.coherence, None)
    if summand.transitions:  # keep the sets with a failure rate; `MeasuredTop.gaps` warns of the rest
        rated = {label for label in range(len(literals)) if has_rate(model, literals.names[label >> 1])}
        family = family.with_any_of(rated, budget)
    sets = TimeDependentSets(family, timeline)
    return PathResult(
        derived, problem.coherence, sets.at_least(request.cutoff, budget) if request.cutoff else sets
    )


def _find_scaled(problem: FaultTreeProblem, factor: float, request: Request) -> Derivation:
    """As `find`, with the cut-off divided by `factor`, and capped at 1."""
    cutoff = request.cutoff and (request.cutoff / factor if request.cutoff < factor else 1.0)
    derived = find(problem, request._replace(cutoff=cutoff))
    reached = request.cutoff if derived.cutoff == cutoff else factor * (derived.cutoff or 0.0)
    return derived._replace(cutoff=reached)
