"""The exact value if the budget allows it, and else the tightest enclosure."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from time import monotonic
from typing import TYPE_CHECKING, NamedTuple

from ftq.budget import Budget, OutOfWork
from ftq.engine.bdd.diagram import Diagram
from ftq.errors import LimitReached
from ftq.logic.modules import Module

if TYPE_CHECKING:
    from ftq.engine.enclosure.refinement import Narrowing

_FIRST_LOOK = 0.3  # seconds, in which an enclosure usually becomes useful
_SET_UP = 2e-4  # seconds for each event: a few times what it costs to set an enclosure up
_EXACT_SHARE = 0.65  # of the time; what is left after it goes to the enclosure

Enough = Callable[[float, float], bool]


class Enclosure(NamedTuple):
    """Bounds on a probability. `reason` names the limit that kept them apart, if one did."""

    lower: float
    upper: float
    exact: bool = False
    reason: str = ""


class Schedule:
    """The search for one top's probability. It keeps what it has found from call to call."""

    def __init__(self, chances: Sequence[tuple[float, float]], modules: Sequence[Module]) -> None:
        self._modules, self._chances = modules, chances
        self._narrowing: Narrowing | None = None
        self._seconds = 0.0  # spent on the enclosure

    def so_far(self, reason: str) -> Enclosure | None:
        if self._narrowing is None or self._narrowing.bounds == (0, 1):
            return None
        if self._narrowing.value is not None:
            return Enclosure(*self._narrowing.bounds, exact=True)
        return Enclosure(*self._narrowing.bounds, reason=reason)

    def settle(
        self, solve: Callable[[Budget, Callable[[], None]], Diagram], budget: Budget, enough: Enough | None
    ) -> Enclosure:
        """Race for the exact value, and narrow an enclosure in its pauses and after it.

        The pauses give Ctrl-C and the progress display something to show. Where a verdict is all that is
        wanted, they come sooner and get half of the time.
        """
        start = monotonic()
        patience, share = (0.1, 0.5) if enough else (1.5 + _SET_UP * len(self._chances), 0.05)
        racing = budget.within(_EXACT_SHARE * budget.seconds_left)

        def pause() -> None:
            while (
                elapsed := monotonic() - start
            ) > patience and self._seconds < _FIRST_LOOK + share * elapsed / 3:
                with suppress(LimitReached):
                    if self._step(racing.within(elapsed), enough):
                        continue
                if enough and self._suffices(enough):
                    raise OutOfWork("the bounds suffice")
                break

        try:
            value, _ = solve(racing, pause).chance(self._chances, budget)
        except LimitReached as error:
            reason = "" if isinstance(error, OutOfWork) else str(error)
        else:
            return Enclosure(value, value, exact=True)
        found = self.enclose(budget, enough, reason)
        if self._narrowing and (closed := self._narrowing.value) is not None:
            return Enclosure(closed, closed, exact=True)
        return found

    def enclose(self, budget: Budget, enough: Enough | None = None, reason: str = "") -> Enclosure:
        """Narrow the enclosure until it is enough, or exact, or the budget ends."""
        try:
            while self._step(budget, enough):
                pass
            if not (enough and self._suffices(enough)):
                reason = reason or str(budget.memory.exhausted())
        except LimitReached as error:
            reason = reason or str(error)
            if self.so_far(reason) is None:
                raise
        return self.so_far(reason) or Enclosure(0.0, 1.0, reason=reason)

    def _suffices(self, enough: Enough) -> bool:
        return self._narrowing is not None and enough(*self._narrowing.bounds)

    def _step(self, budget: Budget, enough: Enough | None) -> bool:
        """Narrow by one round. False if there was no call for one."""
        from ftq.engine.enclosure.refinement import Narrowing

        start = monotonic()
        try:
            self._narrowing = narrowing = self._narrowing or Narrowing(self._modules, self._chances, budget)
            if not narrowing.improvable or (enough and self._suffices(enough)):
                return False
            narrowing.step(budget)
        finally:
            self._seconds += monotonic() - start
        lower, upper = narrowing.bounds
        width = f", upper / lower {upper / lower:.5g}" if lower else ""
        budget.report(f"enclosure: about [{lower:.5e}, {upper:.5e}]{width}")
        return True
