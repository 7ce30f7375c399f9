"""Shares the time between the exact engine and the enclosure.

The result is the exact value if the budget allows it, and else the tightest enclosure that was found.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from time import monotonic
from typing import TYPE_CHECKING, NamedTuple

from ftq.budget import Budget, OutOfWork
from ftq.engine.bdd.diagram import Diagram
from ftq.errors import LimitReached
from ftq.limits.engine import FIRST_PAUSE_SECONDS, RACE_SHARE, VALUE_PAUSES, VERDICT_PAUSES
from ftq.logic.modules import Module

if TYPE_CHECKING:
    from ftq.engine.enclosure.refinement import Refinement

Enough = Callable[[float, float], bool]  # whether (lower, upper) already answers the caller's question


class Enclosure(NamedTuple):
    """Bounds on a probability. `reason` names the limit that kept them apart, if one did."""

    lower: float
    upper: float
    exact: bool = False
    reason: str = ""


class Schedule:
    """The search for one top's probability. It keeps what it has found from call to call."""

    def __init__(self, probabilities: Sequence[tuple[float, float]], modules: Sequence[Module]) -> None:
        self._modules, self._probabilities = modules, probabilities
        self._refinement: Refinement | None = None
        self._seconds = 0.0  # spent on the enclosure

    def so_far(self, reason: str) -> Enclosure | None:
        """The enclosure as it stands, or None if it says nothing yet. `reason` is why the work stopped."""
        if self._refinement is None or self._refinement.bounds == (0, 1):
            return None
        exact = self._refinement.value is not None
        return Enclosure(*self._refinement.bounds, exact, "" if exact else reason)

    def run(
        self, solve: Callable[[Budget, Callable[[], None]], Diagram], budget: Budget, enough: Enough | None
    ) -> Enclosure:
        """Race for the exact value, and narrow an enclosure in its pauses and after it.

        The pauses give Ctrl-C and the progress display something to show. Where a verdict is all that is
        wanted, they come sooner and get half of the time.
        """
        start = monotonic()
        delay, per_event, share = VERDICT_PAUSES if enough else VALUE_PAUSES
        delay += per_event * len(self._probabilities)
        racing = budget.share(RACE_SHARE)

        def pause() -> None:
            while (age := monotonic() - start) > delay and self._seconds < FIRST_PAUSE_SECONDS + share * age:
                with suppress(LimitReached):
                    if self._step(racing.within(age), enough):
                        continue
                if self._suffices(enough):
                    raise OutOfWork("the bounds suffice")
                break

        try:
            value, _ = solve(racing, pause).probability(self._probabilities, budget)
            return Enclosure(value, value, exact=True)
        except LimitReached as error:
            reason = "" if isinstance(error, OutOfWork) else str(error)
        found = self.enclose(budget, enough, reason)
        if self._refinement and (closed := self._refinement.value) is not None:
            return Enclosure(closed, closed, exact=True)
        return found

    def enclose(self, budget: Budget, enough: Enough | None = None, reason: str = "") -> Enclosure:
        """Narrow the enclosure until it is enough, or exact, or the budget ends."""
        try:
            while self._step(budget, enough):
                pass
            if not self._suffices(enough):
                reason = reason or str(budget.memory.exhausted())
        except LimitReached as error:
            reason = reason or str(error)
            if self.so_far(reason) is None:
                raise
        return self.so_far(reason) or Enclosure(0.0, 1.0, reason=reason)

    def _suffices(self, enough: Enough | None) -> bool:
        return bool(enough and self._refinement and enough(*self._refinement.bounds))

    def _step(self, budget: Budget, enough: Enough | None) -> bool:
        """Narrow by one round. False if none was needed or possible."""
        from ftq.engine.enclosure.refinement import Refinement

        start = monotonic()
        try:
            self._refinement = self._refinement or Refinement(self._modules, self._probabilities, budget)
            if not self._refinement.improvable or self._suffices(enough):
                return False
            self._refinement.step(budget)
        finally:
            self._seconds += monotonic() - start
        lower, upper = self._refinement.bounds
        width = f", upper / lower {upper / lower:.5g}" if lower else ""
        budget.report(f"enclosure: about [{lower:.5e}, {upper:.5e}]{width}")
        return True
