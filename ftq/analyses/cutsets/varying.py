"""Cut sets that are valued and ranked by their average, their peak, or their frequency from failure rates.

With q the events' probabilities and w the frequencies with which they occur, a set has the value

    average     the mean over time of prod q
    peak        the greatest prod q
    frequency   the sum over i of w_i * prod of the other q (Vesely, 1970), or its mean over time

A total is still one pass over the ZDD, but the ZDD can rank sets only by a product of one number for each
event. So each set gets an upper bound of that form. Sets are read by falling bound, and one is yielded once
its value is above the bound of all that remain.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from ftq.analyses.cutsets.paths import rank
from ftq.analyses.peaks import around, peaks
from ftq.budget import Budget
from ftq.cutsets.family import NEAR_ONE, Family, Labels, LiteralTable, Product
from ftq.kernel.zdd_totals import totals
from ftq.limits.analyses import MOST_RERANKED, PROFILE_SHARE
from ftq.measures.over_time import Profile, profile_in
from ftq.measures.summands import Summand
from ftq.measures.top import MeasuredTop
from ftq.measures.vectorised import VectorisedTop
from ftq.model.definitions.model import Model
from ftq.model.expressions import sweep
from ftq.model.expressions.sweep import Floats
from ftq.numbers import at_most

_SLACK = 1e-10  # on a bound, so that neither rounding nor a tie can put a set out of order


class _Peak(NamedTuple):
    """What it takes to look between the times of a timeline, where a set may peak."""

    model: Model
    names: Sequence[str]
    times: Floats

    def of(self, labels: Labels, values: Floats) -> float:
        """A set's greatest probability, given those at `times`."""

        def probability(times: Floats) -> Floats:
            table = sweep.over_time(self.model, [self.names[label >> 1] for label in labels], times)
            sides = [(table.q if label & 1 else table.p)[row] for row, label in enumerate(labels)]
            return np.asarray(np.prod(sides, axis=0), np.float64)[None]

        finer = around(self.times, np.full(1, values.argmax(), np.float64))
        return (
            max(values.max(), *peaks(probability, finer, len(finer))) if len(finer) else float(values.max())
        )


class Timeline(NamedTuple):
    """A path's literals over the mission: a row for each, and a column for each time.

    A set's value is the sum over the times of `weights` times its probability; or times its frequency, if
    there are `rates`; or for a `peak` the greatest of those. `means` are the weights of a plain mean.
    At a proof test a set also becomes true, with probability P(true after) - P(true before and after).
    `after` and `stay` hold those two for each literal and test, and the difference counts with `jump_weight`.
    """

    rows: Sequence[int]  # by label
    probabilities: Floats
    weights: Floats
    means: Floats
    peak: _Peak | None = None
    rates: Floats | None = None
    stay: Floats | None = None
    after: Floats | None = None
    jump_weight: float = 0.0

    def combine(self, values: Floats) -> float:
        """The measure of something that has these values over time."""
        return float((self.weights * values).max() if self.peak else self.weights @ values)

    def probability_and_value(self, labels: Labels) -> tuple[float, float]:
        """A set's probability, as a mean or a peak, and its value."""
        rows = [self.rows[label] for label in labels]
        product, frequency = np.ones(len(self.weights)), np.zeros(len(self.weights))
        for row in rows:
            if self.rates is not None:
                frequency = frequency * self.probabilities[row] + product * self.rates[row]
            product *= self.probabilities[row]
        if self.peak:
            highest = float(self.peak.of(labels, product))
            return highest, highest * float(self.weights[0])
        value = self.combine(product if self.rates is None else frequency)
        if self.after is not None and self.stay is not None:
            value += self.jump_weight * float((self.after[rows].prod(0) - self.stay[rows].prod(0)).sum())
        return float(self.means @ product), value

    def occurrence_frequencies(self) -> Floats:
        """For each row, the frequency with which that literal comes to hold."""
        assert self.rates is not None
        frequencies: Floats = self.rates @ self.weights
        if self.after is not None and self.stay is not None:
            frequencies += self.jump_weight * (self.after - self.stay).sum(1)
        return frequencies

    def highest(self) -> Floats:
        """For each row, a number that its probability never exceeds, and that is above 0 if it has a rate."""
        highest: Floats = self.probabilities.max(1)
        if self.after is not None:
            highest = np.maximum(highest, self.after.max(1, initial=0.0))
        if self.rates is not None:
            highest = np.maximum(highest, np.minimum(1.0, self.rates.max(1)))
        return highest

    def bound_factor(self, order: int | None = None) -> float:
        """No set of so many literals has a value above this times the product of their `highest`."""
        if self.rates is None:
            return self.combine(np.ones(len(self.weights)))
        highest, frequencies = self.highest(), self.occurrence_frequencies()
        return float(np.sort(frequencies[highest > 0] / highest[highest > 0])[::-1][:order].sum())


def profile_for(top: MeasuredTop) -> Profile:
    """The times at which a top is measured. BDDs that only bound it serve as well as the exact one."""
    if not top.varies:
        return Profile(math.nan, np.array([top.model.mission_time]), np.ones(1))
    return profile_in(VectorisedTop(top, top.timed, top.budget.share(PROFILE_SHARE), bounded=True), top.model)


def timeline_of(
    top: MeasuredTop,
    profile: Profile,
    summand: Summand,
    literals: LiteralTable,
    budget: Budget,
    *,
    negations: bool,
) -> Timeline:
    """The literals of one of a summand's paths, at the times that the top's own measure is computed from."""
    model, names, peak = top.model, literals.names, top.measure.name == "peak"
    times = profile.grid if peak else profile.times
    means = np.ones(len(times)) if profile.weights is None else profile.weights
    if 8 * 8 * len(names) * len(times) > budget.memory.free:  # bytes, for the tables and their copies
        raise budget.memory.exhausted()

    def by_row(positive: Floats, negative: Floats) -> Floats:
        return np.vstack([positive, negative]) if negations else np.ascontiguousarray(positive)

    rows = [(label >> 1) + (len(names) * (label & 1) if negations else 0) for label in range(len(literals))]
    table = sweep.over_time(model, names, times, intensities=summand.transitions)
    weights = summand.weight * means
    if summand.initiator:
        frequencies = sweep.over_time(model, [summand.initiator], times, intensities=True).failure
        assert frequencies is not None
        weights = weights * frequencies[0]
    timeline = Timeline(
        rows, by_row(table.p, table.q), weights, means, _Peak(model, names, times) if peak else None
    )
    if table.failure is None or table.repair is None:
        return timeline
    timeline = timeline._replace(rates=by_row(table.failure, table.repair))
    if not top.varies:
        return timeline
    steps = sweep.steps(model, names, 0.0, model.mission_time)
    steps = steps[steps < model.mission_time]
    before, (down, up) = sweep.over_time(model, names, steps), sweep.jumps(model, names, steps)
    stay = np.maximum(0.0, by_row(before.p - up, before.q - down))
    after = stay + by_row(down, up)
    return timeline._replace(stay=stay, after=after, jump_weight=summand.weight / model.mission_time)


class TimeDependentSets(NamedTuple):
    """Sets with the values of a timeline. The probabilities of the family's literals are their `highest`."""

    family: Family
    timeline: Timeline

    def by_order(self, budget: Budget) -> dict[int, int]:
        return self.family.by_order(budget)

    def total(self, budget: Budget) -> float:
        line = self.timeline
        if line.peak:  # each set has its own, so they must be listed
            few = self.family.size(budget) <= MOST_RERANKED
            return math.fsum(value for _, value in self._values(self.family, budget)) if few else math.nan
        total = line.combine(self._totals(self.family, line.probabilities, budget, line.rates))
        if line.after is not None and line.stay is not None:
            after, stay = (self._totals(self.family, side, budget) for side in (line.after, line.stay))
            total += line.jump_weight * float((after - stay).sum())
        return total

    def min_cut_upper_bound(self, budget: Budget) -> float:
        """The measure of the bound at each time (see `Family`). For failure rates the bound is the sum."""
        line = self.timeline
        if line.rates is not None:
            return self.total(budget)
        hazard, small = np.zeros(len(line.weights)), self.family.below(NEAR_ONE, budget)
        for labels in self.family.at_least(NEAR_ONE, budget).ranked_labels(budget):
            budget.check()
            with np.errstate(divide="ignore"):
                hazard -= np.log1p(-line.probabilities[[line.rows[label] for label in labels]].prod(0))
        for k in count(1):
            term = self._totals(small, line.probabilities**k, budget) / k
            hazard += term
            if np.all(term <= 1e-17 * hazard):
                break
        return line.combine(-np.expm1(-hazard)) + 0.0

    def at_least(self, cutoff: float, budget: Budget) -> TimeDependentSets:
        factor = self._bound_factor(budget)
        candidates = self.family.at_least(min(1.0, cutoff / factor) if factor else 1.0, budget)
        passing = (labels for labels, value in self._values(candidates, budget) if at_most(cutoff, value))
        return self._replace(family=self.family.only(passing, budget))

    def ranked(self, budget: Budget) -> Iterator[tuple[Product, float | None]]:
        literals, factor = self.family.literals, self._bound_factor(budget)
        waiting: list[tuple[tuple[object, ...], float, Product]] = []
        for labels in self.family.ranked_labels(budget):
            budget.check()
            product = literals.product(labels)
            bound = factor * (product.probability or 0.0)
            while waiting and (waiting[0][1] > bound or not bound):
                _, value, best = heappop(waiting)
                yield best, value
            probability, value = self.timeline.probability_and_value(labels)
            heappush(waiting, (rank(product, value), value, product._replace(probability=probability)))
        yield from ((product, value) for _, value, product in sorted(waiting))

    def _bound_factor(self, budget: Budget) -> float:
        return (1 + _SLACK) * self.timeline.bound_factor(max(self.by_order(budget), default=0))

    def _values(self, family: Family, budget: Budget) -> Iterator[tuple[Labels, float]]:
        for labels in family.ranked_labels(budget):
            budget.check()
            yield labels, self.timeline.probability_and_value(labels)[1]

    def _totals(self, family: Family, factors: Floats, budget: Budget, rates: Floats | None = None) -> Floats:
        out = np.empty(factors.shape[1])
        totals(budget, family.zdd, self.timeline.rows, factors, rates, out)
        return out
