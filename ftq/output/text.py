"""Numbers, counts and users' names as text for readers.

A bound is rounded outward, so that the printed number is still a bound. Control characters in names are
spelled out, so that a model cannot steer a terminal.
"""

import re
from collections.abc import Iterable, Mapping, Sequence

DEFAULT_DIGITS = 6
NOT_XML = "[\ud800-\udfff\ufffe\uffff]"  # the pattern of the characters that XML cannot hold, even escaped
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Text with control characters spelled out, so that it cannot steer a terminal or break a line."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def number(value: float | None, digits: int) -> str:
    """A probability in scientific notation, to so many significant digits; a dash for None."""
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

    rounding = Context(digits, ROUND_CEILING if upper else ROUND_FLOOR)
    return number(float(rounding.create_decimal(value)), digits)


def outward(lower: float, upper: float, digits: int) -> tuple[str, str]:
    """The ends of an interval, rounded so that they still enclose it."""
    return bound(lower, digits, upper=False), bound(upper, digits, upper=True)


def interval(lower: float, upper: float, digits: int) -> str:
    return f"[{', '.join(outward(lower, upper, digits))}]"


def point_or_interval(lower: float, upper: float, digits: int) -> str:
    return number(lower, digits) if lower == upper else interval(lower, upper, digits)


def percent(fraction: float | None, *, signed: bool = False) -> str:
    """A fraction as a percentage of three digits. A signed rise of 900% or more is a factor: '×10'."""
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
    """'<1 ms', '12 ms' or '3.4 s'."""
    if seconds >= 0.9995:
        return f"{seconds:.1f} s"
    return "<1 ms" if seconds < 0.0005 else f"{1000 * seconds:.0f} ms"


def stopped(sentence: str) -> str:
    """A sentence with a full stop added, unless it has its closing mark already."""
    return sentence if sentence.endswith((".", "?")) else f"{sentence}."


def counted(count: int, noun: str) -> str:
    """'1 event', '1,200 events'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shared_notes(notes: Mapping[str, Sequence[str]]) -> list[str]:
    """The notes of many tops, each once: 'for NAME: note', or 'for 5 tops: note'."""
    return [
        f"for {names[0] if len(names) == 1 else counted(len(names), 'top')}: {note}"
        for note, names in subjects_by_note(notes.items()).items()
    ]


def subjects_by_note(notes: Iterable[tuple[str, Iterable[str]]]) -> dict[str, list[str]]:
    """Turn the notes of each top or method into the tops or methods of each note."""
    subjects: dict[str, list[str]] = {}
    for name, own in notes:
        for note in own:
            subjects.setdefault(note, []).append(name)
    return subjects
