"""The BDDs of a top, module by module."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ftq.budget import Budget
from ftq.engine.bdd.orders import Order, candidates, levels
from ftq.engine.bdd.race import Lane, Terms, race
from ftq.kernel.builder import Builder
from ftq.kernel.forest import Forest
from ftq.logic.circuit import circuit
from ftq.logic.graph import TRUE, variable
from ftq.logic.modules import Module

_TINY = 8  # variables: any order will do


class Truncation(NamedTuple):
    """Only states whose true events weigh at most a module's allowance matter to it. Weights are by leaf."""

    weights: list[int]
    module_cutoffs: list[int]


class Diagram(NamedTuple):
    """A forest, the order of each module's leaves in it, and the work that it took."""

    forest: Forest
    orders: list[list[int]]
    work: int
    truncation: Truncation | None = None

    def chance(self, chances: Sequence[tuple[float, float]], budget: Budget) -> tuple[float, float]:
        """The top's probability and its complement."""
        return self.forest.chances(budget, chances)[-1]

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
    pause: Callable[[], None] = lambda: None,
) -> Diagram:
    """Build every module's BDD. `truncation` gives the events' weights, and gains those of the modules."""
    forest = Forest(budget, events, len(modules))
    orders, work = [], 0
    for module in modules:
        budget.check()
        order, builder = _build(module, forest, truncation, Terms(budget, most_work, pause))
        orders.append([module.leaves[index] for index in order])
        builder.plant(forest, orders[-1])
        work += builder.table.work
        del builder
        if truncation:
            lightest = forest.lightest(budget, truncation.weights)
            truncation.weights.append(int(min(lightest, truncation.module_cutoffs[-1] + 1)))
    return Diagram(forest, orders, work, truncation)


def _build(module: Module, forest: Forest, truncation: Truncation | None, terms: Terms) -> Lane:
    prepare = partial(_builder, module, forest, truncation)
    graph = module.graph
    if graph.variables <= _TINY or len(graph.gates) == 1:
        # Events first and the latest module last: a deep nest of modules then expands in linear time.
        order = sorted(range(graph.variables), key=module.leaves.__getitem__)
        return race(iter([order]), prepare, terms)
    return race(candidates(module, terms.budget), prepare, terms)


def _builder(
    module: Module, forest: Forest, truncation: Truncation | None, order: Order, budget: Budget
) -> Builder:
    level = levels(order)
    inputs = []
    for leaf, place in zip(module.leaves, level, strict=True):
        root = 2 if leaf < forest.events else forest.root(leaf - forest.events)
        inputs.append(root if root <= TRUE else variable(place) | root & 1)
    _, operands, root = circuit(module.graph, budget, level, cases=True)
    if truncation is None:
        return Builder(budget, inputs, operands, root)
    weights = [truncation.weights[module.leaves[index]] for index in order]
    return Builder(budget, inputs, operands, root, weights, truncation.module_cutoffs[forest.modules])
