"""Runs a plan: contracts its slices on all cores, and sums them.

Only non-negative numbers are added and multiplied. So a result that went through at most n roundings has a
relative error of at most n u / (1 - n u), where u = 2^-53: Higham, "Accuracy and stability of numerical
algorithms" (2002), lemma 3.1. Slices are summed exactly, so the number of cores changes no digit.
"""

import math
from array import array
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import product
from time import monotonic

from ftq.budget import Budget, OutOfMemory, cores
from ftq.engine.contraction.layout import Layout, Tensor
from ftq.engine.contraction.network import Network
from ftq.engine.contraction.planning import Plan
from ftq.kernel.tensors import Contractions
from ftq.kernel.threads import in_parallel

Pair = tuple[float, float]  # P and 1 - P

# It is odd, so it permutes the slices. They differ in cost, and the first few must be a fair sample.
_SHUFFLE = 0x9E3779B1


class Slices:
    """A plan, ready to run at given probabilities. `error` bounds the relative error of each result.

    With an `outcome`, it finds the probability of the graph's having that value given each variable.
    """

    def __init__(
        self,
        network: Network,
        plan: Plan,
        probabilities: Sequence[Pair],
        budget: Budget,
        outcome: bool | None = None,
    ) -> None:
        self._network, self._sliced = network, plan.sliced
        self._probabilities = [(0.0, 1.0), *probabilities]  # by node
        self._layout = layout = Layout(network, plan, budget, derivatives=outcome is not None)
        self._kernel = Contractions(budget, layout.steps, layout.size)
        self._given = array("d", bytes(8 * layout.given))
        self._fill(self._given, range(len(network.factors)), dict.fromkeys(plan.sliced, 0))
        factors = list(enumerate(factor.indices for factor in network.factors))
        self._varying = [number for number, own in factors if not set(own).isdisjoint(plan.sliced)]
        self._results = {network.output: layout.tensors[-1]}  # vectors, by their index
        if outcome is not None:
            self._given[layout.weights + (outcome != network.negated)] = 1
            self._results = {own[0]: layout.adjoints[number] for number, own in factors if len(own) == 1}
        self._found: list[list[float]] = []
        self._workspaces: list[object] = []
        self.seconds = 0.0  # that the slices so far took
        self.count = 1 << len(plan.sliced)
        # Each probability was rounded once before it came here, and the slices' sum is rounded once.
        roundings = len(probabilities) + layout.roundings + 1
        self.error = roundings * 2.0**-53 / max(1 - roundings * 2.0**-53, 2.0**-53)

    @property
    def left(self) -> int:
        return self.count - len(self._found)

    @property
    def seconds_needed(self) -> float:
        """A forecast for the slices that are left."""
        return self.seconds * self.left / max(1, len(self._found))

    @property
    def probability(self) -> Pair:
        """The graph's probability and its complement, once no slice is left."""
        true, false = self._sums()[self._network.output]
        return (false, true) if self._network.negated else (true, false)

    @property
    def conditionals(self) -> dict[int, Pair]:
        """The outcome's probability with a variable true and with it false, for those that the graph uses."""
        return {(index >> 1) - 1: pair for index, pair in self._sums().items() if index}

    def advance(self, count: int, budget: Budget) -> None:
        """Contract so many more slices, on as many cores as there is memory for."""
        numbers = range(self.count - self.left, self.count)[:count]
        try:
            while len(self._workspaces) < min(cores(), len(numbers)):
                self._workspaces.append(self._kernel.workspace(budget))
        except OutOfMemory:
            if not self._workspaces:
                raise
        start, part, workers = monotonic(), budget.within(), len(self._workspaces)
        jobs = [partial(self._run, numbers[i::workers], own, part) for i, own in enumerate(self._workspaces)]
        self._found += (result for results in in_parallel(jobs, part) for result in results)
        self.seconds += monotonic() - start

    def _sums(self) -> dict[int, Pair]:
        """Each result over all slices: its entry for true, and for false."""
        sums = [min(1.0, math.fsum(column)) for column in zip(*self._found, strict=True)]
        return dict(zip(self._results, zip(sums[1::2], sums[::2], strict=True), strict=True))

    def _run(self, numbers: range, workspace: object, budget: Budget) -> list[list[float]]:
        given, results = self._given[:], []
        entries = [(index, value) for index in self._results for value in (0, 1)]
        places = [_place(self._results[index], [index], [value]) for index, value in entries]
        for number in numbers:
            budget.check()
            fixed = {index: number * _SHUFFLE >> i & 1 for i, index in enumerate(self._sliced)}
            self._fill(given, self._varying, fixed)
            found = zip(entries, self._kernel.run(budget, workspace, given, places), strict=True)
            results.append([x if fixed.get(index, value) == value else 0.0 for (index, value), x in found])
        return results

    def _fill(self, given: "array[float]", factors: Iterable[int], fixed: Mapping[int, int]) -> None:
        """Write the entries of these factors, with the sliced indices at their `fixed` values."""
        for number in factors:
            indices, negated = self._network.factors[number]
            for values in product(*([fixed[index]] if index in fixed else (0, 1) for index in indices)):
                given[_place(self._layout.tensors[number], indices, values)] = (
                    self._probabilities[indices[0] >> 1][not values[0]]
                    if len(values) == 1
                    else (values[0] != values[1]) == negated
                )


def _place(tensor: Tensor, indices: Sequence[int], values: Sequence[int]) -> int:
    """Where an entry lies in the array. A sliced index has no stride."""
    return tensor.start + sum(tensor.strides.get(i, 0) * x for i, x in zip(indices, values, strict=True))
