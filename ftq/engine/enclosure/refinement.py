"""Guaranteed bounds on a top whose BDD does not fit, tightened round by round."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from time import monotonic

from ftq.budget import Budget, OutOfMemory, OutOfTime, OutOfWork
from ftq.engine.bdd.diagram import solve
from ftq.engine.bdd.orders import Order, candidates
from ftq.engine.enclosure.upper_bound import Ceiling, Probability
from ftq.errors import LimitReached
from ftq.kernel.threads import in_parallel
from ftq.logic.modules import Module, join
from ftq.numbers import TOLERANCE

_EASY_WORK = 50_000  # a module that takes no more is solved exactly
_TRIAL_WORK = 100_000  # at which the variable orders are compared
_GROWTH = 3.0  # of the work, from round to round
_LEAST_GROWTH = 1.2
_OVERSHOOT = 2  # of the work planned, at which a round is given up
_MOST_RETREATS = 4  # from a tolerance that did not fit in memory


def enclose(
    modules: Sequence[Module], chances: Sequence[Probability], budget: Budget
) -> Iterator[tuple[float, float]]:
    """Ever tighter (lower, upper), until they meet or the budget ends."""
    try:
        narrowing = Narrowing(modules, chances, budget)
    except LimitReached:
        return
    going = True
    while going and narrowing.improvable:
        try:
            narrowing.step(budget)
        except LimitReached:
            going = False
        yield narrowing.bounds


class Narrowing:
    """The two sides of an enclosure. `bounds` can be read at any time, after an interrupted step too."""

    def __init__(self, modules: Sequence[Module], chances: Sequence[Probability], budget: Budget) -> None:
        hard, inputs = _hard_part(modules, chances, budget)
        self._above = _Side(hard, inputs, budget)
        self._below = _Side(
            hard._replace(graph=hard.graph._replace(root=hard.graph.root ^ 1)), inputs, budget
        )
        # Each level of a BDD and each step adds a few roundings, none of which is magnified later.
        self._rounding = 4 * (len(chances) + len(modules) + self._above.steps + 2) * 2.0**-53
        self._seconds = 0.0  # that the last round took

    @property
    def value(self) -> float | None:
        """The exact probability, once a side has come through without loss or the two have met."""
        if self._below.whole:
            return self._below.best[1]
        lower, upper = self._below.best[1], self._above.best[0]
        return upper if self._above.whole or upper - lower <= TOLERANCE / 10 * lower else None

    @property
    def bounds(self) -> tuple[float, float]:
        value = self.value
        lower, upper = (self._below.best[1], self._above.best[0]) if value is None else (value, value)
        margin = self._rounding + (0 if value is None else TOLERANCE / 10)
        return lower * (1 - margin), min(1.0, upper * (1 + margin))

    @property
    def improvable(self) -> bool:
        return self.value is None and not (self._above.stuck and self._below.stuck)

    def step(self, budget: Budget) -> None:
        """One round on each side, sized so that it should end within the budget."""
        growth = _GROWTH
        room = 0.75 * budget.seconds_left / self._seconds if self._seconds else math.inf
        if room < _GROWTH**1.5:  # the last round that fits, so it takes all the time there is
            growth = max(_LEAST_GROWTH, room)
        start, part = monotonic(), budget.within()
        sides = [side for side in (self._above, self._below) if not side.stuck]
        spent = max(side.spent for side in sides)  # they run side by side, so both may take as much
        facing = {self._above: self._below, self._below: self._above}
        in_parallel([partial(side.step, growth * spent, facing[side].best[1], part) for side in sides], part)
        self._seconds = monotonic() - start
        budget.check()


class _Side:
    """The search for the lowest upper bound on one graph."""

    def __init__(self, module: Module, chances: Sequence[Probability], budget: Budget) -> None:
        self.best: Probability = (1.0, 0.0)
        self.whole = False  # `best` is exact
        self._prepare = partial(Ceiling, module.graph, chances)
        self._module = module
        self._ceiling = self._prepare(next(self._orders(budget)), budget)
        self.steps = len(self._ceiling)
        self._compared = False
        self._tolerance, self._work = 1.0, 0  # of the last round that came through
        self._power = 0.0  # the work grows as this power of 1 / tolerance
        self._planned = 0.0  # the work of the last round, whether it came through or not
        self._overshot = 0.0  # the tolerance of the last round, if it took too much work
        self._too_fine, self._retreats = 0.0, 0  # a tolerance that took too much memory

    @property
    def stuck(self) -> bool:
        return self._retreats > _MOST_RETREATS

    @property
    def spent(self) -> float:
        return max(self._planned if self._overshot else 0, self._work, 1)

    def step(self, planned: float, floor: float, budget: Budget) -> None:
        self._planned = planned
        stride = (self._planned / max(self._work, 1)) ** (1 / max(self._power, 0.2))
        tolerance = self._tolerance / min(100, stride)
        if tolerance <= (barrier := max(self._too_fine, self._overshot)):
            tolerance = math.sqrt(self._tolerance) * math.sqrt(barrier)
        try:
            if self._work > _TRIAL_WORK and not self._compared:
                self._compared = True
                self._compare(floor, budget)
            work = self._attempt(self._ceiling, tolerance, self._planned, budget)[1]
        except OutOfWork:
            self._overshot = tolerance
        except OutOfMemory:
            self._too_fine, self._retreats = tolerance, self._retreats + 1
        except OutOfTime:
            pass  # the other side may still finish its round
        else:
            if self._work and 0 < tolerance < self._tolerance:
                power = math.log(work / self._work) / math.log(self._tolerance / tolerance)
                self._power = min(1, max(power, self._power / 2))
            self._tolerance, self._work, self._overshot = tolerance, work, 0.0

    def _orders(self, budget: Budget) -> Iterator[Order]:
        graph = self._module.graph
        return candidates(self._module, budget) if graph.gates else iter([list(range(graph.variables))])

    def _attempt(
        self, ceiling: Ceiling, tolerance: float, planned: float, budget: Budget
    ) -> tuple[float, int]:
        most_work = int(_OVERSHOOT * max(planned, _GROWTH * _TRIAL_WORK) + 4 * self._module.graph.size)
        chance, work, lossy = ceiling.attempt(tolerance, budget, most_work)
        if not lossy:
            self.best, self.whole = chance, True
        elif not self.whole:
            self.best = min(self.best[0], chance[0]), max(self.best[1], chance[1])
        return chance[0], max(work, 1)

    def _compare(self, floor: float, budget: Budget) -> None:
        """Go on with the order that closes the gap furthest for its work."""
        orders = self._orders(budget)
        next(orders)
        least, best = math.inf, (self._ceiling, self._work)
        for ceiling in chain([self._ceiling], (self._prepare(order, budget) for order in orders)):
            with suppress(OutOfWork):
                self._attempt(ceiling, 100 * self._tolerance, self._work, budget)  # to estimate effects
                bound, work = self._attempt(ceiling, self._tolerance, self._work, budget)
                if (score := (bound - floor) * math.sqrt(work)) < least:
                    least, best = score, (ceiling, work)
        self._ceiling, self._work = best


def _hard_part(
    modules: Sequence[Module], chances: Sequence[Probability], budget: Budget
) -> tuple[Module, list[Probability]]:
    """The modules that are hard, and those above them, as one; and the chances of its variables."""
    known = dict(enumerate(chances))
    hard = {}
    for leaf, module in enumerate(modules, len(chances)):
        if leaf < len(chances) + len(modules) - 1 and all(inner in known for inner in module.leaves):
            with suppress(OutOfWork, OutOfMemory):
                size = len(module.leaves)
                diagram = solve([Module(tuple(range(size)), module.graph)], size, budget, _EASY_WORK)
                known[leaf] = diagram.chance([known[inner] for inner in module.leaves], budget)
                continue
        hard[leaf] = module
    joined = join(hard)._replace(rankings=modules[-1].rankings)
    return joined, [known[leaf] for leaf in joined.leaves]
