"""Whether a matrix describes any real events, and whether its reference value fits it."""

from ftq.errors import Message, NotApplicable
from ftq.numbers import TOLERANCE, at_most
from ftq.problem.problem import Problem
from ftq.quantifiers.bounds.best_possible import linear_programme, most_probable_first
from ftq.quantifiers.bounds.second_order import kounias, level, spanning_tree
from ftq.quantifiers.libraries import require_room

_HIGHEST_LEVEL = 8


def inconsistency(problem: Problem) -> str | None:
    """Why no events have the matrix's probabilities. None for a tree, or if nothing speaks against it."""
    if not problem.model.matrix:
        return None
    return problem.once(
        "inconsistency",
        lambda: _impossible_triple(problem) or _crossed_bounds(problem) or _infeasible(problem),
    )


def matrix_warnings(problem: Problem) -> list[Message]:
    """That the matrix is inconsistent, or else that its reference value is outside its bounds."""
    matrix = problem.model.matrix
    if not matrix:
        return []
    if reason := inconsistency(problem):
        text = f"the matrix is inconsistent: {reason}. No events have these probabilities, so nothing is"
        return [Message(matrix.where, f"{text} promised. Check the entries, and how they were rounded.")]
    if matrix.reference is None:
        return []
    try:
        best = linear_programme(problem)
    except NotApplicable:
        return []
    lower, upper = best.lower or 0.0, best.upper or 0.0
    if at_most(lower, matrix.reference) and at_most(matrix.reference, upper):
        return []
    text = f"the reference {matrix.reference} lies outside the matrix's bounds, [{lower:.9g}, {upper:.9g}]."
    return [Message(matrix.where, f"{text} One of them is wrong, or rounded too far.")]


def matrix_notes(problem: Problem) -> list[str]:
    """What the test of consistency could not cover."""
    if not problem.model.matrix:
        return []
    from ftq.quantifiers.bounds.linear_programme import MOST_EVENTS

    if len(problem.joint.singles) <= MOST_EVENTS or inconsistency(problem):
        return []
    return [
        f"a matrix of over {MOST_EVENTS} rows is tested for consistency only in part: "
        "the bounds hold if real events have these probabilities"
    ]


def _crossed_bounds(problem: Problem) -> str | None:
    lower = kounias(problem).value or 0.0
    upper = min(row.upper or 0.0 for row in (spanning_tree(problem), level(problem, _HIGHEST_LEVEL)))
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
    from ftq.quantifiers.bounds.linear_programme import MOST_EVENTS, Programme

    joint = problem.joint
    programme = Programme(joint.pairs, most_probable_first(joint)[:MOST_EVENTS], problem.budget)
    return "the linear programme over its outcomes has no solution" if programme.is_infeasible() else None
