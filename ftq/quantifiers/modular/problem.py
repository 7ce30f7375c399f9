"""The problem that a method is given for one module."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, Self

from ftq.budget import OutOfWork
from ftq.limits.quantifiers import MODULE_PRIME_IMPLICANTS_WORK
from ftq.model.expressions.probabilities import Probability
from ftq.problem.base import derived
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.structure import Structure


class Shares(NamedTuple):
    """A module's fractions of the work that a method may do, and of the width that it aims at."""

    work: float
    width: float


class ModuleProblem(FaultTreeProblem):
    """A module of a top, as a tree of its own. Its events are independent; some stand for inner modules."""

    def __init__(
        self, top: FaultTreeProblem, structure: Structure, given: Sequence[Probability], shares: Shares
    ) -> None:
        super().__init__(top.model._replace(dependences=()), top.name, top.budget)
        self._structure, self._given, self.shares = structure, given, shares

    @property
    def structure(self) -> Structure:
        return self._structure

    @property
    def given(self) -> Sequence[Probability]:
        return self._given

    @property
    def certain(self) -> int:
        return 0

    def for_upper_bound(self) -> Self:
        """With negations: the prime implicants or the cut sets without negations, whichever sum to less.

        A branch often has few enough prime implicants to list, and they may still sum to far more than 1.
        """
        return super().for_upper_bound() if self.coherent else self._least_cover().within(self.budget)

    @derived
    def _least_cover(self) -> Self:
        from ftq.cutsets.native import derive
        from ftq.problem.products import Products, prime_implicants

        literals, budget = self.literals, self.budget
        cut_sets = derive(self.diagram(), literals, budget, coherent=False, prime=False)
        covers = [Products(cut_sets, implies=False, notes=("it uses cut sets with their negations dropped",))]
        with suppress(OutOfWork):
            covers.append(prime_implicants(self.structure, literals, budget, MODULE_PRIME_IMPLICANTS_WORK))
        twin = type(self)(self, self.structure, self.given, self.shares)
        twin._products.get(lambda: min(covers, key=lambda cover: cover.family.total(budget)))
        return twin
