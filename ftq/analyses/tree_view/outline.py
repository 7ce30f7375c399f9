"""A top event laid out as a tree of nodes, for `ftq show`, `ftq draw` and reports.

As in a drawn fault tree, a gate that is used in several places is developed once, and is a transfer symbol
elsewhere. A large tree is cut short, unless a depth is asked for.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ftq.analyses.time_sharing import share_time
from ftq.analyses.tree_view.gate_values import Value, values
from ftq.budget import Budget
from ftq.logic.from_model import logic_of
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Formula, Input
from ftq.model.expressions.probabilities import is_uncertain
from ftq.problem.tops import select_fault_tree

# Unless a depth is asked for, a tree of more nodes than its share is cut short.
_NODES_IN_ALL, _MOST_NODES, _FEWEST_NODES = 2000, 400, 50
_MOST_INPUTS = 40  # of each gate, in a tree that is cut short
_MOST_LEVELS = 12


class Node(NamedTuple):
    """One place in the tree. A nested formula is a gate without a name, and a constant is a house event.

    `kind` is gate, event, undeveloped (an event without data), house, transfer (a gate that is developed
    in another place), cut (a gate at the depth limit) or more (it stands for inputs that are left out).
    """

    kind: str
    name: str
    label: str
    part: Input
    depth: int
    formula: Formula | None = None  # None too for a gate that only passes its one input on
    inputs: Sequence[int] = ()
    transfer: int = 0  # the number that a transfer shares with the gate that it leads to
    state: bool | None = None
    value: Value | None = None


class Outline(NamedTuple):
    """The nodes level by level, so that the top is the first and each comes before its inputs."""

    nodes: Sequence[Node]
    automatic: bool = False  # whether the tree's size, and no option, cut it short
    uncertain: bool = False  # whether its probabilities are the point values of distributions

    @property
    def top(self) -> Node:
        return self.nodes[0]

    @property
    def complete(self) -> bool:
        """Whether no limit kept a gate from having a value or an enclosure."""
        return not any(node.value and node.value.kind == "limit" for node in self.nodes)

    def walk(self) -> Iterator[tuple[int, int | None]]:
        """Each node's place and that of its gate, in reading order."""
        stack: list[tuple[int, int | None]] = [(0, None)]
        while stack:
            place, above = stack.pop()
            yield place, above
            stack += ((inner, place) for inner in reversed(self.nodes[place].inputs))


def outlines(
    model: Model,
    tops: Sequence[str],
    depth: float | None,
    budget: Budget,
    *,
    probabilities: bool = True,
    among: int = 0,
) -> list[Outline]:
    """The tops named, or the model's own, down to `depth` levels, or to what suits their size.

    `among` is the number of tops that will be shown together, if there are more than these.
    """
    refusal = "a matrix has no tree: its rows are the failure modes. `ftq quantify` bounds them."
    model, names = select_fault_tree(model, tops, refusal)
    most_nodes = min(max(_NODES_IN_ALL // (among or len(names)), _FEWEST_NODES), _MOST_NODES)
    trees = {name: _OutlineBuilder(model, budget).outline(name, depth, most_nodes) for name in names}
    if not probabilities:
        return list(trees.values())
    uncertain = is_uncertain(model, list(model.events))

    def job(name: str, part: Budget) -> Outline:
        nodes = trees[name].nodes
        places = [place for place, node in enumerate(nodes) if node.kind not in ("house", "more")]
        found = dict(zip(places, values(model, [nodes[place].part for place in places], part), strict=True))
        return trees[name]._replace(
            nodes=[node._replace(value=found.get(place)) for place, node in enumerate(nodes)],
            uncertain=uncertain
            and is_uncertain(model, logic_of(model, name, budget.without_deadline()).events),
        )

    def timed_out(tree: Outline) -> bool:
        return any(node.value and node.value.limited for node in tree.nodes)

    return share_time(names, job, timed_out, budget)


class _OutlineBuilder:
    """Lays out a model's tops, without probabilities."""

    def __init__(self, model: Model, budget: Budget) -> None:
        self._model = model
        self._budget = budget
        groups = model.written.common_causes if model.written else {}
        self._labels = {
            member: f"Fails alone or in group {name}"
            for name, group in groups.items()
            for member in group.members
        }

    def outline(self, top: str, depth: float | None, most_nodes: int) -> Outline:
        """The tree down to `depth`. Without one, all of it if within `most_nodes`, else its upper part."""
        nodes = self._develop(top, math.inf, most_nodes) if depth is None else self._develop(top, depth)
        if automatic := depth is None and any(node.kind == "cut" for node in nodes):
            nodes = self._develop(top, _MOST_LEVELS, most_nodes, _MOST_INPUTS)
        return Outline(_with_transfer_numbers(nodes), automatic)

    def _develop(
        self, top: str, depth: float, most_nodes: float = math.inf, most_inputs: int | None = None
    ) -> list[Node]:
        """Breadth first, so that a shared gate is developed where it is nearest the top."""
        nodes, developed, start = [self._node(top, 0)], set(), 0
        while start < len(nodes):
            level, start = range(start, len(nodes)), len(nodes)
            opened: dict[int, list[Node]] = {}
            names: set[str] = set()
            for place in level:
                node = nodes[place]
                if node.kind == "cut" and node.name in developed:
                    nodes[place] = node._replace(kind="transfer")
                elif node.kind == "cut" and node.depth < depth and node.name not in names:
                    opened[place] = self._inputs(node, most_inputs)
                    names.update(filter(None, [node.name]))
            if len(nodes) + sum(map(len, opened.values())) > most_nodes:
                break
            developed |= names
            for place in level:
                if place in opened:
                    inputs = range(len(nodes), len(nodes) + len(opened[place]))
                    nodes[place] = nodes[place]._replace(kind="gate", inputs=inputs)
                    nodes += opened[place]
                elif nodes[place].name in names:
                    nodes[place] = nodes[place]._replace(kind="transfer")
            if len(nodes) > _MOST_NODES:
                self._budget.check()
        return nodes

    def _inputs(self, gate: Node, most: int | None) -> list[Node]:
        parts = gate.formula.inputs if gate.formula else (self._model.gates[gate.name].formula,)
        nodes = [self._node(part, gate.depth + 1) for part in parts[:most]]
        if left := len(parts) - len(nodes):
            nodes.append(Node("more", "", f"{left:,} more input{'s' * (left > 1)}", False, gate.depth + 1))
        return nodes

    def _node(self, part: Input, depth: int) -> Node:
        """The node for an input. A gate has the kind "cut" until it is developed."""
        model = self._model
        if isinstance(part, bool):
            return Node("house", "", "", part, depth, state=part)
        if isinstance(part, Formula):
            return Node("cut", "", "", part, depth, part)
        if part in model.gates:
            formula, about, _ = model.gates[part]
            label = about.label or self._labels.get(part, "")
            return Node("cut", part, label, part, depth, formula if isinstance(formula, Formula) else None)
        if part in model.house_events:
            state, about = model.house_events[part]
            return Node("house", part, about.label, part, depth, state=state)
        given, about, _ = model.events[part]
        return Node("undeveloped" if given is None else "event", part, about.label, part, depth)


def _with_transfer_numbers(nodes: list[Node]) -> list[Node]:
    """Give each shared gate and its transfer symbols a number in common."""
    repeated = dict.fromkeys(node.name for node in nodes if node.kind == "transfer")
    numbers = {name: number for number, name in enumerate(repeated, 1)}
    return [node._replace(transfer=numbers[node.name]) if node.name in numbers else node for node in nodes]
