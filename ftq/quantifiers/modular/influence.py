"""Rough estimates of how much each input of a module matters. They only steer, and no bound rests on them."""

from collections.abc import Sequence
from typing import NamedTuple

from ftq.budget import Budget
from ftq.logic.graph import XOR, Graph
from ftq.quantifiers.modular.spans import Pair, gate_probability


class Influence(NamedTuple):
    """A variable's paths to the root, each weighted by the product of the slopes along it."""

    repeated: bool  # it has several
    total: float  # of their weights: about its Birnbaum importance
    overlap: float  # the sum, over pairs of them, of the product of their weights


def slope(output: Pair, given: Pair) -> float:
    """The most that a monotone function's probability can grow with an input's. For an OR it is exact."""
    (p, q), (input_p, input_q) = output, given
    return min(p / input_p if p < input_p else 1.0, q / input_q if q < input_q else 1.0)


def influences(graph: Graph, probabilities: Sequence[Pair], budget: Budget) -> list[Influence]:
    """Each variable's, as if every gate's inputs were independent."""
    values = [(0.0, 1.0), (1.0, 0.0)]  # by literal
    for pair in probabilities:
        values += (pair, pair[::-1])
    for k, inputs in graph.gates:
        pair = gate_probability(k, [values[literal] for literal in inputs], budget)
        values += (pair, pair[::-1])
    paths, total, squares = ([0.0] * graph.size for _ in range(3))
    paths[graph.root >> 1] = total[graph.root >> 1] = squares[graph.root >> 1] = 1.0
    for node in range(graph.size - 1, graph.variables, -1):
        k, inputs = graph.gates[node - graph.first]
        own_paths, own_total, own_squares = (min(sums[node], 1e100) for sums in (paths, total, squares))
        for literal in inputs:
            step = 1.0 if k == XOR else slope(values[2 * node], values[literal])
            paths[literal >> 1] += own_paths
            total[literal >> 1] += own_total * step
            squares[literal >> 1] += own_squares * step * step
    return [Influence(paths[i] > 1, total[i], total[i] ** 2 - squares[i]) for i in range(1, graph.first)]
