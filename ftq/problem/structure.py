"""What follows from a top event's Boolean function alone, whatever the events' probabilities."""

import math
from collections.abc import Sequence
from contextlib import suppress

from ftq.budget import Budget, OutOfWork
from ftq.engine.bdd.diagram import Diagram, solve
from ftq.engine.bdd.orders import ranked_as_modelled
from ftq.errors import LimitReached
from ftq.limits.engine import COHERENCE_TEST_NODES, COHERENCE_TEST_WORK, OPTIONAL_DIAGRAM_WORK
from ftq.logic.from_model import Logic
from ftq.logic.graph import NEGATIVE, Graph, polarities
from ftq.logic.modules import Module, join, split
from ftq.logic.simplify import simplify
from ftq.problem.lazy import Lazy


class Structure:
    """A structure function with its modules, its BDDs and its coherence, each found on first use.

    It holds no probability and no budget, so one structure can serve many sets of probabilities.
    `places` may give each event's place in a good order for the BDDs.
    """

    def __init__(self, logic: Logic, places: Sequence[int] = ()) -> None:
        self.logic, self._places = logic, places
        self._modules = Lazy[Sequence[Module]]()
        self._diagram = Lazy[Diagram]()
        self._coherence = Lazy[bool | None]()

    def modules(self, budget: Budget) -> Sequence[Module]:
        """The independent subtrees of the simplified graph, the top's own last."""
        graph = self.logic.graph
        return self._modules.get(lambda: ranked_as_modelled(split(simplify(graph, budget)), graph))

    def diagram(self, budget: Budget, most_work: float = math.inf) -> Diagram:
        """The BDDs of the modules. Raises OutOfWork if one of them takes more than `most_work` steps."""
        modules, events = self.modules(budget), len(self.logic.events)
        return self._diagram.get(lambda: solve(modules, events, budget, most_work, places=self._places))

    @property
    def known_diagram(self) -> Diagram | None:
        return self._diagram.value

    def keep_diagram(self, outcome: Diagram | LimitReached) -> None:
        """Remember the BDDs that a schedule has built, or the limit that ended its race."""
        self._diagram.set(outcome)

    def forgo_large_diagram(self, budget: Budget) -> None:
        """Try for the BDDs with moderate work, and if that fails let nobody try again."""
        try:
            self.diagram(budget, OPTIONAL_DIAGRAM_WORK)
        except LimitReached:
            self.keep_diagram(OutOfWork("its decision diagram is large"))

    def coherence(self, budget: Budget) -> bool | None:
        """Whether the function is monotone; None if that cannot be decided cheaply."""
        return self._coherence.get(lambda: self._test_coherence(budget))

    def is_coherent(self, budget: Budget) -> bool:
        """Whether the function is known to be monotone. All that holds without coherence is safe if not."""
        return bool(self.coherence(budget))

    def _test_coherence(self, budget: Budget) -> bool | None:
        """By the signs of the events; by a search for a counterexample; or else on a small BDD."""
        graph = self.logic.graph
        if not _has_negated_event(graph):
            return True
        from ftq.engine.monotonicity import refute_monotonicity

        with suppress(LimitReached):
            if refute_monotonicity(graph, [graph.root], budget)[0]:
                return False
            if not _has_negated_event(join(dict(enumerate(self.modules(budget), graph.variables))).graph):
                return True
            from ftq.cutsets.native import is_monotone

            diagram = self.diagram(budget, COHERENCE_TEST_WORK)
            if diagram.forest.size <= COHERENCE_TEST_NODES:
                return is_monotone(diagram, budget)
        return None


def _has_negated_event(graph: Graph) -> bool:
    return any(sign & NEGATIVE for sign in polarities(graph)[1 : graph.first])
