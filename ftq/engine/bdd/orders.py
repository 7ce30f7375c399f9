"""Heuristics for the order of a BDD's variables, which decides its size.

All try to keep the events of one gate together. Most are depth-first walks that differ in which input they
take next, and FORCE improves on two of them. None is best everywhere, so `race` tries several.
"""

from collections.abc import Callable, Iterator, Sequence

from ftq.budget import Budget
from ftq.kernel.neighbours import neighbours_first, tree_sizes
from ftq.kernel.overlap import OverlapWalk
from ftq.limits.engine import FORCE_ROUNDS, MAX_RERANKED_INPUTS, MAX_SUPPORT_BITS
from ftq.logic.graph import Graph, fan_out
from ftq.logic.modules import Module

Order = list[int]  # variables, from the root of the BDD down

_HUB = 32  # a node with more parents than this is shared too widely to say who is a neighbour
_LARGE = 2000  # variables: with more, only a graph that is strung out between its hubs has a small BDD


def candidates(module: Module, budget: Budget) -> Iterator[Order]:
    """The orders to try for a module, the most promising first. Each is made only when asked for."""
    seen = set()
    for order in _heuristic_orders(module, budget):
        budget.check()
        if (key := tuple(order)) not in seen:
            seen.add(key)
            yield order


def ranked_as_modelled(modules: Sequence[Module], modelled: Graph) -> list[Module]:
    """The modules, able to take orders from the graph as it was before it was simplified.

    Coalescing loses which inputs the modeller grouped together, and often they belong together in the order.
    """
    found: list[list[int]] = []

    def rankings(budget: Budget) -> list[list[int]]:
        if not found and _supports_fit(modelled):
            both = [levels(overlap_first(modelled, budget, by_fraction=way)) for way in (True, False)]
            for places in both:
                for module in modules:
                    places.append(min([places[leaf] for leaf in module.leaves], default=0))
            found[:] = both  # at once, since threads may ask together
        return found

    return [Module(leaves, graph, rankings) for leaves, graph, _ in modules]


def _supports_fit(graph: Graph) -> bool:
    return graph.variables * graph.size <= MAX_SUPPORT_BITS


def _heuristic_orders(module: Module, budget: Budget) -> Iterator[Order]:
    leaves, graph, rankings = module
    sizes = tree_sizes(graph)
    large = graph.variables > _LARGE or not _supports_fit(graph)
    if large or any(len(inputs) > MAX_RERANKED_INPUTS for _, inputs in graph.gates):
        yield (greedy := neighbours_first(graph, sizes, _HUB))
    if _supports_fit(graph):
        yield (greedy := overlap_first(graph, budget, by_fraction=True))
    # This is the least like a greedy walk, and so the likeliest to do well where that does not.
    yield force_order(graph, depth_first(graph, lambda node: -sizes[node]), budget)
    if _supports_fit(graph) and not rankings(budget):
        yield overlap_first(graph, budget, by_fraction=False)
    for places in rankings(budget):
        yield sorted(range(graph.variables), key=[places[leaf] for leaf in leaves].__getitem__)
    counts = fan_out(graph)
    yield depth_first(graph, lambda node: (-counts[node], -sizes[node]))
    yield force_order(graph, greedy, budget)
    yield list(range(graph.variables))  # depth first, as the model was written


def depth_first(graph: Graph, key: Callable[[int], float | tuple[float, float]]) -> Order:
    """Variables as a depth-first walk meets them, taking each gate's inputs by rising key."""
    first, order, seen, waiting = graph.first, [], bytearray(graph.size), [graph.root >> 1]
    while waiting:
        node = waiting.pop()
        if seen[node]:
            continue
        seen[node] = 1
        if node < first:
            order.append(node - 1)
        else:
            waiting += sorted([literal >> 1 for literal in graph.gates[node - first][1]], key=key)[::-1]
    return order


def overlap_first(graph: Graph, budget: Budget, *, by_fraction: bool) -> Order:
    """Depth first, going next to the input with the greatest fraction, or number, of its variables placed."""
    return OverlapWalk(budget, *graph).order(by_fraction, MAX_RERANKED_INPUTS)


def force_order(graph: Graph, start: Order, budget: Budget) -> Order:
    """Improve an order by FORCE (Aloul, Markov and Sakallah, 2003), with each gate and its inputs a group."""
    from ftq.kernel.force import force

    places = [0.0] * graph.first
    for place, index in enumerate(start):
        places[index + 1] = place
    members, ends = [], []
    for node, (_, inputs) in enumerate(graph.gates, graph.first):
        below = [literal >> 1 for literal in inputs]
        places.append(sum(map(places.__getitem__, below)) / len(below))
        members += [node, *below]
        ends.append(len(members))
    places = force(budget, places, members, ends, FORCE_ROUNDS)
    return sorted(range(graph.variables), key=lambda index: places[index + 1])


def levels(order: Order) -> list[int]:
    """Each variable's place in an order."""
    return sorted(range(len(order)), key=order.__getitem__)
