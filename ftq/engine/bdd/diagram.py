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
from ftq.engine.bdd.race import race
from ftq.kernel.builder import Builder
from ftq.kernel.forest import Forest
from ftq.logic.circuit import circuit
from ftq.logic.graph import OR, TRUE, variable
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


class Construction:
    """A diagram that is being built, a module at a time, with room for `capacity` of them.

    `truncation.weights` comes with the events' weights, and each module's is appended: the least weight of a
    state in which its leaf is true.
    """

    def __init__(
        self, events: int, capacity: int, budget: Budget, truncation: Truncation | None = None
    ) -> None:
        self.diagram = Diagram(Forest(budget, events, capacity), [], 0, truncation)
        self._budget = budget

    def add(self, module: Module, most_work: float = math.inf, given: Order | None = None) -> Iterator[int]:
        """Build the next module's BDD, yielding as `race` does. If that fails, nothing is added.

        An order that is `given` is the only one tried.
        """
        budget, (forest, orders, work, truncation) = self._budget, self.diagram
        budget.check()
        if not truncation and (leaves := _add_if_disjunction(module, forest)):
            work += len(leaves)
        else:
            prepare = partial(_builder, module, forest, truncation)
            entrants = iter([given]) if given else _orders(module, budget)
            order, builder = yield from race(entrants, prepare, budget, most_work)
            leaves = [module.leaves[index] for index in order]
            builder.copy_to(forest, leaves)
            work += builder.table.work
            del builder
        orders.append(leaves)
        self.diagram = Diagram(forest, orders, work, truncation)
        if truncation:
            lightest = forest.min_weight(budget, truncation.weights)
            truncation.weights.append(int(min(lightest, truncation.module_cutoffs[-1] + 1)))

    def complete(self, module: Module, most_work: float = math.inf, given: Order | None = None) -> None:
        """As `add`, without a pause."""
        for _ in self.add(module, most_work, given):
            pass


def solve(
    modules: Sequence[Module],
    events: int,
    budget: Budget,
    most_work: float = math.inf,
    truncation: Truncation | None = None,
    places: Sequence[int] = (),
) -> Diagram:
    """Build every module's BDD. Raises OutOfWork if one module's race passes `most_work`.

    `places` may give each event's place in an order that is known to be good, which saves the races.
    """
    construction, places = Construction(events, len(modules), budget, truncation), list(places)
    for module in modules:
        order = None
        if places:
            own = [places[leaf] for leaf in module.leaves]
            order = sorted(range(len(own)), key=own.__getitem__)
            places.append(min(own, default=0))
        construction.complete(module, most_work, order)
    return construction.diagram


def _add_if_disjunction(module: Module, forest: Forest) -> list[int] | None:
    """Most modules are one OR or AND, which needs no race. If this is one, add it, and return its order."""
    leaves, (variables, gates, root), _ = module
    if len(gates) != 1 or gates[0][0] != OR or len(gates[0][1]) != variables:
        return None
    return forest.add_disjunction(leaves, gates[0][1], root & 1)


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
