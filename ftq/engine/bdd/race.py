"""Building one BDD under several variable orders at once, until one of them finishes.

Work is counted in kernel steps and handed out in rounds, so the winner, and with it every digit of the
result, is the same on any machine and any number of cores.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from ftq.budget import Budget, OutOfMemory, OutOfWork
from ftq.engine.bdd.orders import Order
from ftq.kernel.builder import Builder
from ftq.kernel.threads import in_parallel

_HEAD_START = 40_000  # steps for the first order alone: about what setting up the others costs
_HEAD_START_PER_STEP = 50
_GROWTH = 1.5
_HALVINGS = 4  # each order gets half the share of the one before it, down to this rank
_FORECAST = 1.5  # the foremost order's whole work, as a multiple of its work so far


class Lane(NamedTuple):
    order: Order
    builder: Builder


class Terms(NamedTuple):
    """What a race may spend: a budget and a number of steps. `pause` is called between its rounds."""

    budget: Budget
    most_work: float
    pause: Callable[[], None]


def race(orders: Iterator[Order], prepare: Callable[[Order, Budget], Builder], terms: Terms) -> Lane:
    """The order that finished with the least work, and its builder."""
    budget = terms.budget.within()
    order = next(orders)
    lanes = [Lane(order, prepare(order, budget))]
    share = _HEAD_START + _HEAD_START_PER_STEP * lanes[0].builder.steps
    winner = _round(lanes, [share], budget)
    if winner is None:
        lanes += (Lane(order, prepare(order, budget)) for order in orders)
        share //= 4
    while winner is None:
        if share > terms.most_work:
            raise OutOfWork("its decision diagram is large")
        if not lanes:
            raise budget.memory.exhausted()
        terms.pause()
        share = int(share * _GROWTH)
        _rank(lanes)
        best = lanes[0].builder
        budget.report(f"exact: {best.done / best.steps:.0%} of the gates, {best.table.size:,} nodes")
        del best  # it may be dropped below, and must then be freed
        winner = _round(lanes, [share >> min(rank, _HALVINGS) for rank in range(len(lanes))], budget)
    return winner


def _rank(lanes: list[Lane]) -> None:
    """Sort by the work that is likely left, so that orders of like cost do not all run to the end."""
    foremost = max((lane.builder for lane in lanes), key=lambda builder: (builder.done, -builder.table.work))

    def left(lane: Lane) -> float:
        spent = lane.builder.table.work
        pace = spent / (1 + foremost.work_through(lane.builder.done))
        return pace * _FORECAST * foremost.table.work - spent

    lanes.sort(key=left)


def _round(lanes: list[Lane], limits: list[int], budget: Budget) -> Lane | None:
    """Advance each lane to its limit, and return the winner if there is one. May drop lanes for memory."""
    for lane, limit in zip(lanes, limits, strict=True):
        lane.builder.table.limit = limit
    outcomes = in_parallel(
        [partial(_advance, lane.builder, lanes) for lane in lanes], budget, len(lanes[0].order)
    )
    finished = [lane for lane, outcome in zip(lanes, outcomes, strict=True) if outcome]
    if finished:
        return min(finished, key=lambda lane: lane.builder.table.work)
    if None in outcomes:
        _rank(lanes)
        del lanes[len(lanes) // 2 :]
    return None


def _advance(builder: Builder, lanes: list[Lane]) -> bool | None:
    """Whether the builder finished; None if it ran out of memory."""
    try:
        if not builder.advance():
            return False
    except OutOfMemory:
        return None
    for lane in lanes:  # those that have already worked more cannot win
        lane.builder.table.limit = min(lane.builder.table.limit, builder.table.work)
    return True
