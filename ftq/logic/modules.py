"""Splitting a graph into modules: parts that share no variable, and so are independent.

Taken as undirected, a graph falls apart at a module's gate. Tarjan's search for such points also finds
groups of an OR's or an XOR's inputs that share nothing with the rest, and those become modules too.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from ftq.logic.graph import OR, XOR, Gate, Graph, GraphBuilder, variable


class Module(NamedTuple):
    """A graph whose variable i is leaves[i]: an event's index, or the number of events plus a module's.

    `rankings` yields, when called, places for all leaves that are worth trying as variable orders.
    """

    leaves: tuple[int, ...]
    graph: Graph
    rankings: Callable[[], Iterable[Sequence[int]]] = tuple


def split(graph: Graph) -> list[Module]:
    """The modules of a graph, each after those that it uses. The last is the root's."""
    first, found, islands = graph.first, *_islands(graph)
    gates = list(graph.gates)
    leaf = {node: node - 1 for node in range(1, first)}
    modules: list[Module] = []

    def close(literal: int) -> None:
        modules.append(_module(literal, gates, first, leaf))
        leaf[literal >> 1] = graph.variables + len(modules) - 1

    def gather(k: int, inputs: list[int]) -> int:
        if len(inputs) == 1:
            return inputs[0]
        gates.append((k, tuple(inputs)))
        close(2 * (first + len(gates) - 1))
        return 2 * (first + len(gates) - 1)

    for node, (k, inputs) in enumerate(graph.gates, first):
        spans = islands.get(node)
        if not spans:
            continue
        private: dict[int, list[int]] = {}
        shared = []
        for literal in inputs:
            place = bisect_right(spans, found[literal >> 1])
            if place & 1:
                private.setdefault(place, []).append(literal)
            else:
                shared.append(literal)
        if k in (OR, XOR) and (shared or len(private) > 1):
            parts = [gather(k, group) for group in private.values()]
            gates[node - first] = (k, (gather(k, parts), *shared) if shared else tuple(parts))
        if not shared and node != graph.root >> 1:
            close(2 * node)
    close(graph.root)
    return modules


def join(modules: Mapping[int, Module]) -> Module:
    """Modules, by their own leaves and ending with the one above all others, as a single module."""
    outer = [leaf for module in modules.values() for leaf in module.leaves if leaf not in modules]
    literals = {leaf: variable(index) for index, leaf in enumerate(outer)}
    wiring = GraphBuilder(len(outer))
    for leaf, module in modules.items():
        root = literals[leaf] = wiring.copy(module.graph, [literals[inner] for inner in module.leaves])
    return Module(tuple(outer), wiring.graph(root))


def _islands(graph: Graph) -> tuple[list[int], dict[int, list[int]]]:
    """When the search found each node, and for each gate the spans of those times that hang on it alone.

    The spans are flat: start, end, start, end.
    """
    neighbours: list[list[int]] = [[] for _ in range(graph.size)]
    for node, (_, inputs) in enumerate(graph.gates, graph.first):
        for literal in inputs:
            neighbours[node].append(literal >> 1)
            neighbours[literal >> 1].append(node)
    found, lowest = [0] * graph.size, [0] * graph.size
    islands: dict[int, list[int]] = {}
    root = graph.root >> 1
    clock = found[root] = lowest[root] = 1
    path = [(root, iter(neighbours[root]))]
    while True:
        node, others = path[-1]
        for other in others:
            if not found[other]:
                clock += 1
                found[other] = lowest[other] = clock
                path.append((other, iter(neighbours[other])))
                break
            if found[other] < lowest[node]:
                lowest[node] = found[other]
        else:
            path.pop()
            if not path:
                return found, islands
            above = path[-1][0]
            if lowest[node] >= found[above]:
                islands.setdefault(above, []).extend((found[node], clock + 1))
            elif lowest[node] < lowest[above]:
                lowest[above] = lowest[node]


def _module(root: int, gates: list[Gate], first: int, leaf: dict[int, int]) -> Module:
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
