"""The search for a top's probability: three engines take turns until one of them knows it.

The BDD race and contraction work on the same module, the first that is not solved. The enclosure bounds the
whole top. If the budget ends first, the result is the tightest enclosure that was found.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from ftq.budget import Budget, OutOfMemory, OutOfTime
from ftq.engine.enclosure.first_bounds import first_bounds
from ftq.engine.remainder import Probabilities, Remainder
from ftq.engine.rivals import ContractionRival, EnclosureRival, RaceRival
from ftq.engine.turns import DiagramStore, Turns
from ftq.errors import LimitReached
from ftq.logic.modules import Module, join

if TYPE_CHECKING:
    from ftq.engine.bounding import BoundingDiagrams
    from ftq.engine.conditionals import Conditional
    from ftq.engine.contraction.search import Contraction

Enough = Callable[[float, float], bool]  # whether (lower, upper) already answers the caller's question


class Enclosure(NamedTuple):
    """Bounds on a probability. `reason` names the limit that kept them apart, if one did."""

    lower: float
    upper: float
    exact: bool = False
    reason: str = ""


class Schedule:
    """The search for one top's probability. It keeps what it has found from call to call.

    Once the value is found without a BDD, `engine` says by what, and `bounds` how far off it could be.
    """

    def __init__(
        self, probabilities: Probabilities, modules: Sequence[Module], store: DiagramStore | None = None
    ) -> None:
        self.engine = ""
        self._probabilities, self._modules, self._store = probabilities, modules, store
        self._remainder = Remainder(modules, probabilities)
        self._enclosure = EnclosureRival(self._remainder)
        self._turns = Turns(self._enclosure, store)
        self._value: float | None = None
        self._settled = False  # the bounds are close, and would not meet in time
        self._bounds = 0.0, 1.0  # beside the enclosure's
        self._contracted: dict[int, Contraction] = {}  # by the module's leaf

    @property
    def bounds(self) -> tuple[float, float]:
        """The tightest bounds so far, rounded outward."""
        lower, upper = self._enclosure.bounds
        return max(lower, self._bounds[0]), min(upper, self._bounds[1])

    @property
    def outran_bdd(self) -> bool:
        """Whether another engine had the value, or close bounds on it, before the BDD was finished."""
        return bool(self.engine) or self._settled

    def so_far(self, reason: str) -> Enclosure | None:
        """The enclosure as it stands, or None if it says nothing yet. `reason` is why the work stopped."""
        return None if self.bounds == (0, 1) else Enclosure(*self.bounds, reason=reason)

    def run(self, budget: Budget, enough: Enough | None = None) -> Enclosure:
        """The exact value at both ends; or bounds that are `enough`; or the best that the budget allows."""
        if self._value is None and self._store and (known := self._store.known_diagram):
            with suppress(OutOfMemory):
                self._value, _ = known.probability(self._probabilities, budget)
        if enough:
            self._enclosure.hurry()
        try:
            if self._value is None and not self._turns.race_ended:
                self._turns.race = RaceRival(self._remainder, budget)
            while (value := self._known_value()) is None:
                if enough and self.bounds != (0, 1) and enough(*self.bounds):
                    return Enclosure(*self.bounds)
                self._take_turn(budget)
        except LimitReached as error:
            return self._at_limit(error)
        finally:
            self._turns.free()
        return Enclosure(value, value, exact=True)

    def enclose(self, budget: Budget) -> Enclosure:
        """Narrow the enclosure alone, until its sides meet or the budget ends."""
        try:
            while self._enclosure.value is None and not self.engine:
                self._turns.take(budget)
        except LimitReached as error:
            return self._at_limit(error)
        return Enclosure(*self.bounds, exact=True)

    def diagrams(self, budget: Budget, most_nodes: float = math.inf) -> BoundingDiagrams:
        """The top's BDDs; or else some below and above it, which add at most `most_nodes` nodes each."""
        from ftq.engine.bounding import bounding_diagrams

        racing = not self._turns.race_ended
        return bounding_diagrams(self._modules, self._probabilities, self._store, budget, most_nodes, racing)

    def conditionals(self, budget: Budget) -> list[Conditional] | None:
        """The top's exact probability given each event, if contraction gave the value; else None."""
        if self.engine != "contraction":
            return None
        from ftq.engine.conditionals import conditionals

        return conditionals(self._modules, self._probabilities, self._contracted, budget)

    def _known_value(self) -> float | None:
        if self._value is None and self._enclosure.value is not None:
            self._value, self.engine = self._enclosure.value, "enclosure"
        return self._value

    def _take_turn(self, budget: Budget) -> None:
        rival = self._turns.take(budget)
        if isinstance(rival, RaceRival) and rival.finished:
            self._remainder.forest = None  # an enclosure that is asked for later must have modules to bound
            self._finish(rival.diagram.probability(self._remainder.probabilities, budget)[0])
            if self._store and not self.engine:  # no module was contracted
                self._store.keep_diagram(rival.diagram)
        elif isinstance(rival, RaceRival):
            self._follow(rival)
        elif isinstance(rival, ContractionRival) and (found := rival.contraction) and found.probability:
            self._remainder.solve(rival.module, found.probability, found.error, budget)
            self._contracted[len(self._remainder.probabilities) - 1] = found
            self._start_again(budget)
        elif rival is self._enclosure and self._enclosure.has_settled(budget):
            reason = OutOfTime(f"the bounds would not meet within the time limit of {budget.time_limit:g} s")
            self._turns.leave_to_contraction(reason)
            self._settled = True

    def _follow(self, race: RaceRival) -> None:
        """Keep contraction at the module that the race has come to."""
        last = self._turns.contraction
        if last is None or last.module != race.solved:
            if last and last.start < race.work / 2:  # most of the work went to the module just solved
                self._enclosure.restart(race.work)
            self._turns.contraction = ContractionRival(self._remainder, race.solved, race.work)

    def _start_again(self, budget: Budget) -> None:
        """Go on with the modules after one that was contracted."""
        self._turns.free()
        if self._remainder.modules:
            self._enclosure.restart(0)
            self._turns = Turns(self._enclosure, None)
            self._turns.race = RaceRival(self._remainder, budget)
        else:
            self._finish(self._remainder.probabilities[-1][0])

    def _finish(self, value: float) -> None:
        self._value = value
        if error := self._remainder.error:
            self.engine, self._bounds = "contraction", (value * (1 - error), min(1.0, value / (1 - error)))

    def _at_limit(self, error: LimitReached) -> Enclosure:
        """The bounds so far. Where the limit left no room for one, it comes from a single pass."""
        if self.bounds[0] == 0 or self.bounds[1] == 1:
            leaves, graph, _ = join(dict(enumerate(self._modules, len(self._probabilities))))
            self._bounds = first_bounds(graph, [self._probabilities[leaf] for leaf in leaves])
        return Enclosure(*self.bounds, reason=str(error))
