"""The three engines as rivals for turns: what a turn is, and when the next is due.

The enclosure and contraction are imported on their first turn, which most trees never come to.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

from ftq.budget import Budget
from ftq.engine.bdd.diagram import Construction, Diagram
from ftq.engine.remainder import Remainder
from ftq.limits import engine as limits
from ftq.logic.graph import OR
from ftq.logic.modules import Module
from ftq.numbers import TOLERANCE

if TYPE_CHECKING:
    from ftq.engine.contraction.search import Contraction
    from ftq.engine.enclosure.refinement import Refinement


class Rival(Protocol):
    @property
    def ready(self) -> bool:
        """Whether another turn could bring anything."""

    def due(self, total: float) -> float:
        """When its next turn comes, as the work that the race has done by then. `total` is everyone's."""

    def turn(self, budget: Budget) -> float:
        """Do some work, and say how much."""


class RaceRival:
    """The BDD race, over one module after the other, within its share of `budget`."""

    def __init__(self, remainder: Remainder, budget: Budget) -> None:
        self.work = 0
        budget = budget.share(limits.RACE_SHARE)
        self._modules, self._budget = remainder.modules, budget
        self._construction = Construction(len(remainder.probabilities), len(self._modules), budget)
        remainder.forest = self.diagram.forest
        # The generator must not refer back to this object, or its tables would wait for the collector.
        self._rounds = self._all_rounds(self._construction, self._modules)

    @staticmethod
    def _all_rounds(construction: Construction, modules: Sequence[Module]) -> Iterator[int]:
        for module in modules:
            yield from construction.add(module)

    @property
    def diagram(self) -> Diagram:
        return self._construction.diagram

    @property
    def solved(self) -> int:
        """How many modules are finished."""
        return len(self.diagram.orders)

    @property
    def finished(self) -> bool:
        return self.solved == len(self._modules)

    @property
    def ready(self) -> bool:
        return not self.finished

    def due(self, total: float) -> float:
        return self.work if self._budget.seconds_left else -math.inf  # so that it ends, and frees its memory

    def turn(self, budget: Budget) -> float:
        work = next(self._rounds, 0)
        self.work += work
        return work


class EnclosureRival:
    """The enclosure of what is left of a top. `most_nodes` is as for a `Refinement`."""

    def __init__(self, remainder: Remainder, most_nodes: float | None = None) -> None:
        self.refinement: Refinement | None = None
        self.good_enough = 0.0  # it takes no more turns once its relative width is below this
        self._remainder, self._most_nodes = remainder, most_nodes
        self._start, self._wait = 0.0, limits.RACE_ALONE_WORK
        self._least_weight = limits.LEAST_ENCLOSURE_WEIGHT
        self._earlier = 0.0, 1.0  # the bounds of refinements that were given up
        self._error = 0.0  # of the probabilities that the refinement was given

    def hurry(self) -> None:
        """Start at once, and be at least the race's equal: bounds may be all that is wanted."""
        self._wait, self._least_weight = 0, 1

    def restart(self, start: float) -> None:
        """Bound only what is left, now that a hard module is solved and the race has done `start` work."""
        self._earlier, self.refinement, self._start = self.bounds, None, start

    @property
    def value(self) -> float | None:
        return self.refinement.value if self.refinement else None

    @property
    def width(self) -> float:
        lower, upper = self.bounds
        return 1 - lower / upper if upper else 0.0

    @property
    def ready(self) -> bool:
        return self.refinement is None or (self.refinement.improvable and self.width >= self.good_enough)

    @property
    def bounds(self) -> tuple[float, float]:
        lower, upper = self.refinement.bounds if self.refinement else (0.0, 1.0)
        lower, upper = lower * (1 - self._error), upper / (1 - self._error)
        return max(self._earlier[0], lower), min(self._earlier[1], upper)

    def has_settled(self, budget: Budget) -> bool:
        """Whether the bounds are close, and costly rounds would bring them closer but not together."""
        if self.refinement is None or self.width > limits.SETTLED_WIDTH:
            return False
        costly = self.refinement.next_seconds > limits.SETTLED_ROUND_SHARE * budget.seconds_left
        return costly and not self.refinement.could_meet(budget.seconds_left)

    def due(self, total: float) -> float:
        start, setup = self._start + self._wait, limits.SIDE_WORK_PER_STEP * self._edges
        if self.refinement is None:
            return start + setup
        work = self.refinement.work + self.refinement.next_work / 2
        digits = -math.log10(max(self.width, TOLERANCE))
        least = 1 if work < limits.ENCLOSURE_TRIAL_SETUPS * setup else self._least_weight
        weight = max(least, 2 ** (digits - limits.ENCLOSURE_PAR_DIGITS))
        return start + work / min(weight, limits.MAX_ENCLOSURE_WEIGHT)

    @cached_property
    def _edges(self) -> int:
        return sum(len(inputs) for module in self._remainder.modules for _, inputs in module.graph.gates)

    def turn(self, budget: Budget) -> float:
        from ftq.engine.enclosure.refinement import Refinement

        before = self.refinement.work if self.refinement else 0
        if self.refinement is None:
            self._error = self._remainder.error
            self.refinement = Refinement(*self._remainder.unsolved(budget), budget, self._most_nodes)
        if self.refinement.improvable:
            self.refinement.step(budget)
        lower, upper = self.bounds
        width = f", upper / lower {upper / lower:.5g}" if lower else ""
        budget.report(f"enclosure: about [{lower:.5e}, {upper:.5e}]{width}")
        return self.refinement.work - before


class ContractionRival:
    """The contraction of the module that the race is at, from when the race has done `start` work."""

    def __init__(self, remainder: Remainder, module: int, start: float) -> None:
        self.contraction: Contraction | None = None
        self.module, self.start = module, start
        self._remainder = remainder
        # An OR has a tensor for each input and about as many again; a vote of k becomes 2k gates for each.
        gates = remainder.modules[module].graph.gates
        self._tensors = sum((2 if k == OR else 6 * max(k, 2)) * len(inputs) for k, inputs in gates)

    @property
    def ready(self) -> bool:
        return not (self.contraction and self.contraction.hopeless)

    def due(self, total: float) -> float:
        if self.contraction is None:
            per_tensor = limits.PLAN_WORK_PER_TENSOR + limits.PLAN_WORK_PER_SWEEP * limits.PLAN_SWEEPS[0]
            first = per_tensor * self._tensors / limits.FIRST_PLAN_WEIGHT
            return max(limits.RACE_ALONE_WORK, self.start + first)
        weight = limits.CONTRACTION_HORIZON * total / max(self.contraction.work_left, 1)
        work = self.contraction.work + self.contraction.next_work / 2
        return self.start + work / min(weight, limits.MAX_CONTRACTION_WEIGHT)

    def turn(self, budget: Budget) -> float:
        from ftq.engine.contraction.search import Contraction

        if self.contraction is None:
            module, known = self._remainder.modules[self.module], self._remainder.known(budget)
            self.contraction = Contraction(module.graph, [known[leaf] for leaf in module.leaves], budget)
        before = self.contraction.work
        self.contraction.turn(budget)
        return self.contraction.work - before
