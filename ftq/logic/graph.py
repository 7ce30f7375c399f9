"""A fault tree's logic as a directed acyclic graph of numbered gates, like SCRAM's PDAG.

A literal is 2 * node + negated. Node 0 is the constant, so literal 0 is false and 1 is true; nodes 1 to
`variables` are the variables; the gates follow, each after its inputs.

A gate is (k, inputs): true when at least k inputs are, or, for k = XOR, when an odd number are. There is no
AND gate: it is the negation of the OR of the negations, so each rewrite is written only once.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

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


class GraphBuilder:
    """Builds a graph, folding constants and sharing equal gates. Its methods take and return literals."""

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.gates: list[Gate] = []
        self._known: dict[tuple[int, ...], int] = {}

    def any_of(self, literals: Iterable[int]) -> int:
        inputs = dict.fromkeys(literals)
        inputs.pop(FALSE, None)
        if len(inputs) < 2:
            return next(iter(inputs), FALSE)
        if TRUE in inputs or len({literal >> 1 for literal in inputs}) < len(inputs):
            return TRUE
        return self._add_unique(OR, tuple(inputs))

    def all_of(self, literals: Iterable[int]) -> int:
        return self.any_of([literal ^ 1 for literal in literals]) ^ 1

    def at_least(self, k: int, literals: Sequence[int]) -> int:
        inputs = tuple(literal for literal in literals if literal > TRUE)
        k -= literals.count(TRUE)
        if not 0 < k <= len(inputs):
            return TRUE if k <= 0 else FALSE
        if k == 1:
            return self.any_of(inputs)
        return self.all_of(inputs) if k == len(inputs) else self._add_unique(k, inputs)

    def odd(self, literals: Iterable[int]) -> int:
        """The exclusive-or: true when an odd number of the literals are."""
        negated = 0
        inputs: dict[int, bool] = {}
        for literal in literals:
            negated ^= literal & 1
            if literal > TRUE and not inputs.pop(literal & ~1, False):
                inputs[literal & ~1] = True
        if len(inputs) < 2:
            return next(iter(inputs), FALSE) ^ negated
        return self._add_unique(XOR, tuple(inputs)) ^ negated

    def gate(self, k: int, literals: Sequence[int]) -> int:
        if k == OR:
            return self.any_of(literals)
        return self.odd(literals) if k == XOR else self.at_least(k, literals)

    def copy(self, graph: Graph, literals: Sequence[int]) -> int:
        """Add another graph, with literals[i] in place of its variable i, and return its root."""
        new = [FALSE, *literals]
        for k, inputs in graph.gates:
            new.append(self.gate(k, [new[literal >> 1] ^ (literal & 1) for literal in inputs]))
        return new[graph.root >> 1] ^ (graph.root & 1)

    def graph(self, root: int) -> Graph:
        """The finished graph: the gates that `root` reaches, renumbered."""
        first, gates = self.variables + 1, self.gates
        reached = bytearray(first + len(gates))
        reached[root >> 1] = 1
        for node in range(root >> 1, first - 1, -1):
            if reached[node]:
                for literal in gates[node - first][1]:
                    reached[literal >> 1] = 1
        if reached.find(0, first) < 0:
            return Graph(self.variables, gates, root)
        new = list(range(2 * len(reached)))
        kept: list[Gate] = []
        for node, (k, inputs) in enumerate(gates, first):
            if reached[node]:
                new[2 * node] = 2 * (first + len(kept))
                new[2 * node + 1] = new[2 * node] + 1
                kept.append((k, tuple(map(new.__getitem__, inputs))))
        return Graph(self.variables, kept, new[root])

    def _add_unique(self, k: int, inputs: tuple[int, ...]) -> int:
        fresh = 2 * (self.variables + 1 + len(self.gates))
        literal = self._known.setdefault((k, *sorted(inputs)), fresh)
        if literal == fresh:
            self.gates.append((k, inputs))
        return literal


def fan_out(graph: Graph) -> list[int]:
    """For each node, how many gate inputs it feeds."""
    counts = [0] * graph.size
    for _, inputs in graph.gates:
        for literal in inputs:
            counts[literal >> 1] += 1
    return counts


def polarities(graph: Graph) -> list[int]:
    """For each node, how it acts on the root: POSITIVE, NEGATIVE, BOTH, or 0 for not at all.

    This reads the structure alone. If no variable is NEGATIVE or BOTH the function is monotone, but a
    monotone function may still be written with negations.
    """
    signs = [0] * graph.size
    signs[graph.root >> 1] = NEGATIVE if graph.root & 1 else POSITIVE
    for node, (k, inputs) in zip(range(graph.size - 1, 0, -1), reversed(graph.gates), strict=False):
        sign = BOTH if k == XOR and signs[node] else signs[node]
        for literal in inputs:
            signs[literal >> 1] |= FLIPPED[sign] if literal & 1 else sign
    return signs


def substitute(graph: Graph, literals: Sequence[int], variables: int) -> Graph:
    """The graph over `variables` new variables, with literals[i] in place of variable i."""
    builder = GraphBuilder(variables)
    return builder.graph(builder.copy(graph, literals))
