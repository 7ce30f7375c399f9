"""A top under its measure: the exact value, or a guaranteed interval."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from ftq.budget import Budget
from ftq.engine.schedule import Enclosure, Enough
from ftq.logic.graph import FALSE, TRUE
from ftq.measures.measure import Measure
from ftq.measures.summands import Summand, summands_of
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression
from ftq.model.definitions.traverse import names_under
from ftq.model.expressions.probabilities import Probability, depends_on_time
from ftq.problem.fault_tree import FaultTreeProblem

if TYPE_CHECKING:
    from ftq.measures.gaps import Gaps
    from ftq.measures.over_time import Profile


class MeasuredTop:
    """A gate, sequence or end state of an expanded model, with its measure. Values are in the measure's unit.

    Events of probability 0 or 1 are folded in as constants, unless they are in `keep` or the measure needs
    them. What cannot be computed raises NotApplicable, and what passes the budget raises LimitReached.
    """

    def __init__(
        self, model: Model, name: str, measure: Measure, budget: Budget, keep: Collection[str] = ()
    ) -> None:
        self.model, self.name, self.measure, self.budget = model, name, measure, budget
        self._keep = keep
        self._problems: dict[tuple[str, str], FaultTreeProblem] = {}
        self._profile: Profile | None = None

    @cached_property
    def summands(self) -> tuple[Summand, ...]:
        """The parts of the measure, without the transitions of gates that only initiators can make true."""
        parts = summands_of(self.model, self.name, self.measure)
        return tuple(
            part
            for part in parts
            if not (part.transitions and self.problem(part).logic.graph.root in (FALSE, TRUE))
        )

    @cached_property
    def timed(self) -> frozenset[str]:
        """The events under the top that change with time, if that matters to the measure."""
        parts = summands_of(self.model, self.name, self.measure)
        if not (self.measure.over_time or any(part.transitions for part in parts)):
            return frozenset()
        names = names_under(self.model, [part.gate for part in parts])
        names.update(part.initiator for part in parts if part.initiator)
        events = self.model.events
        computed = (name for name in names if name in events and isinstance(events[name].given, Expression))
        return frozenset(name for name in computed if depends_on_time(self.model, [name]))

    @property
    def varies(self) -> bool:
        """Whether the measure needs more than one instant."""
        return self.measure.over_time and bool(self.timed) and self.model.mission_time > 0

    @property
    def has_transitions(self) -> bool:
        """Whether failures and repairs add to the measure, and not only initiators."""
        return bool(self.timed) and any(part.transitions for part in self.summands)

    @property
    def ceiling(self) -> float:
        """The most that the measure can be, whatever the events' probabilities."""
        if self.measure.is_frequency and (self.varies or self.has_transitions):
            return math.inf
        return math.fsum(self.factor(part) for part in self.summands if not part.transitions)

    def problem(self, part: Summand) -> FaultTreeProblem:
        """The fault tree of a summand, at the mission time. Summands with the same tree share it."""
        key = part.gate, part.trigger
        if key not in self._problems:
            keep = {*self._keep, *self.timed} if self.timed else self._keep
            self._problems[key] = FaultTreeProblem(self.model, part.gate, self.budget, keep, part.trigger)
        return self._problems[key]

    def factor(self, part: Summand) -> float:
        """What a summand's figure is multiplied by, at the mission time."""
        if not part.initiator:
            return part.weight
        from ftq.model.expressions.frequencies import point_frequencies

        return part.weight * point_frequencies(self.model, [part.initiator])[0]

    def narrow(self, enough: Enough | None = None) -> Enclosure:
        """The exact value, or the best enclosure that the budget allows, or one that is `enough`."""
        if self.varies or self.has_transitions:
            return self.profile().enclosure
        parts = [part for part in self.summands if not part.transitions]
        if len(parts) == 1:
            return self._narrow_one(parts[0], self.budget, enough)
        found = [
            self._narrow_one(part, self.budget.share(1 / (len(parts) - done) ** 0.5), None)
            for done, part in enumerate(parts)
        ]
        return Enclosure(
            math.fsum(one.lower for one in found),
            math.fsum(one.upper for one in found),
            all(one.exact for one in found),
            next((one.reason for one in found if one.reason), ""),
        )

    def _narrow_one(self, part: Summand, budget: Budget, enough: Enough | None) -> Enclosure:
        factor = self.factor(part)
        scaled = enough and (lambda lower, upper: enough(factor * lower, factor * upper))
        found = self.problem(part).within(budget).narrow(scaled)
        return found._replace(lower=factor * found.lower, upper=factor * found.upper)

    def profile(self, budget: Budget | None = None) -> Profile:
        """The exact value from the BDDs, with the times and weights from which it was computed."""
        from ftq.measures.over_time import profile_of

        self._profile = self._profile or profile_of(self, budget or self.budget)
        return self._profile

    def with_fixed(self, states: Mapping[str, bool]) -> float:
        """The exact value, from the same BDDs, if these events were true or false throughout the mission.

        They neither fail nor are repaired. An initiator that is false never happens, and one that is true is
        as it was. An event of probability 0 or 1 can be fixed only if it is in `keep`.
        """
        if self.varies or self.has_transitions:
            from ftq.measures.over_time import profile_of

            return profile_of(self, self.budget, states).value
        values = []
        for part in self.summands:
            if not part.transitions and states.get(part.initiator or "", True):
                problem = self.problem(part)
                probabilities = with_states(problem, states)
                values.append(
                    self.factor(part) * problem.diagram().probability(probabilities, self.budget)[0]
                )
        return math.fsum(values)

    def gaps(self) -> Gaps:
        """The minimal cut sets that add nothing to a frequency."""
        from ftq.measures.gaps import gaps_of

        return gaps_of(self.model, self.name, self.measure, self.budget)


def with_states(problem: FaultTreeProblem, states: Mapping[str, bool]) -> list[Probability]:
    """The probabilities of a problem's events, with some of them made 1 or 0."""
    return [
        Probability(float(states[name]), float(not states[name])) if name in states else probability
        for name, probability in zip(problem.events, problem.probabilities, strict=True)
    ]
