"""A quick search for proof that a function is not monotone: a state in which it holds, and one with more
events in which it does not.

Events are added at random until all have occurred, and the graph is evaluated on the way. So a finding is
certain, and to find nothing proves nothing. Each bit of an integer is one trial. Some trials start with no
event. Others start from a guess at a state in which the root holds, made by tracing that wish back to the
events as test generation for circuits does, but with no regard for conflicts.
"""

from collections.abc import Sequence
from functools import reduce
from operator import and_, or_, xor
from random import Random

from ftq.budget import Budget
from ftq.limits.engine import MONOTONICITY_GUESSES, MONOTONICITY_TRIALS
from ftq.logic.graph import OR, XOR, Graph

_HALVINGS = (6, 5, 4, 3, 2, 1, 0, None)  # each stage adds an event with probability 2^-this


def refute_monotonicity(graph: Graph, roots: Sequence[int], budget: Budget) -> list[bool]:
    """For each of these literals of the graph, whether it was shown not to be monotone."""
    random, width = Random(0), MONOTONICITY_TRIALS + MONOTONICITY_GUESSES * len(roots)
    own = [((1 << MONOTONICITY_GUESSES) - 1) << MONOTONICITY_GUESSES * i for i in range(len(roots))]
    states, everywhere = _guess(graph, roots, own, random, budget), (1 << width) - 1
    held, refuted = [0] * len(roots), [False] * len(roots)
    for halvings in _HALVINGS:
        budget.check()
        values = _evaluate(graph, states, everywhere, budget)
        for i, root in enumerate(roots):
            refuted[i], held[i] = refuted[i] or bool(held[i] & values[root ^ 1]), values[root]
        if all(refuted) or halvings is None:
            break
        added = reduce(and_, map(random.getrandbits, [width + graph.variables] * halvings), -1)
        for index in range(graph.variables):  # shifted, so that within a trial the events are independent
            states[index] |= added >> index & everywhere
    return refuted


def _guess(
    graph: Graph, roots: Sequence[int], own: Sequence[int], random: Random, budget: Budget
) -> list[int]:
    """For each variable, the guesses in which it is true. Root i is wanted true in the guesses `own[i]`."""
    wanted = [0] * (2 * graph.size)
    for root, guesses in zip(roots, own, strict=True):
        wanted[root] |= guesses
    for literal in reversed(range(2 * graph.first, 2 * graph.size)):
        if not (guesses := wanted[literal]):
            continue
        budget.check()
        k, inputs = graph.gates[(literal >> 1) - graph.first]
        if k != XOR and literal & 1:
            k, inputs = len(inputs) - k + 1, tuple(inner ^ 1 for inner in inputs)
        needed, place = max(k, 1), random.randrange(len(inputs))
        while guesses:  # half of those left take the next `needed` inputs
            share = guesses if needed == len(inputs) else guesses & random.getrandbits(guesses.bit_length())
            for step in range(needed):
                wanted[inputs[(place + step) % len(inputs)]] |= share
            guesses, place = guesses ^ share, place + 1
    return wanted[2 : 2 * graph.first : 2]


def _evaluate(graph: Graph, states: Sequence[int], everywhere: int, budget: Budget) -> list[int]:
    """For each literal, the trials in which it is true."""
    values = [0, everywhere]
    for state in states:
        values += (state, state ^ everywhere)
    for k, inputs in graph.gates:
        if k in (OR, XOR):
            value = reduce(or_ if k == OR else xor, map(values.__getitem__, inputs))
        else:
            at_least = [everywhere] + [0] * k
            for literal in inputs:
                budget.check()
                for j in range(k, 0, -1):
                    at_least[j] |= at_least[j - 1] & values[literal]
            value = at_least[k]
        values += (value, value ^ everywhere)
    return values
