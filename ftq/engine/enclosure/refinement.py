"""Guaranteed bounds on a top whose BDD does not fit, tightened round by round.

Modules that are easy are solved exactly. The rest is bounded from above twice: as it is, and negated, which
gives the lower bound. Each round lowers the tolerance so as to take about three times the work of the last.

The method is ftq's own. Invariant: each side keeps the best of its finished attempts, and each of those is a
valid bound. So the enclosure never widens, and it holds whenever the work is stopped. It is rounded outward.
"""

import math
from collections.abc import Sequence
from functools import partial
from time import monotonic

from ftq.budget import Budget
from ftq.engine.bdd.diagram import Diagram
from ftq.engine.enclosure.hard_part import hard_part
from ftq.engine.enclosure.side import GROWTH, STRIDE, Side, orders_of
from ftq.engine.enclosure.upper_bound import ProbabilityBound
from ftq.kernel.threads import in_parallel
from ftq.limits.engine import BRISK_GAIN, ROUND_SHARE
from ftq.logic.modules import Module
from ftq.numbers import TOLERANCE

_LEAST_GROWTH = 1.2


class Refinement:
    """The two sides of an enclosure. `bounds` can be read at any time, after an interrupted step too.

    With `most_nodes`, each side keeps its best BDD, and the bounds are those BDDs' own probabilities. A side
    then ends when its BDD outgrows that size.
    """

    def __init__(
        self,
        modules: Sequence[Module],
        probabilities: Sequence[ProbabilityBound],
        budget: Budget,
        most_nodes: float | None = None,
    ) -> None:
        hard = hard_part(modules, probabilities, budget)
        order = next(orders_of(hard.module, budget))
        self._above, self._below = (
            Side(hard, negated, order, most_nodes, budget) for negated in (False, True)
        )
        # Each level of a BDD and each step adds a few roundings, none of which is magnified later.
        self._rounding = 4 * (len(probabilities) + len(modules) + self._above.steps + 2) * 2.0**-53
        self._seconds = 0.0  # that the last round took
        self._widths = [math.inf] * 3  # after the last rounds

    @property
    def value(self) -> float | None:
        """The probability, once a side has come through without loss or the two have met."""
        lower, upper = self._ends()
        return (lower + upper) / 2 if upper - lower <= TOLERANCE * lower else None

    @property
    def bounds(self) -> tuple[float, float]:
        """(lower, upper), widened to cover floating-point rounding."""
        lower, upper = sorted(self._ends())
        return lower * (1 - self._rounding), min(1.0, upper * (1 + self._rounding))

    @property
    def diagrams(self) -> tuple[Diagram, Diagram] | None:
        """The BDDs below and above the top, if they are kept and each side has one. An exact one is both."""
        for side in (self._below, self._above):
            if side.exact and side.diagram:
                return side.diagram, side.diagram
        return (
            (self._below.diagram, self._above.diagram)
            if self._below.diagram and self._above.diagram
            else None
        )

    @property
    def improvable(self) -> bool:
        return self.value is None and not (self._above.ended and self._below.ended)

    @property
    def work(self) -> float:
        """The kernel steps that all rounds have taken, with the Python around them counted in."""
        return self._above.total + self._below.total

    @property
    def next_seconds(self) -> float:
        return GROWTH * self._seconds

    @property
    def next_work(self) -> float:
        """What the next round should take."""
        return self._above.next_work + self._below.next_work

    def could_meet(self, seconds: float) -> bool:
        """Whether the sides would meet in this time, going on at the better gain of the last two rounds."""
        first, second, width = self._widths
        if not (width > 0 and second > 0 and self._seconds) or first == math.inf:
            return True
        rounds = max(1.0, math.log(max(seconds / self._seconds, 1), GROWTH))
        digits_left = math.log10(width / TOLERANCE / self._ends()[1])
        return digits_left <= 1 + rounds * math.log10(max(first / second, second / width))

    def forget_memory_failures(self) -> None:
        """Try again what did not fit, now that memory has been freed."""
        self._above.too_fine = self._below.too_fine = 0.0
        self._above.retries = self._below.retries = 0

    def _ends(self) -> tuple[float, float]:
        if self._below.exact:
            return self._below.best[1], self._below.best[1]
        upper = self._above.best[0]
        return upper if self._above.exact else self._below.best[1], upper

    def step(self, budget: Budget) -> None:
        """One round on each side, sized so that it should end within the budget."""
        growth = GROWTH
        room = ROUND_SHARE * budget.seconds_left / self._seconds if self._seconds else math.inf
        if room < GROWTH**1.5:  # the last round that fits, so it takes all the time there is
            growth = max(_LEAST_GROWTH, room)
        start, part = monotonic(), budget.within()
        sides = [side for side in (self._above, self._below) if not side.ended]
        planned = growth * max(
            side.spent for side in sides
        )  # they run side by side, so both may take as much
        other = {self._above: self._below, self._below: self._above}
        coarsest = self._above.best[0] / STRIDE
        in_parallel(
            [partial(side.step, planned, coarsest, other[side].best[1], part) for side in sides], part
        )
        self._seconds = monotonic() - start
        lower, upper = self._ends()
        self._above.stalled = self._below.stalled = (upper - lower) * BRISK_GAIN > self._widths[-1]
        self._widths = [*self._widths[1:], upper - lower]
        budget.check()
