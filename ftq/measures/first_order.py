"""The first-order methods under a frequency, as plant engineers know them: over the minimal cut sets.

After an initiator, they take the cut sets of each path by itself, with the successes left out. Where failures
bring the top about, a set's frequency is that of any one member failing while the others are down (Vesely, "A
time-dependent methodology for fault tree evaluation", 1970). The top cannot become true unless some set does,
so the sum of those is an upper bound.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ftq.errors import NotApplicable
from ftq.limits.measures import MOST_RATED_SETS
from ftq.problem.base import derived
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.reading import NO_INITIATOR
from ftq.quantifiers.protocol import Result

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ftq.model.expressions.sweep import Floats

_CELLS = 1 << 21  # literals of sets, times points, in one array


def cut_set_problems(problem: FaultTreeProblem, paths: Sequence[str]) -> list[FaultTreeProblem]:
    """The problems whose products are the minimal cut sets that follow an initiator."""
    if len(paths) < 2:
        return [_with_minimal_cut_sets(problem)]
    each = (
        FaultTreeProblem(problem.model, path, problem.budget, problem.keep, NO_INITIATOR) for path in paths
    )
    return [_with_minimal_cut_sets(one) for one in each]


def _with_minimal_cut_sets(problem: FaultTreeProblem) -> FaultTreeProblem:
    """The problem whose products are the minimal cut sets, even where the top is not coherent."""
    if problem.coherent:
        return problem
    return _without_negations(problem).within(problem.budget, by_name=problem.by_name, seed=problem.seed)


@derived
def _without_negations(problem: FaultTreeProblem) -> FaultTreeProblem:
    from ftq.cutsets.native import derive
    from ftq.problem.products import Products

    _ = problem.probabilities
    problem.require_independence()
    family = derive(problem.diagram(), problem.literals, problem.budget, coherent=False, prime=False)
    note = "it takes the minimal cut sets, which leave out what must not occur"
    return problem.with_products(Products(family, implies=False, notes=(note,)))


def failure_frequency(problem: FaultTreeProblem, rule: str, times: Floats, weights: Floats) -> Result:
    """The weighted sum over times of the products' failure frequencies, per hour.

    By the rule "sum" they are added. By "union", each counts only while no other product holds, as if they
    were independent: that is the frequency that goes with the minimal cut upper bound.
    """
    import numpy as np

    from ftq.model.expressions.sweep import over_time

    family, _, implies, notes = problem.for_upper_bound().products
    if (count := family.size(problem.budget)) > MOST_RATED_SETS:
        raise NotApplicable(f"it would have to list {count:,} products")
    sets = family.zdd.sets(problem.budget)
    order, always = max(map(len, sets), default=0), len(family.literals)  # a label that pads the shorter sets
    labels = np.array([[*one, *[always] * (order - len(one))] for one in sets], np.intp).reshape(count, order)
    values = []
    for chunk in np.array_split(times, min(len(times), 1 + len(times) * (labels.size + always) // _CELLS)):
        problem.budget.check()
        table = over_time(problem.model, family.literals.names, chunk, intensities=True)
        holds, begins = np.ones((always + 1, len(chunk))), np.zeros((always + 1, len(chunk)))
        holds[0:always:2], holds[1:always:2] = table.p, table.q
        begins[0:always:2], begins[1:always:2] = table.failure, table.repair
        probability, frequency = np.ones((count, len(chunk))), np.zeros((count, len(chunk)))
        for member in labels.T:
            frequency = frequency * holds[member] + probability * begins[member]
            probability = probability * holds[member]
        if rule == "union":
            frequency[1:] *= np.cumprod(1 - probability, axis=0)[:-1]
            frequency[:-1] *= np.cumprod(1 - probability[::-1], axis=0)[-2::-1]
        values.append(frequency.sum(axis=0))
    value = float(np.concatenate(values) @ weights)
    if rule == "sum" and implies:
        return Result("upper", value, None, value, notes)
    why = "it is proved for probabilities only" if implies else "it leaves out the repairs"
    return Result.approximation(value, [*notes, f"no bound, since {why}"])
