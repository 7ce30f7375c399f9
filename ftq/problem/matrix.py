"""The problem of a matrix model: the union of events of which only the Pi and Pij are given."""

from __future__ import annotations

from typing import TYPE_CHECKING, NoReturn

from ftq.budget import Budget
from ftq.errors import NotApplicable
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Matrix
from ftq.problem.base import NEEDS_FAULT_TREE, Problem, derived

if TYPE_CHECKING:
    from ftq.cutsets.joint import Joint

MATRIX_TOP = "union"


class MatrixProblem(Problem):
    """The union of a matrix's rows. It has no gates and no basic events, so it can only be bounded."""

    def __init__(self, model: Model, matrix: Matrix, budget: Budget) -> None:
        super().__init__(model, MATRIX_TOP, budget)
        self.matrix = matrix

    @property
    def label(self) -> str:
        return self.model.about.label

    @property
    def events(self) -> NoReturn:
        raise NotApplicable(NEEDS_FAULT_TREE)

    @property
    def probabilities(self) -> NoReturn:
        raise NotApplicable(NEEDS_FAULT_TREE)

    @property
    def coherent(self) -> bool:
        return True

    @property
    @derived
    def joint(self) -> Joint:
        from ftq.cutsets.joint import joint_of_matrix

        return joint_of_matrix(self.matrix)
