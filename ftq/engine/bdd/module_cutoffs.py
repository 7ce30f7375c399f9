"""How much of a filter's allowance is left for each module.

A module deep in a tree matters only together with other failures, and those use up part of the allowance.
The less is left, the smaller its truncated BDD, often by orders of magnitude.
"""

from array import array
from collections.abc import Sequence

from ftq.budget import Budget
from ftq.engine.bdd.diagram import Truncation, solve
from ftq.kernel.products import Products
from ftq.kernel.threads import with_deep_stack
from ftq.logic.graph import OR, Graph, substitute, variable
from ftq.logic.modules import Module

_LARGE = 40  # gates: smaller modules are cheap at any allowance


def module_cutoffs(
    modules: Sequence[Module], weights: Sequence[int], allowance: int, budget: Budget, most_work: float
) -> list[int]:
    """For each module, the most that its part of a passing cut set can weigh. `weights` are the events'."""
    events = len(weights)
    # By leaf. As in a forest, a module's leaf is false when no event has occurred.
    at_rest, least, costly = [0] * events, list(weights), [False] * events
    for leaves, graph, _ in modules:
        at_rest.append(substitute(graph, [at_rest[leaf] for leaf in leaves], 0).root)
        parts = [least[leaf] for leaf in leaves]
        least.append(
            min(allowance + 1, sum(parts) if _needs_all(graph, leaves, at_rest) else min(parts or [0]))
        )
        costly.append(len(graph.gates) > _LARGE or any(costly[leaf] for leaf in leaves))
    left = [allowance] * len(costly)
    for own, (leaves, graph, _) in reversed(list(enumerate(modules, events))):
        wanted = [place for place, leaf in enumerate(leaves) if costly[leaf]]
        if wanted:
            literals = [variable(place) | at_rest[leaf] for place, leaf in enumerate(leaves)]
            local = substitute(graph, literals, len(leaves))
            parts = [least[leaf] for leaf in leaves]
            for place, rest in zip(
                wanted, _company(local, parts, left[own], wanted, budget, most_work), strict=True
            ):
                left[leaves[place]] = 0 if rest < 0 else left[own] - rest
    return left[events:]


def _needs_all(graph: Graph, leaves: Sequence[int], at_rest: Sequence[int]) -> bool:
    """Whether the graph is one gate that changes only once all its leaves have."""
    if len(graph.gates) != 1 or graph.gates[0][0] != OR:
        return False
    return all(at_rest[leaves[(literal >> 1) - 1]] ^ literal & 1 for literal in graph.gates[0][1])


def _company(
    graph: Graph, weights: list[int], allowance: int, wanted: Sequence[int], budget: Budget, most_work: float
) -> list[int]:
    """Per wanted variable, the least weight of the others in a minimal set with it; -1 if none passes."""
    size = graph.variables
    diagram = solve(
        [Module(tuple(range(size)), graph)], size, budget, most_work, Truncation([*weights], [allowance])
    )
    places = diagram.places()
    leaf_at = sorted(range(size + 1), key=places.__getitem__)
    padded = [*weights, 0]

    def job(part: Budget) -> list[int]:
        products = Products(part, diagram.forest, places)
        products.weigh([padded[leaf] for leaf in leaf_at])
        family = products.minimal_within(products.functions[0] & ~1, allowance)
        sets = products.finish(family, [leaf for leaf in leaf_at for _ in "+-"], size + 1)
        scale = array("q", padded).tobytes()
        return [sets.part(part, label, True).kth_weight(part, scale, 0, 1) for label in wanted]

    return with_deep_stack(job, budget, 2 * size)
