"""Runs the methods on each top of a model, and compares them with the exact value.

The work is planned for all tops together, as runs. A plain gate is one run. A sequence or an end state is a
sum over the runs of its gates, so that an end state costs nothing beyond its sequences.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ftq.analyses.missing_data import require_data
from ftq.analyses.quantify.comparison import Comparison
from ftq.analyses.quantify.method_runs import Run
from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget
from ftq.limits.measures import FINDINGS_SECONDS
from ftq.measures.measure import NO_CHOICE, Choice, Measure, measure_of
from ftq.model.definitions.model import Model
from ftq.model.definitions.tops import initiators_inside
from ftq.problem.tops import problem_of, select, sharing_for
from ftq.quantifiers import registry
from ftq.quantifiers.registry import Method

if TYPE_CHECKING:
    from ftq.problem.sharing import Sharing


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the results up to then."""

    def __init__(self, comparisons: Sequence[Comparison]) -> None:
        self.comparisons = comparisons


class _Settings(NamedTuple):
    """What is the same for every run."""

    model: Model
    methods: Sequence[Method]  # none for the default ones
    seed: int | None
    by_modules: bool
    sharing: Sharing | None


class _Plan(NamedTuple):
    """The runs that a top needs, under names that tell equal ones, and how it follows from them."""

    runs: Mapping[str, Callable[[Budget], Run]]
    finish: Callable[[Mapping[str, Comparison]], Comparison]
    from_rates: bool = False  # a frequency from failure rates, whose bounds nothing tightens


def quantify(
    model: Model,
    methods: Sequence[str],
    tops: Sequence[str],
    budget: Budget,
    seed: int | None = None,
    choice: Choice = NO_CHOICE,
    *,
    by_modules: bool = False,
) -> list[Comparison]:
    """Compare methods, or the default ones, on the tops named, or on the model's own."""
    chosen = [method for typed in methods for method in registry.choose(typed)]
    model, names = select(model, tops)
    measures = [measure_of(model, name, choice) for name in names]
    require_data(model, names, budget, initiators_allowed=True)
    settings = _Settings(model, chosen, seed, by_modules, sharing_for(model, budget))
    plans = [_plan(settings, name, measure, budget) for name, measure in zip(names, measures, strict=True)]
    runs = {name: start for plan in plans for name, start in plan.runs.items()}
    done: dict[str, Comparison] = {}

    def job(name: str, part: Budget) -> Run:
        run = runs[name](part)
        try:
            run.finish()
        except KeyboardInterrupt:
            run.keep_best_so_far()
            done.setdefault(name, run.comparison())  # a first pass that ended beats a second that did not
            raise
        else:
            done[name] = run.comparison()
        finally:
            run.release()
        return run

    try:
        share_time(list(runs), job, lambda run: run.timed_out, budget)
    except KeyboardInterrupt:
        raise Interrupted([plan.finish(done) for plan in plans if plan.runs.keys() <= done.keys()]) from None
    return [_with_advice(plan, plan.finish(done), by_modules) for plan in plans]


def _with_advice(plan: _Plan, top: Comparison, by_modules: bool) -> Comparison:
    if plan.from_rates or all(row.kind == "exact" for row in top.results):
        return top
    from ftq.analyses.quantify.advice import advice

    return top._replace(advice=advice(top, by_modules))


def _plan(settings: _Settings, name: str, measure: Measure, budget: Budget) -> _Plan:
    model, methods, seed, by_modules, sharing = settings
    if not (model.matrix or (measure.name == "probability" and _is_plain(model, name))):
        return _measured_plan(settings, name, measure, budget)

    def start(part: Budget) -> Run:
        return Run(problem_of(model, name, part, sharing).within(part, seed=seed), methods, by_modules)

    return _Plan({name: start}, lambda done: done[name]._replace(measure=measure))


def _is_plain(model: Model, name: str) -> bool:
    """Whether a top is a gate that holds no initiator."""
    return name in model.gates and not initiators_inside(model, name)


def _measured_plan(settings: _Settings, name: str, measure: Measure, budget: Budget) -> _Plan:
    from ftq.analyses.quantify import measured
    from ftq.measures.top import MeasuredTop

    model, methods = settings.model, settings.methods
    # A run has its own, so that its BDDs go with it.
    afresh = partial(MeasuredTop, model, name, measure, sharing=settings.sharing)
    top = afresh(budget.without_deadline())

    def finish(found: Callable[[MeasuredTop], Comparison]) -> Comparison:
        grace = budget.without_deadline().within(budget.seconds_left + FINDINGS_SECONDS)
        return measured.with_findings(found(top.within(grace)), top, grace)

    if top.varies or top.has_transitions:
        own = f"{name}, {measure.words}"
        return _Plan(
            {own: lambda part: measured.OverTime(afresh(part), methods, settings.seed, settings.by_modules)},
            lambda done: finish(lambda _: done[own]),
            top.has_transitions,
        )
    parts = {str(summand): summand for summand in top.summands}
    typed = [method.name for method in methods] or registry.DEFAULT[:1]

    def start(key: str, part: Budget) -> Run:
        return measured.summand_run(afresh(part), parts[key], methods, settings.seed, settings.by_modules)

    return _Plan(
        {key: partial(start, key) for key in parts},
        lambda done: finish(lambda top: measured.summed(top, [done[str(x)] for x in top.summands], typed)),
    )
