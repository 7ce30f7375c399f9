"""A top event as a network of independent modules, in which a large one may be replaced by its two branches.

Nodes and literals are numbered as in a graph: node 0 is false, the events follow, and then the modules. Every
node is false while no event has occurred, so the modules of a coherent tree are coherent, and rare if its
events are. A module that turns up in several branches is one node.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ftq.budget import Budget
from ftq.limits.quantifiers import ROUGH_MOST_WORK, ROUGH_WIDTH, ROUGH_WORK
from ftq.logic.graph import (
    BOTH,
    FALSE,
    NEGATIVE,
    POSITIVE,
    TRUE,
    XOR,
    Graph,
    polarities,
    substitute,
    variable,
)
from ftq.logic.modules import Module, split
from ftq.logic.simplify import simplify
from ftq.quantifiers.modular.implied_states import most_probable_states
from ftq.quantifiers.modular.spans import HIGH, LOW, Pair, Span, between, bound_over, gate_span, pivot_span

_NAMES_IN_TITLE = 3


class Gate(NamedTuple):
    """A module that is one gate over distinct inputs, and so has a closed form."""

    inputs: tuple[int, ...]
    k: int
    negated: bool

    @property
    def signs(self) -> Sequence[int]:
        return [BOTH if self.k == XOR else NEGATIVE if self.negated else POSITIVE] * len(self.inputs)


class Part(NamedTuple):
    """A module with repeated inputs, which a method must bound. Its variable i is inputs[i]."""

    inputs: tuple[int, ...]
    graph: Graph

    @property
    def size(self) -> int:
        return sum(len(inputs) for _, inputs in self.graph.gates)

    @property
    def signs(self) -> Sequence[int]:
        """The polarity of each input."""
        return polarities(self.graph)[1 : self.graph.first]


class Pivot(NamedTuple):
    """A part after pivoting. The inputs are the pivot, the part given the pivot, and the part without it."""

    inputs: tuple[int, int, int]
    signs: tuple[int, int, int]


Node = Gate | Part | Pivot


class Decomposition:
    """The modules of a top, each with `rough` bounds on its probability, from its most probable states.

    Those steer the pivoting, and supply the side that a one-sided method lacks.
    """

    def __init__(
        self, events: Sequence[str], probabilities: Sequence[Pair], modules: Sequence[Module], budget: Budget
    ) -> None:
        self.events = events
        self.nodes: dict[int, Node] = {}
        self.rough = [Span((p, q), (p, q)) for p, q in ((0.0, 1.0), *probabilities)]
        self._known: dict[object, int] = {}
        self.root = self._add_modules(modules, [variable(i) for i in range(len(events))], budget)

    def bottom_up(self) -> list[int]:
        """The modules that the top rests on, each after its inputs."""
        order, seen = [], set()
        path = [(0, iter((self.root,)))]
        while path:
            for literal in path[-1][1]:
                if (node := literal >> 1) in self.nodes and node not in seen:
                    seen.add(node)
                    path.append((node, iter(self.nodes[node].inputs)))
                    break
            else:
                order.append(path.pop()[0])
        return order[:-1]

    def pivot(self, node: int, place: int, budget: Budget) -> None:
        """Replace a part by its branches on the input at this place, each split into modules again."""
        part = self.nodes[node]
        assert isinstance(part, Part)
        literals = [variable(i) for i in range(len(part.inputs))]
        branches = []
        for state in (TRUE, FALSE):
            literals[place] = state
            graph = simplify(substitute(part.graph, literals, len(literals)), budget)
            branches.append(self._add_modules(split(graph), part.inputs, budget))
        given, without = branches
        self.nodes[node] = Pivot(
            (part.inputs[place], given, without), (part.signs[place], POSITIVE, POSITIVE)
        )

    def title(self, node: int) -> str:
        """An event's name, or some of the events in a module."""
        if node not in self.nodes:
            return self.events[node - 1]
        names: dict[str, None] = {}
        waiting = [node]
        while waiting and len(names) <= _NAMES_IN_TITLE:
            if (inner := waiting.pop()) in self.nodes:
                waiting += (literal >> 1 for literal in self.nodes[inner].inputs[_NAMES_IN_TITLE::-1])
            elif inner:
                names[self.events[inner - 1]] = None
        return f"module of {', '.join([*names][:_NAMES_IN_TITLE])}{', ...' * (len(names) > _NAMES_IN_TITLE)}"

    def _add_modules(self, modules: Sequence[Module], leaves: Sequence[int], budget: Budget) -> int:
        """Add modules over these literals, and return the literal of the last."""
        literals = list(leaves)
        for module in modules:
            budget.check()
            literals.append(self._add_module(module.graph, [literals[i] for i in module.leaves], budget))
        return literals[-1]

    def _add_module(self, graph: Graph, inputs: Sequence[int], budget: Budget) -> int:
        own = [FALSE, *inputs]
        if not graph.gates:
            return own[graph.root >> 1] ^ (graph.root & 1)
        at_rest = _value(graph, [literal & 1 for literal in inputs])
        k, used = graph.gates[0]
        if len(graph.gates) == 1 and len({literal >> 1 for literal in used}) == len(used):
            literals = tuple([own[literal >> 1] ^ (literal & 1) for literal in used])
            return self._add(Gate(literals, k, bool(graph.root & 1 ^ at_rest)), budget) ^ at_rest
        graph = substitute(graph, [variable(i) ^ (x & 1) for i, x in enumerate(inputs)], len(inputs))
        graph = Graph(graph.variables, tuple(graph.gates), graph.root ^ at_rest)
        return self._add(Part(tuple([literal & ~1 for literal in inputs]), graph), budget) ^ at_rest

    def _add(self, module: Gate | Part, budget: Budget) -> int:
        if module not in self._known:
            inputs = spans_of(module, self.rough)
            if isinstance(module, Part):
                self.rough.append(_rough_bounds(module, inputs, budget))
            else:
                self.rough.append(closed_form(module, inputs, budget))
            self._known[module] = len(self.rough) - 1
            self.nodes[len(self.rough) - 1] = module
        return 2 * self._known[module]


def span_of(literal: int, spans: Sequence[Span]) -> Span:
    return spans[literal >> 1].negated() if literal & 1 else spans[literal >> 1]


def spans_of(module: Node, spans: Sequence[Span]) -> list[Span]:
    """The spans of a module's inputs, from those of the nodes."""
    return [span_of(literal, spans) for literal in module.inputs]


def closed_form(module: Gate | Pivot, inputs: Sequence[Span], budget: Budget) -> Span:
    if isinstance(module, Pivot):
        return pivot_span(*inputs)
    span = gate_span(module.k, inputs, budget)
    return span.negated() if module.negated else span


def _rough_bounds(part: Part, inputs: Sequence[Span], budget: Budget) -> Span:
    found: dict[tuple[Pair, ...], Sequence[float]] = {}

    def bound_at(side: int, point: Sequence[Pair]) -> float:
        if (key := tuple(point)) not in found:
            work = min(ROUGH_WORK * part.size, ROUGH_MOST_WORK)
            found[key] = most_probable_states(part.graph, key, ROUGH_WIDTH.__mul__, work, budget)[:2]
        return found[key][side]

    signs = part.signs
    return between(*(bound_over(inputs, signs, side, partial(bound_at, side)) for side in (LOW, HIGH)))


def _value(graph: Graph, state: Sequence[int]) -> int:
    """The graph's value, 0 or 1, where its variables have these."""
    values = [0, *state]
    for k, inputs in graph.gates:
        count = sum([values[literal >> 1] ^ (literal & 1) for literal in inputs])
        values.append(count & 1 if k == XOR else int(count >= k))
    return values[graph.root >> 1] ^ (graph.root & 1)
