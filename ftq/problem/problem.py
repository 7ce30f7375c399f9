"""The old names, until their users have moved to `tops` and `fault_tree`."""

from typing import TYPE_CHECKING

from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.tops import problem_of, select

__all__ = ["Problem", "select"]

if TYPE_CHECKING:
    Problem = FaultTreeProblem
else:

    class Problem:
        def __new__(cls, model, name, budget, keep=()):
            return (
                problem_of(model, name, budget)
                if model.matrix
                else FaultTreeProblem(model, name, budget, keep)
            )
