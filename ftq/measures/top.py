"""A top under its measure: the exact value, or a guaranteed interval."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping
from copy import copy
from functools import cached_property, partial
from typing import TYPE_CHECKING

from ftq.budget import Budget
from ftq.engine.schedule import Enclosure, Enough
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
    from ftq.problem.sharing import Sharing


class MeasuredTop:
    """A gate, sequence or end state of an expanded model, with its measure. Values are in the measure's unit.

    Events of probability 0 or 1 are folded in as constants, unless they are in `keep` or the measure needs
    them. What cannot be computed raises NotApplicable, and what passes the budget raises LimitReached.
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
        self._profiles: list[Profile] = []  # empty until it is known; `within` shares the list

    @cached_property
    def summands(self) -> tuple[Summand, ...]:
        """The parts of the measure, without the transitions of gates in which nothing has a rate."""
        parts = summands_of(self.model, self.name, self.measure)
        return tuple(
            part
            for part in parts
            if not (part.transitions and self.timed.isdisjoint(self.problem(part).modelled.events))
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
    def events(self) -> list[str]:
        """The basic events that the measure depends on, initiators included."""
        names = [
            name for part in self.summands for name in (part.initiator, *self.problem(part).modelled.events)
        ]
        return list(dict.fromkeys(filter(None, names)))

    @property
    def varies(self) -> bool:
        """Whether the measure needs more than one instant."""
        return self.measure.over_time and bool(self.timed) and self.model.mission_time > 0

    @property
    def has_transitions(self) -> bool:
        """Whether failures and repairs add to the measure, and not only initiators."""
        return any(part.transitions for part in self.summands)

    @property
    def ceiling(self) -> float:
        """The most that the measure can be, whatever the events' probabilities."""
        if self.measure.is_frequency and (self.varies or self.has_transitions):
            return math.inf
        return math.fsum(self.factor(part) for part in self.summands)

    def within(self, budget: Budget) -> MeasuredTop:
        """The same top under another budget. The two share all that either finds."""
        twin = copy(self)
        twin.budget = budget
        return twin

    def under(self, measure: Measure) -> MeasuredTop:
        """The same top under a measure that needs the same events. The two share their BDDs."""
        other = MeasuredTop(self.model, self.name, measure, self.budget, {*self._keep, *self.timed})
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

    def narrow(self, enough: Enough | None = None) -> Enclosure:
        """The exact value, or the best enclosure that the budget allows, or one that is `enough`."""
        if self.varies or self.has_transitions:
            return self.profile().enclosure
        factors = [self.factor(part) for part in self.summands]
        found = [Enclosure(0.0, 1.0)] * len(factors)

        def total(index: int, lower: float, upper: float) -> tuple[float, float]:
            ends = [(lower, upper) if place == index else one[:2] for place, one in enumerate(found)]
            low, high = (
                math.fsum(f * end[side] for f, end in zip(factors, ends, strict=True)) for side in (0, 1)
            )
            return low, high

        for index, part in enumerate(self.summands):
            # Most trees take far less than their share, so each may have more than an equal one.
            problem = self.problem(part).within(self.budget.share((len(factors) - index) ** -0.5))
            suffices = partial(_suffices, enough, partial(total, index)) if enough else None
            found[index] = problem.narrow(suffices)
            if suffices and not found[index].exact and suffices(*found[index][:2]):
                break
        reason = next((one.reason for one in found if one.reason), "")
        lower, upper = total(0, *found[0][:2]) if found else (0.0, 0.0)
        return Enclosure(lower, upper, all(one.exact for one in found), reason)

    def profile(self) -> Profile:
        """The exact value from the BDDs, with the times and weights from which it was computed."""
        from ftq.measures.over_time import profile_of

        if not self._profiles:
            self._profiles.append(profile_of(self, self.budget))
        return self._profiles[0]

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
            if states.get(part.initiator or "", True):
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


def _suffices(enough: Enough, total: Callable[[float, float], tuple[float, float]], *bounds: float) -> bool:
    """Whether bounds on one summand's probability make the sum narrow enough."""
    return enough(*total(*bounds))
