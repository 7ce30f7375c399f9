"""Finds the sets of one path that pass the filters, and gives them their values."""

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


class OfPath(NamedTuple):
    """One path's sets. The cut-off of `derived` is in the top's unit."""

    derived: Derivation
    coherent: bool | None
    sets: Valued | None


def from_solved(solved: Solved, factor: float, request: Request, budget: Budget) -> OfPath:
    """As `scaled`, where all the minimal cut sets are known."""
    sets = Scaled(native.filtered(solved.family, budget, request.max_order, None), factor)
    derived = Derivation(None, "minimal", "native", request.cutoff)
    return OfPath(derived, solved.coherent, sets.at_least(request.cutoff, budget) if request.cutoff else sets)


def scaled(problem: FaultTreeProblem, factor: float, request: Request) -> OfPath:
    """The sets of a path whose values are `factor` times their probabilities."""
    if request.cutoff:
        try:
            _ = problem.probabilities
            problem.require_independence()
        except NotApplicable as error:
            raise UsageError(f"--cutoff does not apply: {error}.") from None
    derived = _find_scaled(problem.modelled, factor, request)
    if not derived.family:
        return OfPath(derived, problem.coherence, None)
    sets = Scaled(derived.family, factor)
    if request.cutoff and request.cutoff > factor:
        sets = sets.at_least(request.cutoff, problem.budget)
    if not problem.pairs:
        return OfPath(derived, problem.coherence, sets)
    budget = problem.budget.without_deadline()
    dependent = Dependent(sets, problem.dependent_probability(), derived.complete, budget)
    return OfPath(derived._replace(notes=(*derived.notes, dependent.note)), problem.coherence, dependent)


def varying(top: MeasuredTop, profile: Profile, path: Path, request: Request, budget: Budget) -> OfPath:
    """The sets of a path whose values depend on time, or on failure rates."""
    from ftq.analyses.cutsets.varying import Varying, timeline_of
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
        return OfPath(derived, problem.coherence, None)
    if summand.transitions:  # `gaps` names the others
        rated = {label for label in range(len(literals)) if has_rate(model, literals.names[label >> 1])}
        family = family.with_any_of(rated, budget)
    sets = Varying(family, timeline)
    return OfPath(
        derived, problem.coherence, sets.at_least(request.cutoff, budget) if request.cutoff else sets
    )


def _find_scaled(problem: FaultTreeProblem, factor: float, request: Request) -> Derivation:
    """`find`, where cut-offs apply to `factor` times a set's probability. Of 1 or more, any will do as 1."""
    cutoff = request.cutoff and (request.cutoff / factor if request.cutoff < factor else 1.0)
    derived = find(problem, request._replace(cutoff=cutoff))
    reached = request.cutoff if derived.cutoff == cutoff else factor * (derived.cutoff or 0.0)
    return derived._replace(cutoff=reached)
