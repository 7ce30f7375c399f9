"""Bounds from the most probable states, as in FTAIOPT, but without those that a decided one implies.

In a coherent tree, every state that adds events to a failing one fails too. So its whole mass is counted at
once, and the work goes to the states that are still in doubt. `ftq.kernel.implied` does so for any tree.
States are taken by their own probability, not layer by layer, which suits events of unequal probabilities.
"""

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from ftq.budget import Budget, OutOfTime
from ftq.kernel.implied import Walk
from ftq.logic.circuit import circuit
from ftq.logic.graph import NEGATIVE, Graph, polarities, variable
from ftq.quantifiers.modular.spans import Pair

_STEP = 8  # each walk goes down to states so many times less probable than the last one's


class Reached(NamedTuple):
    """Bounds on a probability, and how many states were evaluated for them."""

    lower: float
    upper: float
    states: int
    close_enough: bool


def most_probable_states(
    graph: Graph, probabilities: Sequence[Pair], aim: Callable[[float], float], work: float, budget: Budget
) -> Reached:
    """Walk ever further, until the width is at most `aim(lower)`, or the work or the time is used up."""
    walk = _compiled(graph, probabilities, budget)
    rounding = 4 * len(probabilities) * sys.float_info.epsilon
    lower, upper, least, spent = 0.0, 1.0, 1.0, 0
    with suppress(OutOfTime):
        while True:
            before = walk.work
            failing, left_out = walk.masses(budget, least, int(work))
            lower = max(lower, failing * (1 - rounding))
            upper = min(upper, (failing + left_out) * (1 + rounding))
            if left_out <= aim(failing):
                return Reached(lower, upper, walk.states, True)
            growth, spent = (walk.work - before) / max(1, spent), walk.work - before
            # A walk that is cut short adds little, so the last one takes a step that it can finish.
            room = (work - walk.work) / spent
            if room < 1.5 or not least:
                break
            least = min(least, left_out) / (_STEP if room > growth else 2)
    return Reached(lower, upper, walk.states, False)


def _compiled(graph: Graph, probabilities: Sequence[Pair], budget: Budget) -> Walk:
    """The events by falling probability. Those above 1/2 are complemented, unless that spoils coherence."""
    negations = any(sign & NEGATIVE for sign in polarities(graph)[1 : graph.first])
    flipped = [negations and p > q for p, q in probabilities]
    pairs = [pair[::-1] if flip else pair for pair, flip in zip(probabilities, flipped, strict=True)]
    order = sorted(range(len(pairs)), key=lambda event: -pairs[event][0])
    literals = [0] * len(pairs)
    for rank, event in enumerate(order):
        literals[event] = variable(rank) + flipped[event]
    p, q = ([pairs[event][side] for event in order] for side in (0, 1))
    return Walk(budget, circuit(graph, budget), literals, p, q)
