"""Where values fall along the axis of a plot, and where its ticks go."""

import math
from collections.abc import Iterable
from typing import NamedTuple

_MOST_TICKS = 6
_TOLERANCE = 1e-9  # so that rounding does not push a value off the end of its axis


class Scale(NamedTuple):
    """The range of an axis, linear or logarithmic."""

    low: float
    high: float
    log: bool

    def shows(self, value: float) -> bool:
        return _drawable(value, self.log) and -_TOLERANCE <= self.fraction(value) <= 1 + _TOLERANCE

    def fraction(self, value: float) -> float:
        """How far along the axis a value lies: 0 at the low end, and 1 at the high end."""
        low, high, value = (math.log10(x) if self.log else x for x in (self.low, self.high, value))
        return (value - low) / (high - low)

    def ticks(self) -> list[tuple[float, str]]:
        """Round values, with the shortest labels that tell them apart."""
        values = self._decades() if self.log and self.high >= 10 * self.low else self._multiples()
        sizes = [abs(value) for value in values if value]
        plain = min(sizes) >= 1e-3 and max(sizes) < 1e6
        return [(value, f"{value:.12g}" if plain or not value else _scientific(value)) for value in values]

    def _multiples(self) -> list[float]:
        step = _step(self.high - self.low)
        first, last = math.ceil(self.low / step - _TOLERANCE), math.floor(self.high / step + _TOLERANCE)
        return [count * step for count in range(first, last + 1)]

    def _decades(self) -> list[float]:
        first, last = math.floor(math.log10(self.low)), math.ceil(math.log10(self.high))
        stride = math.ceil((last - first) / (_MOST_TICKS + 1))
        factors = (
            (1, 2, 5) if self.high <= 200 * self.low else (1, 3) if self.high <= 3000 * self.low else (1,)
        )
        values = (float(f"{f}e{power}") for power in range(first, last + 1, stride) for f in factors)
        return [value for value in values if self.shows(value)]


def fit(values: Iterable[float], *, log: bool, round_ends: bool) -> Scale:
    """A scale for the values that can be drawn. With `round_ends` it ends on round values, or on a near 0."""
    shown = [value for value in values if _drawable(value, log)] or [1.0]
    low, high = min(shown), max(shown)
    if high - low <= _TOLERANCE * abs(high):
        low, high = sorted((low / 2, high * 2)) if high else (0.0, 1.0)
    if round_ends and log and high >= 10 * low:
        low = 10.0 ** math.floor(math.log10(low) + _TOLERANCE)
        high = 10.0 ** math.ceil(math.log10(high) - _TOLERANCE)
    elif round_ends and not log:
        low = 0.0 if 0 < low < high / 2 else low
        step = _step(high - low)
        low, high = step * math.floor(low / step + _TOLERANCE), step * math.ceil(high / step - _TOLERANCE)
    return Scale(low, high, log)


def _drawable(value: float, log: bool) -> bool:
    return (1e-300 < abs(value) < 1e300 and (value > 0 or not log)) or (value == 0 and not log)


def _step(span: float) -> float:
    """The distance between ticks: 1, 2 or 5 times a power of ten."""
    unit = 10.0 ** math.floor(math.log10(span / _MOST_TICKS))
    return next(unit * f for f in (1, 2, 5, 10) if span <= unit * f * _MOST_TICKS * (1 + _TOLERANCE))


def _scientific(value: float) -> str:
    digits, exponent = f"{value:.11e}".split("e")
    return f"{digits.rstrip('0').rstrip('.')}e{int(exponent)}"
