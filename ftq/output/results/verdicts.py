"""The sentences that state and explain the verdicts of `ftq check`, for all its formats and for reports."""

import math
from collections.abc import Iterator, Sequence

from ftq.analyses.checking.check import FAIL, PASS, Checked, Verdict
from ftq.analyses.checking.evidence import Change, Evidence, Value
from ftq.analyses.checking.least_order import Smallest
from ftq.analyses.checking.requirements import INCREASE, ORDER, SIL
from ftq.analyses.cutsets import CutSet, Scenario
from ftq.analyses.cutsets.paths import value_of
from ftq.cutsets.family import Product
from ftq.measures.measure import Measure
from ftq.model.definitions.parts import HOURS_IN
from ftq.output import text
from ftq.quantifiers.protocol import Result

_SHOWN = 5  # cut sets or changes in a list


def requirement(verdict: Verdict) -> str:
    """'max-probability 0.05', or 'max-frequency 0.0001/year' in the unit that it was given in."""
    if verdict.kind == INCREASE:
        return f"{verdict.kind} {100 * verdict.limit:.12g}%"
    if verdict.per and verdict.measure:
        given = verdict.limit / verdict.measure.hours * HOURS_IN[verdict.per]
        return f"{verdict.kind} {given:.12g}/{verdict.per}"
    return f"{verdict.kind} {verdict.limit:.12g}"


def found(verdict: Verdict, digits: int) -> str:
    """The value or the range that was found for the quantity that a requirement limits, with no unit."""
    lower, upper = verdict.lower, verdict.upper
    if lower is None or (verdict.kind == ORDER and upper is None and not lower):
        return "–"
    if verdict.kind in (ORDER, INCREASE):
        ends = [f"{end:g}" if verdict.kind == ORDER else _increase(end) for end in (lower, upper or 0)]
        return f"{ends[0]} or more" if upper is None else " to ".join(dict.fromkeys(ends))
    if upper is None or math.isinf(upper):
        return f"at least {text.bound(lower, digits, upper=False)}"
    return text.point_or_interval(lower, upper, digits)


def sentence(verdict: Verdict, digits: int = text.DEFAULT_DIGITS) -> str:
    """One verdict as a sentence that stands alone, but for the top's name."""
    value, measure = found(verdict, digits), verdict.measure
    value = "unknown" if value == "–" else f"in {value}" if value.startswith("[") else value
    if measure is None:
        fact = f"The least cut-set order is {value}"
    elif verdict.kind == INCREASE:
        subject = "" if measure.name == "probability" else f" in the {_noun(measure)}"
        fact = f"The change{subject} since the baseline is {value}"
    else:
        fact = f"The {_noun(measure)} is {value}{'' if verdict.lower is None else _unit(measure)}"
    asked = requirement(verdict)
    if measure and verdict.kind == SIL:
        asked += f" (below {verdict.threshold:.6g}{_unit(measure)})"
    if verdict.verdict == PASS:
        return f"{fact}, which meets {asked}."
    if verdict.verdict == FAIL:
        return f"{fact}, which misses {asked}{_margin(verdict)}."
    return f"{fact}, so {asked} is undecided: {verdict.reason.rstrip('.')}."


def _noun(measure: Measure) -> str:
    """A measure in words, without its unit."""
    return measure.words.removesuffix(_unit(measure))


def _unit(measure: Measure | None) -> str:
    """What follows a number: ' per year', or nothing."""
    return f" {measure.unit}" if measure and measure.unit else ""


def _margin(verdict: Verdict) -> str:
    """By how much a requirement is missed, as the end of a sentence."""
    excess = -(verdict.margin or 0)
    if not excess:  # on the end of a SIL's band
        return ""
    if math.isinf(excess) and verdict.measure:
        return f": the baseline's {_noun(verdict.measure)} is 0"
    by = " by " if verdict.lower == verdict.upper else " by at least "
    if verdict.kind == ORDER:
        return f"{by}{excess:g}"
    if verdict.kind == INCREASE:
        return f"{by}{100 * excess:.3g} percentage points"
    share = f" ({text.percent(excess / verdict.threshold, signed=True)})" if verdict.threshold else ""
    amount = f"{excess:.3g}" if verdict.lower == verdict.upper else text.bound(excess, 3, upper=False)
    return f"{by}{amount}{_unit(verdict.measure)}{share}"


def _increase(fraction: float) -> str:
    return "infinite" if math.isinf(fraction) else text.percent(fraction, signed=True) if fraction else "0%"


def explanation(top: Checked, digits: int) -> Iterator[tuple[str, list[str]]]:
    """Why a top does not pass: headings, each with its items, if any."""
    unmet = {verdict.kind for verdict in top.verdicts if verdict.verdict != PASS}
    if unmet and top.smallest:
        yield from _smallest(top.smallest, ORDER in unmet, digits)
    if unmet <= {ORDER} or not top.result:
        return
    measure = top.measure
    if top.baseline and INCREASE in unmet and "skipped" not in (top.baseline.kind, top.result.kind):
        before, after = _span(top.baseline, digits), _span(top.result, digits)
        yield f"The {_noun(measure)} was {before}, and is {after}{_unit(measure)}.", []
    if top.evidence:
        yield from _leading(top.evidence, measure, digits)
    if top.changes:
        yield from _changes("Events", top.changes.events, measure, digits)
        if top.changes.events is not None:
            yield from _changes("Leading cut sets", top.changes.cut_sets, measure, digits)
    if top.diff_command and any(one.kind == INCREASE and one.verdict == FAIL for one in top.verdicts):
        yield f"To see what each change did, run: {top.diff_command}", []


def explanation_lines(top: Checked, digits: int) -> Iterator[str]:
    for heading, items in explanation(top, digits):
        yield heading
        yield from (f"  {item}" for item in items)


def _smallest(smallest: Smallest, too_small: bool, digits: int) -> Iterator[tuple[str, list[str]]]:
    """What to say of the cut sets of least order, such as single points of failure."""
    # After an initiator, a probability is conditional, and would be taken for the set's frequency.
    items = [
        _set(one, one.probability if isinstance(one, Product) else None, digits) for one in smallest.sets
    ]
    if smallest.upper == 0 and any(isinstance(one, Scenario) and one.initiator for one in smallest.sets):
        yield "Initiators that cause it with no failure at all:", _listed(items, smallest.number)
    elif smallest.upper == 0:
        yield "The top event occurs with no failure at all.", []
    elif smallest.upper == 1:
        yield "Single points of failure:", _listed(items, smallest.number)
    elif too_small and items:
        yield f"Cut sets of order {smallest.upper}:", _listed(items[:_SHOWN], smallest.number)
    elif smallest.lower >= 2:
        yield "There is no single point of failure.", []


def _leading(evidence: Evidence, measure: Measure, digits: int) -> Iterator[tuple[str, list[str]]]:
    if (sets := evidence.cut_sets) is None:
        yield "The leading cut sets were out of reach within the limits.", []
    elif sets:
        by = "" if measure.name == "probability" else f", by {measure.words}"
        caveat = "" if evidence.coherent else ", with negations dropped"
        yield f"Leading cut sets{by}{caveat}:", [_set(one, value_of(one), digits) for one in sets[:_SHOWN]]


def _changes(
    noun: str, changes: Sequence[Change] | None, measure: Measure, digits: int
) -> Iterator[tuple[str, list[str]]]:
    of_events = noun == "Events"
    if changes is None and of_events:
        advice = "Use the JSON of ftq check, or the earlier model."
        yield f"The baseline holds no events or cut sets, so what changed cannot be told. {advice}", []
    elif changes is None:
        yield "The cut sets cannot be compared: those of one side were out of reach.", []
    else:
        # An event's law may change and leave its probability at the last instant as it was.
        when = ", at the mission time" if of_events and measure.name != "probability" else ""
        units = [_unit(measure) if change.initiator or not of_events else "" for change in changes]
        items = [
            _change(change, digits) + unit for change, unit in zip(changes[: 2 * _SHOWN], units, strict=False)
        ]
        heading = f"that changed since the baseline{when}:" if changes else f"are as in the baseline{when}."
        yield f"{noun} {heading}", _listed(items, len(changes))


def _change(change: Change, digits: int) -> str:
    before, after = _value(change.before, digits), _value(change.after, digits)
    how = {
        "changed": f"{before} to {after}",
        "added": f"new, {after}",
        "removed": f"gone, was {before}",
        "entered": f"newly among the leading, {after}",
        "left": f"no longer among the leading, was {before}",
    }
    return f"{_names(change)}: {how[change.how]}"


def _listed(items: list[str], count: int) -> list[str]:
    return items + [f"and {count - len(items):,} more"] * (count > len(items))


def _set(one: CutSet, value: float | None, digits: int) -> str:
    return _names(one) if value is None else f"{_names(one)}: {text.number(value, digits)}"


def _names(one: CutSet | Change) -> str:
    """'a, b', or with an initiator and a sequence 'trip, then a, b (T3)'."""
    events = ", ".join(one.events)
    if isinstance(one, Product):
        return events or "(no failure)"
    names = ", then ".join(filter(None, (one.initiator, events))) or "(no failure)"
    return f"{names} ({one.sequence})" if one.sequence else names


def _value(value: Value, digits: int) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple):
        return f"[{', '.join(f'{corner:.{digits}g}' for corner in value)}]"
    return "no point value" if value is None else text.number(value, digits)


def _span(result: Result, digits: int) -> str:
    if result.value is not None:
        return text.number(result.value, digits)
    return f"in {text.interval(result.lower or 0.0, result.upper or 0.0, digits)}"
