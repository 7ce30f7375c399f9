"""A graph as a list of two-input ANDs with negated edges (an and-inverter graph), which the kernel runs."""

from collections.abc import Sequence
from typing import NamedTuple

from ftq.budget import Budget
from ftq.kernel.conjunctions import conjunctions
from ftq.logic.graph import Graph


class Circuit(NamedTuple):
    """Literals as in a graph. Step i is node variables + 1 + i: the AND of operands 2i and 2i + 1."""

    variables: int
    operands: list[int]
    root: int

    def inputs(self, literal: int) -> tuple[int, int]:
        """What a step's literal is the AND of; if it is negated, the OR of."""
        at = (literal & ~1) - 2 * (self.variables + 1)
        return self.operands[at] ^ (literal & 1), self.operands[at + 1] ^ (literal & 1)


def reachable_literals(steps: Circuit) -> set[int]:
    """The literals that the root is made of, once every negation is pushed down to the variables."""
    first = 2 * (steps.variables + 1)
    found = {steps.root}
    for literal in reversed(range(first, first + len(steps.operands))):
        if literal in found:
            found.update(steps.inputs(literal))
    return found


def circuit(
    graph: Graph, budget: Budget, levels: Sequence[int] | None = None, *, shannon: bool = False
) -> Circuit:
    """Break each gate into ANDs.

    `levels` gives each variable's place in a BDD. Inputs are then combined from the bottom of that order up,
    so that each step adds nodes above the last result and does not rebuild it. With `shannon`, a k-of-n gate
    is split on each input, true or false. That takes more steps and negations, but in a BDD each step is
    short. A wide OR whose inputs overlap in the order becomes a balanced tree.
    """
    return Circuit(graph.variables, *conjunctions(budget, graph, levels or range(graph.variables), shannon))
