"""The intrinsic order of states, and which of them FTAIOPT takes (González, sections 3.2, 5 and 6.1).

A layer is the states in which m events occur. (m, k) stands for the layers below m, and those states of
layer m whose events are among the k most probable.
"""

import math
import sys
from collections.abc import Sequence
from itertools import accumulate
from operator import mul, sub
from typing import NamedTuple

from ftq.budget import Budget
from ftq.errors import UsageError
from ftq.kernel.poisson_binomial import poisson_binomial
from ftq.numbers import at_most


def dominates(u: Sequence[int], v: Sequence[int]) -> bool:
    """The criterion of theorem 3.1: from the left, u never has more 1s than v."""
    if len(u) != len(v):
        raise UsageError(f"states of {len(u)} and {len(v)} events cannot be compared.")
    return all(lead >= 0 for lead in accumulate(map(sub, _bits(v), _bits(u))))


def covered(u: Sequence[int]) -> list[tuple[int, ...]]:
    """The states next below u, rising as binary numbers: a last 0 becomes 1, or a 1 moves left onto a 0."""
    state = _bits(u)
    below = [(*state[:-1], 1)] if state[-1:] == (0,) else []
    places = (i for i in range(len(state) - 2, -1, -1) if state[i : i + 2] == (0, 1))
    return below + [(*state[:i], 1, 0, *state[i + 2 :]) for i in places]


def _bits(state: Sequence[int]) -> tuple[int, ...]:
    if not all(bit in (0, 1) for bit in state):
        raise UsageError(f"a state is a sequence of 0s and 1s, such as (0, 1, 1), not {state!r}.")
    return tuple(map(int, state))


class Layer(NamedTuple):
    """`left_out[k]` is the mass of the states that (m, k) does not take."""

    m: int
    left_out: list[float]

    def least_k(self, eps: float) -> int | None:
        """The least k that leaves out at most eps."""
        return next((k for k in range(self.m, len(self.left_out)) if at_most(self.left_out[k], eps)), None)

    def most_left_out(self, k: int) -> float:
        """`left_out[k]` rounded up, past the rounding and the underflow of each event's step."""
        n = len(self.left_out) - 1
        if self.m == n:
            return 0.0
        return min(1.0, self.left_out[k] * (1 + 4 * n * sys.float_info.epsilon) + 4 * n * sys.float_info.min)


def layer(probabilities: Sequence[float], m: int, budget: Budget) -> Layer:
    """Layer m over falling probabilities of at most 1/2. All terms are positive, so nothing cancels."""
    _, one_short, reached = poisson_binomial(budget, probabilities, m)
    # A state with more than m events has a first one too many; a state of the layer has a last one.
    left_out = [math.fsum(map(mul, reached, probabilities))]
    none_later = 1.0
    for p, before in zip(reversed(probabilities), reversed(one_short), strict=True):
        left_out.append(left_out[-1] + before * p * none_later)
        none_later *= 1 - p
    return Layer(m, left_out[::-1])


class Plan(NamedTuple):
    m: int
    k: int
    states: int


def plan(probabilities: Sequence[float], eps: float, budget: Budget) -> Plan:
    """The first (m, k) that leaves out at most eps, and how many states it takes (steps 1 to 7)."""
    n = len(probabilities)
    exactly, _, _ = poisson_binomial(budget, probabilities, n)
    # Rounding may put this guess one layer out, so it errs low and the layers themselves decide.
    m = sum(tail > eps * (1 + 1e-9) for tail in accumulate(reversed(exactly[1:])))
    while (k := layer(probabilities, m, budget).least_k(eps)) is None:
        m += 1
    states, in_layer = math.comb(k, m), 1
    for weight in range(m):
        budget.check()
        states += in_layer
        in_layer = in_layer * (n - weight) // (weight + 1)
    return Plan(m, k, states)


def count_states(probabilities: Sequence[tuple[float, float]], eps: float, budget: Budget) -> int:
    """The states that eps takes, from each event's probability and complement. Certain events add none."""
    if not all(0 <= p <= 1 for p, _ in probabilities):
        raise UsageError("a probability must lie between 0 and 1.")
    try:
        eps = width(eps)
    except ValueError as error:
        raise UsageError(f"{eps!r} is a bad eps: {error}") from None
    return plan(sorted(filter(None, map(min, probabilities)), reverse=True), eps, budget).states


def width(given: str | float) -> float:
    """An EPS. Raises ValueError for what is none."""
    try:
        eps = float(given)
    except ValueError:
        eps = math.nan
    if not 0 < eps < 1:
        raise ValueError("it must be a number above 0 and below 1, such as 1e-6.")
    return eps
