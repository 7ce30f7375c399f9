"""Finds the sets of each top, path by path, and the exact value that stands beside their sum."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from ftq.analyses.cutsets import one_path, successes
from ftq.analyses.cutsets.derivation import Derivation
from ftq.analyses.cutsets.event_trees import path_groups, solve_group
from ftq.analyses.cutsets.one_path import PathResult
from ftq.analyses.cutsets.paths import CutSet, Path, paths_of
from ftq.analyses.cutsets.request import Request, validate
from ftq.analyses.cutsets.result import CutSets, Found
from ftq.analyses.independent import require_independent_points
from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget
from ftq.cutsets.together import Solved
from ftq.errors import LimitReached, ModelError, NotApplicable
from ftq.limits.analyses import EXACT_BESIDE_SHARE, QUICK_BDD_WORK, SEARCH_SHARE, SEQUENCE_BDD_WORK
from ftq.limits.sharing import TIME_SHARE
from ftq.measures.measure import NO_CHOICE, Choice, measure_of
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Number
from ftq.model.definitions.tops import initiators_of
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.tops import select_fault_tree

if TYPE_CHECKING:
    from ftq.measures.over_time import Profile


def cutsets(model: Model, request: Request, tops: Sequence[str], budget: Budget) -> list[CutSets]:
    """The sets of each top named, or of the model's own tops."""
    model, names = select_fault_tree(model, tops, "a matrix has no cut sets: its rows are the failure modes.")
    measures = {name: measure_of(model, name, request.choice) for name in names}
    for measure in measures.values():
        validate(request, is_frequency=measure.is_frequency)
    search = _Search(model, request, names, budget)

    def job(name: str, part: Budget) -> CutSets:
        # Counting and listing come after all tops are derived, so some time is held back for them.
        top = MeasuredTop(model, name, measures[name], part.share(SEARCH_SHARE))
        try:
            return CutSets(top, search.of_top(top), budget)
        except (LimitReached, NotApplicable) as error:
            kind = "prime" if request.kind == "prime" else "minimal"
            nothing = Derivation(None, kind, "native", request.cutoff, False, (f"No list: {error}.",))
            return CutSets(top, Found(nothing, None, None), budget)

    return share_time(names, job, lambda result: not result.complete, budget)


def leading(
    model: Model,
    top: str,
    count: int,
    budget: Budget,
    choice: Choice = NO_CHOICE,
    max_order: int | None = None,
) -> list[CutSet]:
    """The first `count` minimal cut sets of any top, or as many of them as the budget can prove."""
    (found,) = cutsets(model, Request("minimal", "native", max_order, choice=choice), [top], budget)
    return list(islice(found, count))


class _Search:
    """Keeps what tops have in common, so that an end state costs no more than its sequences."""

    def __init__(self, model: Model, request: Request, tops: Sequence[str], budget: Budget) -> None:
        self._model, self._request, self._budget = model, request, budget
        self._factored = (
            successes.with_success_factors(model) if request.success_factors else successes.Factored(model)
        )
        self._groups = path_groups(model, tops)
        self._profiles: dict[str, Profile] = {}
        self._together: dict[str, Solved] = {}
        self._finished: dict[tuple[object, ...], PathResult] = {}
        self._probabilities: dict[tuple[str, str], float] = {}  # by gate and trigger

    def of_top(self, top: MeasuredTop) -> Found:
        paths, kind, given_up = paths_of(top), self._request.kind, []
        if top.name not in self._model.gates or initiators_of(self._model, top.name):
            kind = "minimal" if kind == "auto" else kind
        elif kind != "minimal" and len(paths) > 1:
            # Prime implicants keep the negations that tell paths apart, so they are those of the whole gate.
            whole = paths[0]._replace(gate=top.name)
            found = self._of_path(top, whole, kind, top.budget)
            if found.derived.kind == "prime" or not found.sets:
                return self._gathered(top, [(whole, found)], kind)
            kind, given_up = "minimal", [found.derived._replace(cutoff=self._request.cutoff)]
        named = {f"{top.name}, path {number}": path for number, path in enumerate(paths, 1)}
        results = share_time(
            list(named),
            lambda name, budget: self._of_path(top, named[name], kind, budget),
            lambda result: not result.derived.complete,
            top.budget,
        )
        return self._gathered(top, list(zip(paths, results, strict=True)), kind, given_up)

    def _coherence(self, top: MeasuredTop, results: Sequence[tuple[Path, PathResult]]) -> bool | None:
        """The top's coherence. Paths that each have negations may still make a coherent gate together."""
        answers = {self._path_coherence(top, *pair) for pair in results}
        if answers <= {True}:
            return True
        if len(results) > 1 and top.name in self._model.gates:
            return FaultTreeProblem(self._model, top.name, top.budget, self._model.events).coherence
        return False if False in answers else None

    def _path_coherence(self, top: MeasuredTop, path: Path, result: PathResult) -> bool | None:
        """The gate that says what an initiator makes true has a negation, though the tree may have none."""
        if path.gate in self._factored.paths:
            return False
        if result.coherent or not path.summand.trigger:
            return result.coherent
        return FaultTreeProblem(self._model, path.gate, top.budget, self._model.events).coherence

    def _gathered(
        self,
        top: MeasuredTop,
        results: Sequence[tuple[Path, PathResult]],
        kind: str,
        given_up: Sequence[Derivation] = (),
    ) -> Found:
        """One list for the top. Where a path's list is partial, all are cut off at the same value.

        `given_up` is what became of a try at prime implicants, whose notes still hold.
        """
        derived = [*given_up, *(result.derived for _, result in results)]
        coherent = self._coherence(top, results)
        notes = list(dict.fromkeys(note for one in derived for note in one.notes))
        factored = self._factored if any(self._has_factors(top, p, kind) for p, _ in results) else None
        summary = Derivation(
            None,
            derived[0].kind if derived else kind,
            "pyeda" if {one.engine for one in derived} == {"pyeda"} else "native",
            self._request.cutoff,
            all(one.complete for one in derived),
        )
        paths = [(path, result.sets) for path, result in results if result.sets]
        if len(paths) < len(results):
            return Found(summary._replace(notes=tuple(notes)), coherent, None)
        if not summary.complete:
            cutoff = max(one.cutoff or 0.0 for one in derived)
            summary = summary._replace(cutoff=cutoff)
            if cutoff:
                budget = top.budget.without_deadline()
                paths = [(path, sets.at_least(cutoff, budget)) for path, sets in paths]
                which = "minimal cut sets" if coherent else "minimal cut sets, with negations dropped,"
                notes.append(f"It holds exactly the {which} down to {cutoff:g}.")
        summary, gaps = summary._replace(notes=tuple(notes)), top.gaps()
        return Found(summary, coherent, paths, self._exact(top), gaps.warnings, not gaps.complete, factored)

    def _has_factors(self, top: MeasuredTop, path: Path, kind: str) -> bool:
        """Whether the path's sets come from the model in which successes are events."""
        is_plain = not (top.varies or path.summand.transitions)
        return is_plain and kind == "minimal" and path.gate in self._factored.paths

    def _of_path(self, top: MeasuredTop, path: Path, kind: str, budget: Budget) -> PathResult:
        request, summand = self._request._replace(kind=kind), path.summand
        if top.varies or summand.transitions:
            return one_path.time_dependent_sets(top, self._profile(top), path, request, budget)
        key = path.gate, summand, kind
        if key in self._finished:
            return self._finished[key]
        keep, has_factors = self._kept(path, kind), self._has_factors(top, path, kind)
        if path.initiator and kind == "minimal" and (solved := self._with_its_group(path.gate, keep)):
            if not has_factors:
                self._probabilities[path.gate, summand.trigger] = solved.probability
            self._finished[key] = one_path.from_solved(solved, top.factor(summand), request, budget)
            return self._finished[key]
        model = self._factored.model if has_factors else self._model
        problem = FaultTreeProblem(model, path.gate, budget, keep, summand.trigger)
        result = one_path.constant_sets(problem, top.factor(summand), request)
        if result.derived.complete:
            self._finished[key] = result
        if not (has_factors or problem.pairs) and problem.structure.known_diagram:
            self._try_probability(problem, summand.trigger, math.inf)
        return result

    def _profile(self, top: MeasuredTop) -> Profile:
        from ftq.analyses.cutsets.varying import profile_for

        if top.name not in self._profiles:
            for part in top.summands:
                require_independent_points(top.problem(part))
            self._profiles[top.name] = profile_for(top)
        return self._profiles[top.name]

    def _with_its_group(self, gate: str, keep: Collection[str]) -> Solved | None:
        """A gate's minimal cut sets, if they are found together with others. Each group gets one try."""
        if self._request.engine != "pyeda" and (group := self._groups.get(gate)):
            self._groups = {name: others for name, others in self._groups.items() if others is not group}
            budget = self._budget.share(TIME_SHARE)
            self._together.update(solve_group(self._factored.model, group, keep, budget))
        return self._together.get(gate)

    def _kept(self, path: Path, kind: str) -> Collection[str]:
        """The events of probability 0 or 1 that must stay variables.

        A cut-off drops the sets with an event of probability 0, and no other set's being minimal depends on
        those. Plant models have so many that it pays to fold them.
        """
        if self._request.fold_certain:
            return ()
        folds = self._request.cutoff and kind == "minimal" and path.initiator
        return self._possible if folds else self._model.events

    @cached_property
    def _possible(self) -> frozenset[str]:
        given = ((name, event.probability) for name, event in self._model.events.items())
        return frozenset(name for name, p in given if not (isinstance(p, Number) and p.value == 0))

    def _exact(self, top: MeasuredTop) -> float | None:
        """The top's exact value, if it is known already or comes with little work."""
        work = SEQUENCE_BDD_WORK if top.name in self._model.sums else QUICK_BDD_WORK
        budget = top.budget.share(EXACT_BESIDE_SHARE)
        try:
            if top.varies or top.has_transitions:
                for part in top.summands:
                    top.problem(part).diagram(work, budget)
                found = top.narrow()
                return found.lower if found.exact else None
        except (LimitReached, NotApplicable, ModelError):
            return None
        parts = top.summands
        for part in parts:
            if not self._try_probability(top.problem(part).within(budget), part.trigger, work):
                return None
        return math.fsum(top.factor(part) * self._probabilities[part.gate, part.trigger] for part in parts)

    def _try_probability(self, problem: FaultTreeProblem, trigger: str, most_work: float) -> bool:
        """Whether a gate's probability is known, or can be found with this much work."""
        if (problem.name, trigger) not in self._probabilities:
            try:
                probabilities = problem.probabilities
                value = problem.diagram(most_work).probability(probabilities, problem.budget)[0]
            except (LimitReached, NotApplicable, ModelError):
                return False
            self._probabilities[problem.name, trigger] = value
        return True
