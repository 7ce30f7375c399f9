"""Loose bounds from one pass over a graph, for when the limits leave room for nothing better."""

from collections.abc import Sequence

from ftq.logic.graph import BOTH, OR, XOR, Graph, polarities

_MARGIN = 1 + 1e-9  # outweighs the rounding of millions of gates

_Range = tuple[float, float]


def first_bounds(graph: Graph, probabilities: Sequence[tuple[float, float]]) -> _Range:
    """(lower, upper) on the graph's probability, by the inequalities of Fréchet, Markov and Harris."""
    associated = BOTH not in polarities(graph)  # each node acts one way only, so Harris's inequality holds
    ranges = [(0.0, 0.0), (1.0, 1.0), *((x, x) for pair in probabilities for x in pair)]  # by literal
    for k, inputs in graph.gates:
        true, false = [ranges[literal] for literal in inputs], [ranges[literal ^ 1] for literal in inputs]
        if k == XOR:
            ranges += [(0.0, _at_least(OR, true, associated)[1]), (0.0, 1.0)]
        else:
            ranges += [_at_least(k, true, associated), _at_least(len(inputs) - k + 1, false, associated)]
    lower, upper = ranges[graph.root]
    return lower / _MARGIN, min(1.0, upper * _MARGIN)


def _at_least(k: int, inputs: Sequence[_Range], associated: bool) -> _Range:
    """Bounds on k or more of the inputs being true."""
    lowers, uppers = (sorted(column, reverse=True) for column in zip(*inputs, strict=True))
    lower = lowers[0] if associated or k == 1 else 0.0
    for bound in lowers[1:k]:
        lower *= bound
    # Of any k inputs, one is not among the k - 1 likeliest.
    return lower, min(1.0, sum(uppers[k - 1 :]), sum(uppers) / k)
