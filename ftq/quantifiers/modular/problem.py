"""The problem that a method is given for one module."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Self

from ftq.budget import OutOfWork
from ftq.limits.quantifiers import MODULE_PRIME_IMPLICANTS_WORK, PRIME_IMPLICANTS_WORK
from ftq.model.expressions.probabilities import Probability
from ftq.problem.base import derived
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.structure import Structure

if TYPE_CHECKING:
    from ftq.problem.products import Products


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

    @property
    def products(self) -> Products:
        """With negations: the prime implicants or the cut sets without negations, whichever sum to less.

        A branch often has few enough prime implicants to list, and they may still sum to far more than 1.
        """
        return super().products if self.coherent else self._products.get(self._least_cover)

    def for_lower_bound(self) -> Self:
        """The prime implicants get as much work as a top's do, which `products` does not give them."""
        if not (self.by_name or self.products.implies) and (twin := self._with_few_prime_implicants()):
            return twin.within(self.budget)
        return super().for_lower_bound()

    def _least_cover(self) -> Products:
        from ftq.cutsets.native import derive
        from ftq.problem.products import Products

        cut_sets = derive(self.diagram(), self.literals, self.budget, coherent=False, prime=False)
        covers = [Products(cut_sets, implies=False, notes=("it uses cut sets with their negations dropped",))]
        if primes := self._prime_implicants(MODULE_PRIME_IMPLICANTS_WORK):
            covers.insert(0, primes)
        return min(covers, key=lambda cover: cover.family.total(self.budget))

    @derived
    def _with_few_prime_implicants(self) -> Self | None:
        primes = self._prime_implicants(PRIME_IMPLICANTS_WORK)
        return self.with_products(primes) if primes else None

    def _prime_implicants(self, work: int) -> Products | None:
        from ftq.problem.products import prime_implicants

        try:
            return prime_implicants(self.structure, self.literals, self.budget, work)
        except OutOfWork:
            return None
