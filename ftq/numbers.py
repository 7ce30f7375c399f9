"""When numbers count as equal, arithmetic that keeps digits, and how names with numbers in them sort."""

import re

TOLERANCE = 1e-12  # relative: in promises, verdicts, ties and cut-offs
_DIGITS = re.compile(r"([0-9]+)")


def at_most(a: float, b: float) -> bool:
    """a <= b, where numbers within the tolerance are equal."""
    return a <= b or a - b <= TOLERANCE * min(abs(a), abs(b))


def difference(a: float, b: float) -> float:
    """a - b. Where digits cancel, it is that of the decimals that were typed, not of their floats."""
    if abs(a - b) >= 0.01 * abs(a) or a == b:
        return a - b
    from decimal import Decimal

    return float(Decimal(repr(float(a))) - Decimal(repr(float(b))))


def natural(name: str) -> tuple[list[str | tuple[int, str]], str]:
    """A sort key under which e9 comes before e10."""
    parts = _DIGITS.split(name)
    return [(len(x := part.lstrip("0")), x) if i % 2 else part for i, part in enumerate(parts)], name


def blend(p: float, q: float, high: float, low: float) -> float:
    """p high + q low, where p + q = 1. The larger was rounded near 1, and used 100,000 times would drift."""
    return low + p * (high - low) if p < q else high + q * (low - high)
