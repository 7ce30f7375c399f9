"""Guaranteed bounds on a top whose BDD does not fit, tightened round by round.

Modules that are easy are solved exactly. The rest is bounded from above twice: as it is, and negated, which
gives the lower bound. Each round lowers the tolerance so as to take about three times the work of the last.

The method is ftq's own. Invariant: each side keeps the best of its finished attempts, and each of those is a
valid bound. So the enclosure never widens, and it holds whenever the work is stopped. It is rounded outward.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from time import monotonic

from ftq.budget import Budget, OutOfMemory, OutOfTime, OutOfWork
from ftq.engine.bdd.diagram import solve
from ftq.engine.bdd.orders import Order, candidates
from ftq.engine.enclosure.upper_bound import Attempt, Pair, UpperBound
from ftq.kernel.threads import in_parallel
from ftq.limits.engine import EASY_WORK, MEMORY_RETRIES, ROUND_OVERRUN, ROUND_SHARE, TRIAL_WORK
from ftq.logic.modules import Module, join
from ftq.numbers import TOLERANCE

_GROWTH = 3.0  # of the work, from round to round
_LEAST_GROWTH = 1.2


class Refinement:
    """The two sides of an enclosure. `bounds` can be read at any time, after an interrupted step too."""

    def __init__(self, modules: Sequence[Module], probabilities: Sequence[Pair], budget: Budget) -> None:
        hard, inputs = _hard_part(modules, probabilities, budget)
        negation = hard._replace(graph=hard.graph._replace(root=hard.graph.root ^ 1))
        self._above, self._below = _Side(hard, inputs, budget), _Side(negation, inputs, budget)
        # Each level of a BDD and each step adds a few roundings, none of which is magnified later.
        self._rounding = 4 * (len(probabilities) + len(modules) + self._above.steps + 2) * 2.0**-53
        self._seconds = 0.0  # that the last round took

    @property
    def value(self) -> float | None:
        """The exact probability, once a side has come through without loss or the two have met."""
        if self._below.exact:
            return self._below.best[1]
        lower, upper = self._below.best[1], self._above.best[0]
        return upper if self._above.exact or upper - lower <= TOLERANCE / 10 * lower else None

    @property
    def bounds(self) -> tuple[float, float]:
        """(lower, upper), widened to cover floating-point rounding."""
        value = self.value
        lower, upper = (self._below.best[1], self._above.best[0]) if value is None else (value, value)
        margin = self._rounding + (0 if value is None else TOLERANCE / 10)
        return lower * (1 - margin), min(1.0, upper * (1 + margin))

    @property
    def improvable(self) -> bool:
        return self.value is None and not (self._above.out_of_memory and self._below.out_of_memory)

    def step(self, budget: Budget) -> None:
        """One round on each side, sized so that it should end within the budget."""
        growth = _GROWTH
        room = ROUND_SHARE * budget.seconds_left / self._seconds if self._seconds else math.inf
        if room < _GROWTH**1.5:  # the last round that fits, so it takes all the time there is
            growth = max(_LEAST_GROWTH, room)
        start, part = monotonic(), budget.within()
        sides = [side for side in (self._above, self._below) if not side.out_of_memory]
        spent = max(side.spent for side in sides)  # they run side by side, so both may take as much
        other = {self._above: self._below, self._below: self._above}
        in_parallel([partial(side.step, growth * spent, other[side].best[1], part) for side in sides], part)
        self._seconds = monotonic() - start
        budget.check()


class _Side:
    """The search for the lowest upper bound on one graph."""

    def __init__(self, module: Module, probabilities: Sequence[Pair], budget: Budget) -> None:
        self.best: Pair = (1.0, 0.0)
        self.exact = False  # `best` is exact
        self._prepare = partial(UpperBound, module.graph, probabilities)
        self._module = module
        self._bounder = self._prepare(next(self._orders(budget)), budget)
        self.steps = len(self._bounder.steps)
        self._compared = False
        self._tolerance, self._work = 1.0, 0  # of the last round that came through
        self._power = 0.0  # the work grows as this power of 1 / tolerance
        self._planned = 0.0  # the work of the last round, whether it came through or not
        self._overran = 0.0  # the tolerance of the last round, if it took too much work
        self._too_fine, self._retries = 0.0, 0  # a tolerance that took too much memory

    @property
    def out_of_memory(self) -> bool:
        return self._retries > MEMORY_RETRIES

    @property
    def spent(self) -> float:
        """The work of the last round, or what was planned for it if it overran."""
        return max(self._planned if self._overran else 0, self._work, 1)

    def step(self, planned: float, lower: float, budget: Budget) -> None:
        """One round at the tolerance that should take `planned` work. `lower` is the other side's bound."""
        self._planned = planned
        stride = (self._planned / max(self._work, 1)) ** (1 / max(self._power, 0.2))
        tolerance = self._tolerance / min(100, stride)
        if tolerance <= (barrier := max(self._too_fine, self._overran)):
            tolerance = math.sqrt(self._tolerance) * math.sqrt(barrier)
        try:
            if self._work > TRIAL_WORK and not self._compared:
                self._compared = True
                self._choose_order(lower, budget)
            work = self._attempt(self._bounder, tolerance, self._planned, budget).work
        except OutOfWork:
            self._overran = tolerance
        except OutOfMemory:
            self._too_fine, self._retries = tolerance, self._retries + 1
        except OutOfTime:
            pass  # the other side may still finish its round
        else:
            if self._work and 0 < tolerance < self._tolerance:
                power = math.log(work / self._work) / math.log(self._tolerance / tolerance)
                self._power = min(1, max(power, self._power / 2))
            self._tolerance, self._work, self._overran = tolerance, work, 0.0

    def _orders(self, budget: Budget) -> Iterator[Order]:
        graph = self._module.graph
        return candidates(self._module, budget) if graph.gates else iter([list(range(graph.variables))])

    def _attempt(self, bounder: UpperBound, tolerance: float, planned: float, budget: Budget) -> Attempt:
        most_work = int(ROUND_OVERRUN * max(planned, _GROWTH * TRIAL_WORK) + 4 * self._module.graph.size)
        bound, work, lossy = bounder.attempt(tolerance, budget, most_work)
        if not lossy:
            self.best, self.exact = bound, True
        elif not self.exact:
            self.best = min(self.best[0], bound[0]), max(self.best[1], bound[1])
        return Attempt(bound, max(work, 1), lossy)

    def _choose_order(self, lower: float, budget: Budget) -> None:
        """Try every variable order, and go on with the one that closes the gap furthest for its work."""
        orders = self._orders(budget)
        next(orders)
        least, best = math.inf, (self._bounder, self._work)
        for bounder in chain([self._bounder], (self._prepare(order, budget) for order in orders)):
            with suppress(OutOfWork):
                self._attempt(bounder, 100 * self._tolerance, self._work, budget)  # to estimate effects
                (upper, _), work, _ = self._attempt(bounder, self._tolerance, self._work, budget)
                if (score := (upper - lower) * math.sqrt(work)) < least:
                    least, best = score, (bounder, work)
        self._bounder, self._work = best


def _hard_part(
    modules: Sequence[Module], probabilities: Sequence[Pair], budget: Budget
) -> tuple[Module, list[Pair]]:
    """Solve the easy modules. Returns the rest as one module, and the probabilities of its variables."""
    known = dict(enumerate(probabilities))
    hard = {}
    for leaf, module in enumerate(modules, len(probabilities)):
        if leaf < len(probabilities) + len(modules) - 1 and all(inner in known for inner in module.leaves):
            with suppress(OutOfWork, OutOfMemory):
                size = len(module.leaves)
                diagram = solve([Module(tuple(range(size)), module.graph)], size, budget, EASY_WORK)
                known[leaf] = diagram.probability([known[inner] for inner in module.leaves], budget)
                continue
        hard[leaf] = module
    joined = join(hard)._replace(rankings=modules[-1].rankings)
    return joined, [known[leaf] for leaf in joined.leaves]
