"""One side of an enclosure: the search for the lowest upper bound on a graph, or on its negation.

The work of a round grows as some power of 1 / tolerance. The side measures that power from round to round,
and so chooses the tolerance that should take the work it is given.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain

from ftq.budget import Budget, OutOfMemory, OutOfTime, OutOfWork
from ftq.engine.bdd.diagram import Diagram
from ftq.engine.bdd.orders import Order, candidates
from ftq.engine.enclosure.hard_part import HardPart
from ftq.engine.enclosure.upper_bound import Attempt, ProbabilityBound, UpperBound
from ftq.limits.engine import (
    MEMORY_RETRIES,
    ROUND_OVERRUN,
    ROUND_WORK_PER_STEP,
    SIDE_WORK_PER_STEP,
    TRIAL_WORK,
)
from ftq.logic.modules import Module

GROWTH = 3.0  # of the work, from round to round
STRIDE = 100  # the most that a round divides the tolerance by


def orders_of(module: Module, budget: Budget) -> Iterator[Order]:
    graph = module.graph
    return candidates(module, budget) if graph.gates else iter([list(range(graph.variables))])


class Side:
    """`best` is the lowest bound so far, and `total` all the work done, in kernel steps.

    With `most_nodes`, `diagram` is the BDD that gives `best`, negated back if the side is.
    """

    def __init__(
        self, hard: HardPart, negated: bool, order: Order, most_nodes: float | None, budget: Budget
    ) -> None:
        self.best: ProbabilityBound = (1.0, 0.0)
        self.exact = False  # `best` is exact
        self.diagram: Diagram | None = None
        self.stalled = False  # the last round gained little
        self._outgrown = False  # its BDDs have passed `most_nodes`
        self.too_fine, self.retries = 0.0, 0  # a tolerance that took too much memory
        self._hard, self._negated, self._most_nodes = hard, negated, most_nodes
        graph = hard.module.graph
        self._prepare = partial(UpperBound, graph._replace(root=graph.root ^ negated), hard.probabilities)
        self._bounder = self._prepare(order, budget)
        self.steps = len(self._bounder.steps)
        self.total = SIDE_WORK_PER_STEP * self.steps
        self._compared = False
        self._tolerance, self._work = 1.0, 0  # of the last round that came through
        self._power = 0.0  # the work grows as this power of 1 / tolerance
        self._planned = 0.0  # the work of the last round, whether it came through or not
        self._overran = 0.0  # the tolerance of the last round, if it took too much work

    @property
    def ended(self) -> bool:
        return self._outgrown or self.retries > MEMORY_RETRIES

    @property
    def spent(self) -> float:
        """The work of the last round, or what was planned for it if it overran."""
        return max(self._planned if self._overran else 0, self._work, 1)

    @property
    def next_work(self) -> float:
        """What the next round should take; with a comparison of orders, about ten rounds more."""
        rounds = GROWTH + 10 * self._should_compare()
        return rounds * (self.spent + ROUND_WORK_PER_STEP * self.steps)

    def step(self, planned: float, coarsest: float, lower: float, budget: Budget) -> None:
        """One round at the tolerance that should take `planned` work. `lower` is the other side's bound."""
        self._planned = planned
        stride = (self._planned / max(self._work, 1)) ** (1 / max(self._power, 0.2))
        tolerance = min(self._tolerance / min(STRIDE, stride), coarsest or 1.0)
        if tolerance <= (barrier := max(self.too_fine, self._overran)):
            tolerance = math.sqrt(self._tolerance) * math.sqrt(barrier)
        try:
            if self._should_compare():
                self._compared = True
                self._choose_order(lower, budget)
            _, work = self._attempt(self._bounder, tolerance, self._planned, budget)
        except OutOfWork:
            self._overran = tolerance
        except OutOfMemory:
            self.too_fine, self.retries = tolerance, self.retries + 1
        except OutOfTime:
            pass  # the other side may still finish its round
        else:
            if self._work and 0 < tolerance < self._tolerance:
                power = math.log(work / self._work) / math.log(self._tolerance / tolerance)
                self._power = min(1, max(power, self._power / 2))
            self._tolerance, self._work, self._overran = tolerance, work, 0.0

    def _should_compare(self) -> bool:
        return self.stalled and self._work > TRIAL_WORK and not self._compared

    def _attempt(
        self, bounder: UpperBound, tolerance: float, planned: float, budget: Budget
    ) -> tuple[float, int]:
        """One pass: its upper bound and its work."""
        most_work = int(ROUND_OVERRUN * max(planned, GROWTH * TRIAL_WORK) + 4 * self._hard.module.graph.size)
        self.total += ROUND_WORK_PER_STEP * self.steps + most_work  # which stands if the pass is stopped
        found = bounder.attempt(tolerance, budget, most_work)
        self.total -= most_work - found.work
        if self.exact:
            pass
        elif self._most_nodes is not None:
            self._keep(found, self._most_nodes, budget)
        elif found.lossy:
            self.best = min(self.best[0], found.bound[0]), max(self.best[1], found.bound[1])
        else:
            self.best, self.exact = found.bound, True
        return (found.bound if self._most_nodes is None else found.bdd_bound)[0], max(found.work, 1)

    def _keep(self, found: Attempt, most_nodes: float, budget: Budget) -> None:
        """Keep a pass's BDD, if it is the best so far and small enough."""
        p, q = found.bdd_bound
        if self.diagram and found.lossy and (p > self.best[0] if p < q else q < self.best[1]):
            return
        easy = self._hard.easy
        forest = easy.forest.copy(budget)
        order = found.copy_to(forest, self._negated, self._hard.leaves)
        if self.diagram and found.lossy and forest.size - easy.forest.size > most_nodes:
            self._outgrown = True
        else:
            self.diagram = Diagram(forest, [*easy.orders, order], easy.work + found.work)
            self.best, self.exact = (p, q), not found.lossy

    def _choose_order(self, lower: float, budget: Budget) -> None:
        """Try every variable order, and go on with the one that closes the gap furthest for its work."""
        orders = orders_of(self._hard.module, budget)
        next(orders)
        least, best = math.inf, (self._bounder, self._work)
        for bounder in chain([self._bounder], (self._prepare(order, budget) for order in orders)):
            self.total += SIDE_WORK_PER_STEP * self.steps
            with suppress(OutOfWork):
                self._attempt(bounder, STRIDE * self._tolerance, self._work, budget)  # to estimate effects
                upper, work = self._attempt(bounder, self._tolerance, self._work, budget)
                if (score := (upper - lower) * math.sqrt(work)) < least:
                    least, best = score, (bounder, work)
        self._bounder, self._work = best
