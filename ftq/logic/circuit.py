"""A graph as a list of two-input ANDs with negated edges (an and-inverter graph), which the kernel runs."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from ftq.budget import Budget
from ftq.logic.graph import FALSE, OR, TRUE, XOR, Graph

_WIDE = 200  # inputs, above which an OR becomes a balanced tree and not a chain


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
    short.
    """
    operands: list[int] = []
    first = graph.first
    new = list(range(2 * first))
    # The first and the last level under each literal.
    spans = [(level, level) for level in (0, *(levels or range(graph.variables))) for _ in (False, True)]

    def conjoin(a: int, b: int) -> int:
        if a <= TRUE or b <= TRUE:
            return max(a, b) if min(a, b) else FALSE
        operands.extend((a, b))
        return 2 * first + len(operands) - 2

    for k, inputs in graph.gates:
        ordered = sorted(inputs, key=spans.__getitem__, reverse=True)
        spans += [(spans[ordered[-1]][0], max([spans[literal][1] for literal in inputs]))] * 2
        result = FALSE
        if k == OR and len(inputs) > _WIDE:
            # Neighbours in pairs: a variable that all inputs share then costs log n passes, not n.
            terms = [new[literal] ^ 1 for literal in sorted(ordered, key=lambda x: spans[x][1])]
            while len(terms) > 1:
                terms = [conjoin(*pair) for pair in zip_longest(terms[::2], terms[1::2], fillvalue=TRUE)]
            result = terms[0] ^ 1
        elif k == OR:
            for literal in ordered:
                result = conjoin(result ^ 1, new[literal] ^ 1) ^ 1
        elif k == XOR:
            for literal in ordered:
                result = conjoin(conjoin(result, new[literal]) ^ 1, conjoin(result ^ 1, new[literal] ^ 1) ^ 1)
        else:
            at_least = [TRUE] + [FALSE] * k  # of the inputs so far
            for seen, literal in enumerate(ordered, 1):
                if k > 16:
                    budget.check()
                for j in range(min(k, seen), max(0, k - 1 - (len(ordered) - seen)), -1):
                    without = conjoin(new[literal] ^ 1, at_least[j]) if shannon else at_least[j]
                    at_least[j] = conjoin(without ^ 1, conjoin(new[literal], at_least[j - 1]) ^ 1) ^ 1
            result = at_least[k]
        new += (result, result ^ 1)
    return Circuit(graph.variables, operands, new[graph.root])
