"""An upper bound on a graph's probability, from small BDDs. For a lower bound, bound the negation.

A step is an AND or an OR of two inputs. Negations are pushed down to the variables, so the root is monotone
in each step, and to over-approximate the steps over-approximates the root. ftq.kernel.overapproximate does
that, and says why it is safe. This module chooses each step's threshold: coarse where the step has little
effect on the root. The effects are estimates, and decide only how tight the bound is.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar, cast

from ftq.budget import Budget
from ftq.engine.bdd.orders import Order, levels
from ftq.kernel.forest import Forest
from ftq.kernel.overapproximate import Overapproximation
from ftq.logic.circuit import circuit, reachable_literals
from ftq.logic.graph import BOTH, NEGATIVE, POSITIVE, TRUE, Graph, variable

N = TypeVar("N")  # a number, or an array of them
ProbabilityBound = tuple[float, float]  # an upper bound on P, and a lower bound on 1 - P

# Thresholds follow a gate's effect on the top only in part, since that effect is itself an estimate.
_DAMPING = 0.7
_LEAST_EFFECT = 1e-60
_SUPPORT_BITS = 2048  # beyond so many variables, neighbours share a bit
_MARGIN = 1 + 1e-9  # outweighs all earlier rounding where a subtraction could cancel


class Attempt(NamedTuple):
    """The outcome of one pass at one tolerance."""

    bound: ProbabilityBound
    work: int
    lossy: bool  # if not, the bound is the exact value
    bdd_bound: ProbabilityBound  # the probability of the BDD itself, which `bound` may improve on
    copy_to: Callable[[Forest, bool, Sequence[int]], list[int]]  # see UpperBound.attempt


class _Step(NamedTuple):
    """The AND or the OR of two earlier registers."""

    a: int
    b: int
    conjunction: bool
    independent: bool  # a and b share no variable


class UpperBound:
    """A graph under one variable order, ready to be bounded. Each attempt guides the next's thresholds."""

    def __init__(
        self, graph: Graph, probabilities: Sequence[ProbabilityBound], order: Order, budget: Budget
    ) -> None:
        self._order, level = order, levels(order)
        ands = circuit(graph, budget, level)
        wanted = reachable_literals(ands)
        register = {0: 0, 1: 1}
        for index, place in enumerate(level):
            register[variable(index)], register[variable(index) + 1] = variable(place), variable(place) + 1
        self._signs = [
            POSITIVE * (variable(i) in wanted) | NEGATIVE * (variable(i) + 1 in wanted) for i in order
        ]
        self._inputs = [(0.0, 1.0), (1.0, 0.0)]
        self._inputs += (pair for i in order for pair in (probabilities[i], probabilities[i][::-1]))
        self.steps: list[_Step] = []
        self._estimate = self._inputs.copy()  # as if the inputs of every gate were independent
        supports = [
            1 << number // 2 * _SUPPORT_BITS // max(_SUPPORT_BITS, len(level))
            for number in range(len(register))
        ]
        for literal in sorted(wanted - register.keys()):
            a, b = (register[operand] for operand in ands.inputs(literal))
            register[literal] = len(supports)
            supports.append(supports[a] | supports[b])
            self.steps.append(_Step(a, b, not literal & 1, not supports[a] & supports[b]))
            self._estimate.append(_if_independent(self._estimate[a], self._estimate[b], not literal & 1))
        self._root = register[ands.root]
        self._latest = self._estimate

    def attempt(self, tolerance: float, budget: Budget, most_work: int = 1 << 62) -> Attempt:
        """Bound the root, leaving out what moves its probability by less than about `tolerance` at a time."""
        thresholds = [
            tolerance / min(1, max(effect, _LEAST_EFFECT)) ** _DAMPING for effect in self._effects()
        ]
        kernel = Overapproximation(budget, [p for p, _ in self._inputs[2:]], self._signs)
        kernel.table.limit = most_work
        operands = [operand for step in self.steps for operand in step[:2]]
        found = kernel.run(operands, [step.conjunction for step in self.steps], thresholds)
        self._latest = self._tightened(found) if kernel.lossy else self._inputs + found

        def copy_to(forest: Forest, negated: bool, leaves: Sequence[int]) -> list[int]:
            """Add the BDD or its negation to a forest, with variable i as leaves[i]. Returns their order."""
            ordered = [leaves[index] for index in self._order]
            kernel.copy_to(forest, self._root, negated, ordered)
            return ordered

        bdd_bound = (self._inputs + found)[self._root]
        return Attempt(
            self._latest[self._root], kernel.table.work + len(found), kernel.lossy, bdd_bound, copy_to
        )

    def without_bdds(self, probabilities: Sequence[tuple[N, N]], minimum: Callable[[N, N], N]) -> N:
        """The bound from the gates alone, at any probabilities. They may be arrays, with their own `minimum`.

        It is close where rare products are joined by ORs. It is not rounded outward.
        """
        associated = BOTH not in self._signs  # as in `_tightened`
        bounds: list[Any] = [0.0, 1.0, *(x for index in self._order for x in probabilities[index])]
        for a, b, conjunction, independent in self.steps:
            if conjunction:
                bounds.append(bounds[a] * bounds[b] if independent else minimum(bounds[a], bounds[b]))
            elif independent or associated:
                bounds.append(bounds[a] + (1 - bounds[a]) * bounds[b])
            else:
                bounds.append(minimum(bounds[a] + bounds[b], bounds[TRUE]))
        return cast("N", bounds[self._root])

    def _tightened(self, found: Sequence[ProbabilityBound]) -> list[ProbabilityBound]:
        """Each step's bound from its BDD, or from its operands' bounds if that is lower.

        An OR of very many rare terms has no small BDD near it, but their sum is close.
        """
        # Harris's inequality: if each variable acts one way only, an OR is at most as likely as if its
        # operands were independent.
        associated = BOTH not in self._signs
        bounds = self._inputs.copy()
        for (a, b, conjunction, independent), (p, q) in zip(self.steps, found, strict=True):
            (pa, qa), (pb, qb) = bounds[a], bounds[b]
            if independent or (associated and not conjunction):
                most, least = _if_independent(bounds[a], bounds[b], conjunction)
            elif conjunction:
                most, least = min(pa, pb), max(qa, qb)
            else:
                most, least = pa + pb, max(qa / _MARGIN - pb * _MARGIN, qb / _MARGIN - pa * _MARGIN)
            bounds.append((min(p, most), max(q, least)))
        return bounds

    def _effects(self) -> list[float]:
        """For each step, how likely a change in it is to reach the root, by the last attempt's values."""
        latest, estimate, first = self._latest, self._estimate, len(self._inputs)
        effects = [0.0] * len(latest)
        effects[self._root] = 1.0
        for node in reversed(range(first, len(latest))):
            a, b, conjunction, _ = self.steps[node - first]
            side = 0 if conjunction else 1
            for one, other in ((a, b), (b, a)):
                given = latest[node][side] / latest[one][side] if latest[one][side] else 0.0
                effects[one] += effects[node] * min(1, max(given, latest[other][side], estimate[other][side]))
        return effects[first:]


def _if_independent(a: ProbabilityBound, b: ProbabilityBound, conjunction: bool) -> ProbabilityBound:
    """The AND or OR of independent operands. P and 1 - P stay apart: as bounds, they need not add to 1."""
    (pa, qa), (pb, qb) = a, b
    return (pa * pb, qa + (1 - qa) * qb) if conjunction else (pa + (1 - pa) * pb, qa * qb)
