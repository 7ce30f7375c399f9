"""A family of products (cut sets or implicants), counted, summed and filtered without being listed.

A tree can have billions, so they are held as a ZDD (Minato, 1993; see ftq.kernel.zdd). Filters and rankings
work on whole-number weights, -log(probability), which add exactly in any order.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import partial
from itertools import count
from typing import NamedTuple

from ftq.budget import Budget
from ftq.kernel.products import from_sets
from ftq.kernel.threads import with_deep_stack
from ftq.kernel.zdd import HEAVIEST, Zdd
from ftq.kernel.zdd_cutoff import at_most
from ftq.numbers import TOLERANCE, natural

# A product's weight is -log(probability), in units so small that rounding stays far inside the tolerance.
_UNIT = 2.0**46
_TIE = int(TOLERANCE * _UNIT)
_FIRST_BATCH, _LARGEST_BATCH = 32, 32_768  # products that are sorted at a time
_WINDOW = 4096  # labels: tied products that start beyond so many are set aside, so that splits stay cheap
_CERTAIN_FROM = 40  # where the sum of the Pi is larger, the product of the 1 - Pi is below 1e-17
NEAR_ONE = 0.05  # products above it are taken singly, so that the series for the rest falls fast

Labels = tuple[int, ...]  # a product, as its literals' numbers in a LiteralTable


class Product(NamedTuple):
    """A cut set or an implicant: the events that occur, and those that must not.

    `probability` is None if one of them has no point probability.
    """

    events: tuple[str, ...]
    negated: tuple[str, ...]
    probability: float | None

    @property
    def order(self) -> int:
        return len(self.events) + len(self.negated)


class LiteralTable:
    """The literals that products are made of. Label 2i is the i-th event by name, and 2i + 1 its negation."""

    def __init__(self, events: Sequence[str], probabilities: Sequence[tuple[float, float] | None]) -> None:
        by_name = sorted(range(len(events)), key=lambda index: natural(events[index]))
        self.names = [events[index] for index in by_name]
        self.label_of_event = [2 * rank for rank in sorted(range(len(events)), key=by_name.__getitem__)]
        self.probabilities = [p for index in by_name for p in probabilities[index] or (math.nan, math.nan)]
        self.weights = array("q", map(_weight, self.probabilities))

    def __len__(self) -> int:
        return len(self.probabilities)

    def product(self, labels: Labels) -> Product:
        names = self.names
        probability = math.prod(map(self.probabilities.__getitem__, labels), start=1.0)
        events = tuple([names[label >> 1] for label in labels if not label & 1])
        negated = () if len(events) == len(labels) else tuple([names[x >> 1] for x in labels if x & 1])
        return Product(events, negated, None if math.isnan(probability) else probability)


def _weight(probability: float) -> int:
    return round(-math.log(probability) * _UNIT) if probability > 0 else HEAVIEST


class Family(NamedTuple):
    """Any number of products. Its methods take time by the size of the ZDD, not by that number."""

    zdd: Zdd
    literals: LiteralTable

    def by_order(self, budget: Budget) -> dict[int, int]:
        """How many products there are of each order."""
        return self.zdd.by_order(budget)

    def size(self, budget: Budget) -> int:
        """How many products there are."""
        return sum(self.by_order(budget).values())

    def total(self, budget: Budget, power: int = 1) -> float:
        """The sum of the products' probabilities, each raised to a power."""
        return self.zdd.total(budget, [p**power for p in self.literals.probabilities])

    def min_cut_upper_bound(self, budget: Budget) -> float:
        """1 - prod(1 - Pi) over the products (Esary and Proschan), without listing more than a few.

        -log prod(1 - Pi) is the sum over k of (sum of Pi^k) / k, and each inner sum is one pass over the ZDD.
        """
        total = self.total(budget)
        if math.isnan(total) or total > _CERTAIN_FROM:
            return min(total, 1.0)
        terms, small = [], self
        if total >= NEAR_ONE and (large := self.at_least(NEAR_ONE, budget)).total(budget):
            probabilities = [product.probability or 0.0 for product in large.ranked(budget)]
            if 1 in probabilities:
                return 1.0
            terms, small = [-math.log1p(-p) for p in probabilities], self.below(NEAR_ONE, budget)
        for k in count(1):
            terms.append(small.total(budget, power=k) / k)
            if terms[-1] <= 1e-17 * total:
                break
        return -math.expm1(-math.fsum(terms)) + 0.0

    def only(self, products: Iterable[Labels], budget: Budget) -> Family:
        """A family of just these products, over the same literals."""
        return family_of(products, self.literals, budget)

    def with_any_of(self, labels: Collection[int], budget: Budget) -> Family:
        """The products that hold at least one of these literals."""
        counted = array("q", [label in labels for label in range(len(self.literals))])
        return self._between(counted, 1, HEAVIEST, budget)

    def up_to_order(self, order: int, budget: Budget, counted: Sequence[bool] | None = None) -> Family:
        """The products of at most `order` literals; with `counted`, by label, only those literals count."""
        weights = array("q", [1] * len(self.literals) if counted is None else counted)
        return self._between(weights, 0, min(order, HEAVIEST), budget)

    def at_least(self, cutoff: float, budget: Budget) -> Family:
        """The products whose probability reaches a cut-off."""
        if (most := _weight(cutoff) + _TIE) >= HEAVIEST:
            return self
        job = partial(at_most, zdd=self.zdd, weights=self.literals.weights.tobytes(), most=most)
        return Family(with_deep_stack(job, budget, len(self.literals)), self.literals)

    def below(self, cutoff: float, budget: Budget) -> Family:
        """The products that `at_least` leaves out."""
        return self._between(self.literals.weights, _weight(cutoff) + _TIE + 1, HEAVIEST, budget)

    def ranked(self, budget: Budget) -> Iterator[Product]:
        """The products by falling probability, then by order, then by name, in bounded memory."""
        return map(self.literals.product, self.ranked_labels(budget))

    def ranked_labels(self, budget: Budget) -> Iterator[Labels]:
        """As `ranked`, but as labels. It cuts the family into batches by weight, and sorts one at a time."""
        weights, low, batch = self.literals.weights, 0, _FIRST_BATCH
        while (pivot := self._kth_weight(low, batch, budget)) >= 0:
            # Fewer than `batch` products are lighter than the pivot, but billions may tie with it.
            yield from self._between(weights, low, pivot - _TIE - 1, budget)._sorted(budget)
            tied = self._between(weights, max(low, pivot - _TIE), pivot + _TIE, budget)
            yield from tied._rank_ties(batch, budget)
            low, batch = pivot + _TIE + 1, min(4 * batch, _LARGEST_BATCH)

    def _kth_weight(self, low: int, k: int, budget: Budget) -> int:
        job = partial(self.zdd.kth_weight, weights=self.literals.weights.tobytes(), low=low, k=k)
        return with_deep_stack(job, budget, len(self.literals))

    def _between(self, weights: array[int], low: int, high: int, budget: Budget) -> Family:
        """The products whose labels' weights add up to between `low` and `high`."""
        job = partial(self.zdd.in_weight_range, weights=weights.tobytes(), low=low, high=high)
        return Family(with_deep_stack(job, budget, len(self.literals)), self.literals)

    def _sorted(self, budget: Budget) -> list[Labels]:
        """List a small family in ranked order. Weights within the tolerance count as equal."""
        weight_of = self.literals.weights.__getitem__
        rows, tie, sets = [], -HEAVIEST, self.zdd.sets(budget)
        for weight, labels in sorted((sum(map(weight_of, labels)), labels) for labels in sets):
            if weight > tie + _TIE:
                tie = weight
            rows.append((tie, len(labels), labels))
        return [labels for _, _, labels in sorted(rows)]

    def _rank_ties(self, batch: int, budget: Budget) -> Iterator[Labels]:
        """Products of equal probability, by order and name.

        Of two, the one with the first name that the other lacks comes first. So splitting on names in turn
        sorts them without listing them.
        """
        ones = array("q", [1] * len(self.literals))
        for order in self.by_order(budget):
            waiting: list[tuple[Labels, Zdd]] = [((), self._between(ones, order, order, budget).zdd)]
            while waiting:
                budget.check()
                prefix, zdd = waiting.pop()
                if zdd.log2_count(budget) <= math.log2(batch):
                    yield from (prefix + rest for rest in sorted(zdd.sets(budget)))
                    batch = min(2 * batch, _LARGEST_BATCH)
                    continue
                label = zdd.least_label()
                if halves := Family(zdd, self.literals)._split_before(label + _WINDOW, budget):
                    waiting += ((prefix, half.zdd) for half in halves)
                    continue
                waiting.append((prefix, zdd.subset(budget, label, False)))
                waiting.append(((*prefix, label), zdd.subset(budget, label, True)))

    def _split_before(self, label: int, budget: Budget) -> tuple[Family, Family] | None:
        """The products with no label before this one, and the others. None if that would not pay."""
        if label >= len(self.literals) or self.zdd.size < _WINDOW // 2:
            return None
        early = array("q", [1]) * label + array("q", [0]) * (len(self.literals) - label)
        late = self._between(early, 0, 0, budget)
        return (late, self._between(early, 1, HEAVIEST, budget)) if late.zdd.log2_count(budget) >= 0 else None


def family_of(products: Iterable[Iterable[int]], literals: LiteralTable, budget: Budget) -> Family:
    """The family of some products, each given by its labels."""
    zdd = with_deep_stack(lambda part: from_sets(part, products, len(literals)), budget, len(literals))
    return Family(zdd, literals)
