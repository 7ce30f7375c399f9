"""Splits a graph into modules: parts that share no variable, and so are independent.

A module is solved by itself and is one variable to its parent, which keeps every BDD small. Dutuit and Rauzy,
"A linear-time algorithm to find modules of fault trees" (1996), find the gates that are modules. Here the
graph is taken as undirected, and those gates are its articulation points, found as in Tarjan, "Depth-first
search and linear graph algorithms" (1972). That search also finds the groups of an OR's or an XOR's inputs
that share nothing with the rest, and those become modules too.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from ftq.budget import Budget
from ftq.logic.graph import OR, XOR, Gate, Graph, GraphBuilder, variable


class Module(NamedTuple):
    """A graph whose variable i is leaves[i]: an event's index, or the number of events plus a module's.

    `rankings` returns lists that are worth trying as variable orders. Each gives every leaf of the top a
    place.
    """

    leaves: tuple[int, ...]
    graph: Graph
    rankings: Callable[[Budget], Iterable[Sequence[int]]] = lambda _: ()


def split(graph: Graph) -> list[Module]:
    """The modules of a graph, each after those that it uses. The last is the root's."""
    first, discovered, separable = graph.first, *_separable_spans(graph)
    gates = list(graph.gates)
    leaf = {node: node - 1 for node in range(1, first)}
    modules: list[Module] = []

    def add_module(literal: int) -> None:
        modules.append(_extract(literal, gates, first, leaf))
        leaf[literal >> 1] = graph.variables + len(modules) - 1

    def group_module(k: int, inputs: list[int]) -> int:
        if len(inputs) == 1:
            return inputs[0]
        gates.append((k, tuple(inputs)))
        add_module(2 * (first + len(gates) - 1))
        return 2 * (first + len(gates) - 1)

    for node, (k, inputs) in enumerate(graph.gates, first):
        spans = separable.get(node)
        if not spans:
            continue
        private: dict[int, list[int]] = {}
        shared = []
        for literal in inputs:
            place = bisect_right(spans, discovered[literal >> 1])
            if place & 1:
                private.setdefault(place, []).append(literal)
            else:
                shared.append(literal)
        if k in (OR, XOR) and (shared or len(private) > 1):
            parts = [group_module(k, group) for group in private.values()]
            gates[node - first] = (k, (group_module(k, parts), *shared) if shared else tuple(parts))
        if not shared and node != graph.root >> 1:
            add_module(2 * node)
    add_module(graph.root)
    return modules


def join(modules: Mapping[int, Module]) -> Module:
    """Several modules as one. They are keyed by their leaf numbers, and the last lies above the others."""
    outer = [leaf for module in modules.values() for leaf in module.leaves if leaf not in modules]
    literals = {leaf: variable(index) for index, leaf in enumerate(outer)}
    builder = GraphBuilder(len(outer))
    for leaf, module in modules.items():
        root = literals[leaf] = builder.copy(module.graph, [literals[inner] for inner in module.leaves])
    return Module(tuple(outer), builder.graph(root))


def _separable_spans(graph: Graph) -> tuple[list[int], dict[int, list[int]]]:
    """Tarjan's search: each node's discovery time, and the parts that each gate's removal cuts off.

    A part is a span of discovery times. A gate's spans are listed flat: start, end, start, end.
    """
    neighbours: list[list[int]] = [[] for _ in range(graph.size)]
    for node, (_, inputs) in enumerate(graph.gates, graph.first):
        for literal in inputs:
            neighbours[node].append(literal >> 1)
            neighbours[literal >> 1].append(node)
    discovered, lowest = [0] * graph.size, [0] * graph.size
    separable: dict[int, list[int]] = {}
    root = graph.root >> 1
    clock = discovered[root] = lowest[root] = 1
    path = [(root, iter(neighbours[root]))]
    while True:
        node, others = path[-1]
        for other in others:
            if not discovered[other]:
                clock += 1
                discovered[other] = lowest[other] = clock
                path.append((other, iter(neighbours[other])))
                break
            if discovered[other] < lowest[node]:
                lowest[node] = discovered[other]
        else:
            path.pop()
            if not path:
                return discovered, separable
            above = path[-1][0]
            if lowest[node] >= discovered[above]:
                separable.setdefault(above, []).extend((discovered[node], clock + 1))
            elif lowest[node] < lowest[above]:
                lowest[above] = lowest[node]


def _extract(root: int, gates: list[Gate], first: int, leaf: dict[int, int]) -> Module:
    """The part of the graph from `root` down to the leaves, numbered afresh in depth-first order."""
    leaves: list[int] = []
    inner: list[int] = []
    new = {0: 0}
    path = [(0, iter((root,)))]
    while path:
        for literal in path[-1][1]:
            node = literal >> 1
            if node in new:
                continue
            new[node] = variable(len(leaves))
            if node in leaf:
                leaves.append(leaf[node])
            else:
                path.append((node, iter(gates[node - first][1])))
                break
        else:
            inner.append(path.pop()[0])
    own: list[Gate] = []
    for node in inner[:-1]:
        new[node] = variable(len(leaves) + len(own))
        k, inputs = gates[node - first]
        own.append((k, tuple([new[literal >> 1] | (literal & 1) for literal in inputs])))
    return Module(tuple(leaves), Graph(len(leaves), own, new[root >> 1] | (root & 1)))
