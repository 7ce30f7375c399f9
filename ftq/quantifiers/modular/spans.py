"""Bounds on the probability of a function of independent inputs, from bounds on theirs.

That probability is linear in each input's, so its extremes lie where every input is at one end of its span.
Each end keeps its complement beside it, so that a rare event keeps its digits under negation.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import NamedTuple

from ftq.budget import Budget
from ftq.logic.graph import BOTH, NEGATIVE, OR, XOR
from ftq.numbers import blend

Pair = tuple[float, float]  # a probability and its complement
LOW, HIGH = 0, 1

_ROUNDING = 1e-13  # what a method's number near 1 may be off by
_MOST_TWO_WAY = 2  # inputs that are tried at both ends, each of which doubles the runs
_SLIGHT = 1e-9  # a relative width that is not worth a second run


class Span(NamedTuple):
    """Bounds on a probability."""

    low: Pair
    high: Pair

    @property
    def width(self) -> float:
        (low, most), (high, least) = self
        return max(0.0, high - low if high < most else most - least)

    @property
    def middle(self) -> Pair:
        return (self.low[0] + self.high[0]) / 2, (self.low[1] + self.high[1]) / 2

    def negated(self) -> "Span":
        return Span(self.high[::-1], self.low[::-1])


def between(lower: float, upper: float) -> Span:
    """The span of two bounds. Near 1 they go outward, since their rounding would swamp the complement."""
    lower -= _ROUNDING * (lower > 0.5)
    upper = min(1.0, upper + _ROUNDING * (upper > 0.5))
    return Span((lower, 1 - lower), (upper, 1 - upper))


def gate_span(k: int, inputs: Sequence[Span], budget: Budget) -> Span:
    """The closed form of a gate whose inputs are independent."""
    if k != XOR:
        lows, highs = zip(*inputs, strict=True)
        low = gate_probability(k, lows, budget)
        return Span(low, low if lows == highs else gate_probability(k, highs, budget))
    so_far = inputs[0]
    for span in inputs[1:]:
        so_far = _hull(gate_probability(XOR, corner, budget) for corner in product(so_far, span))
    return so_far


def pivot_span(pivot: Span, given: Span, without: Span) -> Span:
    """P(f) = p P(f | x) + (1 - p) P(f | not x), where the pivot x is independent of both branches."""

    def ends(side: int) -> Span:
        high, low = given[side], without[side]
        return _hull(normalised(blend(*x, high[0], low[0]), blend(*x, high[1], low[1])) for x in pivot)

    return Span(ends(LOW).low, ends(HIGH).high)


def bound_over(
    inputs: Sequence[Span], signs: Sequence[int], side: int, bound_at: Callable[[Sequence[Pair]], float]
) -> float:
    """A bound on one side for all probabilities within the spans, from bounds at single points.

    `signs` are the inputs' polarities. One that acts one way only is at a known end. Of those that act both
    ways, the widest are tried at both ends. The others stay at their low ends, and the bound is moved by all
    that they could change: by their widths at most, and by no more than the factor by which p or 1 - p
    changes, since the probability is a sum of products of those.
    """
    point = [
        span.low if sign == BOTH else span[side ^ (sign == NEGATIVE)]
        for span, sign in zip(inputs, signs, strict=True)
    ]
    two_way = [i for i, sign in enumerate(signs) if sign == BOTH and inputs[i].width]
    wide = [i for i in two_way if inputs[i].width > _SLIGHT * min(inputs[i].middle)]
    tried = sorted(wide, key=lambda i: -inputs[i].width)[:_MOST_TWO_WAY]
    bounds = []
    for ends in product(*(inputs[i] for i in tried)):
        for i, end in zip(tried, ends, strict=True):
            point[i] = end
        bounds.append(bound_at(point))
    held = [inputs[i] for i in two_way if i not in tried]
    if not held:
        return max(bounds) if side == HIGH else min(bounds)
    shift = math.fsum(span.width for span in held)
    if side == LOW:
        factor = math.prod(high[1] / low[1] for low, high in held)
        return max(min(bounds) * (1 - _ROUNDING) - shift, min(bounds) * factor)
    factor = math.prod(high[0] / low[0] if low[0] else math.inf for low, high in held)
    return min(1.0, max(bounds) + shift, max(bounds) * factor if factor < math.inf else 1.0)


def gate_probability(k: int, inputs: Sequence[Pair], budget: Budget) -> Pair:
    """A gate of independent inputs. All terms are positive, so nothing cancels."""
    true, false = 0.0, 1.0
    if k == XOR:
        for p, q in inputs:
            true, false = normalised(blend(p, q, false, true), blend(p, q, true, false))
        return true, false
    if k == OR:
        for p, q in inputs:
            true, false = normalised(true + false * p, false * q)
        return true, false
    if 2 * k > len(inputs) + 1:  # fewer to count among the negations
        return gate_probability(len(inputs) - k + 1, [pair[::-1] for pair in inputs], budget)[::-1]
    exactly = [1.0] + [0.0] * (k - 1)  # so many of the inputs so far
    for p, q in inputs:
        budget.check()
        true += exactly[-1] * p
        exactly = [blend(p, q, fewer, same) for same, fewer in zip(exactly, [0.0, *exactly], strict=False)]
    return normalised(true, sum(exactly))


def normalised(true: float, false: float) -> Pair:
    """A pair whose larger number is 1 less the smaller, since a long product near 1 would drift."""
    return (true, 1 - true) if true < false else (1 - false, false)


def _hull(pairs: Iterable[Pair]) -> Span:
    ranked = sorted(pairs, key=lambda pair: (pair[0], -pair[1]))
    return Span(ranked[0], ranked[-1])
