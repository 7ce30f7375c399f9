"""The ways to a top through its initiators and event trees, and the cut sets of one way with their values.

These paths are those of an event tree. They are not path sets, the duals of cut sets.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from heapq import merge
from typing import NamedTuple, Protocol

from ftq.budget import Budget
from ftq.cutsets.family import Family, Product
from ftq.measures.summands import Summand
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.sums import Term
from ftq.model.definitions.tops import terms_of
from ftq.numbers import at_most, natural


class Scenario(NamedTuple):
    """A cut set of a frequency or of an end state: a `Product`, with what starts it and where it leads.

    The `initiator` is not among the events, and `probability` is conditional on it. It is None where one of
    the events' own failures starts the set. `frequency` is in the top's unit, and None under other measures.
    """

    events: tuple[str, ...]
    negated: tuple[str, ...]
    probability: float | None
    frequency: float | None
    initiator: str | None
    sequence: str | None

    @property
    def order(self) -> int:
        return len(self.events) + len(self.negated)


CutSet = Product | Scenario


def value_of(found: CutSet) -> float | None:
    """The number that ranks a set: its frequency if it has one, and else its probability."""
    frequency = found.frequency if isinstance(found, Scenario) else None
    return found.probability if frequency is None else frequency


class Path(NamedTuple):
    """One way to a top: a gate that is a summand's own, or that of one of its paths through an event tree."""

    gate: str
    summand: Summand
    initiator: str | None
    sequence: str | None


def paths_of(top: MeasuredTop) -> list[Path]:
    """The paths whose sets add to a top's measure."""
    terms = terms_of(top.model, top.name)
    paths: list[Path] = []
    for summand in top.summands:
        own = [term for term in terms if term.gate == summand.gate] or [Term(summand.gate, (summand.gate,))]
        term = next((term for term in own if term.initiator == summand.initiator), own[0])
        paths += (Path(gate, summand, summand.initiator, term.sequence or None) for gate in term.paths)
    return paths


class Valued(Protocol):
    """The sets of one path, with their values in the top's unit. A sum is NaN if it is not known."""

    def by_order(self, budget: Budget) -> dict[int, int]: ...

    def total(self, budget: Budget) -> float: ...

    def min_cut_upper_bound(self, budget: Budget) -> float: ...

    def at_least(self, cutoff: float, budget: Budget) -> Valued: ...

    def ranked(self, budget: Budget) -> Iterator[tuple[Product, float | None]]:
        """Each set with its value, the highest first."""


class Scaled(NamedTuple):
    """Sets whose value is their probability times one factor, such as their initiator's frequency."""

    family: Family
    factor: float

    def by_order(self, budget: Budget) -> dict[int, int]:
        return self.family.by_order(budget)

    def total(self, budget: Budget) -> float:
        return self.factor * self.family.total(budget)

    def min_cut_upper_bound(self, budget: Budget) -> float:
        return self.factor * self.family.min_cut_upper_bound(budget)

    def at_least(self, cutoff: float, budget: Budget) -> Scaled:
        if not at_most(cutoff, self.factor):
            return self._replace(family=self.family.only((), budget))
        return self._replace(family=self.family.at_least(cutoff / self.factor, budget))

    def ranked(self, budget: Budget) -> Iterator[tuple[Product, float | None]]:
        for product in self.family.ranked(budget):
            yield product, None if product.probability is None else self.factor * product.probability


_natural = lru_cache(maxsize=1 << 16)(natural)


def rank(found: CutSet, value: float | None) -> tuple[object, ...]:
    """A sort key: by falling value, then by order, then by name. Rounding errors break no tie."""
    names = [(_natural(name), False) for name in found.events]
    if found.negated:
        names = sorted([*names, *((_natural(name), True) for name in found.negated)])
    return -float(f"{value or 0:.11e}"), len(names), names


def merged(lists: Sequence[Iterable[CutSet]]) -> Iterator[CutSet]:
    """One ranked list from the ranked lists of several paths. Equal sets stay in the order of their paths."""
    return (
        iter(lists[0]) if len(lists) == 1 else merge(*lists, key=lambda found: rank(found, value_of(found)))
    )


def known(values: Iterable[float]) -> float | None:
    """The sum of some values, or None if one is not known."""
    total = math.fsum(values)
    return None if math.isnan(total) else total
