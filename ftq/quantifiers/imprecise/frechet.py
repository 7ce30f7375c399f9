"""The method `frechet`: Fréchet bounds, which assume nothing of how events depend on one another.

Modules share no events, so any dependence between them can be arranged: best possible bounds for each give
best possible bounds for the top. The arithmetic is exact, since lower bounds are differences.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from typing import TYPE_CHECKING

from ftq.budget import Budget
from ftq.errors import LimitReached
from ftq.libraries import require_room
from ftq.limits.quantifiers import FRECHET_LP_EVENTS, FRECHET_LP_SHARE
from ftq.logic.graph import XOR, Graph
from ftq.logic.modules import Module
from ftq.model.expressions.probabilities import Probability
from ftq.numbers import TOLERANCE
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.imprecise.interval import cut, support_notes
from ftq.quantifiers.protocol import Quantifier, Result

if TYPE_CHECKING:
    from ftq.quantifiers.imprecise.couplings import Limits

_OUTCOME_BYTES = 1500  # in the solver
_ZERO, _ONE = Fraction(0), Fraction(1)


def frechet(problem: FaultTreeProblem) -> Result:
    """Each event's own probability or range is all that is used, with declared pairs if the top is small."""
    own, budget = problem.modelled, problem.budget
    limits = [(min(_as_fractions(low)), max(_as_fractions(high))) for low, high in cut(problem, 0.0)]
    notes = support_notes(problem)
    joints: dict[tuple[int, int], Limits] = {}
    if problem.pairs and len(limits) <= FRECHET_LP_EVENTS:
        modules: Sequence[Module] = [Module(tuple(range(len(limits))), own.logic.graph)]
        for pair in problem.pairs:
            a, b = own.events.index(pair.first), own.events.index(pair.second)
            low, high = (_joint(p, q, pair.degree) for p, q in zip(limits[a], limits[b], strict=True))
            joints[a, b] = low, high
        notes.append("declared pairs keep their joint probabilities; nothing else is assumed")
    else:
        modules = own.modules
        if problem.pairs:
            notes.append("the bounds hold for the declared pairs, but the top is too large to use them")
    # The range of a pair's joint probability is taken apart from those of its events, which loses a little.
    best = len(joints) == len(problem.pairs) and all(low == high for low, high in joints.values())
    programmes, stopped = budget.share(FRECHET_LP_SHARE), ""
    for leaves, graph, _ in modules:
        budget.check()
        inputs = [limits[leaf] for leaf in leaves]
        found, sharp = _by_gates(graph, inputs, budget), _reads_once(graph) and not joints
        if not sharp and graph.variables <= FRECHET_LP_EVENTS:
            try:
                found, sharp = _by_programme(graph, inputs, joints, found, programmes)
            except LimitReached as error:
                stopped = f": {error}"
        limits.append(found)
        best &= sharp
    if not best:
        notes.append(f"true for any dependence, but perhaps wider than the best possible{stopped}")
    lower, upper = limits[-1]
    return Result.enclosure(float(lower), float(upper), notes, best_possible=best)


def _as_fractions(probability: Probability) -> tuple[Fraction, ...]:
    """The decimal that was typed, so that 0.1 + 0.9 - 1 is 0.

    Near 1, its complement differs from the one that the other methods use, and the bounds must hold for both.
    """
    typed = Fraction(repr(probability.p))
    if (
        probability.p <= probability.q
        or abs(float(1 - typed) - probability.q) <= TOLERANCE / 10 * probability.q
    ):
        return (typed,)
    computed = 1 - Fraction(repr(probability.q))
    return (typed, computed) if probability.q == 1 - probability.p else (computed,)


def _joint(a: Fraction, b: Fraction, degree: float) -> Fraction:
    limit = min(a, b) if degree > 0 else max(_ZERO, a + b - 1)
    return a * b + Fraction(repr(abs(degree))) * (limit - a * b)


def _reads_once(graph: Graph) -> bool:
    nodes = [literal >> 1 for _, inputs in graph.gates for literal in inputs]
    return len(set(nodes)) == len(nodes)


def _by_gates(graph: Graph, inputs: Sequence[Limits], budget: Budget) -> Limits:
    """Each gate's best bounds from its inputs'. They forget which inputs share events."""
    literals = [(_ZERO, _ZERO), (_ONE, _ONE)]
    for limits in inputs:
        literals += (limits, _not(limits))
    for k, operands in graph.gates:
        budget.check()
        own = [literals[literal] for literal in operands]
        if k == XOR:
            limits = reduce(_exclusive, own)
        else:
            fewer = _voting_upper_bound(len(own) - k + 1, [1 - low for low, _ in own])
            limits = 1 - fewer, _voting_upper_bound(k, [high for _, high in own])
        literals += (limits, _not(limits))
    return literals[graph.root]


def _not(limits: Limits) -> Limits:
    return 1 - limits[1], 1 - limits[0]


def _voting_upper_bound(k: int, probabilities: Sequence[Fraction]) -> Fraction:
    """If k events occur, then k - j do among all but the j likeliest; Markov's inequality bounds that."""
    sums = list(accumulate(sorted(probabilities)))
    return min(_ONE, *(sums[-1 - j] / (k - j) for j in range(k)))


def _exclusive(a: Limits, b: Limits) -> Limits:
    """|p - q| <= P(a xor b) <= min(p + q, 2 - p - q)."""
    return max(_ZERO, a[0] - b[1], b[0] - a[1]), min(_ONE, a[1] + b[1], 2 - a[0] - b[0])


def _by_programme(
    graph: Graph,
    inputs: Sequence[Limits],
    joints: Mapping[tuple[int, int], Limits],
    known: Limits,
    budget: Budget,
) -> tuple[Limits, bool]:
    """The known bounds narrowed over all distributions of the outcomes, and whether they are now the best."""
    require_room(budget, "highspy", _OUTCOME_BYTES << graph.variables)
    import numpy as np

    from ftq.quantifiers.imprecise.couplings import greatest_probability

    outcomes = np.arange(1 << graph.variables)
    occurs = [(outcomes >> index & 1).astype(bool) for index in range(graph.variables)]
    nodes = [outcomes < 0, *occurs]
    rows = [*occurs, *(occurs[a] & occurs[b] for a, b in joints)]
    limits = [*inputs, *joints.values()]
    for k, operands in graph.gates:
        budget.check()
        count = np.sum([nodes[literal >> 1] ^ bool(literal & 1) for literal in operands], axis=0)
        nodes.append(count % 2 == 1 if k == XOR else count >= k)
    fails = nodes[graph.root >> 1] ^ bool(graph.root & 1)
    upper, upper_is_best = greatest_probability(fails, rows, limits, budget)
    survival, lower_is_best = greatest_probability(~fails, rows, limits, budget)
    return (max(known[0], 1 - survival), min(known[1], upper)), lower_is_best and upper_is_best


FRECHET = Quantifier(
    frechet,
    "both",
    "No independence assumed between events.",
    needs_fault_tree=True,
    turn=2,
    by_modules=False,  # closed forms would assume independence
)
