"""The verdict on one requirement, from guaranteed bounds: undecided while the limit lies between them."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from ftq.analyses.checking.guarantee import bounds_of
from ftq.analyses.checking.least_order import Smallest
from ftq.analyses.checking.requirements import FREQUENCY, INCREASE, ORDER, SIL
from ftq.errors import Where
from ftq.limits.measures import INTEGRAL_TOLERANCE
from ftq.measures.measure import Measure
from ftq.measures.sil import sil_limit
from ftq.model.definitions.parts import HOURS_IN, Requirement
from ftq.numbers import at_most
from ftq.quantifiers.protocol import Result

PASS, FAIL, UNDECIDED = "pass", "fail", "undecided"
Bounds = tuple[float, float]


class Verdict(NamedTuple):
    """One requirement on one top. `verdict` is pass, fail or undecided, and `reason` says why undecided.

    What is limited (the measure, the least order, or the increase as a fraction) is sure to lie between
    `lower` and `upper`. `where` is the requirement's place in the model, or None for an option.
    `measure` is None for the order. A frequency's `limit` is in the unit of `measure`, as its bounds are,
    and `per` is the unit in which it was given.
    """

    top: str
    kind: str
    limit: float
    verdict: str
    lower: float | None
    upper: float | None
    reason: str
    where: Where | None
    measure: Measure | None = None
    per: str = ""

    @property
    def threshold(self) -> float:
        """The limit in the unit of `lower` and `upper`. For a SIL, that is the end of its band."""
        return _band_end(self.limit, self.measure) if self.kind == SIL and self.measure else self.limit

    @property
    def margin(self) -> float | None:
        """How far inside the threshold it surely is, or how far past it (negative)."""
        end = self.upper if (self.verdict == PASS) != (self.kind == ORDER) else self.lower
        if self.verdict == UNDECIDED or end is None:
            return None
        margin = end - self.threshold if self.kind == ORDER else self.threshold - end
        return max(0.0, margin) if self.verdict == PASS else min(0.0, margin)


def overall(verdicts: Iterable[str]) -> str:
    """The worst of the verdicts: fail, then undecided, then pass."""
    found = set(verdicts)
    return FAIL if FAIL in found else UNDECIDED if UNDECIDED in found else PASS


def compare_with_limit(need: Requirement, measure: Measure, new: Bounds, old: Bounds = (0, math.inf)) -> str:
    """Pass if the upper bound is within the lowest possible limit; fail if the lower is past the highest."""
    if need.kind == SIL:  # the end of a band belongs to the next one
        end = _band_end(need.limit, measure)
        return FAIL if at_most(end, new[0]) else UNDECIDED if at_most(end, new[1]) else PASS
    # Two integrals of one function may differ by their tolerance, and that is no increase.
    growth = (1 + need.limit) * (1 + INTEGRAL_TOLERANCE * measure.over_time)
    least, most = (end * growth if need.kind == INCREASE else _limit(need, measure) for end in old)
    return PASS if _within(new[1], least) else UNDECIDED if _within(new[0], most) else FAIL


def _within(value: float, limit: float) -> bool:
    """An infinite bound is none, and is within no limit."""
    return value < math.inf and at_most(value, limit)


def judge_order(top: str, need: Requirement, smallest: Smallest) -> Verdict:
    too_small = smallest.upper is not None and smallest.upper < need.limit
    outcome = FAIL if too_small else PASS if smallest.lower >= need.limit else UNDECIDED
    reason = smallest.reason or "the limits were reached in the search for cut sets"
    reason = reason if outcome == UNDECIDED else ""
    return Verdict(top, ORDER, int(need.limit), outcome, smallest.lower, smallest.upper, reason, need.where)


def judge_value(
    top: str, need: Requirement, measure: Measure, new: Result | None, old: Result | None, hole: str
) -> Verdict:
    """The verdict on a limit, or on the increase over `old`.

    `hole` says why the model leaves part of the value out, if it does. The value can then fail, but not pass.
    """

    def verdict(outcome: str, lower: float | None, upper: float | None, reason: str) -> Verdict:
        if hole and outcome != FAIL:
            outcome, reason = UNDECIDED, hole
        reason = reason if outcome == UNDECIDED else ""
        limit, upper = _limit(need, measure), None if hole and outcome == UNDECIDED else upper
        return Verdict(top, need.kind, limit, outcome, lower, upper, reason, need.where, measure, need.per)

    if new is None or (need.kind == INCREASE and old is None):
        return verdict(UNDECIDED, None, None, "there is no baseline: give --baseline")
    if new.kind == "skipped":
        return verdict(UNDECIDED, None, None, new.notes[0])
    outcome = compare_with_limit(need, measure, bounds_of(new), bounds_of(old))
    if need.kind != INCREASE or old is None:
        return verdict(outcome, new.lower, new.upper, "".join(new.notes[:1]))
    if old.kind == "skipped":
        return verdict(UNDECIDED, None, None, f"in the baseline, {old.notes[0]}")
    (lower, upper), (old_lower, old_upper) = bounds_of(new), bounds_of(old)
    reason = "; ".join(dict.fromkeys((*new.notes[:1], *old.notes[:1])))
    return verdict(outcome, _increase(old_upper, lower), _increase(old_lower, upper), reason)


def _limit(need: Requirement, measure: Measure) -> float:
    """A requirement's limit, with a frequency in the measure's unit."""
    if need.kind == FREQUENCY and need.per != measure.per:
        return need.limit / HOURS_IN[need.per] * measure.hours
    return int(need.limit) if need.kind == SIL else need.limit


def _band_end(sil: float, measure: Measure) -> float:
    return sil_limit(measure.name, int(sil)) * measure.hours


def _increase(old: float, new: float) -> float:
    """The relative increase. A difference within the tolerance counts as none."""
    if math.isinf(old):
        return -1.0
    if _within(new, old) and at_most(old, new):
        return 0.0
    return new / old - 1 if old else math.inf
