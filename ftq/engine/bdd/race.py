"""Builds one BDD under several variable orders at once, and keeps the first that finishes.

The best and the worst order differ a hundredfold, and no heuristic wins everywhere. The race is ftq's own.
Work is handed out in growing rounds, most to the orders that seem to have the least left. Every order gives
the same function, so a wrong forecast costs only time.

Invariant: work is counted in kernel steps, never in seconds, and the winner of a round is the build that
finished with the fewest. So the winner, and with it every digit of the result, is the same on any machine and
any number of cores, unless memory runs short.
"""

from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import NamedTuple

from ftq.budget import Budget, OutOfMemory, OutOfWork
from ftq.engine.bdd.orders import Order
from ftq.kernel.builder import Builder
from ftq.kernel.threads import in_parallel
from ftq.limits.engine import (
    LARGE_CIRCUIT_HEAD_START_PER_STEP,
    LARGE_CIRCUIT_STEPS,
    ORDER_WORK_PER_STEP,
    RACE_HEAD_START,
    RACE_HEAD_START_PER_STEP,
    RACE_HOPELESS_RATIO,
    RACE_TRIAL_SHARE,
)

_GROWTH = 1.5  # of the work limit, from round to round
# Of the limit, by rank. The forecast often swaps the first two, so they are equal.
_HALVINGS = (0, 0, 3, 4, 5)
_FORECAST = 1.5  # the leading order's whole work, as a multiple of its work so far

Prepare = Callable[[Order, Budget], Builder]


class Build(NamedTuple):
    """A variable order, and the BDD that is being built under it."""

    order: Order
    builder: Builder


def race(
    orders: Iterator[Order], prepare: Prepare, budget: Budget, most_work: float
) -> Generator[int, None, Build]:
    """Return the build that finished with the least work. `prepare` starts one.

    Between rounds it yields the work that the last one took, and its caller may do something else. Raises
    OutOfWork once a round's limit has passed `most_work`, or it is plain that it will.
    """
    budget = budget.within()
    order = next(orders)
    builds = [Build(order, prepare(order, budget))]
    steps = builds[0].builder.steps
    limit = RACE_HEAD_START + RACE_HEAD_START_PER_STEP * steps
    extra = LARGE_CIRCUIT_HEAD_START_PER_STEP * max(0, steps - LARGE_CIRCUIT_STEPS)
    winner, work = _round(builds, [limit + extra], budget)
    if winner is None and (second := next(orders, None)):
        alone = [Build(second, prepare(second, budget))]
        winner, more = _round(alone, [limit], budget)
        builds += alone
        del alone  # a build that is dropped must be freed
        work += more
    if winner is None:
        builds += (Build(order, prepare(order, budget)) for order in orders)
        work += len(builds) * ORDER_WORK_PER_STEP * steps
        limit //= 3
    while winner is None:
        if limit > most_work or _is_hopeless(builds, most_work):
            raise OutOfWork("its decision diagram is large")
        if not builds:
            raise budget.memory.exhausted()
        yield work
        limit = int(limit * _GROWTH)
        _rank(builds)
        best = builds[0].builder
        budget.report(f"exact: {best.done / best.steps:.0%} of the gates, {best.table.size:,} nodes")
        del best  # it may be dropped below, and must then be freed
        limits = [limit >> _HALVINGS[min(rank, len(_HALVINGS) - 1)] for rank in range(len(builds))]
        winner, work = _round(builds, limits, budget)
    return winner


def _leader(builds: list[Build]) -> Builder:
    return max((build.builder for build in builds), key=lambda builder: (builder.done, -builder.table.work))


def _is_hopeless(builds: list[Build], most_work: float) -> bool:
    """Whether the leader would need far more than `most_work` even at its pace so far.

    That forecast is nearly always too low, since the later steps combine larger BDDs.
    """
    if not builds:
        return False
    leader = _leader(builds)
    spent = leader.table.work
    forecast = spent * leader.steps / (leader.done + 1)
    return spent > RACE_TRIAL_SHARE * most_work and forecast > RACE_HOPELESS_RATIO * most_work


def _rank(builds: list[Build]) -> None:
    """Sort by the work that is likely left, so that orders of like cost do not all run to the end."""
    leader = _leader(builds)

    def work_left(build: Build) -> float:
        spent = build.builder.table.work
        pace = spent / (1 + leader.work_through(build.builder.done))
        return pace * _FORECAST * leader.table.work - spent

    builds.sort(key=work_left)


def _round(builds: list[Build], limits: list[int], budget: Budget) -> tuple[Build | None, int]:
    """Advance each build to its limit: the winner if there is one, and the work done. May drop builds."""
    before = sum(build.builder.table.work for build in builds)
    for build, limit in zip(builds, limits, strict=True):
        build.builder.table.limit = limit
    outcomes = in_parallel(
        [partial(_advance, build.builder, builds) for build in builds], budget, len(builds[0].order)
    )
    work = sum(build.builder.table.work for build in builds) - before
    finished = [build for build, outcome in zip(builds, outcomes, strict=True) if outcome]
    if finished:
        return min(finished, key=lambda build: build.builder.table.work), work
    if None in outcomes:
        _rank(builds)
        del builds[len(builds) // 2 :]
    return None, work


def _advance(builder: Builder, builds: list[Build]) -> bool | None:
    """Whether the builder finished; None if it ran out of memory."""
    try:
        if not builder.advance():
            return False
    except OutOfMemory:
        return None
    for build in builds:  # those that have already worked more cannot win
        build.builder.table.limit = min(build.builder.table.limit, builder.table.work)
    return True
