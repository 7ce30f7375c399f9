"""A graph as a network of tensors without a negative entry, whose contraction is its probability.

Every gate is first written as ORs. Node n then has two indices, each false or true. Index 2n is its value.
Index 2n + 1 is an OR's *partial result*: in a tensor that holds some of the gate's inputs, whether any of
those is true; in the tensor that holds its output, whether any of the others is. So an OR is split into
two-input gates in whatever way the order of contraction suits, and nothing is ever subtracted.

The formulation by a hidden variable is that of Díez and Galán, "Efficient computation for the noisy MAX"
(2003), whose factors have negative entries and so can cancel digits. Partial results are ftq's own remedy.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ftq.budget import Budget
from ftq.logic.graph import FALSE, OR, TRUE, XOR, Graph, GraphBuilder

Merge = tuple[int, int]  # two tensors to contract. Merge i makes tensor len(network.factors) + i.


class Factor(NamedTuple):
    """A tensor that is given: a variable's probabilities if it has one index, and else a wire.

    A wire is 1 where its two indices are equal, or differ if it is `negated`. It leads from the first to the
    second: from a value into a partial result, or from a finished partial result to the gate's value.
    """

    indices: tuple[int, ...]
    negated: bool = False


class Network(NamedTuple):
    """The factors, and the index that is left open: it is the graph's value, or its negation."""

    factors: Sequence[Factor]
    output: int
    negated: bool


def is_partial(index: int) -> bool:
    return bool(index & 1)


def network_of(graph: Graph, budget: Budget) -> Network:
    """The network of a graph."""
    graph = _only_ors(graph, budget)
    root = graph.root >> 1
    used = {root, *(literal >> 1 for _, inputs in graph.gates for literal in inputs)}
    factors = [Factor((2 * node,)) for node in range(graph.first) if node in used]
    for node, (_, inputs) in enumerate(graph.gates, graph.first):
        factors += (Factor((literal & ~1, 2 * node + 1), bool(literal & 1)) for literal in inputs)
        if node != root:
            factors.append(Factor((2 * node + 1, 2 * node)))
    return Network(factors, 2 * root + (root >= graph.first), bool(graph.root & 1))


class OpenIndices:
    """The indices of each tensor as merges are made: those that also occur outside it, but for `sliced`."""

    def __init__(self, network: Network, sliced: Collection[int] = ()) -> None:
        self.of = [{index: 1 for index in own if index not in sliced} for own, _ in network.factors]
        self._totals = Counter([network.output, *(index for own in self.of for index in own)])

    def merge(self, left: int, right: int) -> int:
        """Add the contraction of two tensors, and return its number."""
        counts = self.of[left].copy()  # of the factors inside that have the index
        for index, count in self.of[right].items():
            counts[index] = counts.get(index, 0) + count
            if counts[index] == self._totals[index]:
                del counts[index]
        self.of.append(counts)
        return len(self.of) - 1


def _only_ors(graph: Graph, budget: Budget) -> Graph:
    """The same function, with each exclusive-or and each vote taking in one input at a time."""
    builder = GraphBuilder(graph.variables)
    any_of, all_of = builder.any_of, builder.all_of
    new = list(range(2 * graph.first))
    for k, inputs in graph.gates:
        literals, result = [new[literal] for literal in inputs], FALSE
        if k == OR:
            result = any_of(literals)
        elif k == XOR:
            for literal in literals:
                result = any_of([all_of([result, literal ^ 1]), all_of([result ^ 1, literal])])
        else:
            at_least = [TRUE] + [FALSE] * k  # of the inputs so far
            for seen, literal in enumerate(literals, 1):
                budget.check()
                for j in range(min(k, seen), max(0, k - 1 - (len(literals) - seen)), -1):
                    at_least[j] = any_of([at_least[j], all_of([literal, at_least[j - 1]])])
            result = at_least[k]
        new += (result, result ^ 1)
    return builder.graph(new[graph.root])
