"""The further analyses of the tops that have a section of their own."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from ftq.analyses import cutsets
from ftq.analyses.importance import factors as importance
from ftq.analyses.report.missing import Missing, Part, attempt
from ftq.analyses.report.request import Request
from ftq.analyses.report.results import Answer, answers, best, is_imprecise
from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget
from ftq.limits import report as limits
from ftq.limits.analyses import TIMEOUT_SHARE
from ftq.measures.measure import measure_of
from ftq.model.definitions.model import Model
from ftq.model.definitions.tops import initiators_of, terms_of
from ftq.model.definitions.traverse import names_under
from ftq.model.expressions.probabilities import depends_on_time, is_uncertain

if TYPE_CHECKING:
    from ftq.analyses.parametric.curve import Curve
    from ftq.analyses.parametric.uncertainty import Uncertainty

T = TypeVar("T", bound=Part)


class Details(NamedTuple):
    """The parts of one top's section. None is a part for which the model has no data, or that is left out."""

    name: str
    methods: Answer | None = None
    cut_sets: cutsets.CutSets | Missing | None = None
    ranking: importance.Importance | Missing | None = None
    curve: "Curve | Missing | None" = None
    uncertainty: "Uncertainty | Missing | None" = None

    @property
    def complete(self) -> bool:
        return all(part.complete for part in self[1:] if part and not isinstance(part, str))


def is_large(model: Model) -> bool:
    return len(model.events) > limits.MOST_EVENTS_OF_SMALL


def comparisons(model: Model, names: Sequence[str], request: Request, budget: Budget) -> dict[str, Answer]:
    """The methods asked for, or else the default ones, on each of these tops."""
    methods = request.methods
    over_time = any(measure_of(model, name, request.choice).over_time for name in names)
    if over_time and not (methods or is_imprecise(model)):
        methods = limits.METHODS_OVER_TIME
    return answers(model, names, methods, request.choice, budget)


def details(
    model: Model, values: Mapping[str, Answer], compared: Sequence[str], request: Request, budget: Budget
) -> list[Details]:
    """The sections of the tops in `values`. Those of the tops `compared` are the methods' results already."""
    if model.matrix:
        return [Details(name, value) for name, value in values.items()]
    names = list(values)
    events = {name: _events_under(model, name) for name in names}
    timed = [name for name in names if model.mission_time and depends_on_time(model, events[name])]
    uncertain = [name for name in names if is_uncertain(model, events[name])]
    to_compare = [name for name in names if name not in compared and (request.methods or not is_large(model))]

    def each(title: str, tops: Sequence[str], compute: Callable[[str, Budget], T]) -> dict[str, T | Missing]:
        def job(name: str, allowed: Budget) -> tuple[T | Missing, bool]:
            seconds = allowed.seconds_left
            part = attempt(lambda: compute(name, allowed))
            return part, not part.complete and allowed.seconds_left < TIMEOUT_SHARE * seconds

        found = share_time(tops, job, itemgetter(1), budget.share(limits.SHARES[title]))
        return {name: part for name, (part, _) in zip(tops, found, strict=True)}

    methods = {name: values[name] for name in compared}
    methods |= comparisons(model, to_compare, request, budget.share(limits.SHARES["methods"]))
    sets = each("cut sets", names, lambda top, own: _cut_sets(model, request, top, values[top], own))
    rankings = each("importance", names, partial(_importance, model, request))
    curves = each("curve", timed, partial(_curve, model, request))
    spreads = each("uncertainty", uncertain, partial(_uncertainty, model, request))
    return [
        Details(name, methods.get(name), sets[name], rankings[name], curves.get(name), spreads.get(name))
        for name in names
    ]


def _events_under(model: Model, top: str) -> list[str]:
    names = names_under(model, [term.gate for term in terms_of(model, top)]) | {*initiators_of(model, top)}
    return [name for name in model.events if name in names]


def _cut_sets(model: Model, request: Request, top: str, value: Answer, budget: Budget) -> cutsets.CutSets:
    """The minimal cut sets, since prime implicants can be out of all reach where these are quick."""
    span, cutoff = best(value), None
    if top in model.sums and is_large(model) and span and span.lower:
        cutoff = float(f"1e{math.floor(math.log10(span.lower)) - limits.CUTOFF_DECADES}")
    asked = cutsets.Request("minimal", "native", None, cutoff, request.fold_certain, request.choice)
    return cutsets.cutsets(model, asked, [top], budget)[0]


def _importance(model: Model, request: Request, top: str, budget: Budget) -> importance.Importance:
    asked = importance.Request(
        request.fold_certain,
        effort=limits.UNION_EFFORT / max(len(terms_of(model, top)), limits.UNION_EFFORT),
        choice=request.choice,
        group_by=["common-cause"] * bool(model.written and model.written.common_causes),
    )
    return importance.importance(model, asked, [top], budget)[0]


def _curve(model: Model, request: Request, top: str, budget: Budget) -> "Curve":
    from ftq.analyses.parametric import curve  # late, since it loads numpy

    return curve.curve(model, curve.Request(choice=request.choice), [top], budget)[0]


def _uncertainty(model: Model, request: Request, top: str, budget: Budget) -> "Uncertainty":
    from ftq.analyses.parametric import uncertainty

    draws = len(_events_under(model, top)) * len(terms_of(model, top))
    if measure_of(model, top, request.choice).over_time:
        draws *= limits.INSTANTS_PER_SAMPLE
    thousands = limits.MOST_DRAWS // draws // 1000 * 1000
    samples = min(max(thousands, limits.FEWEST_SAMPLES), limits.MOST_SAMPLES)
    return uncertainty.uncertainty(model, uncertainty.Request(samples, choice=request.choice), [top], budget)[
        0
    ]
