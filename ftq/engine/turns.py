"""Gives the engines their turns.

Each gets work in proportion to a weight that says how well it is closing in: weighted fair queueing, from
Demers, Keshav and Shenker, "Analysis and simulation of a fair queueing algorithm" (1989). Work is counted in
kernel steps and never in seconds, so the turns fall alike on every machine until a limit is near.
"""

from typing import Protocol

from ftq.budget import Budget, OutOfMemory
from ftq.engine.bdd.diagram import Diagram
from ftq.engine.rivals import ContractionRival, EnclosureRival, RaceRival, Rival
from ftq.errors import LimitReached


class DiagramStore(Protocol):
    """Where a top's BDDs are kept for the analyses that share them."""

    @property
    def known_diagram(self) -> Diagram | None: ...

    def keep_diagram(self, outcome: Diagram | LimitReached) -> None: ...


class Turns:
    """The engines that are at work on one top. `race_ended` is the limit that ended the race, if one did."""

    def __init__(self, enclosure: EnclosureRival, store: DiagramStore | None) -> None:
        self.race: RaceRival | None = None
        self.enclosure = enclosure
        self.contraction: ContractionRival | None = None
        self.race_ended = ""
        self._store = store
        self._total = 0.0  # everyone's work
        self._waiting: list[Rival] = []  # most often for the memory that the race holds
        self._reason: LimitReached | None = None  # why they wait, if not for memory

    def take(self, budget: Budget) -> Rival:
        """Give the engine that is due its turn, and return it. Raises LimitReached once none can go on."""
        while True:
            rival = self._due(budget)
            try:
                self._total += rival.turn(budget)
            except LimitReached as error:
                if rival is self.race:
                    self._end_race(error)
                elif isinstance(error, OutOfMemory):
                    self._waiting.append(rival)
                else:
                    self._end_race(error)
                    raise
            else:
                return rival

    def leave_to_contraction(self, reason: LimitReached) -> None:
        """Give no more turns to the race and the enclosure. If contraction fails too, `reason` says why."""
        self._end_race(reason)
        self._waiting.append(self.enclosure)
        self._reason = reason

    def free(self) -> None:
        """Drop the race and the contraction, and let the enclosure try again with their memory."""
        self.race = self.contraction = None
        self._reason = None
        self._release_waiting()

    def _due(self, budget: Budget) -> Rival:
        rivals = (self.race, self.enclosure, self.contraction)
        ready = [rival for rival in rivals if rival and rival.ready and rival not in self._waiting]
        if not ready:
            raise self._reason or budget.memory.exhausted()
        if len(ready) == 1 or not self._total:  # the race's first turn finishes most trees
            return ready[0]
        return min(ready, key=lambda rival: rival.due(self._total))

    def _end_race(self, error: LimitReached) -> None:
        if self.race:
            self.race, self.race_ended = None, str(error)
            if self._store:
                self._store.keep_diagram(error)
            self._release_waiting()

    def _release_waiting(self) -> None:
        self._waiting.clear()
        if self.enclosure.refinement:
            self.enclosure.refinement.forget_memory_failures()
