"""Builds the BDDs of a top event, one for each module, and reads its exact probability from them.

BDDs are from Bryant, "Graph-based algorithms for Boolean function manipulation" (1986), and their use for
fault trees from Rauzy, "New algorithms for fault trees analysis" (1993).
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ftq.budget import Budget
from ftq.engine.bdd.orders import Order, candidates, levels
from ftq.engine.bdd.race import Pause, race
from ftq.kernel.builder import Builder
from ftq.kernel.forest import Forest
from ftq.logic.circuit import circuit
from ftq.logic.graph import TRUE, variable
from ftq.logic.modules import Module

_TINY = 8  # variables: any order will do


class Truncation(NamedTuple):
    """Asks for BDDs that are right only in the states that a cut-set filter lets through.

    Each leaf has a weight. Module m's BDD is right where its true leaves weigh at most module_cutoffs[m].
    Such BDDs give the cut sets that pass the filter (see ftq.cutsets.native), but not the top's probability.
    """

    weights: list[int]
    module_cutoffs: list[int]


class Diagram(NamedTuple):
    """A top's BDDs, the order of each module's leaves in them, and the kernel steps that they took."""

    forest: Forest
    orders: list[list[int]]
    work: int
    truncation: Truncation | None = None

    def probability(
        self, probabilities: Sequence[tuple[float, float]], budget: Budget
    ) -> tuple[float, float]:
        """The top's probability and its complement."""
        return self.forest.probabilities(budget, probabilities)[-1]

    def places(self) -> list[int]:
        """Each leaf's place in one order over all modules, where a module's leaves directly follow it."""
        events = self.forest.events
        places = [-1] * (events + len(self.orders))
        waiting, count = [len(places) - 1], 0
        while waiting:
            leaf = waiting.pop()
            places[leaf], count = count, count + 1
            if leaf >= events:
                waiting += reversed(self.orders[leaf - events])
        spare = iter(range(count, len(places)))  # for events that simplifying has removed
        return [next(spare) if place < 0 else place for place in places]


def solve(
    modules: Sequence[Module],
    events: int,
    budget: Budget,
    most_work: float = math.inf,
    truncation: Truncation | None = None,
    pause: Pause = lambda: None,
) -> Diagram:
    """Build every module's BDD. Raises OutOfWork if one module's race passes `most_work`.

    `truncation.weights` comes with the events' weights, and each module's is appended: the least weight of a
    state in which its leaf is true.
    """
    forest = Forest(budget, events, len(modules))
    orders, work = [], 0
    for module in modules:
        budget.check()
        prepare = partial(_builder, module, forest, truncation)
        order, builder = race(_orders(module, budget), prepare, budget, most_work, pause)
        orders.append([module.leaves[index] for index in order])
        builder.copy_to(forest, orders[-1])
        work += builder.table.work
        del builder
        if truncation:
            lightest = forest.min_weight(budget, truncation.weights)
            truncation.weights.append(int(min(lightest, truncation.module_cutoffs[-1] + 1)))
    return Diagram(forest, orders, work, truncation)


def _orders(module: Module, budget: Budget) -> Iterator[Order]:
    graph = module.graph
    if graph.variables <= _TINY or len(graph.gates) == 1:
        # Events first and the latest module last: a deep nest of modules then expands in linear time.
        return iter([sorted(range(graph.variables), key=module.leaves.__getitem__)])
    return candidates(module, budget)


def _builder(
    module: Module, forest: Forest, truncation: Truncation | None, order: Order, budget: Budget
) -> Builder:
    """Start a module's BDD under one order. Inner modules that proved constant enter as constants."""
    level = levels(order)
    inputs = []
    for leaf, place in zip(module.leaves, level, strict=True):
        root = 2 if leaf < forest.events else forest.root(leaf - forest.events)
        inputs.append(root if root <= TRUE else variable(place) | root & 1)
    _, operands, root = circuit(module.graph, budget, level, shannon=True)
    if truncation is None:
        return Builder(budget, inputs, operands, root)
    weights = [truncation.weights[module.leaves[index]] for index in order]
    return Builder(budget, inputs, operands, root, weights, truncation.module_cutoffs[forest.modules])
