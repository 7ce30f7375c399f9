"""Runs a plan: lays its tensors out in memory, and contracts the slices on all cores.

Only non-negative numbers are added and multiplied. So a result that went through at most n roundings has a
relative error of at most n u / (1 - n u), where u = 2^-53: Higham, "Accuracy and stability of numerical
algorithms" (2002), lemma 3.1. Slices are summed exactly, so the number of cores changes no digit.
"""

import math
from array import array
from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

from ftq.budget import Budget, OutOfMemory, cores
from ftq.engine.contraction.network import Factor, Network, OpenIndices, is_partial
from ftq.engine.contraction.planning import Plan
from ftq.kernel.tensors import Contractions
from ftq.kernel.threads import in_parallel

Pair = tuple[float, float]  # P and 1 - P
_Triple = tuple[int, int, int]
_Step = tuple[_Triple, int, list[tuple[_Triple, int]]]  # as ftq.kernel.tensors takes it

_FACTOR_SIZE = 4
# It is odd, so it permutes the slices. They differ in cost, and the first few must be a fair sample.
_SHUFFLE = 0x9E3779B1
_TILE_SUM_BITS = 6  # the kernel adds up 2^6 products at a time, and then those sums


class _Tensor(NamedTuple):
    """Where a tensor lies in memory. `finishing` are the partial results whose gate's output it holds."""

    start: int
    strides: dict[int, int]
    finishing: frozenset[int]


class Slices:
    """A plan, ready to run at given probabilities. `error` bounds the relative error of the result."""

    def __init__(self, network: Network, plan: Plan, probabilities: Sequence[Pair], budget: Budget) -> None:
        self._network, self._sliced = network, plan.sliced
        self._probabilities = [(0.0, 1.0), *probabilities]  # by node
        self._tensors, steps, size = _lay_out(network, plan, budget)
        self._kernel = Contractions(budget, steps, size)
        self._given = array("d", bytes(8 * _FACTOR_SIZE * len(network.factors)))
        self._fill(self._given, range(len(network.factors)), dict.fromkeys(plan.sliced, 0))
        self._varying = [
            number for number, (own, _) in enumerate(network.factors) if not set(own).isdisjoint(plan.sliced)
        ]
        self._found: list[list[float]] = []
        self._workspaces: list[object] = []
        self.count = 1 << len(plan.sliced)
        # Each probability was rounded once before it came here, and the slices' sum is rounded once.
        roundings = len(probabilities) + sum(map(_roundings, steps)) + 1
        self.error = roundings * 2.0**-53 / max(1 - roundings * 2.0**-53, 2.0**-53)

    @property
    def left(self) -> int:
        return self.count - len(self._found)

    @property
    def probability(self) -> Pair:
        """The graph's probability and its complement, once no slice is left."""
        false, true = (min(1.0, math.fsum(column)) for column in zip(*self._found, strict=True))
        return (false, true) if self._network.negated else (true, false)

    def advance(self, count: int, budget: Budget) -> None:
        """Contract so many more slices, on as many cores as there is memory for."""
        numbers = range(self.count - self.left, self.count)[:count]
        try:
            while len(self._workspaces) < min(cores(), len(numbers)):
                self._workspaces.append(self._kernel.workspace(budget))
        except OutOfMemory:
            if not self._workspaces:
                raise
        part, workers = budget.within(), len(self._workspaces)
        jobs = [partial(self._run, numbers[i::workers], own, part) for i, own in enumerate(self._workspaces)]
        self._found += (result for results in in_parallel(jobs, part) for result in results)

    def _run(self, numbers: range, workspace: object, budget: Budget) -> list[list[float]]:
        given, start, results = self._given[:], self._tensors[-1].start, []
        for number in numbers:
            budget.check()
            bits = number * _SHUFFLE
            self._fill(given, self._varying, {index: bits >> i & 1 for i, index in enumerate(self._sliced)})
            results.append(self._kernel.run(budget, workspace, given, (start, start + 1)))
        return results

    def _fill(self, given: "array[float]", factors: Sequence[int], fixed: dict[int, int]) -> None:
        """Write the entries of these factors, with the sliced indices at their `fixed` values."""
        for number in factors:
            factor, (start, strides, _) = self._network.factors[number], self._tensors[number]
            for values in product(
                *([fixed[index]] if index in fixed else (0, 1) for index in factor.indices)
            ):
                place = sum(
                    strides.get(index, 0) * x for index, x in zip(factor.indices, values, strict=True)
                )
                given[start + place] = self._entry(factor, values)

    def _entry(self, factor: Factor, values: Sequence[int]) -> float:
        if len(values) == 1:
            return self._probabilities[factor.indices[0] >> 1][not values[0]]
        return float((values[0] != values[1]) == factor.negated)


def _lay_out(network: Network, plan: Plan, budget: Budget) -> tuple[list[_Tensor], list[_Step], int]:
    """Every tensor's place in one array, the kernel's steps, and the array's size.

    The indices that live longest get the shortest strides, so a tensor and its successor are read alike.
    """
    indices = OpenIndices(network, plan.sliced)
    for merge in plan.merges:
        indices.merge(*merge)
    last_use = {index: (-tensor, index) for tensor, own in enumerate(indices.of) for index in own}

    def strides(tensor: int) -> dict[int, int]:
        return {index: 1 << i for i, index in enumerate(sorted(indices.of[tensor], key=last_use.__getitem__))}

    tensors = [
        _Tensor(_FACTOR_SIZE * number, strides(number), frozenset(filter(is_partial, own[:1])))
        for number, (own, _) in enumerate(network.factors)
    ]
    steps, size = [], _FACTOR_SIZE * len(tensors)
    spare: dict[int, list[int]] = {}  # the starts of tensors that are done with, by rank
    for merge in plan.merges:
        budget.check()
        a, b = sorted((tensors[number] for number in merge), key=lambda tensor: -len(tensor.strides))
        own = strides(len(tensors))
        if not spare.get(len(own)):
            spare[len(own)] = [size]
            size += 1 << len(own)
        tensors.append(
            c := _Tensor(spare[len(own)].pop(), own, (a.finishing | b.finishing).intersection(own))
        )
        loops = [_loop(index, a, b, c) for index in sorted(a.strides | b.strides, key=last_use.__getitem__)]
        steps.append(((a.start, b.start, c.start), 1 << len(own), loops))
        for number in merge:
            if number >= len(network.factors):
                spare.setdefault(len(tensors[number].strides), []).append(tensors[number].start)
    return tensors, steps, size


def _loop(index: int, a: _Tensor, b: _Tensor, c: _Tensor) -> tuple[_Triple, int]:
    """An index's strides in c = a * b, and which of the three has the OR of the other two's values, or -1."""
    strides = a.strides.get(index, 0), b.strides.get(index, 0), c.strides.get(index, 0)
    if not (is_partial(index) and all(strides)):
        return strides, -1
    return strides, 0 if index in a.finishing else 1 if index in b.finishing else 2


def _roundings(step: _Step) -> int:
    """The most roundings that a product goes through in one step: its own, and those of its sum."""
    summed = sum(not strides[2] for strides, _ in step[2])
    joined = sum(tensor >= 0 for _, tensor in step[2])
    inside = min(summed, _TILE_SUM_BITS)
    return int(2**inside + 2 ** (summed - inside) * 3**joined - 1)
