"""The cut-off that applies inside each module.

A module's cut set reaches the top only together with other failures. If those have probability at most 1e-6
and the top's cut-off is 1e-10, the module needs only its sets of 1e-4 and above. Its truncated BDD is then
smaller, often by orders of magnitude.

Cut-offs are whole weights here, which add where probabilities multiply. The method is ftq's own. Invariant:
the weight that is charged for the other failures never exceeds that of the rest of any minimal cut set
through the module. So a module's cut-off is never too tight, and no set that passes the filter is lost.
"""

from array import array
from collections.abc import Sequence

from ftq.budget import Budget
from ftq.engine.bdd.diagram import Truncation, solve
from ftq.kernel.products import Products
from ftq.kernel.threads import with_deep_stack
from ftq.limits.engine import SMALL_MODULE_GATES
from ftq.logic.graph import OR, Graph, substitute, variable
from ftq.logic.modules import Module


def module_cutoffs(
    modules: Sequence[Module], weights: Sequence[int], max_weight: int, budget: Budget, most_work: float
) -> list[int]:
    """For each module, the most that its part of a passing cut set can weigh. `weights` are the events'."""
    events = len(weights)
    # By leaf: its value when no event has occurred; a lower bound on the weight that changes that value;
    # and whether a large module lies at or under it.
    nominal, least, large = [0] * events, list(weights), [False] * events
    for leaves, graph, _ in modules:
        nominal.append(substitute(graph, [nominal[leaf] for leaf in leaves], 0).root)
        parts = [least[leaf] for leaf in leaves]
        weight = sum(parts) if _is_conjunction(graph, leaves, nominal) else min(parts, default=0)
        least.append(min(max_weight + 1, weight))
        large.append(len(graph.gates) > SMALL_MODULE_GATES or any(large[leaf] for leaf in leaves))
    cutoffs = [max_weight] * len(large)
    for own, (leaves, graph, _) in reversed(list(enumerate(modules, events))):
        if wanted := [place for place, leaf in enumerate(leaves) if large[leaf]]:
            literals = [variable(place) | nominal[leaf] for place, leaf in enumerate(leaves)]
            local = substitute(graph, literals, len(leaves))
            parts = [least[leaf] for leaf in leaves]
            others = _weights_of_others(local, parts, cutoffs[own], wanted, budget, most_work)
            for place, rest in zip(wanted, others, strict=True):
                cutoffs[leaves[place]] = 0 if rest < 0 else cutoffs[own] - rest
    return cutoffs[events:]


def _is_conjunction(graph: Graph, leaves: Sequence[int], nominal: Sequence[int]) -> bool:
    """Whether the graph is one gate that changes only once all its leaves have."""
    if len(graph.gates) != 1 or graph.gates[0][0] != OR:
        return False
    return all(nominal[leaves[(literal >> 1) - 1]] ^ literal & 1 for literal in graph.gates[0][1])


def _weights_of_others(
    graph: Graph, weights: list[int], max_weight: int, wanted: Sequence[int], budget: Budget, most_work: float
) -> list[int]:
    """Per wanted variable, the least weight of the others in a minimal set with it; -1 if none passes."""
    size = graph.variables
    diagram = solve(
        [Module(tuple(range(size)), graph)], size, budget, most_work, Truncation([*weights], [max_weight])
    )
    places = diagram.places()
    leaf_at = sorted(range(size + 1), key=places.__getitem__)
    padded = [*weights, 0]

    def job(part: Budget) -> list[int]:
        products = Products(part, diagram.forest, places)
        products.set_weights([padded[leaf] for leaf in leaf_at])
        family = products.minimal_within(products.functions[0] & ~1, max_weight)
        sets = products.finish(family, [leaf for leaf in leaf_at for _ in "+-"], size + 1)
        scale = array("q", padded).tobytes()
        return [sets.subset(part, label, True).kth_weight(part, scale, 0, 1) for label in wanted]

    return with_deep_stack(job, budget, 2 * size)
