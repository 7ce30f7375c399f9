"""Whether a matrix is consistent: whether any events have its Pi and Pij.

Entries that are each possible may be impossible together, and a bound from them then promises nothing. Three
necessary conditions are tested, the cheapest first.
"""

from ftq.cutsets.joint import Joint
from ftq.libraries import require_room
from ftq.limits.quantifiers import CONSISTENCY_LEVEL, LP_EVENTS
from ftq.numbers import TOLERANCE, at_most
from ftq.problem.base import Problem, derived
from ftq.problem.matrix import MatrixProblem
from ftq.quantifiers.bounds.second_order import kounias, level, spanning_tree


def most_probable_first(joint: Joint) -> list[int]:
    return sorted(range(len(joint.singles)), key=lambda i: -joint.singles[i])


@derived
def inconsistency(problem: Problem) -> str | None:
    """Why no events have the matrix's probabilities. None for a tree, or if nothing speaks against it."""
    if not isinstance(problem, MatrixProblem):
        return None
    return _impossible_triple(problem) or _crossed_bounds(problem) or _infeasible(problem)


def _crossed_bounds(problem: Problem) -> str | None:
    lower = kounias(problem).value or 0.0
    upper = min(row.upper or 0.0 for row in (spanning_tree(problem), level(problem, CONSISTENCY_LEVEL)))
    return None if at_most(lower, upper) else f"a lower bound, {lower:.9g}, exceeds an upper one, {upper:.9g}"


def _impossible_triple(problem: Problem) -> str | None:
    """Two events that both overlap a third by much must overlap each other: Pij + Pik - Pjk <= Pi."""
    require_room(problem.budget, "highspy")  # which the last test needs, and with it numpy
    import numpy as np

    pairs = np.array(problem.joint.pairs)
    for i, row in enumerate(pairs):
        problem.budget.check()
        excess = row[:, None] + row - (pairs + row[i]) * (1 + 2 * TOLERANCE)
        j, k = np.unravel_index(excess.argmax(), excess.shape)
        if excess[j, k] > 0:
            return (
                f"rows {j + 1} and {k + 1} overlap row {i + 1} so far that they must overlap each other by "
                f"{row[j] + row[k] - row[i]:.9g}, not {pairs[j, k]:.9g}"
            )
    return None


def _infeasible(problem: Problem) -> str | None:
    from ftq.quantifiers.bounds.linear_programme import Programme

    joint = problem.joint
    programme = Programme(joint.pairs, most_probable_first(joint)[:LP_EVENTS], problem.budget)
    return "the linear programme over its outcomes has no solution" if programme.is_infeasible() else None
