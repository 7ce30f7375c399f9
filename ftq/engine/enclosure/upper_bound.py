"""An upper bound on a graph's probability, from small BDDs. A lower bound is one on its negation."""

from collections.abc import Sequence
from typing import NamedTuple

from ftq.budget import Budget
from ftq.engine.bdd.orders import Order, levels
from ftq.kernel.overapproximate import Overapproximation
from ftq.logic.circuit import circuit, needed
from ftq.logic.graph import BOTH, NEGATIVE, POSITIVE, Graph, variable

Probability = tuple[float, float]

# Thresholds follow a gate's effect on the top only in part, since that effect is itself an estimate.
_TRUST = 0.7
_LEAST_EFFECT = 1e-60
_SUPPORT_BITS = 2048  # beyond so many variables, neighbours share a bit
_SAFE = 1 + 1e-9  # outweighs all earlier rounding where a subtraction could cancel


class Attempt(NamedTuple):
    chance: Probability  # at least the graph's probability, and at most its complement
    work: int
    lossy: bool


class _Step(NamedTuple):
    a: int
    b: int
    conjunction: bool
    apart: bool  # a and b share no variable


class Ceiling:
    """A graph under one variable order, as ANDs and ORs that all push the root upward."""

    def __init__(self, graph: Graph, chances: Sequence[Probability], order: Order, budget: Budget) -> None:
        level = levels(order)
        ands = circuit(graph, budget, level)
        wanted = needed(ands)
        register = {0: 0, 1: 1}
        for index, place in enumerate(level):
            register[variable(index)], register[variable(index) + 1] = variable(place), variable(place) + 1
        self._signs = [
            POSITIVE * (variable(i) in wanted) | NEGATIVE * (variable(i) + 1 in wanted) for i in order
        ]
        self._inputs = [(0.0, 1.0), (1.0, 0.0), *(c for i in order for c in (chances[i], chances[i][::-1]))]
        self._steps: list[_Step] = []
        self._guess = self._inputs.copy()  # as if the inputs of every gate were independent
        supports = [
            1 << number // 2 * _SUPPORT_BITS // max(_SUPPORT_BITS, len(level))
            for number in range(len(register))
        ]
        for literal in sorted(wanted - register.keys()):
            a, b = (register[operand] for operand in ands.inputs(literal))
            register[literal] = len(supports)
            supports.append(supports[a] | supports[b])
            self._steps.append(_Step(a, b, not literal & 1, not supports[a] & supports[b]))
            self._guess.append(_if_independent(self._guess[a], self._guess[b], not literal & 1))
        self._root = register[ands.root]
        self._latest = self._guess

    def __len__(self) -> int:
        return len(self._steps)

    def attempt(self, tolerance: float, budget: Budget, most_work: int = 1 << 62) -> Attempt:
        """Leave out what moves the root's probability by less than about `tolerance` at a time."""
        thresholds = [tolerance / min(1, max(effect, _LEAST_EFFECT)) ** _TRUST for effect in self._effects()]
        squeeze = Overapproximation(budget, [p for p, _ in self._inputs[2:]], self._signs)
        squeeze.table.limit = most_work
        operands = [operand for step in self._steps for operand in step[:2]]
        found = squeeze.run(operands, [step.conjunction for step in self._steps], thresholds)
        self._latest = self._tightened(found) if squeeze.lossy else self._inputs + found
        return Attempt(self._latest[self._root], squeeze.table.work + len(thresholds), squeeze.lossy)

    def _tightened(self, found: Sequence[Probability]) -> list[Probability]:
        """Each step's bound from its BDD, or from its operands' bounds if that is lower.

        An OR of very many rare terms has no small BDD near it, but their sum is close.
        """
        associated = BOTH not in self._signs  # Harris: then an OR is at most as likely as if independent
        bounds = self._inputs.copy()
        for (a, b, conjunction, apart), (p, q) in zip(self._steps, found, strict=True):
            (pa, qa), (pb, qb) = bounds[a], bounds[b]
            if apart or (associated and not conjunction):
                most, least = _if_independent(bounds[a], bounds[b], conjunction)
            elif conjunction:
                most, least = min(pa, pb), max(qa, qb)
            else:
                most, least = pa + pb, max(qa / _SAFE - pb * _SAFE, qb / _SAFE - pa * _SAFE)
            bounds.append((min(p, most), max(q, least)))
        return bounds

    def _effects(self) -> list[float]:
        """For each step, the chance that a change in it reaches the root, by the last attempt's values."""
        latest, guess, first = self._latest, self._guess, len(self._inputs)
        effects = [0.0] * len(latest)
        effects[self._root] = 1.0
        for node in reversed(range(first, len(latest))):
            a, b, conjunction, _ = self._steps[node - first]
            side = 0 if conjunction else 1
            for one, other in ((a, b), (b, a)):
                given = latest[node][side] / latest[one][side] if latest[one][side] else 0.0
                effects[one] += effects[node] * min(1, max(given, latest[other][side], guess[other][side]))
        return effects[first:]


def _if_independent(a: Probability, b: Probability, conjunction: bool) -> Probability:
    """Each side from its own alone: as bounds, the two need not add up to 1."""
    (pa, qa), (pb, qb) = a, b
    return (pa * pb, qa + (1 - qa) * qb) if conjunction else (pa + (1 - pa) * pb, qa * qb)
