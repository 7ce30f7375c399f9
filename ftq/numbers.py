"""Numerical helpers: comparison within the tolerance, arithmetic that avoids rounding, natural sorting."""

import re

TOLERANCE = 1e-12  # relative: in promises, verdicts, ties and cut-offs
_DIGITS = re.compile(r"([0-9]+)")


def at_most(a: float, b: float) -> bool:
    """a <= b, where numbers within the tolerance are equal."""
    return a <= b or a - b <= TOLERANCE * min(abs(a), abs(b))


def difference(a: float, b: float) -> float:
    """a - b. Where leading digits cancel, it is computed from the decimals as typed, not from their floats.

    So 1 - 0.999999 is 1e-6, and not 1.0000000000287557e-6.
    """
    if abs(a - b) >= 0.01 * abs(a) or a == b:
        return a - b
    from decimal import Decimal

    return float(Decimal(repr(float(a))) - Decimal(repr(float(b))))


def natural(name: str) -> tuple[list[str | tuple[int, str]], str]:
    """A sort key under which e9 comes before e10."""
    parts = _DIGITS.split(name)
    return [(len(x := part.lstrip("0")), x) if i % 2 else part for i, part in enumerate(parts)], name


def blend(p: float, q: float, high: float, low: float) -> float:
    """The weighted mean p * high + q * low, where p + q = 1: one step of a Shannon decomposition.

    Only the smaller weight is used. The larger was rounded near 1, and over 100,000 steps that error adds up.
    """
    return low + p * (high - low) if p < q else high + q * (low - high)
