"""A top under its measure: the exact value, or a guaranteed interval."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import TYPE_CHECKING

from ftq.budget import Budget
from ftq.engine.schedule import Enclosure, Enough
from ftq.measures.decomposition import Decomposition, with_states
from ftq.measures.measure import Measure
from ftq.model.definitions.model import Model

if TYPE_CHECKING:
    from ftq.measures.gaps import Gaps
    from ftq.measures.over_time import Profile
    from ftq.problem.fault_tree import FaultTreeProblem
    from ftq.problem.sharing import Sharing

__all__ = ["MeasuredTop", "with_states"]


class MeasuredTop(Decomposition):
    """What analyses ask for a top's value, whatever its measure.

    What cannot be computed raises NotApplicable, and what passes the budget raises LimitReached.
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
        super().__init__(model, name, measure, budget, keep, sharing)
        # Lists, which `within` shares: the profile once it is known, and why a search for it failed.
        self._profiles: list[Profile] = []
        self.obstacles: list[str] = []
        self.moments: dict[object, FaultTreeProblem] = {}  # its trees at some times, which methods share

    def narrow(self, enough: Enough | None = None) -> Enclosure:
        """The exact value, or the best enclosure that the budget allows, or one that is `enough`."""
        if self.varies or self.has_transitions:
            return self._narrow_over_time()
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

    def _narrow_over_time(self) -> Enclosure:
        from ftq.measures.over_time import enclosure_of, profile_in
        from ftq.measures.vectorised import VectorisedTop

        if not self._profiles:
            compiled = VectorisedTop(self, self.timed, self.budget, bounded=True)
            if compiled.reason:
                self.obstacles.append(compiled.reason)
                return enclosure_of(compiled)
            self._profiles.append(profile_in(compiled, self.model))
        return self._profiles[0].enclosure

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


def _suffices(enough: Enough, total: Callable[[float, float], tuple[float, float]], *bounds: float) -> bool:
    """Whether bounds on one summand's probability make the sum narrow enough."""
    return enough(*total(*bounds))
