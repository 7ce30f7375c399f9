"""The sentences that state and explain the verdicts of `ftq check`, for all its formats and for reports."""

import math
from collections.abc import Iterator, Sequence

from ftq.analyses.checking.check import FAIL, PASS, Checked, Verdict
from ftq.analyses.checking.evidence import Change, Evidence, Value
from ftq.analyses.checking.least_order import Smallest
from ftq.analyses.checking.requirements import INCREASE, ORDER, PROBABILITY
from ftq.cutsets.family import Product
from ftq.output import text
from ftq.quantifiers.protocol import Result

_SHOWN = 5  # cut sets or changes in a list


def requirement(verdict: Verdict) -> str:
    """'max-probability 0.05'."""
    if verdict.kind == INCREASE:
        return f"{verdict.kind} {100 * verdict.limit:.12g}%"
    return f"{verdict.kind} {verdict.limit:.12g}"


def found(verdict: Verdict, digits: int) -> str:
    """The value or the range that was found for the quantity that a requirement limits."""
    lower, upper = verdict.lower, verdict.upper
    if lower is None or (verdict.kind == ORDER and upper is None and not lower):
        return "–"
    if upper is None:
        return f"{lower:.12g} or more"
    if verdict.kind == PROBABILITY:
        return text.point_or_interval(lower, upper, digits)
    shown = (f"{end:g}" if verdict.kind == ORDER else _increase(end) for end in (lower, upper))
    return " to ".join(dict.fromkeys(shown))


def sentence(verdict: Verdict, digits: int = text.DEFAULT_DIGITS) -> str:
    """One verdict as a sentence that stands alone, but for the top's name."""
    noun = {PROBABILITY: "probability", ORDER: "least cut-set order", INCREASE: "change since the baseline"}
    value = found(verdict, digits)
    value = "unknown" if value == "–" else f"in {value}" if value.startswith("[") else value
    fact = f"The {noun[verdict.kind]} is {value}"
    if verdict.verdict == PASS:
        return f"{fact}, which meets {requirement(verdict)}."
    if verdict.verdict == FAIL:
        return f"{fact}, which misses {requirement(verdict)}{_margin(verdict)}."
    return f"{fact}, so {requirement(verdict)} is undecided: {verdict.reason.rstrip('.')}."


def _margin(verdict: Verdict) -> str:
    """By how much a requirement is missed, as the end of a sentence."""
    excess = -(verdict.margin or 0)
    if math.isinf(excess):
        return ": the baseline's probability is 0"
    by = " by " if verdict.lower == verdict.upper else " by at least "
    if verdict.kind == ORDER:
        return f"{by}{excess:g}"
    if verdict.kind == INCREASE:
        return f"{by}{100 * excess:.3g} percentage points"
    share = f" ({text.percent(excess / verdict.limit, signed=True)})" if verdict.limit else ""
    amount = f"{excess:.3g}" if verdict.lower == verdict.upper else text.bound(excess, 3, upper=False)
    return f"{by}{amount}{share}"


def _increase(fraction: float) -> str:
    return "infinite" if math.isinf(fraction) else text.percent(fraction, signed=True) if fraction else "0%"


def explanation(top: Checked, digits: int) -> Iterator[tuple[str, list[str]]]:
    """Why a top does not pass: headings, each with its items, if any."""
    unmet = {verdict.kind for verdict in top.verdicts if verdict.verdict != PASS}
    if unmet and top.smallest:
        yield from _smallest(top.smallest, ORDER in unmet, digits)
    if unmet <= {ORDER} or not top.probability:
        return
    if top.baseline and INCREASE in unmet and "skipped" not in (top.baseline.kind, top.probability.kind):
        before, after = _span(top.baseline, digits), _span(top.probability, digits)
        yield f"The probability was {before}, and is {after}.", []
    if top.evidence:
        yield from _leading(top.evidence, digits)
    if top.changes:
        yield from _changes("Events", top.changes.events, digits)
        if top.changes.events is not None:
            yield from _changes("Leading cut sets", top.changes.cut_sets, digits)


def explanation_lines(top: Checked, digits: int) -> Iterator[str]:
    for heading, items in explanation(top, digits):
        yield heading
        yield from (f"  {item}" for item in items)


def _smallest(smallest: Smallest, too_small: bool, digits: int) -> Iterator[tuple[str, list[str]]]:
    """What to say of the cut sets of least order, such as single points of failure."""
    items = [_set(product, digits) for product in smallest.sets]
    if smallest.upper == 0:
        yield "The top event occurs with no failure at all.", []
    elif smallest.upper == 1:
        yield "Single points of failure:", _listed(items, smallest.number)
    elif too_small and items:
        yield f"Cut sets of order {smallest.upper}:", _listed(items[:_SHOWN], smallest.number)
    elif smallest.lower >= 2:
        yield "There is no single point of failure.", []


def _leading(evidence: Evidence, digits: int) -> Iterator[tuple[str, list[str]]]:
    if (sets := evidence.cut_sets) is None:
        yield "The leading cut sets were out of reach within the limits.", []
    elif sets:
        caveat = "" if evidence.coherent else ", with negations dropped, which raises their probabilities"
        yield f"Leading cut sets{caveat}:", [_set(product, digits) for product in sets[:_SHOWN]]


def _changes(noun: str, changes: Sequence[Change] | None, digits: int) -> Iterator[tuple[str, list[str]]]:
    if changes is None and noun == "Events":
        advice = "Use the JSON of ftq check, or the earlier model."
        yield f"The baseline holds no events or cut sets, so what changed cannot be told. {advice}", []
    elif changes is None:
        yield "The cut sets cannot be compared: those of one side were out of reach.", []
    elif changes:
        items = [_change(change, digits) for change in changes[: 2 * _SHOWN]]
        yield f"{noun} that changed since the baseline:", _listed(items, len(changes))
    else:
        yield f"{noun} are as in the baseline.", []


def _change(change: Change, digits: int) -> str:
    before, after = _value(change.before, digits), _value(change.after, digits)
    how = {
        "changed": f"{before} to {after}",
        "added": f"new, {after}",
        "removed": f"gone, was {before}",
        "entered": f"newly among the leading, {after}",
        "left": f"no longer among the leading, was {before}",
    }
    return f"{_names(change.events)}: {how[change.how]}"


def _listed(items: list[str], count: int) -> list[str]:
    return items + [f"and {count - len(items):,} more"] * (count > len(items))


def _set(product: Product, digits: int) -> str:
    names = _names(product.events)
    return names if product.probability is None else f"{names}: {text.number(product.probability, digits)}"


def _names(events: Sequence[str]) -> str:
    return ", ".join(events) or "(no failure)"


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
