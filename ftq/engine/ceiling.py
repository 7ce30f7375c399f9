"""An upper bound on a graph's probability, from small BDDs. A lower bound is one on its negation."""

from collections.abc import Sequence
from typing import NamedTuple

from ftq.budget import Budget
from ftq.engine.orders import Order, levels
from ftq.kernel.squeeze import Squeeze
from ftq.logic.circuit import circuit, needed
from ftq.logic.graph import NEGATIVE, POSITIVE, Graph, variable

Chance = tuple[float, float]

# Thresholds follow a gate's effect on the top only in part, since that effect is itself an estimate.
_TRUST = 0.7
_LEAST_EFFECT = 1e-60


class Attempt(NamedTuple):
    chance: Chance  # of the BDD above the graph
    work: int
    lossy: bool


class Ceiling:
    """A graph under one variable order, as ANDs and ORs that all push the root upward."""

    def __init__(self, graph: Graph, chances: Sequence[Chance], order: Order, budget: Budget) -> None:
        level = levels(order)
        steps = circuit(graph, budget, level)
        wanted = needed(steps)
        register = {0: 0, 1: 1}
        for index, place in enumerate(level):
            register[variable(index)], register[variable(index) + 1] = variable(place), variable(place) + 1
        self._first = len(register)
        self._signs = [
            POSITIVE * (variable(i) in wanted) | NEGATIVE * (variable(i) + 1 in wanted) for i in order
        ]
        self._chances = [p for index in order for p in chances[index]]
        self._operands: list[int] = []
        self._conjunctions: list[bool] = []
        # As if the inputs of every gate were independent.
        self._guess = [(0.0, 1.0), (1.0, 0.0), *(c for i in order for c in (chances[i], chances[i][::-1]))]
        for literal in sorted(wanted):
            if literal >= self._first:
                a, b = (register[operand] for operand in steps.inputs(literal))
                register[literal] = len(self._guess)
                self._operands += a, b
                self._conjunctions.append(not literal & 1)
                (pa, qa), (pb, qb) = self._guess[a], self._guess[b]
                self._guess.append((pa + qa * pb, qa * qb) if literal & 1 else (pa * pb, qa + pa * qb))
        self._root = register[steps.root]
        self._latest = self._guess

    def attempt(self, tolerance: float, budget: Budget, most_work: int = 1 << 62) -> Attempt:
        """Leave out what moves the root's probability by less than about `tolerance` at a time."""
        thresholds = [tolerance / min(1, max(effect, _LEAST_EFFECT)) ** _TRUST for effect in self._effects()]
        squeeze = Squeeze(budget, self._chances, self._signs)
        squeeze.table.limit = most_work
        self._latest = self._guess[: self._first] + squeeze.run(
            self._operands, self._conjunctions, thresholds
        )
        return Attempt(self._latest[self._root], squeeze.table.work + len(thresholds), squeeze.lossy)

    def _effects(self) -> list[float]:
        """For each step, the chance that a change in it reaches the root, by the last attempt's values."""
        latest, guess = self._latest, self._guess
        effects = [0.0] * len(latest)
        effects[self._root] = 1.0
        for step in reversed(range(len(self._conjunctions))):
            node, side = self._first + step, 0 if self._conjunctions[step] else 1
            a, b = self._operands[2 * step : 2 * step + 2]
            for one, other in ((a, b), (b, a)):
                given = latest[node][side] / latest[one][side] if latest[one][side] else 0.0
                effects[one] += effects[node] * min(1, max(given, latest[other][side], guess[other][side]))
        return effects[self._first :]
