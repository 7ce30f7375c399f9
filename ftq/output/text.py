"""Numbers and users' text, as they are shown."""

import re
from collections.abc import Mapping, Sequence

DEFAULT_DIGITS = 6
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Text with control characters spelled out, so that it cannot steer a terminal or break a line."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def number(value: float | None, digits: int) -> str:
    """A probability, to so many significant digits."""
    if value is None:
        return "–"
    return f"{value:g}" if value in (0, 1) else f"{value:.{digits - 1}e}"


def bound(value: float, digits: int, *, upper: bool) -> str:
    """Like `number`, but rounded outward, so that what is printed is still a bound."""
    from ftq.numbers import at_most

    text = number(value, digits)
    shown = float(text)
    if at_most(value, shown) if upper else at_most(shown, value):
        return text
    from decimal import ROUND_CEILING, ROUND_FLOOR, Context

    return number(
        float(Context(digits, ROUND_CEILING if upper else ROUND_FLOOR).create_decimal(value)), digits
    )


def interval(lower: float, upper: float, digits: int) -> str:
    return f"[{bound(lower, digits, upper=False)}, {bound(upper, digits, upper=True)}]"


def percent(fraction: float | None, *, signed: bool = False) -> str:
    """A fraction as a percentage of three digits; a large signed one as a factor."""
    if fraction is None:
        return "–"
    if fraction == 0:
        return "0"
    if signed and fraction >= 9:
        return f"×{fraction + 1:.3g}"
    sign = "+" if signed else ""
    value = 100 * fraction
    return f"{value:{sign}.1g}%" if abs(value) < 0.01 else f"{float(f'{value:.3g}'):{sign}g}%"


def duration(seconds: float) -> str:
    if seconds >= 0.9995:
        return f"{seconds:.1f} s"
    return "<1 ms" if seconds < 0.0005 else f"{1000 * seconds:.0f} ms"


def stopped(sentence: str) -> str:
    """With a full stop, unless it ends already."""
    return sentence if sentence.endswith((".", "?")) else f"{sentence}."


def counted(count: int, noun: str) -> str:
    """'1 event', '1,200 events'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shared_notes(notes: Mapping[str, Sequence[str]]) -> list[str]:
    """Each of the tops' notes once, after whom it is about."""
    tops: dict[str, list[str]] = {}
    for name, own in notes.items():
        for note in own:
            tops.setdefault(note, []).append(name)
    return [
        f"for {names[0] if len(names) == 1 else counted(len(names), 'top')}: {note}"
        for note, names in tops.items()
    ]
