"""A fault tree's logic as a directed acyclic graph of numbered gates, like SCRAM's PDAG.

A literal is 2 * node + negated. Node 0 is the constant, so literal 0 is false and 1 is true; nodes 1 to
`variables` are the variables; the gates follow, each after its inputs.

A gate is (k, inputs): true when at least k inputs are, or, for k = XOR, when an odd number are. There is no
AND gate: it is the negation of the OR of the negations, so each rewrite is written only once.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ftq.kernel.gates import GateTable
from ftq.kernel.gates import fan_out as fan_out
from ftq.kernel.gates import polarities as polarities

FALSE, TRUE = 0, 1
XOR, OR = 0, 1
POSITIVE, NEGATIVE, BOTH = 1, 2, 3  # polarities, as bits
FLIPPED = (0, NEGATIVE, POSITIVE, BOTH)  # a polarity as seen through a negation

Gate = tuple[int, tuple[int, ...]]


class Graph(NamedTuple):
    """A Boolean function: the number of its variables, its gates, and the literal that is its value."""

    variables: int
    gates: Sequence[Gate]
    root: int

    @property
    def first(self) -> int:
        """The node of the first gate."""
        return self.variables + 1

    @property
    def size(self) -> int:
        return self.variables + 1 + len(self.gates)


def variable(index: int) -> int:
    """The literal of a variable, counted from 0."""
    return 2 * index + 2


class GraphBuilder(GateTable):
    """Builds a graph, folding constants and sharing equal gates. Its methods take and return literals."""

    def graph(self, root: int) -> Graph:
        """The finished graph: the gates that `root` reaches, renumbered."""
        return Graph(self.variables, *self.reached(root))


def substitute(graph: Graph, literals: Sequence[int], variables: int) -> Graph:
    """The graph over `variables` new variables, with literals[i] in place of variable i."""
    builder = GraphBuilder(variables)
    return builder.graph(builder.copy(graph, literals))
