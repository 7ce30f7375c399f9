"""A top under its measure, taken apart: the fault trees of its summands, and the events that change."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Self

from ftq.budget import Budget
from ftq.measures.measure import Measure
from ftq.measures.summands import Summand, summands_of
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression
from ftq.model.definitions.traverse import names_under
from ftq.model.expressions.probabilities import Probability, depends_on_time
from ftq.problem.fault_tree import FaultTreeProblem

if TYPE_CHECKING:
    from ftq.problem.sharing import Sharing


class Decomposition:
    """A gate, sequence or end state of an expanded model, with its measure. Values are in the measure's unit.

    Events of probability 0 or 1 are folded in as constants, unless they are in `keep` or the measure needs
    them.
    """

    def __init__(
        self,
        model: Model,
        name: str,
        measure: Measure,
        budget: Budget,
        keep: Collection[str] = (),
        sharing: Sharing | None = None,
    ) -> None:
        self.model, self.name, self.measure, self.budget = model, name, measure, budget
        self._keep, self._sharing = keep, sharing
        self._problems: dict[tuple[str, str], FaultTreeProblem] = {}

    @cached_property
    def _all_summands(self) -> tuple[Summand, ...]:
        return summands_of(self.model, self.name, self.measure, self.budget)

    @cached_property
    def summands(self) -> tuple[Summand, ...]:
        """The parts of the measure, without the transitions of gates in which nothing has a rate."""
        parts = self._all_summands
        return tuple(
            part
            for part in parts
            if not (part.transitions and self.timed.isdisjoint(self.problem(part).modelled.events))
        )

    @cached_property
    def timed(self) -> frozenset[str]:
        """The events under the top that change with time, if that matters to the measure."""
        parts = self._all_summands
        if not (self.measure.over_time or any(part.transitions for part in parts)):
            return frozenset()
        names = names_under(self.model, [part.gate for part in parts])
        names.update(part.initiator for part in parts if part.initiator)
        events = self.model.events
        computed = (name for name in names if name in events and isinstance(events[name].given, Expression))
        return frozenset(name for name in computed if depends_on_time(self.model, [name]))

    @property
    def events(self) -> list[str]:
        """The basic events that the measure depends on, initiators included."""
        names = [
            name for part in self.summands for name in (part.initiator, *self.problem(part).modelled.events)
        ]
        return list(dict.fromkeys(filter(None, names)))

    @property
    def varies(self) -> bool:
        """Whether the measure needs more than one instant."""
        return self.measure.over_time and bool(self.timed and self.summands) and self.model.mission_time > 0

    @property
    def has_transitions(self) -> bool:
        """Whether failures and repairs add to the measure, and not only initiators."""
        return any(part.transitions for part in self.summands)

    @property
    def maximum(self) -> float:
        """The most that the measure can be, whatever the events' probabilities."""
        if self.measure.is_frequency and (self.varies or self.has_transitions):
            return math.inf
        return math.fsum(self.factor(part) for part in self.summands)

    def within(self, budget: Budget) -> Self:
        """The same top under another budget. The two share all that either finds."""
        twin = copy(self)
        twin.budget = budget
        return twin

    def under(self, measure: Measure) -> Decomposition:
        """The same top under a measure that needs the same events. The two share their BDDs."""
        other = Decomposition(self.model, self.name, measure, self.budget, {*self._keep, *self.timed})
        other._problems = self._problems
        return other

    def problem(self, part: Summand) -> FaultTreeProblem:
        """The fault tree of a summand, at the mission time. Summands with the same tree share it."""
        key = part.gate, part.trigger
        if key not in self._problems:
            keep = {*self._keep, *self.timed} if self.timed else self._keep
            self._problems[key] = FaultTreeProblem(
                self.model, part.gate, self.budget, keep, part.trigger, self._sharing
            )
        return self._problems[key].within(self.budget)

    def factor(self, part: Summand) -> float:
        """What a summand's figure is multiplied by, at the mission time."""
        if not part.initiator:
            return part.weight
        from ftq.model.expressions.frequencies import point_frequencies

        return part.weight * point_frequencies(self.model, [part.initiator])[0]


def with_states(problem: FaultTreeProblem, states: Mapping[str, bool]) -> list[Probability]:
    """The probabilities of a problem's events, with some of them made 1 or 0."""
    return [
        Probability(float(states[name]), float(not states[name])) if name in states else probability
        for name, probability in zip(problem.events, problem.probabilities, strict=True)
    ]
