"""`ftq check`: the verdicts on a model's requirements.

A requirement limits a top's measure, the order of its cut sets, or its increase over a baseline. A verdict
rests on guaranteed bounds alone, which are refined only until it is certain. So a tree that is too hard to
solve can still be checked.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ftq.analyses.checking import guarantee
from ftq.analyses.checking.baseline import (
    Baseline,
    Recorded,
    matching_baseline,
    predated,
    require_same_measure,
)
from ftq.analyses.checking.evidence import Changes, Evidence, compare, gather_evidence
from ftq.analyses.checking.guarantee import Top, top_of
from ftq.analyses.checking.least_order import Smallest, collected_events, smallest_sets
from ftq.analyses.checking.plan import Plan, plan, system_trees
from ftq.analyses.checking.refine import refinable, refine, tighter
from ftq.analyses.checking.requirements import (
    FREQUENCY,
    INCREASE,
    ORDER,
    NothingToCheck,
    quoted,
    requirements_by_top,
)
from ftq.analyses.checking.unseen import holes, over_the_mission
from ftq.analyses.checking.verdict import FAIL, PASS, UNDECIDED, Verdict, judge_order, judge_value, overall
from ftq.analyses.missing_data import require_data
from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget
from ftq.errors import Message, Where
from ftq.limits.analyses import CHECK_SHARE, EXPLAIN_SECONDS, PASS_SECONDS, TIMEOUT_SHARE
from ftq.measures.measure import NO_CHOICE, PROBABILITY, Choice, Measure, measure_of
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Requirement
from ftq.model.definitions.tops import about_top, terms_of
from ftq.model.definitions.traverse import names_under
from ftq.model.expressions.probabilities import is_uncertain
from ftq.problem.tops import select, sharing_for
from ftq.quantifiers.protocol import Result

__all__ = ["FAIL", "PASS", "UNDECIDED", "Checked", "Verdict", "check", "overall"]


class Checked(NamedTuple):
    """The verdicts on one top, and what explains them. What was not needed or not to be had is None.

    `result` and `baseline` are in the top's `measure`. A verdict may be in another, which it then names.
    """

    name: str
    where: Where
    verdicts: tuple[Verdict, ...]
    result: Result | None
    baseline: Result | None
    smallest: Smallest | None
    evidence: Evidence | None
    changes: Changes | None
    notes: tuple[str, ...]
    timed_out: bool
    measure: Measure = PROBABILITY
    warnings: tuple[Message, ...] = ()
    diff_command: str = ""  # explains a rise over the baseline; set by the caller, who knows the files

    @property
    def verdict(self) -> str:
        return overall(verdict.verdict for verdict in self.verdicts)


def check(
    model: Model,
    requirements: Sequence[Requirement],
    tops: Sequence[str],
    budget: Budget,
    baseline: Baseline | None = None,
    *,
    choice: Choice = NO_CHOICE,
    full_evidence: bool = False,
) -> list[Checked]:
    """Judge the model's own requirements and those given, on the tops named or else on the model's.

    A baseline allows no increase in a top for which no requirement allows one. Evidence is gathered for the
    tops that do not pass, or with `full_evidence` for all. Raises UsageError if there is nothing to check.
    """
    model, names = select(model, tops)
    requirements = (*requirements, *model.requirements)
    by_top = requirements_by_top(requirements, names, bool(tops), baseline is not None)
    exempt = [] if tops else _exempt(model, by_top, baseline, choice)
    plans = {name: plan(model, name, needs, choice, budget) for name, needs in by_top.items() if needs}
    if not plans:
        raise NothingToCheck(
            "there is nothing to check. Give --max-probability, --max-frequency, --sil, --min-order or "
            "--baseline, or put requirements in the model."
        )
    require_data(model, [name for name in plans if plans[name].measures], budget, initiators_allowed=True)
    if baseline is not None:
        compared = {name: one.measure for name, one in plans.items() if one.compares}
        baseline = matching_baseline(baseline, list(compared), None if tops else by_top)
        _require_comparable(baseline, model, compared, choice, budget)

    sharing = sharing_for(model, budget)
    old_sharing = sharing_for(baseline, budget) if isinstance(baseline, Model) else None

    def job(name: str, part: Budget) -> Checked:
        own = plans[name]
        earlier: Top | Recorded | None = None
        if own.compares and isinstance(baseline, Model):
            earlier = top_of(baseline, name, own.measure, part, old_sharing)
        elif own.compares and isinstance(baseline, Mapping):
            earlier = baseline[name].in_unit_of(own.measure)
        tops = {
            measure: top_of(model, name, measure, part, sharing) for measure in (own.measure, *own.measures)
        }
        return _check_top(own, tops, earlier, full_evidence)

    first, *others = share_time(list(plans), job, lambda top: top.timed_out, budget)
    warnings = (*(Message(model.about.where, text) for text in exempt), *first.warnings)
    return [first._replace(warnings=warnings), *others]


def _exempt(
    model: Model, by_top: dict[str, list[Requirement]], baseline: Baseline | None, choice: Choice
) -> list[str]:
    """Take from `by_top` the requirements on all tops that cannot be meant for some. Returns the warnings."""
    warnings = []
    if baseline is not None and (names := predated(baseline, model, list(by_top))):
        by_top.update({name: [need for need in by_top[name] if need.kind != INCREASE] for name in names})
        warnings.append(f"the baseline is from before end states were tops, so it has no {quoted(names)}.")
    general = {need for needs in by_top.values() for need in needs if need.kind == FREQUENCY and not need.top}
    limited = [name for name, needs in by_top.items() if not general.isdisjoint(needs)]
    if any(name in model.sums for name in limited) and (names := system_trees(model, limited, choice)):
        for name in names:
            by_top[name] = [need for need in by_top[name] if need not in general]
            if isinstance(baseline, Mapping) and name not in baseline:  # the same check wrote it
                by_top[name] = [need for need in by_top[name] if need.kind != INCREASE or need.where]
        warnings.append(f"{FREQUENCY} is held against the sequences, not their fault trees: {quoted(names)}.")
    return warnings


def _require_comparable(
    baseline: Baseline, model: Model, measures: Mapping[str, Measure], choice: Choice, budget: Budget
) -> None:
    """Raise an error unless the baseline gives each of these tops in its measure."""
    if not isinstance(baseline, Model):
        for name, measure in measures.items():
            require_same_measure(name, baseline[name].measure or PROBABILITY, measure)
        return
    for name in measures:
        require_same_measure(name, measure_of(baseline, name, choice), measure_of(model, name, choice))
    require_data(baseline, list(measures), budget, initiators_allowed=True)


def _check_top(
    plan: Plan, tops: Mapping[Measure, Top], earlier: Top | Recorded | None, full_evidence: bool
) -> Checked:
    """Decide the requirements on one top, and then spend a little time on explaining the verdicts.

    `tops` is that top under each measure of the plan.
    """
    main = plan.measure
    model, name, budget = tops[main].model, tops[main].name, tops[main].budget
    allowed = budget.seconds_left
    where = model.matrix.where if model.matrix else about_top(model, name).where
    warnings = [Message(where, text) for text in plan.warnings]
    needs_by_measure = {
        measure: needs
        for measure in plan.measures
        if (
            needs := [
                need for need, own in plan.needs if own == measure and (earlier or need.kind != INCREASE)
            ]
        )
    }
    order = max((int(need.limit) for need, _ in plan.needs if need.kind == ORDER), default=0)
    smallest = old = None
    if order:
        smallest = smallest_sets(model, name, order, budget.share(CHECK_SHARE if needs_by_measure else 1))
    results: dict[Measure, Result] = {}
    hole: dict[Measure, str] = {}
    for done, (measure, needs) in enumerate(needs_by_measure.items()):
        top = tops[measure].within(budget.share(1 / (len(needs_by_measure) - done)))
        hole[measure], found = holes(top.within(top.budget.share(CHECK_SHARE)))
        warnings += found
        results[measure], before = refine(top, earlier if measure == main else None, needs, measure)
        old = old or before

    def verdicts() -> Iterator[Verdict]:
        for need, measure in plan.needs:
            if measure:
                yield judge_value(name, need, measure, results.get(measure), old, hole.get(measure, ""))
            elif smallest:
                yield judge_order(name, need, smallest)

    outcomes = {verdict.verdict for verdict in verdicts()}
    timed_out = UNDECIDED in outcomes and budget.seconds_left < TIMEOUT_SHARE * allowed
    for measure, needs in needs_by_measure.items():
        warnings += (
            Message(where, text) for text in over_the_mission(tops[measure], needs, results[measure])
        )

    evidence = changes = None
    seconds = PASS_SECONDS if outcomes == {PASS} else EXPLAIN_SECONDS
    if full_evidence or outcomes != {PASS}:
        evidence = _evidence(tops[main], seconds)
    if evidence and earlier:
        changes = compare(
            earlier.evidence if isinstance(earlier, Recorded) else _evidence(earlier, seconds), evidence
        )
    new = results.get(main)
    if evidence and None not in evidence.events.values() and (refinable(new) if new else full_evidence):
        # The search for cut sets has often built the BDD. A tighter value makes a better baseline.
        brief = tops[main].within(budget.within(PASS_SECONDS))
        results[main] = tighter(new, guarantee.value(brief, lambda lower, upper: upper <= 2 * lower))
    judged, new = tuple(verdicts()), results.get(main)
    if FAIL in outcomes and order < 2 and not model.matrix:  # the single points of failure
        smallest = smallest_sets(model, name, 2, budget.within(seconds))
    notes = tuple(_notes(tops[main], new, smallest))
    unique = tuple(dict.fromkeys(warnings))
    return Checked(name, where, judged, new, old, smallest, evidence, changes, notes, timed_out, main, unique)


def _evidence(top: Top, seconds: float) -> Evidence | None:
    return gather_evidence(top.within(top.budget.within(seconds))) if isinstance(top, MeasuredTop) else None


def _notes(top: Top, result: Result | None, smallest: Smallest | None) -> Iterator[str]:
    """The caveats on a top's value and on its smallest cut sets."""
    yield from result.notes[1:] if result else ()
    if not isinstance(top, MeasuredTop):
        return
    model = top.model
    if result and result.kind != "skipped":
        events = {name for part in top.summands for name in top.problem(part).modelled.events}
        if is_uncertain(model, [*events, *(part.initiator for part in top.summands if part.initiator)]):
            yield f"some events have distributions: the {top.measure.words} is for their point values"
    gates = [term.gate for term in terms_of(model, top.name)]
    if smallest and smallest.sets and model.generated and collected_events(model, names_under(model, gates)):
        yield "collected expressions do not count as failures, since they may stand for successes"
