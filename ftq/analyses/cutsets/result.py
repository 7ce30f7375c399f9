"""The result of `ftq cutsets` for one top."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ftq.analyses.cutsets.derivation import Derivation
from ftq.analyses.cutsets.paths import CutSet, Path, Scenario, Valued, known, merged, value_of
from ftq.analyses.cutsets.successes import Factored
from ftq.budget import Budget
from ftq.errors import Message
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.parts import HOURS_IN
from ftq.model.definitions.tops import initiators_of


class Found(NamedTuple):
    """The sets of each path of a top. The cut-off of `summary` is in the top's unit."""

    summary: Derivation
    coherent: bool | None  # None: not known
    paths: Sequence[tuple[Path, Valued]] | None  # None: there is no list
    exact: float | None = None
    warnings: tuple[Message, ...] = ()
    has_holes: bool = False
    factored: Factored | None = None  # if the sets have events that stand for successes


class CutSets:
    """The sets of one top that pass the filters. Iterate to get them, the highest value first.

    They are `Scenario`s for a frequency or an end state, and else `Product`s. If the list is not `complete`,
    it holds those down to `cutoff`, and `count` is None. `total` is the sum of their values, `mcub` their
    min-cut upper bound, and `exact` the top's own value. Each is in the measure's unit, or None if unknown.
    `warnings` name the sets that add nothing to a frequency. If it `has_holes`, some lack a rate, and `total`
    is too low. If it `has_success_factors`, a set's `negated` are fault trees that succeed, as in SAPHIRE.
    `from_rates` says that failures and repairs add to the frequency, and not only initiators.
    """

    def __init__(self, top: MeasuredTop, found: Found, budget: Budget) -> None:
        _, self.kind, self.engine, self.cutoff, self.complete, self.notes = found.summary
        self.name, self.measure, self.coherent = top.name, top.measure, found.coherent
        self.exact, self.warnings, self.has_holes = found.exact, found.warnings, found.has_holes
        self.source_cutoff = _source_cutoff(top)
        self.has_scenarios = top.measure.is_frequency or top.name not in top.model.gates
        self._paths, self._budget, self._model = found.paths or (), budget, top.model
        self.from_rates = any(path.summand.transitions for path, _ in self._paths)
        self.has_success_factors = found.factored is not None
        self._factored = found.factored or Factored(top.model)
        self.initiators = tuple(dict.fromkeys(path.initiator for path, _ in self._paths if path.initiator))
        self.sequences = tuple(dict.fromkeys(path.sequence for path, _ in self._paths if path.sequence))
        orders = Counter[int]()
        for _, sets in self._paths:
            orders.update(sets.by_order(budget))
        self.by_order = dict(sorted(orders.items()))
        self.count = orders.total() if self.complete else None
        self.total = self.mcub = None
        if found.paths is not None:
            self.total = known(sets.total(budget) for _, sets in self._paths)
            self.mcub = known(sets.min_cut_upper_bound(budget) for _, sets in self._paths)

    def __iter__(self) -> Iterator[CutSet]:
        return self.within(self._budget.without_deadline())

    def within(self, budget: Budget) -> Iterator[CutSet]:
        """The sets, for as long as the budget lasts. Iterating over the result itself has no deadline."""
        return merged([self._of_path(path, sets, budget) for path, sets in self._paths])

    def share(self, product: CutSet) -> float | None:
        """A set's part of `total`."""
        value = value_of(product)
        return value / self.total if self.total and value is not None else None

    def label(self, event: str) -> str:
        """The description of an event, an initiator or a tree that succeeds."""
        model = self._model.written or self._model
        return (self._model.events.get(event) or model.gates[event]).about.label

    @property
    def mcub_error(self) -> float | None:
        """How far `mcub` is above the exact value, as a fraction of it. A filter can make it negative."""
        return self.mcub / self.exact - 1 if self.mcub is not None and self.exact else None

    def _of_path(self, path: Path, sets: Valued, budget: Budget) -> Iterator[CutSet]:
        is_frequency = self.measure.is_frequency
        for found, value in sets.ranked(budget):
            product = self._factored.with_negations(found)
            if is_frequency:
                yield Scenario(*product, value, path.initiator, path.sequence)
            elif self.has_scenarios:
                yield Scenario(product.events, product.negated, value, None, None, path.sequence)
            else:
                yield product


def _source_cutoff(top: MeasuredTop) -> float | None:
    """The cut-off of the file's own tool, in the top's unit. With initiators, it is a frequency a year."""
    cutoff, measure = top.model.source_cutoff, top.measure
    if cutoff is None or measure.is_frequency != bool(initiators_of(top.model, top.name)):
        return None
    return cutoff / (HOURS_IN["year"] / measure.hours) if measure.is_frequency else cutoff
