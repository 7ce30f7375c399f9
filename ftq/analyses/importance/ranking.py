"""From the effects of events to their ranked factors, with notes on how to read them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from ftq.analyses.importance.effects import Effect, Sensitivity, no_effect, weighted_sum
from ftq.analyses.importance.result import Bounds, EventImportance, GroupImportance, Importance
from ftq.measures.top import MeasuredTop
from ftq.model.expressions.probabilities import is_uncertain
from ftq.numbers import natural

Row = TypeVar("Row", EventImportance, GroupImportance)


def ranked_events(top: MeasuredTop, found: Sensitivity, sort: str) -> Importance:
    """The factors of each event. Where there are two sides, they are those of the mean of the two."""
    value = sum(side.value for side in found.sides) / len(found.sides)
    rows, effects, bounds = [], [], {}
    for name in (*found.frequencies, *found.probabilities):
        p = found.probabilities.get(name)
        own = [side.events.get(name) or no_effect(side.value, p or 0.0) for side in found.sides]
        effects.append(weighted_sum([(1 / len(own), effect) for effect in own]))
        if found.coherent and effects[-1].difference < 0:
            effects[-1] = no_effect(value, p or 0.0)
        rows.append(_factors(name, p, effects[-1], found.fv_numerators.get(name), value))
        if found.reason and not top.has_transitions:  # bounds on a function do not bound its frequency
            bounds[name] = _bounds(own[0], own[1], found.sides[0].value, found.sides[1].value)
    notes = [*found.notes, *_notes(top, found, value, effects)]
    if found.reason:
        notes.append(
            f"there is no exact BDD, since {found.reason}. The figures are estimates, from a function below "
            f"the top and one above it. {_accuracy(rows, bounds) if bounds else _disagreement(found, value)}"
        )
    if value and (missing := sum(row.fussell_vesely is None for row in rows)):
        notes.append(
            f"Fussell-Vesely is missing for {missing:,} of {len(rows):,} events: {found.why_no_numerator}"
        )
    gaps = top.gaps()
    return Importance(
        top.name,
        probability=None if top.measure.is_frequency else value,
        events=by_falling(rows, sort, "birnbaum"),
        complete=found.complete,
        notes=tuple(notes),
        value=value,
        exact=not found.reason,
        frequencies=found.frequencies,
        bounds=bounds,
        warnings=gaps.warnings,
        has_holes=not gaps.complete,
        measure=top.measure,
    )


def _factors(name: str, p: float | None, effect: Effect, union: float | None, top: float) -> EventImportance:
    def share(part: float | None) -> float | None:
        return min(1.0, part / top) + 0.0 if top and part is not None else None  # + 0.0: never -0.0

    birnbaum = None if math.isnan(effect.difference) else effect.difference
    raw, rrw = ratio(effect.if_true, top), ratio(top, effect.if_false)
    diagnostic = (
        p if top and p and effect.with_event == p * top else share(effect.with_event)
    )  # without rounding twice
    return EventImportance(
        name, p, birnbaum, share(effect.risk_reduction), share(union), diagnostic, raw, rrw
    )


def ratio(a: float | None, b: float) -> float | None:
    """a / b, which may be infinite. None if it is undefined."""
    return None if a is None else a / b if b else math.inf if a else None


def _bounds(below: Effect, above: Effect, lower: float, upper: float) -> Bounds:
    """From the effects on a function below the top and on one above it, and from their own values."""

    def ratios(least: float, most: float) -> tuple[float, float]:
        return least / upper if upper else 0.0, most / lower if lower else math.inf

    least, most = ratios(below.if_false, above.if_false)
    raw = None if below.if_true is None or above.if_true is None else ratios(below.if_true, above.if_true)
    return Bounds((1 - most, 1 - least), raw)


def _accuracy(rows: Sequence[EventImportance], bounds: Mapping[str, Bounds]) -> str:
    error = max(abs(end - (row.criticality or 0.0)) for row in rows for end in bounds[row.name].criticality)
    factor = max(
        (raw[1] / raw[0] if raw[0] else math.inf for _, raw in bounds.values() if raw and raw[1]), default=1.0
    )
    raw = f"{100 * (factor - 1):.2g}%" if factor < 2 else f"a factor of {factor:.2g}"
    return (
        f"Every criticality is within ±{error:.2g}, and every RAW within {raw}. JSON and CSV have the bounds"
    )


def _disagreement(found: Sensitivity, value: float) -> str:
    below, above = (side.events for side in found.sides)
    most = max(
        (abs(below[name].risk_reduction - above[name].risk_reduction) for name in below), default=0.0
    ) / (value or 1.0)
    return f"The two differ on a criticality by at most {most:.2g}, which is no bound"


def by_falling(rows: Iterable[Row], first: str, second: str) -> tuple[Row, ...]:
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
        fewer = "rarer, perhaps by making it true already" if top.measure.is_frequency else "less likely"
        notes.append(f"an event with a negative Birnbaum makes the top {fewer}")
    if not found.reason and (inexact := sum(effect.inexact for effect in effects)):
        notes.append(
            f"for {inexact:,} of the events with the least effect, Birnbaum is only right to about 1e-15 of "
            f"the top's {what}, and so criticality to about 1e-15"
        )
    if is_uncertain(top.model, list(found.probabilities)):
        notes.append("distributions are taken at their means")
    return notes
