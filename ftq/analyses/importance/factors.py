"""`ftq importance`: Birnbaum, criticality, Fussell-Vesely, diagnostic, RAW and RRW, under a top's measure.

docs/analyses.md defines the factors.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple, TypeVar

from ftq.analyses.importance import instant
from ftq.analyses.importance.effects import Effect, Sensitivity, States, no_effect, weighted_sum
from ftq.analyses.importance.groups import Group, groups_of, with_constants
from ftq.analyses.importance.result import Bounds, EventImportance, GroupImportance, Importance
from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget
from ftq.errors import LimitReached, NotApplicable, UsageError
from ftq.limits.analyses import LOOSE_RAW, UNION_WORK
from ftq.measures.measure import NO_CHOICE, Choice, measure_of
from ftq.measures.summands import Summand
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.model import Model
from ftq.model.definitions.traverse import names_under
from ftq.model.expressions.probabilities import is_uncertain
from ftq.numbers import natural
from ftq.problem.tops import select_fault_tree

__all__ = ["MEASURES", "EventImportance", "GroupImportance", "Importance", "Request", "importance"]

MEASURES = ("birnbaum", "criticality", "fussell_vesely", "diagnostic", "raw", "rrw")
Row = TypeVar("Row", EventImportance, GroupImportance)


class Request(NamedTuple):
    """How to rank the events.

    `fold_certain` leaves out those of probability 0 or 1, and `effort` multiplies the work allowed for
    Fussell-Vesely. `groups` gives the members of each, or none for a common-cause group of that name.
    `group_by` names attributes, and each of their values makes a group.
    """

    fold_certain: bool = False
    sort: str = "criticality"
    effort: float = 1.0
    choice: Choice = NO_CHOICE
    groups: Mapping[str, Sequence[str]] = MappingProxyType({})
    group_by: Sequence[str] = ()


def importance(model: Model, request: Request, tops: Sequence[str], budget: Budget) -> list[Importance]:
    """The ranked events of each top named, or of the model's own tops."""
    if request.sort not in MEASURES:
        raise UsageError(f'the measure must be one of {", ".join(MEASURES)}, not "{request.sort}".')
    if not request.effort >= 0:
        raise UsageError(f"the effort must be 0 or more, not {request.effort:g}.")
    model, names = select_fault_tree(model, tops)
    groups = groups_of(model, request.groups, request.group_by)
    gates: dict[tuple[str, str], Sensitivity] = {}  # an end state shares those of its sequences

    def job(name: str, part: Budget) -> Importance:
        measure = measure_of(model, name, request.choice)
        top = MeasuredTop(model, name, measure, part, () if request.fold_certain else model.events)
        try:
            found = _sensitivity(top, request, gates)
            return _with_groups(_ranked(top, found, request.sort), top, found, groups, request.sort)
        except LimitReached as error:
            note = f"{error} before the BDD was built and read. Raise it, or take a smaller gate with --top"
        except NotApplicable as error:
            note = f"the {measure.words} cannot be computed: {error}"
        return Importance(name, None, (), False, (note,), measure=measure)

    return share_time(names, job, lambda result: not result.complete, budget)


def _sensitivity(
    top: MeasuredTop, request: Request, gates: dict[tuple[str, str], Sensitivity]
) -> Sensitivity:
    union_work = int(min(request.effort * UNION_WORK, 2**62))
    if top.varies or top.has_transitions:
        from ftq.analyses.importance.over_time import sensitivity_of

        return sensitivity_of(top, union_work)
    found, parts = {}, top.summands
    for done, part in enumerate(parts):
        key = part.gate, part.trigger
        problem = top.problem(part).within(top.budget.share(1 / math.sqrt(len(parts) - done)))
        found[part] = gates.get(key) or instant.of_gate(problem, part.trigger, union_work, request.sort)
        if found[part].complete and not found[part].reason:
            gates[key] = found[part]
    return instant.of_sum(top, found)


def _ranked(top: MeasuredTop, found: Sensitivity, sort: str) -> Importance:
    """The factors of each event. Where there are two sides, they are those of the mean of the two."""
    value = sum(side.value for side in found.sides) / len(found.sides)
    initiators = list(dict.fromkeys(part.initiator for part in top.summands if part.initiator))
    rows, effects, bounds = [], [], {}
    for name in (*initiators, *found.probabilities):
        p = found.probabilities.get(name)
        own = [side.events.get(name) or no_effect(side.value, p or 0.0) for side in found.sides]
        effects.append(weighted_sum([(1 / len(own), effect) for effect in own]))
        rows.append(_factors(name, p, effects[-1], found.unions.get(name), value))
        if found.reason:
            bounds[name] = _bounds(own[0], own[1], found.sides[0].value, found.sides[1].value)
    notes = [*found.notes, *_notes(top, found, value, effects)]
    if bounds:
        notes.append(_accuracy(found, rows, bounds))
    if value and (missing := sum(row.fussell_vesely is None for row in rows)):
        notes.append(
            f"Fussell-Vesely is missing for {missing:,} of {len(rows):,} events: {found.why_no_union}"
        )
    probability = None if top.measure.is_frequency else value
    ranked = _sorted(rows, sort, "birnbaum")
    result = Importance(top.name, probability, ranked, found.complete, tuple(notes), value, bounds=bounds)
    frequencies, gaps = {name: top.factor(Summand("", top.measure.hours, name)) for name in initiators}, top.gaps()
    return result._replace(
        frequencies=frequencies, warnings=gaps.warnings, has_holes=not gaps.complete, measure=top.measure
    )


def _factors(name: str, p: float | None, effect: Effect, union: float | None, top: float) -> EventImportance:
    def share(part: float | None) -> float | None:
        return min(1.0, part / top) + 0.0 if top and part is not None else None  # + 0.0: never -0.0

    birnbaum = None if math.isnan(effect.difference) else effect.difference
    raw, rrw = _ratio(effect.true, top), _ratio(top, effect.false)
    diagnostic = p if top and p and effect.joint == p * top else share(effect.joint)  # without rounding twice
    return EventImportance(name, p, birnbaum, share(effect.loss), share(union), diagnostic, raw, rrw)


def _ratio(a: float | None, b: float) -> float | None:
    return None if a is None else a / b if b else math.inf if a else None


def _bounds(below: Effect, above: Effect, lower: float, upper: float) -> Bounds:
    """From the effects on a function below the top and on one above it, and from their own values."""

    def ratios(least: float, most: float) -> tuple[float, float]:
        return least / upper if upper else 0.0, most / lower if lower else math.inf

    least, most = ratios(below.false, above.false)
    raw = None if below.true is None or above.true is None else ratios(below.true, above.true)
    return Bounds((1 - most, 1 - least), raw)


def _accuracy(found: Sensitivity, rows: Sequence[EventImportance], bounds: Mapping[str, Bounds]) -> str:
    error = max(abs(end - (row.criticality or 0.0)) for row in rows for end in bounds[row.name].criticality)
    loose = sum(raw[1] > LOOSE_RAW * raw[0] for _, raw in bounds.values() if raw)
    but = f" for all but {loose:,} of the {len(rows):,} events" if loose else ""
    return (
        f"there is no exact BDD, since {found.reason}. The figures are estimates, from a function below "
        f"the top and one above it. Every criticality is within ±{error:.2g}, and RAW within "
        f"{LOOSE_RAW - 1:.0%}{but}. JSON and CSV have each event's bounds"
    )


def _with_groups(
    result: Importance, top: MeasuredTop, found: Sensitivity, groups: Sequence[Group], sort: str
) -> Importance:
    """Add the groups that were named, and those of an attribute that have a member under the top."""
    if not groups:
        return result
    under = names_under(top.model, [part.gate for part in top.summands]) | result.frequencies.keys()
    rows, value = [], result.value or 0.0
    try:
        for name, members, attribute in groups:
            own = [member for member in members if member in under]
            if own or not attribute:
                true, false = (
                    _with_fixed(top, found, dict.fromkeys(own, state)) if own else value
                    for state in (True, False)
                )
                only_initiators = bool(own) and result.frequencies.keys() >= set(own)
                criticality = (value - false) / value if value else None
                raw = None if only_initiators else _ratio(true, value)
                rows.append(GroupImportance(name, criticality, raw, _ratio(value, false), members, attribute))
    except LimitReached as error:
        note = f"only {len(rows):,} of the groups are ranked, since {error}"
        result = result._replace(complete=False, notes=(*result.notes, note))
    by = sort if sort in GroupImportance._fields else "criticality"
    return result._replace(groups=_sorted(rows, by, "raw"))


def _with_fixed(top: MeasuredTop, found: Sensitivity, states: States) -> float:
    """The measure with some events fixed: from the BDDs at hand if they are variables there, else afresh."""
    top.budget.check()
    if states.keys() <= found.sides[0].events.keys():
        values = [side.with_fixed(states) for side in found.sides]
        if None not in values:
            return sum(value or 0.0 for value in values) / len(values)
    fresh = MeasuredTop(with_constants(top.model, states), top.name, top.measure, top.budget).narrow()
    if not (fresh.exact or found.reason):
        raise LimitReached(fresh.reason)
    return (fresh.lower + fresh.upper) / 2


def _sorted(rows: Iterable[Row], first: str, second: str) -> tuple[Row, ...]:
    """By one falling factor, then by another, then by name. Rounding errors break no tie."""

    def falling(row: Row, factor: str) -> float:
        value = getattr(row, factor)
        return math.inf if value is None else -float(f"{value:.10e}")

    return tuple(sorted(rows, key=lambda row: (falling(row, first), falling(row, second), natural(row.name))))


def _notes(top: MeasuredTop, found: Sensitivity, value: float, effects: Sequence[Effect]) -> list[str]:
    notes, what = [], "frequency" if top.measure.is_frequency else "probability"
    if found.certain:
        notes.append(f"events of probability 0 or 1 folded in as constants: {found.certain:,}")
    if not effects:
        notes.append("the top is a constant")
    elif not value:
        notes.append(f"the top's {what} is 0, so shares of it are undefined")
    if top.has_transitions:
        notes.append("an event that is held true fails no more, so RAW can be below 1 and Birnbaum negative")
    elif any(effect.difference < 0 for effect in effects):
        notes.append("an event with a negative Birnbaum makes the top less likely")
    if inexact := sum(effect.inexact for effect in effects):
        notes.append(
            f"for {inexact:,} of the events with the least effect, Birnbaum is only right to about 1e-15 of "
            f"the top's {what}, and so criticality to about 1e-15"
        )
    if is_uncertain(top.model, list(found.probabilities)):
        notes.append("distributions are taken at their means")
    return notes
