"""The sets of a path whose events depend on each other in pairs."""

import math
from collections.abc import Callable, Iterator
from typing import Self

from ftq.analyses.cutsets.paths import Scaled
from ftq.budget import Budget
from ftq.cutsets.family import Product
from ftq.limits.analyses import MOST_RERANKED
from ftq.problem.dependence import reranked


class Dependent:
    """A family ranks and sums as if all events were independent, so a short, complete list is sorted afresh.

    `correct` gives a product its probability under the pairs.
    """

    def __init__(
        self, sets: Scaled, correct: Callable[[Product], Product], complete: bool, budget: Budget
    ) -> None:
        self._sets, self._correct = sets, correct
        short = complete and sets.family.size(budget) <= MOST_RERANKED
        self._reranked = reranked(map(correct, sets.family.ranked(budget))) if short else None

    @property
    def note(self) -> str:
        note = "The probabilities honour the dependent pairs."
        if self._reranked is None:
            note += " The order, and any cut-off, are those of independent events. --max-order may help."
        return note

    def by_order(self, budget: Budget) -> dict[int, int]:
        return self._sets.by_order(budget)

    def total(self, budget: Budget) -> float:
        if self._reranked is None:
            return math.nan
        return math.fsum(math.nan if value is None else value for _, value in self.ranked(budget))

    def min_cut_upper_bound(self, budget: Budget) -> float:
        """Unknown: the bound rests on independent events."""
        return math.nan

    def at_least(self, cutoff: float, budget: Budget) -> Self:
        return type(self)(self._sets.at_least(cutoff, budget), self._correct, False, budget)

    def ranked(self, budget: Budget) -> Iterator[tuple[Product, float | None]]:
        for product in self._reranked or map(self._correct, self._sets.family.ranked(budget)):
            yield product, None if product.probability is None else self._sets.factor * product.probability
