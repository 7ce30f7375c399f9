"""What the user is told of a matrix: that no events have its probabilities, or that its reference misfits."""

from ftq.errors import Message, NotApplicable
from ftq.limits.quantifiers import LP_EVENTS
from ftq.numbers import at_most
from ftq.problem.base import Problem
from ftq.problem.matrix import MatrixProblem
from ftq.quantifiers.bounds.best_possible import linear_programme
from ftq.quantifiers.bounds.consistency import inconsistency


def matrix_warnings(problem: Problem) -> list[Message]:
    """That the matrix is inconsistent, or else that its reference value is outside its bounds."""
    if not isinstance(problem, MatrixProblem):
        return []
    matrix = problem.matrix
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
    if (
        not isinstance(problem, MatrixProblem)
        or len(problem.matrix.rows) <= LP_EVENTS
        or inconsistency(problem)
    ):
        return []
    return [
        f"a matrix of over {LP_EVENTS} rows is tested for consistency only in part: "
        "the bounds hold if real events have these probabilities"
    ]
