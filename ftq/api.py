"""The public API: what `import ftq` offers."""

import os
import warnings
from collections.abc import Mapping, Sequence

from ftq.analyses import cutsets as _cutsets
from ftq.analyses import quantify as _quantify
from ftq.analyses.checking import check as _check
from ftq.analyses.checking import requirements as _requirements
from ftq.analyses.checking.check import Verdict
from ftq.analyses.cutsets import CutSets, Scenario
from ftq.analyses.diff import compare as _diff
from ftq.analyses.diff.result import Diff
from ftq.analyses.importance import factors as _importance
from ftq.analyses.importance.factors import EventImportance, GroupImportance, Importance
from ftq.analyses.parametric import curve as _curve
from ftq.analyses.parametric import uncertainty as _uncertainty
from ftq.analyses.parametric.curve import Curve
from ftq.analyses.parametric.uncertainty import Uncertainty
from ftq.analyses.quantify import Comparison
from ftq.analyses.unused_options import per_applies
from ftq.budget import DEFAULT_TIME_LIMIT, Budget
from ftq.cutsets.family import Product
from ftq.cutsets.joint import Joint
from ftq.errors import FtqError, LimitReached, ModelError, NotApplicable, UsageError
from ftq.formats.read import read_model
from ftq.measures.measure import Choice, Measure
from ftq.model.definitions.model import Model
from ftq.problem.base import Problem
from ftq.problem.tops import gates_for, problem_of, select
from ftq.quantifiers.protocol import Argument, Quantifier, Result
from ftq.quantifiers.registry import may_use_seed
from ftq.quantifiers.states import intrinsic as _intrinsic

__all__ = [
    "Argument",
    "Comparison",
    "Curve",
    "CutSets",
    "Diff",
    "EventImportance",
    "FtqError",
    "GroupImportance",
    "Importance",
    "Joint",
    "LimitReached",
    "Measure",
    "Model",
    "ModelError",
    "NotApplicable",
    "Problem",
    "Product",
    "Quantifier",
    "Result",
    "Scenario",
    "Uncertainty",
    "UsageError",
    "Verdict",
    "check",
    "curve",
    "cut_sets",
    "diff",
    "ftaiopt_states",
    "importance",
    "intrinsic_covers",
    "intrinsic_dominates",
    "load",
    "quantify",
    "uncertainty",
]

Names = str | Sequence[str]

_PER_UNUSED = "`per` has no effect, since the measure is not a frequency"


def load(
    *files: str | os.PathLike[str],
    mission_time: float | None = None,
    settings: Mapping[str, float | bool] | None = None,
) -> Model:
    """Read one model, perhaps split over files. `settings` overrides events and parameters, as --set does.

    Raises ModelError with every fault in the files. Warnings are in the model's `warnings`.
    """
    if not files:
        raise UsageError("a model needs at least one file.")
    return read_model([os.fspath(file) for file in files], mission_time=mission_time, settings=settings)


def quantify(
    model: Model,
    methods: Names = (),
    *,
    tops: Names = (),
    by_modules: bool = False,
    seed: int | None = None,
    measure: str | None = None,
    per: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int | None = None,
) -> list[Comparison]:
    """Run methods, or the default ones, on each top. Limits are in seconds and in bytes of the process.

    `seed`, 0 by default, is for `monte-carlo` and for plug-ins that sample. Here and in the other functions,
    `measure` and `per` are as --measure and --per.
    """
    if seed is not None:
        if not (isinstance(seed, int) and 0 <= seed < 2**64):
            raise UsageError(f"the seed must be a whole number from 0 to 2^64 - 1, not {seed!r}.")
        if not may_use_seed(_many(methods)):
            warnings.warn("the seed has no effect, since none of these methods samples", stacklevel=2)
    choice, budget = _choice(model, tops, measure, per), Budget(time_limit, memory_limit)
    return _quantify.quantify(model, _many(methods), _many(tops), budget, seed, choice, by_modules=by_modules)


def cut_sets(
    model: Model,
    *,
    tops: Names = (),
    kind: str = "auto",
    engine: str = "auto",
    max_order: int | None = None,
    cutoff: float | None = None,
    fold_certain: bool = False,
    measure: str | None = None,
    per: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int | None = None,
) -> list[CutSets]:
    """The minimal cut sets or prime implicants of each top. The options are those of `ftq cutsets`."""
    request = _cutsets.Request(
        kind,
        engine,
        max_order,
        cutoff,
        fold_certain,
        _choice(model, tops, measure, per),
        success_factors=True,
    )
    return _cutsets.cutsets(model, request, _many(tops), Budget(time_limit, memory_limit))


def importance(
    model: Model,
    *,
    tops: Names = (),
    sort: str = "criticality",
    fold_certain: bool = False,
    effort: float = 1.0,
    groups: Mapping[str, Names] | None = None,
    group_by: Names = (),
    measure: str | None = None,
    per: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int | None = None,
) -> list[Importance]:
    """The events and groups of each top, ranked. The options are those of `ftq importance`."""
    named = {name: _many(members) for name, members in (groups or {}).items()}
    choice = _choice(model, tops, measure, per)
    request = _importance.Request(fold_certain, sort, effort, choice, named, _many(group_by))
    return _importance.importance(model, request, _many(tops), Budget(time_limit, memory_limit))


def curve(
    model: Model,
    over: str | None = None,
    *,
    start: float | None = None,
    stop: float | None = None,
    points: int = 101,
    log: bool = False,
    tops: Names = (),
    measure: str | None = None,
    per: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int | None = None,
) -> list[Curve]:
    """Each top over time, or its measure `over` a parameter or an event, as `ftq curve` gives it."""
    request = _curve.Request(over, start, stop, points, log, _choice(model, tops, measure, per))
    return _curve.curve(model, request, _many(tops), Budget(time_limit, memory_limit))


def uncertainty(
    model: Model,
    *,
    samples: int = 10_000,
    seed: int = 0,
    sampling: str = "monte-carlo",
    tops: Names = (),
    measure: str | None = None,
    per: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int | None = None,
) -> list[Uncertainty]:
    """The distribution of each top's measure. `sampling` may also be "latin-hypercube"."""
    request = _uncertainty.Request(samples, seed, sampling, _choice(model, tops, measure, per))
    return _uncertainty.uncertainty(model, request, _many(tops), Budget(time_limit, memory_limit))


def intrinsic_dominates(u: Sequence[int], v: Sequence[int]) -> bool:
    """Whether state u is at least as probable as state v for all 0 < p1 <= ... <= pn <= 1/2.

    A state has a 0 or a 1 for each event, the most probable event last (González, theorem 3.1).

    >>> intrinsic_dominates((0, 0, 1, 1), (1, 1, 0, 0))
    True
    """
    return _intrinsic.dominates(u, v)


def intrinsic_covers(u: Sequence[int]) -> list[tuple[int, ...]]:
    """The states that u dominates with none between: its edges downward in the intrinsic order's graph.

    >>> intrinsic_covers((0, 1, 0))
    [(0, 1, 1), (1, 0, 0)]
    """
    return _intrinsic.covered(u)


def ftaiopt_states(events: Model | Sequence[float], eps: float, *, top: str | None = None) -> int:
    """How many states `ftaiopt:EPS` takes, without evaluating any.

    `events` is their probabilities, in any order, or a model; `top` chooses among a model's tops.

    >>> ftaiopt_states([0.1, 0.2, 0.3], 0.1)
    4
    """
    budget = Budget(float("inf"))
    if isinstance(events, Model):
        model, tops = select(events, [top] if top else [])
        tops = gates_for(model, tops, [top] if top else [])
        if len(tops) > 1:
            raise UsageError(f'the model has {len(tops)} tops. Choose one, such as top="{tops[0]}".')
        return _intrinsic.count_states(problem_of(model, tops[0], budget).probabilities, eps, budget)
    if top is not None:
        raise UsageError("a top needs a model, not a list of probabilities.")
    return _intrinsic.count_states([(p, 1 - p) for p in events], eps, budget)


def check(
    model: Model,
    *,
    max_probability: float | None = None,
    min_order: int | None = None,
    max_increase: float | None = None,
    baseline: Model | None = None,
    max_frequency: str | None = None,
    sil: int | None = None,
    measure: str | None = None,
    per: str | None = None,
    tops: Names = (),
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int | None = None,
) -> list[Verdict]:
    """A verdict for each requirement on each top: those given here and the model's own, as in `ftq check`.

    `max_frequency` has its unit, as in "1e-4/year". What the command would warn of is a Python warning.
    """
    has_baseline, budget = baseline is not None, Budget(time_limit, memory_limit)
    needs = _requirements.options(max_probability, min_order, max_increase, has_baseline, max_frequency, sil)
    choice = Choice(measure, per) if max_frequency else _choice(model, tops, measure, per)
    checked = _check.check(model, needs, _many(tops), budget, baseline, choice=choice)
    for warning in (warning for top in checked for warning in top.warnings):
        warnings.warn(str(warning), stacklevel=2)
    return [verdict for top in checked for verdict in top.verdicts]


def diff(
    old: Model,
    new: Model,
    *,
    measure: str | None = None,
    per: str | None = None,
    tops: Names = (),
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int | None = None,
) -> Diff:
    """What changed from one model to another, and what each change did to each top, as in `ftq diff`."""
    found = _diff.diff(old, new, _many(tops), Budget(time_limit, memory_limit), Choice(measure, per))
    if per and not found.has_frequencies:
        warnings.warn(_PER_UNUSED, stacklevel=2)
    return found


def _choice(model: Model, tops: Names, measure: str | None, per: str | None) -> Choice:
    choice = Choice(measure, per)
    if per and not per_applies(model, _many(tops), choice):
        warnings.warn(_PER_UNUSED, stacklevel=3)
    return choice


def _many(names: Names) -> Sequence[str]:
    return [names] if isinstance(names, str) else names
