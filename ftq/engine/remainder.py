"""What is left of a top to solve, as its modules are solved one after the other."""

from collections.abc import Sequence

from ftq.budget import Budget
from ftq.kernel.forest import Forest
from ftq.logic.modules import Module

Probabilities = Sequence[tuple[float, float]]


class Remainder:
    """The modules that are not solved. A solved one counts as one more event, so every leaf keeps its number.

    `forest` is where a race puts the BDDs of the first few `modules`. `error` bounds the relative error of
    the probabilities. The top's is a sum of their products, so it is off by no more.
    """

    def __init__(self, modules: Sequence[Module], probabilities: Probabilities) -> None:
        self.modules, self.probabilities = modules, probabilities
        self.forest: Forest | None = None
        self.error = 0.0

    def known(self, budget: Budget) -> Probabilities:
        """The probabilities of the events, and then of the modules that have a BDD."""
        found = self.forest.probabilities(budget, self.probabilities) if self.forest else []
        return [*self.probabilities, *found]

    def unsolved(self, budget: Budget) -> tuple[Sequence[Module], Probabilities]:
        """The modules that have no BDD yet, and the probabilities of all before them."""
        known = self.known(budget)
        return self.modules[len(known) - len(self.probabilities) :], known

    def solve(self, module: int, probability: tuple[float, float], error: float, budget: Budget) -> None:
        """Take the probability of a module, before which all have a BDD. A new race must solve the rest."""
        before = self.known(budget)[: len(self.probabilities) + module]
        self.modules, self.probabilities, self.forest = (
            self.modules[module + 1 :],
            [*before, probability],
            None,
        )
        self.error += error + error * self.error
