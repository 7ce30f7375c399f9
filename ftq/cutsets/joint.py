"""The probabilities of products, singly and in pairs: all that a second-order bound reads."""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from ftq.budget import Budget
from ftq.limits.engine import MAX_JOINT_LITERALS, MAX_JOINT_PRODUCTS
from ftq.model.definitions.parts import Matrix

if TYPE_CHECKING:
    from ftq.cutsets.family import Family, Labels, Product


class Joint(NamedTuple):
    """The most probable products of a top event, in the order of `ftq cutsets`, or the rows of a matrix.

    An upper bound on their union is one on the top event if `covers`, once `remainder` is added.
    A lower bound on their union is one on the top event if `implies`.
    """

    singles: Sequence[float]  # Pi
    pairs: Sequence[Sequence[float]]  # Pij, read-only and symmetric, with Pi on the diagonal
    names: Sequence[str | int]  # such as "pump & not bypass"; a matrix's row numbers, from 1
    remainder: float = 0.0  # the summed probability of the products that are left out
    covers: bool = True
    implies: bool = True
    notes: tuple[str, ...] = ()  # what a result should say of all this


class Listing(NamedTuple):
    """The most probable products of a family, with the number and the summed probability of them all."""

    labels: Sequence[Labels]
    products: Sequence[Product]
    size: int
    total: float

    @classmethod
    def of(cls, family: Family, budget: Budget) -> Listing:
        labels, literals = [], 0
        for product in islice(family.ranked_labels(budget), MAX_JOINT_PRODUCTS):
            labels.append(product)
            literals += len(product)
            if literals > MAX_JOINT_LITERALS:
                break
        products = [family.literals.product(product) for product in labels]
        return cls(labels, products, family.size(budget), family.total(budget))

    def remainder(self, used: int) -> float:
        """The summed probability of all but the first `used`. Rounding never makes it vanish."""
        if used == self.size:
            return 0.0
        listed = math.fsum(product.probability or 0.0 for product in self.products[:used])
        return max(self.total - listed, 0.0) + math.ulp(self.total)

    def notes(self, used: int) -> tuple[str, ...]:
        """What a result that rests on the first `used` products must say."""
        if used == self.size:
            return ()
        size = f"{self.size:,}" if self.size < 10**15 else f"over 1e{int(math.log10(self.size))}"
        return (f"from the {used} most probable of {size} products; an upper bound adds the sum of the rest",)


def joint_of_matrix(matrix: Matrix) -> Joint:
    """The Pi and Pij that a matrix model gives directly."""
    singles = tuple(row[i] for i, row in enumerate(matrix.rows))
    # The reader lets a pair exceed its single by the tolerance.
    rows = (array("d", map(min, row, singles, [row[i]] * len(row))) for i, row in enumerate(matrix.rows))
    return Joint(singles, tuple(memoryview(row).toreadonly() for row in rows), range(1, len(singles) + 1))


def joint_of_listing(listing: Listing, probabilities: Sequence[float], budget: Budget) -> Joint:
    """The Pi and Pij of the listed products, from independent literals' probabilities by label."""
    from ftq.kernel.pairs import pair_probabilities

    pairs = pair_probabilities(budget, listing.labels, probabilities)
    return Joint(
        singles=tuple(row[i] for i, row in enumerate(pairs)),
        pairs=pairs,
        names=tuple(spelled(events, negated) for events, negated, _ in listing.products),
        remainder=listing.remainder(len(pairs)),
        notes=listing.notes(len(pairs)),
    )


def spelled(events: Sequence[str], negated: Sequence[str]) -> str:
    """A product as text, such as "pump & not bypass"."""
    return " & ".join([*map(str, events), *(f"not {name}" for name in negated)]) or "true"
