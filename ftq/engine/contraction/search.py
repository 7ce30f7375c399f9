"""The contraction of one module, in turns: better plans for as long as they pay, and then its slices."""

import math
from collections.abc import Sequence
from functools import partial

from ftq.budget import Budget, OutOfTime, cores
from ftq.engine.contraction.network import network_of
from ftq.engine.contraction.planning import Plan, find_plan
from ftq.engine.contraction.slices import Pair, Slices
from ftq.kernel.threads import in_parallel
from ftq.limits.engine import (
    COST_PER_SECOND,
    COST_PER_STEP,
    FIRST_TURN_SLICES,
    MAX_CONTRACTION_ERROR,
    MAX_TENSOR_RANK,
    PLAN_HOPES,
    PLAN_SWEEPS,
    PLAN_WORK_PER_SWEEP,
    PLAN_WORK_PER_TENSOR,
    PLANNING_SHARE,
    SLICE_MEMORY_RATIO,
)
from ftq.logic.graph import Graph

_SEEDS = 2  # plans in a turn. It does not follow the cores, or the digits would.
_LEAST_RANK = 12
_BACKWARD_RATIO = 3  # each step is taken once forwards and twice backwards


class Contraction:
    """`work` counts kernel steps. Once `probability` is set, `error` bounds its relative error."""

    def __init__(self, graph: Graph, probabilities: Sequence[Pair], budget: Budget) -> None:
        self.probability: Pair | None = None
        self.error = 0.0
        self.work = 0.0
        self.hopeless = False
        self._network, self._probabilities = network_of(graph, budget), probabilities
        room = budget.memory.limit / 2 / SLICE_MEMORY_RATIO / 8
        self._rank = min(MAX_TENSOR_RANK, max(_LEAST_RANK, int(math.log2(room))))
        self._plan: Plan | None = None
        self._plans = 0  # turns spent on planning
        self._slices: Slices | None = None
        self._seconds = 0.0  # that all slices took

    @property
    def work_left(self) -> float:
        """What the best plan so far would still take."""
        if self._plan is None:
            return math.inf
        return (
            self._plan.cost / COST_PER_STEP * (self._slices.left / self._slices.count if self._slices else 1)
        )

    @property
    def next_work(self) -> float:
        if self._should_plan():
            per_tensor = PLAN_WORK_PER_TENSOR + PLAN_WORK_PER_SWEEP * PLAN_SWEEPS[self._plans]
            return _SEEDS * per_tensor * len(self._network.factors)
        left = self._slices.left if self._slices else 1 << len(self._plan.sliced if self._plan else ())
        return self.work_left * min(1, _turn_slices(self._slices) / left)

    def turn(self, budget: Budget) -> None:
        """Plan, or contract some slices. It becomes `hopeless` if it cannot end within the budget."""
        work = self.next_work
        if self._should_plan():
            self._improve_plan(budget)
        elif self._plan and self._plan.fits:
            self._contract(self._plan, budget)
        else:
            self.hopeless = True
        self.work += work

    def conditionals(self, outcome: bool, budget: Budget) -> dict[int, Pair]:
        """Once the probability is found: the outcome's, with each variable true and with it false.

        Raises OutOfTime as soon as it is clear that they would take too long.
        """
        assert self._plan is not None
        slices = Slices(self._network, self._plan, self._probabilities, budget, outcome)
        while slices.left:
            if (slices.seconds_needed or _BACKWARD_RATIO * self._seconds) > budget.seconds_left:
                raise OutOfTime(f"it would pass the time limit of {budget.time_limit:g} s")
            budget.report(f"importance: {1 - slices.left / slices.count:.0%} of the contraction")
            slices.advance(_turn_slices(slices), budget)
        return slices.conditionals

    def _should_plan(self) -> bool:
        if self._slices or self._plans == len(PLAN_SWEEPS):
            return False
        return not (self._plan and self._plan.fits) or self.work < PLANNING_SHARE * self.work_left

    def _improve_plan(self, budget: Budget) -> None:
        part = budget.within()
        find = partial(find_plan, self._network, self._rank, PLAN_SWEEPS[self._plans], budget=part)
        plans = in_parallel([partial(find, _SEEDS * self._plans + seed) for seed in range(_SEEDS)], part)
        self._plans += 1
        self._plan = min(
            filter(None, [self._plan, *plans]), key=lambda plan: (not plan.fits, plan.cost), default=None
        )
        most = PLAN_HOPES[self._plans > 1] * COST_PER_SECOND * cores() * budget.seconds_left
        self.hopeless = self._plan is None or self._plan.cost > most

    def _contract(self, plan: Plan, budget: Budget) -> None:
        slices = self._slices = self._slices or Slices(self._network, plan, self._probabilities, budget)
        if slices.error > MAX_CONTRACTION_ERROR or slices.seconds_needed > budget.seconds_left:
            self.hopeless, self._slices = True, None
            return
        slices.advance(_turn_slices(slices), budget)
        budget.report(f"exact: {1 - slices.left / slices.count:.0%} of the contraction")
        if not slices.left:
            self.probability, self.error, self._seconds = slices.probability, slices.error, slices.seconds
            self._slices = None


def _turn_slices(slices: Slices | None) -> int:
    return max(FIRST_TURN_SLICES, slices.count - slices.left if slices else 0)
