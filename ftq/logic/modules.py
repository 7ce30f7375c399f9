"""Splits a graph into modules: parts that share no variable, and so are independent.

A module is solved by itself and is one variable to its parent, which keeps every BDD small. Dutuit and Rauzy,
"A linear-time algorithm to find modules of fault trees" (1996), find the gates that are modules. Here the
graph is taken as undirected, and those gates are its articulation points, found as in Tarjan, "Depth-first
search and linear graph algorithms" (1972). That search also finds the groups of an OR's or an XOR's inputs
that share nothing with the rest, and those become modules too.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from ftq.budget import Budget
from ftq.kernel.articulation import cut_into_modules
from ftq.logic.graph import Graph, GraphBuilder, variable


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
    return [
        Module(leaves, Graph(len(leaves), gates, root)) for leaves, gates, root in cut_into_modules(graph)
    ]


def join(modules: Mapping[int, Module]) -> Module:
    """Several modules as one. They are keyed by their leaf numbers, and the last lies above the others."""
    outer = [leaf for module in modules.values() for leaf in module.leaves if leaf not in modules]
    literals = {leaf: variable(index) for index, leaf in enumerate(outer)}
    builder = GraphBuilder(len(outer))
    for leaf, module in modules.items():
        root = literals[leaf] = builder.copy(module.graph, [literals[inner] for inner in module.leaves])
    return Module(tuple(outer), builder.graph(root))
