"""The result of `quantify` for one top: the methods' rows, and what they are compared with."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ftq.errors import Message
from ftq.limits.measures import INTEGRAL_TOLERANCE
from ftq.measures.measure import PROBABILITY, Measure
from ftq.numbers import at_most
from ftq.quantifiers.protocol import Result


class Interval(NamedTuple):
    lower: float
    upper: float


class Comparison(NamedTuple):
    """The results for one top, in the order asked for.

    `reference` is what they are compared with: the exact value at both ends, or its enclosure, or None.
    `enclosure` is the tightest that the other methods' bounds give together.
    `complete` is false if a method that was asked for by name was skipped, if none answered, or if a
    frequency has a hole.
    For a `matrix`, `reference` is the value given with it, and `warnings` say what does not fit.
    All figures are of the `measure`, in its unit. Where they are defined, `sil` is the band of the reference
    (0 for none), `expected_failures` counts the top's occurrences in the mission, and `mttf` is in hours.
    """

    name: str
    label: str
    coherent: bool | None
    results: tuple[Result, ...]
    reference: Interval | None
    enclosure: Interval | None
    notes: tuple[str, ...]
    complete: bool
    matrix: bool = False
    warnings: tuple[Message, ...] = ()
    measure: Measure = PROBABILITY
    sil: int | None = None
    expected_failures: float | None = None
    mttf: float | None = None
    advice: str = ""  # what would tighten the bounds, where they are loose

    @property
    def shortfall(self) -> str:
        """Why it is not complete."""
        from ftq.measures.gaps import HOLE

        if HOLE in self.notes:
            return HOLE
        return next(
            (f"{row.method} was skipped: {row.notes[0]}" for row in self.results if row.kind == "skipped"), ""
        )

    def error(self, number: float) -> float | None:
        """How far a number lies from the reference, relative to it; from its middle, for an enclosure."""
        if self.reference is None:
            return None
        truth = (self.reference.lower + self.reference.upper) / 2
        slack = 1 + INTEGRAL_TOLERANCE * self.measure.is_mean
        if at_most(number, truth * slack) and at_most(truth, number * slack):
            return 0.0
        return number / truth - 1 if truth else float("inf") * number


def tightest(results: Sequence[Result], maximum: float = 1.0) -> Interval | None:
    """The tightest interval that the rows' bounds give together. The figure cannot exceed `maximum`."""
    results = [x._replace(lower=x.value, upper=x.value) if _has_rounding(x) else x for x in results]
    lowers = [row.lower for row in results if row.lower is not None]
    uppers = [row.upper for row in results if row.upper is not None]
    if not (uppers or (lowers and maximum < math.inf)):
        return None
    return Interval(*sorted((max(lowers, default=0.0), min(uppers, default=maximum))))


def _has_rounding(row: Result) -> bool:
    """Whether a row is exact, with bounds that allow for rounding. It counts as its value."""
    return row.kind == "exact" and row.lower != row.upper
