"""Choosing where to pivot: best first, on the part that is most critical to the top.

Everything here is an estimate that only steers. Whichever pivots are taken, the bounds hold.
"""

from collections.abc import Mapping, Sequence

from ftq.budget import Budget
from ftq.limits.quantifiers import PIVOT_FROM_EXPECTED, PIVOT_FROM_INPUTS, PIVOT_WIDTH, PIVOT_WORK, PIVOTS
from ftq.logic.graph import BOTH, Graph
from ftq.quantifiers.modular.decomposition import Decomposition, Part, Pivot, span_of, spans_of
from ftq.quantifiers.modular.influence import influences, slope
from ftq.quantifiers.modular.spans import Pair, Span

_LINEAR_UP_TO, _TWO_WAY_COST = 1000, 2  # a part's size; and a factor
_NODES_PER_WORK = 20  # for finding the criticalities anew


def refine(tree: Decomposition, budget: Budget) -> None:
    """Pivot on the parts and on their branches, until those left matter little or the work is used up."""
    small = {node for node, module in tree.nodes.items() if _suits_the_methods(spans_of(module, tree.rough))}
    work = 0.0
    for _ in range(PIVOTS):
        critical = {node: own for node, own in criticalities(tree).items() if node not in small}
        if sum(critical.values()) <= PIVOT_WIDTH * span_of(tree.root, tree.rough).low[0]:
            return
        node = max(critical, key=critical.__getitem__)
        part = tree.nodes[node]
        assert isinstance(part, Part)
        work += _cost(part) + len(tree.nodes) / _NODES_PER_WORK
        if work > PIVOT_WORK:
            return
        estimates = [span.middle for span in spans_of(part, tree.rough)]
        tree.pivot(node, _best_pivot(part.graph, estimates, budget), budget)


def _suits_the_methods(inputs: Sequence[Span]) -> bool:
    """Whether a module has few inputs, which seldom occur together. Its products then overlap little."""
    return len(inputs) < PIVOT_FROM_INPUTS and sum(span.middle[0] for span in inputs) < PIVOT_FROM_EXPECTED


def _cost(part: Part) -> float:
    """The work that a pivot adds for the methods. Products take more than linear time, and negations more."""
    return part.size * max(1.0, part.size / _LINEAR_UP_TO) * (_TWO_WAY_COST if BOTH in part.signs else 1)


def criticalities(tree: Decomposition) -> Mapping[int, float]:
    """For each part, its upper bound times its Birnbaum importance: the most width that it gives the top."""
    weights = {tree.root >> 1: 1.0}
    found = {}
    for node in reversed(tree.bottom_up()):
        module, own = tree.nodes[node], tree.rough[node]
        inputs = [span.middle for span in spans_of(module, tree.rough)]
        slopes = [slope(own.middle, pair) for pair in inputs]
        if isinstance(module, Pivot):
            slopes = [abs(inputs[1][0] - inputs[2][0]), *inputs[0]]
        elif isinstance(module, Part):
            found[node] = weights[node] * own.high[0]
        elif module.negated:
            slopes = [slope(own.middle[::-1], pair) for pair in inputs]
        for literal, step in zip(module.inputs, slopes, strict=True):
            weights[literal >> 1] = weights.get(literal >> 1, 0.0) + weights[node] * step
    return found


def _best_pivot(graph: Graph, probabilities: Sequence[Pair], budget: Budget) -> int:
    """The repeated variable that gives its paths to the root the most covariance."""
    found = zip(influences(graph, probabilities, budget), probabilities, strict=True)
    scores = [(own.repeated, p * q * own.overlap) for own, (p, q) in found]
    return scores.index(max(scores))
