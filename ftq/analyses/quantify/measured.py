"""`quantify` for a top that is more than one gate's probability at the mission time.

Most such tops are weighted sums of probabilities, each of which is found once, however many tops share it.
The others need the events' laws, and have a run of their own.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

from ftq.analyses.quantify.comparison import Comparison, Interval, tightest
from ftq.analyses.quantify.method_runs import Run
from ftq.budget import Budget
from ftq.errors import LimitReached, NotApplicable
from ftq.limits.measures import INTEGRAL_TOLERANCE
from ftq.limits.quantifiers import REFERENCE_BDD_WORK
from ftq.measures.first_order import cut_set_problems
from ftq.measures.gaps import HOLE, gaps_of
from ftq.measures.rows import exact_row, weighted_sum
from ftq.measures.sil import below_the_bands, has_bands, sil_of
from ftq.measures.summands import Summand
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.tops import about_top, hours_of, initiators_of
from ftq.model.expressions.probabilities import is_uncertain
from ftq.problem.base import Problem
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.protocol import Result
from ftq.quantifiers.registry import Method

_DISTRIBUTIONS = "some events have distributions: these results are for their point values"


class AfterInitiator(Run):
    """The probability that multiplies an initiator's frequency. First-order methods take its cut sets."""

    paths: Sequence[str] = ()

    def _row(self, method: Method, problem: Problem) -> Result:
        assert isinstance(problem, FaultTreeProblem)
        if not method.quantifier.frequency:
            return method.run(problem)
        rows = [method.run(path) for path in cut_set_problems(problem, self.paths)]
        return weighted_sum(rows, [1.0] * len(rows))


class OverTime(Run):
    """The methods for a top that needs the events' laws."""

    def __init__(
        self, top: MeasuredTop, methods: Sequence[Method], seed: int | None, by_modules: bool
    ) -> None:
        super().__init__(top.problem(top.summands[0]), methods, by_modules)
        self.top, self.seed = top, seed
        self.tolerance = INTEGRAL_TOLERANCE if top.measure.is_mean else 0.0
        self.mttf: float | None = None

    def _row(self, method: Method, problem: Problem) -> Result:
        from ftq.measures.methods import run_method

        method = method._replace(by_name=problem.by_name)
        return run_method(self.top.within(problem.budget), method, self.seed, self.by_modules)

    def _describe(self) -> None:
        from ftq.measures.mesh import DISCONTINUOUS, PULSE_NOTE
        from ftq.model.definitions.traverse import expressions_under

        problems = [self.top.problem(part) for part in self.top.summands]
        for problem in problems:
            self._describe_tree(problem)
        self.notes = list(dict.fromkeys(self.notes))
        expressions = expressions_under(self.top.model, self.top.timed)
        if self.top.varies and any(node.op in DISCONTINUOUS for node in expressions):
            self.notes.append(PULSE_NOTE)
        if self.by_modules and self.top.has_transitions:
            self.notes.append("--by-modules does not apply to the frequency that comes from failure rates")
        self.coherent = _coherence(self.top, [problem.coherence for problem in problems])

    def _find_reference(self) -> None:
        top = self.top
        with suppress(NotApplicable, LimitReached):
            if rows := self._reference_rows():
                self.reference = tightest(rows, math.inf)
            else:
                for part in top.summands:
                    top.problem(part).diagram(REFERENCE_BDD_WORK)
                self.reference = Interval(*top.profile().enclosure[:2])
            if self.reference and not top.obstacles:
                self._add_findings()

    def _add_findings(self) -> None:
        top, profile = self.top, self.top.profile()
        if top.measure.name == "peak":
            self.notes.append(f"the peak is at {profile.peak_time:g} hours")
        if top.has_transitions:
            from ftq.measures.reliability import mean_time_to_failure

            self.mttf = mean_time_to_failure(top, top.budget)

    def keep_best_so_far(self) -> None:
        """What a search has found so far is about one instant only."""
        self.reference = tightest(self._reference_rows(), math.inf)

    def comparison(self) -> Comparison:
        found = super().comparison()
        inexact = [row for row in found.results if row.kind != "exact"]
        return found._replace(enclosure=tightest(inexact, self.top.maximum), mttf=self.mttf)

    def release(self) -> None:
        super().release()
        del self.top


def summand_run(
    top: MeasuredTop, part: Summand, methods: Sequence[Method], seed: int | None, by_modules: bool
) -> Run:
    """The run for the probability in one summand, under the top's budget."""
    problem = top.problem(part).within(top.budget, seed=seed)
    if not part.initiator:
        return Run(problem, methods, by_modules)
    run = AfterInitiator(problem, methods, by_modules)
    run.paths = part.paths
    return run


def summed(top: MeasuredTop, parts: Sequence[Comparison], methods: Sequence[str]) -> Comparison:
    """A top's comparison from those of its summands' probabilities. `methods` serve if there are none."""
    factors = [top.factor(part) for part in top.summands]
    by_method = [{row.method: row for row in part.results} for part in parts]
    # A summand with a range has other default methods than the rest. Only its own can answer.
    methods = min(([row.method for row in part.results] for part in parts), key=len, default=methods)
    results = [_summed_row(method, parts, by_method, factors) for method in methods]
    ends = [part.reference for part in parts if part.reference]
    sums = (math.fsum(f * end[side] for f, end in zip(factors, ends, strict=True)) for side in (0, 1))
    notes = [note for part in parts for note in part.notes if len(parts) == 1 or not note[0].isdigit()]
    if len(parts) == 1 and (initiator := top.summands[0].initiator):
        # The evidence is about the probability, and must not pass for a frequency.
        scale = f'the probability, which the {factors[0]:g} {top.measure.unit} of "{initiator}" multiply'
        results = [
            row._replace(details={**row.details, "evidence_for": scale}) if row.details else row
            for row in results
        ]
    return Comparison(
        name=top.name,
        label="",
        coherent=_coherence(top, [part.coherent for part in parts]),
        results=tuple(results),
        reference=Interval(*sums) if len(ends) == len(parts) else None,
        enclosure=tightest([row for row in results if row.kind != "exact"], top.maximum),
        notes=tuple(dict.fromkeys(notes)),
        complete=all(part.complete for part in parts) and any(row.kind != "skipped" for row in results),
    )


def _summed_row(
    method: str, parts: Sequence[Comparison], by_method: Sequence[dict[str, Result]], factors: Sequence[float]
) -> Result:
    rows = []
    for part, own in zip(parts, by_method, strict=True):
        exact = part.reference and Result("enclosure", None, *part.reference)
        rows.append(own.get(method) or exact or Result.skipped(f'there is no value for "{part.name}"'))
    return (weighted_sum(rows, factors) if rows else exact_row(0.0))._replace(method=method)


def _coherence(top: MeasuredTop, found: Sequence[bool | None]) -> bool | None:
    """Whether all the gates are coherent, from what was `found` for each summand. None if that is unknown."""
    if any(part.trigger for part in top.summands):  # "false without the trigger" is a negation of our own
        gates = dict.fromkeys(part.gate for part in top.summands)
        try:
            found = [FaultTreeProblem(top.model, gate, top.budget).coherence for gate in gates]
        except LimitReached:
            return None
    return False if False in found else None if None in found else True


def with_findings(found: Comparison, top: MeasuredTop, budget: Budget) -> Comparison:
    """A top's comparison, with its measure, the gaps in its model, and the figures that follow from it."""
    model, measure, reference = top.model, top.measure, found.reference
    gaps, initiators = gaps_of(model, top.name, measure, budget), initiators_of(model, top.name)
    notes = [*found.notes, *[_DISTRIBUTIONS] * (measure.is_frequency and is_uncertain(model, initiators))]
    whole = math.fsum(part.weight for part in top.summands)  # the phases of one gate add up to 1
    if not measure.is_frequency and len(initiators) > 1 and round(whole) > 1:
        notes.append("this adds up probabilities that are each conditional on an initiator")
    sil = expected = None
    if reference and gaps.complete and has_bands(model, top.name):
        levels = {sil_of(measure, end) for end in reference}
        sil = levels.pop() if len(levels) == 1 else None
        notes += filter(None, [below_the_bands(measure, reference.upper)])
    if (
        reference
        and gaps.complete
        and reference.lower == reference.upper
        and measure.name == "average-frequency"
    ):
        expected = reference.lower / measure.hours * hours_of(model, top.name)
    return found._replace(
        name=top.name,
        label=about_top(model, top.name).label,
        notes=tuple(dict.fromkeys([*notes, *[HOLE] * (not gaps.complete)])),
        complete=found.complete and gaps.complete,
        warnings=(*found.warnings, *gaps.warnings),
        measure=measure,
        sil=sil,
        expected_failures=expected,
    )
