"""Fuzzy numbers and their arithmetic.

A fuzzy number gives each value a membership from 0 to 1. It is held as its alpha-cuts: for each alpha, the
interval of values whose membership is at least alpha. Arithmetic is interval arithmetic on each cut.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ftq.model.definitions.parts import Imprecise
from ftq.numbers import TOLERANCE

Values = NDArray[np.float64]


class Fuzzy(NamedTuple):
    """A fuzzy number: the ends of its cuts from alpha 0 (the support) to 1 (the core).

    The steps of alpha are equal, and even in number, as Simpson's rule needs.
    """

    lows: Values
    highs: Values

    @classmethod
    def shaped(cls, corners: Sequence[float], steps: int) -> Fuzzy:
        """A point, an interval, a triangle or a trapezoid, from its one to four corners."""
        shape = Imprecise(tuple(corners))
        (low, high), (first, last) = shape.cut(0), shape.cut(1)
        return cls(np.linspace(low, first, steps + 1), np.linspace(high, last, steps + 1))

    @property
    def alphas(self) -> Values:
        return np.arange(len(self.lows)) / (len(self.lows) - 1)

    @property
    def is_point(self) -> bool:
        return bool(self.lows[0] == self.highs[0])

    def cut(self, step: int) -> tuple[float, float]:
        return float(self.lows[step]), float(self.highs[step])

    def cuts(self, levels: int) -> list[tuple[float, float, float]]:
        """Alpha and both ends, at `levels` equal steps above 0."""
        stride = (len(self.lows) - 1) // levels
        return [(level / levels, *self.cut(level * stride)) for level in range(levels + 1)]

    def outline(self) -> tuple[list[float], list[float]]:
        """The membership function as a line: up one side and down the other."""
        alphas = self.alphas.tolist()
        return [*self.lows.tolist(), *self.highs[::-1].tolist()], alphas + alphas[::-1]

    def centroid(self) -> float:
        """The centre of the area under the membership function, by Simpson's rule over the cuts."""
        if self.is_point:
            return float(self.lows[0])
        weights = np.where(np.arange(len(self.lows)) % 2, 4.0, 2.0)
        weights[[0, -1]] = 1
        areas = weights * (self.highs - self.lows) / (self.highs[0] - self.lows[0])
        return float(areas @ (self.lows + self.highs) / (2 * areas.sum()))

    def negative(self) -> Fuzzy:
        return Fuzzy(-self.highs, -self.lows)

    def complement(self) -> Fuzzy:
        return Fuzzy(1 - self.highs, 1 - self.lows)

    def minus(self, other: Fuzzy) -> Fuzzy:
        """The difference of two separate quantities. Ends that are equal but for rounding give 0."""

        def difference(a: Values, b: Values) -> Values:
            return np.where(np.isclose(a, b, rtol=TOLERANCE, atol=0), 0.0, a - b)

        return Fuzzy(difference(self.lows, other.highs), difference(self.highs, other.lows))

    def possibly_at_most(self, limit: float, *, strictly: bool = False) -> float:
        """The possibility that the number is at most `limit`: the highest membership of such a value."""
        count = int(np.searchsorted(self.lows, limit, side="left" if strictly else "right"))
        if count in (0, len(self.lows)):
            return float(count > 0)
        before, after = self.lows[count - 1 : count + 1]
        return float((count - 1 + (limit - before) / (after - before)) / (len(self.lows) - 1))

    def necessarily_at_most(self, limit: float) -> float:
        """The necessity that the number is at most `limit`: 1 less the possibility that it is above."""
        return 1 - self.negative().possibly_at_most(-limit, strictly=True)


def apply_monotone(function: Callable[[Values], Values], inputs: Sequence[Fuzzy]) -> Fuzzy:
    """A non-decreasing function applied to fuzzy numbers. It gets an array with a row for each input.

    By monotony, the ends of each cut of the result are its values at the ends of the inputs' cuts.
    """
    return Fuzzy(function(np.array([x.lows for x in inputs])), function(np.array([x.highs for x in inputs])))


def least(inputs: Sequence[Fuzzy]) -> Fuzzy:
    return apply_monotone(lambda rows: rows.min(axis=0), inputs)


def greatest(inputs: Sequence[Fuzzy]) -> Fuzzy:
    return apply_monotone(lambda rows: rows.max(axis=0), inputs)
