"""Turns a plan into the kernel's steps, with every tensor at its place in one array.

The indices that live longest get the shortest strides, so a tensor and its successor are read alike. The
derivatives of the result come from the same steps taken backwards, with their tensors in other roles:
Darwiche, "A differential approach to inference in Bayesian networks" (2003).
"""

from collections.abc import Mapping
from typing import NamedTuple

from ftq.budget import Budget
from ftq.engine.contraction.network import Network, OpenIndices, is_partial
from ftq.engine.contraction.planning import Plan

_Triple = tuple[int, int, int]
Step = tuple[_Triple, int, list[tuple[_Triple, int]]]  # as ftq.kernel.tensors takes it

_FACTOR_SIZE = 4
_TILE_SUM_BITS = 6  # the kernel adds up 2^6 products at a time, and then those sums


class Tensor(NamedTuple):
    """Where a tensor lies in the array. `finishing` are the partial results whose gate's output it holds."""

    start: int
    strides: dict[int, int]
    finishing: frozenset[int]


class Layout:
    """The `steps` over an array of `size` numbers, of which the first `given` are filled in beforehand.

    With `derivatives`, the caller also fills in `weights`, one for each entry of the last tensor. The
    derivatives of that weighted sum by the entries of factor i are then left in `adjoints[i]`.
    """

    def __init__(self, network: Network, plan: Plan, budget: Budget, *, derivatives: bool) -> None:
        indices = OpenIndices(network, plan.sliced)
        for merge in plan.merges:
            indices.merge(*merge)
        self._last_use = {index: (-tensor, index) for tensor, own in enumerate(indices.of) for index in own}
        self._spare: dict[int, list[int]] = {}  # the starts of tensors that are done with, by rank
        self._factors = len(network.factors)
        self.tensors = [
            Tensor(_FACTOR_SIZE * i, self._strides(indices.of[i]), frozenset(filter(is_partial, own[:1])))
            for i, (own, _) in enumerate(network.factors)
        ]
        self.weights = _FACTOR_SIZE * self._factors
        self.size = self.given = self.weights + 2
        self.steps: list[Step] = []
        self.adjoints: dict[int, Tensor] = {}
        for merge, own in zip(plan.merges, indices.of[self._factors :], strict=True):
            budget.check()
            a, b = (self.tensors[number] for number in merge)
            c = self._placed(Tensor(0, self._strides(own), (a.finishing | b.finishing).intersection(own)))
            self.tensors.append(c)
            self._add_step(a, b, c, _unions(a, b, c))
            if not derivatives:
                self._release(a, b)
        if derivatives:
            self._add_backward_steps(plan, budget)

    @property
    def roundings(self) -> int:
        """The most roundings that one term of a result goes through: its products, and the sums it is in."""
        total = 0
        for _, _, loops in self.steps:
            summed, joined = sum(not strides[2] for strides, _ in loops), sum(role >= 0 for _, role in loops)
            inside = min(summed, _TILE_SUM_BITS)
            total += (1 << inside) + (3**joined << summed - inside) - 1
        return total

    def _add_backward_steps(self, plan: Plan, budget: Budget) -> None:
        adjoints = self.adjoints
        adjoints[len(self.tensors) - 1] = self.tensors[-1]._replace(start=self.weights)
        for number, (left, right) in reversed(list(enumerate(plan.merges, self._factors))):
            budget.check()
            a, b, c = self.tensors[left], self.tensors[right], adjoints.pop(number)
            adjoints[left], adjoints[right] = self._placed(a), self._placed(b)
            roles = _unions(a, b, c)
            self._add_step(c, b, adjoints[left], {index: (2, 1, 0)[role] for index, role in roles.items()})
            self._add_step(a, c, adjoints[right], {index: (0, 2, 1)[role] for index, role in roles.items()})
            self._release(a, b, c)

    def _add_step(self, a: Tensor, b: Tensor, c: Tensor, unions: Mapping[int, int]) -> None:
        """c = a * b. The kernel is quicker with the larger operand first."""
        if len(a.strides) < len(b.strides):
            a, b, unions = b, a, {index: (1, 0, 2)[role] for index, role in unions.items()}
        loops = [
            (
                (a.strides.get(index, 0), b.strides.get(index, 0), c.strides.get(index, 0)),
                unions.get(index, -1),
            )
            for index in sorted(a.strides | b.strides, key=self._last_use.__getitem__)
        ]
        self.steps.append(((a.start, b.start, c.start), 1 << len(c.strides), loops))

    def _strides(self, indices: Mapping[int, int]) -> dict[int, int]:
        return {index: 1 << i for i, index in enumerate(sorted(indices, key=self._last_use.__getitem__))}

    def _placed(self, shape: Tensor) -> Tensor:
        """A tensor like this one, at a place that is free."""
        if spare := self._spare.get(len(shape.strides)):
            return shape._replace(start=spare.pop())
        self.size += 1 << len(shape.strides)
        return shape._replace(start=self.size - (1 << len(shape.strides)))

    def _release(self, *tensors: Tensor) -> None:
        for start, strides, _ in tensors:
            if start >= self.given:
                self._spare.setdefault(len(strides), []).append(start)


def _unions(a: Tensor, b: Tensor, c: Tensor) -> dict[int, int]:
    """The partial results in all of c = a * b; and in which of the three each is the OR of the other two."""
    shared = filter(is_partial, a.strides.keys() & b.strides.keys() & c.strides.keys())
    return {index: 0 if index in a.finishing else 1 if index in b.finishing else 2 for index in shared}
