"""The exact probabilities of many functions of the same events, from one BDD.

The functions are joined by a multiplexer: a function of a few more variables, the selectors, that equals
function i when the selectors spell i in binary. That is one graph, so it is simplified and split into modules
once, and each gate's BDD is built once. With the selectors first in the order, the functions are the BDD's
cofactors by them: it is the shared BDD of Minato, Ishiura and Yajima (1990), held under one root.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ftq.budget import Budget, OutOfWork
from ftq.engine.bdd.diagram import Construction, Diagram
from ftq.engine.bdd.orders import Order, candidates, levels, ranked_as_modelled
from ftq.kernel.builder import Builder
from ftq.kernel.cofactors import cofactor_probabilities
from ftq.limits.sharing import FIRST_TRIAL_WORK
from ftq.logic.circuit import circuit
from ftq.logic.from_model import used_part
from ftq.logic.graph import FALSE, TRUE, Graph, GraphBuilder, variable
from ftq.logic.modules import Module, join, split
from ftq.logic.simplify import simplify


class CommonDiagram(NamedTuple):
    """The BDDs of a multiplexer. Its events are the selectors, and then the graph's variables in `used`.

    The selectors come first in the last module's order too. `assignments` has their states for each function.
    """

    diagram: Diagram
    used: Sequence[int]
    assignments: Sequence[Sequence[bool]]

    @property
    def selectors(self) -> int:
        return self.diagram.forest.events - len(self.used)

    def probabilities(self, probabilities: Sequence[tuple[float, float]], budget: Budget) -> list[float]:
        """Each function's probability, from those of all the graph's variables."""
        leaves = [(0.0, 1.0)] * self.selectors + [probabilities[index] for index in self.used]
        return cofactor_probabilities(self.diagram.forest, budget, leaves, self.assignments)


def common_diagram(graph: Graph, roots: Sequence[int], budget: Budget, most_work: int) -> CommonDiagram:
    """One diagram for several literals of a graph. Raises OutOfWork if a BDD passes `most_work`."""
    bits = (len(roots) - 1).bit_length()
    used, multiplexer = used_part(_multiplexer(graph, roots, bits))
    events, selectors = len(used), range(bisect_left(used, bits))
    modules = _with_selectors_in_last(split(simplify(multiplexer, budget)), selectors, events)
    *inner, last = ranked_as_modelled(modules, multiplexer)
    construction = Construction(events, len(modules), budget)
    for module in inner:
        construction.complete(module, most_work)
    forest, below, work, _ = construction.diagram

    edges = [variable(0) if leaf < events else forest.root(leaf - events) for leaf in last.leaves]
    first = [index for index, leaf in enumerate(last.leaves) if leaf in selectors]
    orders = ([*first, *(index for index in order if index not in first)] for order in _orders(last, budget))
    order, builder = _successive_halving(last.graph, edges, orders, budget, most_work)
    leaves = [last.leaves[index] for index in order]
    builder.copy_to(forest, leaves)
    return CommonDiagram(
        Diagram(forest, [*below, leaves], work + builder.table.work),
        [index - bits for index in used[len(selectors) :]],
        [[bool(number >> used[leaf] & 1) for leaf in selectors] for number in range(len(roots))],
    )


def _multiplexer(graph: Graph, roots: Sequence[int], bits: int) -> Graph:
    """The graph that equals roots[i] when variable b is bit b of i. The graph's own come after them."""
    builder = GraphBuilder(bits + graph.variables)
    new = [FALSE, TRUE, *range(variable(bits), variable(bits + graph.variables))]
    for k, inputs in graph.gates:
        literal = builder.gate(k, [new[literal] for literal in inputs])
        new += (literal, literal ^ 1)
    choices = [new[root] for root in roots]
    for selector in map(variable, range(bits)):
        paired = [
            builder.any_of([builder.all_of([selector ^ 1, even]), builder.all_of([selector, odd])])
            for even, odd in zip(choices[::2], choices[1::2], strict=False)
        ]
        choices = paired + choices[2 * len(paired) :]
    return builder.graph(choices[0])


def _with_selectors_in_last(modules: list[Module], selectors: range, events: int) -> list[Module]:
    """The modules, with all that depend on a selector joined in the last. Empty ones keep their places."""
    joined: dict[int, Module] = {}
    for leaf, module in enumerate(modules, events):
        if module is modules[-1] or any(inner in selectors or inner in joined for inner in module.leaves):
            joined[leaf] = module
    empty = Module((), Graph(0, [], FALSE))
    return [*(empty if leaf in joined else m for leaf, m in enumerate(modules[:-1], events)), join(joined)]


def _orders(module: Module, budget: Budget) -> Iterator[Order]:
    return candidates(module, budget) if module.graph.gates else iter([list(range(module.graph.variables))])


def _successive_halving(
    graph: Graph, edges: Sequence[int], orders: Iterator[Order], budget: Budget, most_work: int
) -> tuple[Order, Builder]:
    """Build the BDD under the order that gets furthest: each round doubles the work and halves the orders.

    Unlike the race for a single top it soon settles on one order, since a poor choice costs at most
    `most_work`. Work is counted in kernel steps, so the choice is the same on every machine.

    `edges` are the roots of the leaves' own BDDs. A variable stands for one without its complement bit.
    """

    def start(order: Order) -> tuple[Order, Builder]:
        level = levels(order)
        _, operands, root = circuit(graph, budget, level, shannon=True)
        pairs = zip(edges, level, strict=True)
        inputs = [edge if edge <= TRUE else variable(place) | edge & 1 for edge, place in pairs]
        return order, Builder(budget, inputs, operands, root)

    def finishes(builder: Builder, limit: int) -> bool:
        builder.table.limit = limit
        return builder.advance()

    builds, limit = [start(next(orders))], FIRST_TRIAL_WORK
    if not finishes(builds[0][1], limit):
        builds += map(start, orders)
    while len(builds) > 1:
        for build in builds:
            if finishes(build[1], limit):
                return build
        builds.sort(key=lambda build: -build[1].done / build[1].steps)
        del builds[(len(builds) + 1) // 2 :]
        limit *= 2
    if not finishes(builds[0][1], most_work):
        raise OutOfWork("the tops' common decision diagram is large")
    return builds[0]
