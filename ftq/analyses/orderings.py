"""`ftq orderings`: how the level-m upper bound varies with the order of the products.

The bound is the sum of the products' probabilities, less an overlap of each product with those before it
(Ghosh and Bhattacharya, "A nested hierarchy of second order upper bounds on system failure probability",
2022). An overlap depends on the set of predecessors and not on their order, so one table over the subsets
serves every ordering. With too many products for that, the orderings are sampled.
"""

import math
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from ftq.analyses.missing_data import require_data
from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget, OutOfTime
from ftq.cutsets.joint import Joint
from ftq.errors import LimitReached, Message, NotApplicable, UsageError
from ftq.limits.analyses import (
    FEWEST_SAMPLES,
    LOCAL_MOVES,
    MOST_BY_SUBSETS,
    MOST_ENUMERATED,
    ORDERING_SAMPLES,
    ORDERING_WORK,
    SAMPLED_ROWS,
)
from ftq.model.definitions.model import Model
from ftq.model.expressions.sweep import Floats
from ftq.numbers import TOLERANCE
from ftq.problem.base import Problem
from ftq.problem.tops import gates_for, problem_of, select
from ftq.quantifiers.bounds.consistency import inconsistency
from ftq.quantifiers.bounds.matrix_checks import matrix_notes, matrix_warnings
from ftq.quantifiers.bounds.second_order import Level, covering_joint, sum_less

_LONGEST_MOVE = 8  # places
_BYTES_PER_ORDERING = 24
_BINS = 12

Order = Sequence[int]


class Spread(NamedTuple):
    """The bound over the orderings that were tried. `best_order` numbers the products from 1."""

    orderings: int
    best: float
    worst: float
    mean: float
    median: float
    standard_deviation: float
    best_count: int
    best_order: Order
    as_listed: float
    edges: Sequence[float]  # of the histogram
    counts: Sequence[int]


class Orderings(NamedTuple):
    """One top's result. Without a `spread`, the notes say why."""

    name: str
    level: int
    spread: Spread | None
    notes: tuple[str, ...]
    products: Sequence[str | int] = ()
    exhaustive: bool = False
    bound: bool = False  # false for an inconsistent matrix
    shortfall: str = ""  # why this is no full answer
    timed_out: bool = False
    warnings: Sequence[Message] = ()


def orderings(model: Model, level: int, tops: Sequence[str], budget: Budget) -> list[Orderings]:
    """The spread of the bound at this level, for each top named or for the model's own tops."""
    if level < 1:
        raise UsageError(f"the level must be 1 or more, not {level}.")
    model, names = select(model, tops)
    names = gates_for(model, names, tops)
    require_data(model, names, budget)

    def job(name: str, part: Budget) -> Orderings:
        try:
            return _orderings(problem_of(model, name, part), level)
        except (NotApplicable, LimitReached) as error:
            late = isinstance(error, OutOfTime)
            return Orderings(name, level, None, (str(error),), shortfall=str(error), timed_out=late)

    return share_time(names, job, lambda top: top.timed_out, budget)


def _orderings(problem: Problem, level: int) -> Orderings:
    joint, budget = covering_joint(problem), problem.budget
    size, rows = len(joint.singles), Level(joint, level, budget)
    warnings, bound = matrix_warnings(problem), not inconsistency(problem)
    notes = [*joint.notes, *matrix_notes(problem)]
    if not bound:
        notes.append("these are no bounds, since the matrix is inconsistent")
    as_listed = sum_less(joint, rows.overlaps(range(size)))
    shortfall = ""
    if size <= MOST_ENUMERATED:
        table = _overlap_table(rows, size)
        values = sum_less(joint, []) - _all_overlaps(table, size, budget)
        best_order = _extreme_order(table, size, 1, budget)
    else:
        search = _Search(joint, rows, as_listed, budget)
        try:
            search.run()
        except OutOfTime as error:
            shortfall = f"{error}, so the search stopped early"
            notes.append(shortfall)
        values, best_order = np.array(list(search.tried.values())), search.best_order
        how = "a random sample, and the spanning tree's order, improved step by step"
        if size <= MOST_BY_SUBSETS and not shortfall:
            how = "the best and the worst are those of all orderings, and the rest describes a random sample"
        notes.append(f"this was a search, since {size} products have too many orderings to try each: {how}")
    return Orderings(
        name=problem.name,
        level=level,
        spread=_spread(values, best_order, as_listed),
        notes=(*notes, *rows.notes),
        products=joint.names,
        exhaustive=size <= MOST_ENUMERATED,
        bound=bound,
        shortfall=shortfall,
        timed_out=bool(shortfall),
        warnings=warnings,
    )


def _overlap_table(rows: Level, size: int) -> list[list[float]]:
    """Each row's overlap after each set of predecessors, which is a bit mask."""
    table = []
    for mask in range(1 << size):
        before = [j for j in range(size) if mask >> j & 1]
        table.append([0.0 if mask >> i & 1 else rows.overlap(i, before) for i in range(size)])
    return table


def _all_overlaps(table: Sequence[Sequence[float]], size: int, budget: Budget) -> Floats:
    """The summed overlap of every ordering. Prefixes that hold the same products grow together."""
    needed = _BYTES_PER_ORDERING * math.factorial(size)
    budget.memory.take(needed)  # only to raise if there is no room
    budget.memory.give(needed)
    prefixes = {0: np.zeros(1)}
    for mask in range(1, 1 << size):
        budget.check()
        last = [(mask ^ 1 << i, i) for i in range(size) if mask >> i & 1]
        prefixes[mask] = np.concatenate([prefixes[before] + table[before][i] for before, i in last])
    return prefixes[(1 << size) - 1]


def _extreme_order(table: Sequence[Sequence[float]], size: int, sign: int, budget: Budget) -> Order:
    """The ordering of greatest summed overlap (least, if `sign` is -1), by dynamic programming on subsets."""
    ahead = [(0.0, 0)] * len(table)  # after each set: the most that is still to be had, and the next product
    for mask in reversed(range(len(table) - 1)):
        budget.check()
        unplaced = (i for i in range(size) if not mask >> i & 1)
        choices = ((sign * table[mask][i] + ahead[mask | 1 << i][0], i) for i in unplaced)
        ahead[mask] = max(choices, key=lambda choice: choice[0])
    order, mask = [], 0
    for _ in range(size):
        order.append(ahead[mask][1])
        mask |= 1 << order[-1]
    return order


class _Search:
    """A random sample of the orderings, and a search for the best. It is seeded, so that runs repeat."""

    def __init__(self, joint: Joint, rows: Level, as_listed: float, budget: Budget) -> None:
        self._joint, self._rows, self._budget = joint, rows, budget
        self._size = len(joint.singles)
        self._random = Random(0)
        self.best_order: Order = range(self._size)
        self.tried = {tuple(self.best_order): as_listed}

    def run(self) -> None:
        rows, size = self._rows, self._size
        self._try([0, *(new for _, new in rows.search.spanning_tree())])
        last_step = rows.search.steps + ORDERING_WORK
        for count in range(min(ORDERING_SAMPLES, SAMPLED_ROWS // size)):
            if count >= FEWEST_SAMPLES and rows.search.steps > last_step:
                break
            self._try(self._random.sample(range(size), size))
        if size <= MOST_BY_SUBSETS:
            table = _overlap_table(rows, size)
            for sign in (1, -1):
                self._try(_extreme_order(table, size, sign, self._budget))
        else:
            self._try(self._local_search(list(self.best_order)))

    def _try(self, order: Order) -> None:
        self.tried[tuple(order)] = value = sum_less(self._joint, self._rows.overlaps(order))
        self._budget.report(f"{len(self.tried):,} orderings tried")
        if value < self.tried[tuple(self.best_order)]:
            self.best_order = order

    def _local_search(self, order: list[int]) -> Order:
        """Move one product at a time, and keep each move that does no harm."""
        rows, overlaps = self._rows, self._rows.overlaps(order)
        last_step = rows.search.steps + ORDERING_WORK
        for _ in range(LOCAL_MOVES):
            if rows.search.steps > last_step:
                break
            start = self._random.randrange(self._size - 1)
            stop = min(self._size, start + self._random.randint(2, _LONGEST_MOVE))
            turn = self._random.choice([start + 1, stop - 1])
            moved = order[:start] + order[turn:stop] + order[start:turn] + order[stop:]
            changed = rows.overlaps(moved, start, stop)
            if math.fsum(changed) >= math.fsum(overlaps[start:stop]):
                order, overlaps[start:stop] = moved, changed
        return order


def _spread(values: Floats, best_order: Order, as_listed: float) -> Spread:
    """The statistics and the histogram of the bounds. It sorts `values` in place."""
    values.sort()
    count, best, worst = len(values), float(values[0]), float(values[-1])
    best_count = int(values.searchsorted(best + TOLERANCE * abs(best), side="right"))
    mean = min(max(math.fsum(values.data) / count, best), worst)
    edges, deviation = [best, worst], 0.0
    if best_count < count:
        edges = np.linspace(best, worst, _BINS + 1).tolist()
        # Scaled first, since the squares of small probabilities underflow.
        deviation = worst * math.sqrt(math.fsum(np.square((values - mean) / worst).data) / count)
    return Spread(
        orderings=count,
        best=best,
        worst=worst,
        mean=mean,
        median=float(values[(count - 1) // 2] + values[count // 2]) / 2,
        standard_deviation=deviation,
        best_count=best_count,
        best_order=[i + 1 for i in best_order],
        as_listed=as_listed,
        edges=edges,
        counts=np.diff([0, *values.searchsorted(edges[1:-1]), count]).tolist(),
    )
