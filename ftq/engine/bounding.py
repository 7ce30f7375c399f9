"""BDDs below and above a top, for the analyses that need a BDD where the exact one does not fit.

The enclosure's BDDs bound the top as Boolean functions: the lower implies the top, which implies the upper.
So their probabilities bound the top's at any probabilities of the events, and given any events. They are
closest at the probabilities that they were built for.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ftq.budget import Budget
from ftq.engine.bdd.diagram import Diagram
from ftq.engine.remainder import Probabilities, Remainder
from ftq.engine.rivals import EnclosureRival, RaceRival
from ftq.engine.turns import DiagramStore, Turns
from ftq.errors import LimitReached
from ftq.limits.engine import BOUNDING_GAP, EXACT_DIAGRAM_WORK, SETTLED_WIDTH
from ftq.logic.modules import Module

_TOO_LARGE = "the exact BDD is too large"


class BoundingDiagrams(NamedTuple):
    """Two diagrams over the top's events, and why they differ if they do.

    Those that differ need not be monotone where the top is, so they give no cut sets.
    """

    lower: Diagram
    upper: Diagram
    reason: str = ""

    @property
    def exact(self) -> bool:
        return self.lower is self.upper


def bounding_diagrams(
    modules: Sequence[Module],
    probabilities: Probabilities,
    store: DiagramStore | None,
    budget: Budget,
    most_nodes: float,
    racing: bool,
) -> BoundingDiagrams:
    """Let the enclosure take turns with the race, if `racing`, until either has diagrams that will do.

    Raises LimitReached if there is no room even for one round of the enclosure.
    """
    if store and (known := store.known_diagram):
        return BoundingDiagrams(known, known)
    enclosure = EnclosureRival(Remainder(modules, probabilities), most_nodes)
    enclosure.good_enough = BOUNDING_GAP
    turns, reason = Turns(enclosure, store), _TOO_LARGE
    try:
        if racing:
            turns.race = RaceRival(Remainder(modules, probabilities), budget)
        while enclosure.ready or _worth_racing(turns):
            turns.take(budget)
            if enclosure.has_settled(budget):
                enclosure.good_enough = SETTLED_WIDTH
            if turns.race and turns.race.finished:
                if store:
                    store.keep_diagram(turns.race.diagram)
                return BoundingDiagrams(turns.race.diagram, turns.race.diagram)
    except LimitReached as error:
        if not (enclosure.refinement and enclosure.refinement.diagrams):
            raise
        reason = str(error)
    if not (found := enclosure.refinement and enclosure.refinement.diagrams):
        raise budget.memory.exhausted()
    return BoundingDiagrams(*found, "" if found[0] is found[1] else turns.race_ended or reason)


def _worth_racing(turns: Turns) -> bool:
    """Whether the race goes on although the enclosure has ended."""
    if turns.race is None:
        return False
    return turns.race.work < EXACT_DIAGRAM_WORK or turns.enclosure.width > max(BOUNDING_GAP, SETTLED_WIDTH)
