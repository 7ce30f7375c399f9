"""A top event laid out as a tree of nodes, for `ftq show`, `ftq draw` and reports.

As in a drawn fault tree, a gate that is used in several places is developed once, and is a transfer symbol
elsewhere. A large tree is cut short, unless a depth is asked for.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ftq.analyses.time_sharing import share_time
from ftq.analyses.tree_view.gate_values import Value, values
from ftq.analyses.tree_view.measured_values import measured_values
from ftq.analyses.tree_view.reading_order import reading_order
from ftq.budget import Budget
from ftq.errors import Message
from ftq.limits.drawings import FEWEST_NODES, MOST_INPUTS, MOST_LEVELS, MOST_NODES, NODES_IN_ALL
from ftq.logic.from_model import logic_of
from ftq.measures.measure import NO_CHOICE, PROBABILITY, Choice, Measure, measure_of
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Formula, Input
from ftq.model.expressions.probabilities import is_uncertain
from ftq.problem.tops import select_fault_tree


class Node(NamedTuple):
    """One place in the tree. A nested formula is a gate without a name, and a constant is a house event.

    `kind` is gate, event, initiator, undeveloped (an event without data), house, transfer (a gate that is
    developed elsewhere), cut (a gate at the depth limit) or more (it stands for inputs that are left out).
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
    uses: int = 0  # of an event, under the whole top
    group: str = ""  # the common-cause group of a member that is shown as one event

    @property
    def is_event(self) -> bool:
        return self.kind in ("event", "initiator", "undeveloped")


class Outline(NamedTuple):
    """The nodes level by level, so that the top is the first and each comes before its inputs."""

    nodes: Sequence[Node]
    automatic: bool = False  # whether the tree's size, and no option, cut it short
    uncertain: bool = False  # whether its probabilities are the point values of distributions
    measure: Measure = PROBABILITY
    warnings: Sequence[Message] = ()
    has_hole: bool = False  # whether its frequency leaves out cut sets in which nothing has a rate

    @property
    def top(self) -> Node:
        return self.nodes[0]

    @property
    def values(self) -> list[Value]:
        return [node.value for node in self.nodes if node.value]

    @property
    def complete(self) -> bool:
        """Whether no limit kept a gate from having a value or an enclosure."""
        return not any(value.kind == "limit" for value in self.values)

    def walk(self) -> Iterator[tuple[int, int | None]]:
        """Each node's place and that of its gate, in reading order."""
        return reading_order([node.inputs for node in self.nodes])


def outlines(
    model: Model,
    tops: Sequence[str],
    depth: float | None,
    budget: Budget,
    *,
    probabilities: bool = True,
    among: int = 0,
    causes: bool = False,
    choice: Choice = NO_CHOICE,
) -> list[Outline]:
    """The gates named, or the model's own tops, down to `depth` levels, or to what suits their size.

    `among` is the number of tops that will be shown together, if there are more than these. With `causes`, a
    member of a common-cause group is the OR of its causes, and not one event.
    """
    # Selecting a gate again would apply phases and substitutions to it, as if it were a top.
    is_selected = model.written and tops and all(top in model.gates for top in tops)
    model, names = (model, tuple(dict.fromkeys(tops))) if is_selected else select_fault_tree(model, tops)
    most_nodes = min(max(NODES_IN_ALL // (among or len(names)), FEWEST_NODES), MOST_NODES)
    builder = _OutlineBuilder(model, budget, causes)
    trees = {name: builder.outline(name, depth, most_nodes) for name in names if name in model.gates}
    if not probabilities:
        return list(trees.values())
    uncertain = is_uncertain(model, list(model.events))

    def job(name: str, part: Budget) -> Outline:
        tree = _with_values(trees[name], model, measure_of(model, name, choice), part)
        events = logic_of(model, name, budget.without_deadline()).events if uncertain else ()
        return tree._replace(uncertain=is_uncertain(model, events))

    return share_time(list(trees), job, lambda tree: any(value.limited for value in tree.values), budget)


def _with_values(tree: Outline, model: Model, measure: Measure, budget: Budget) -> Outline:
    places = [place for place, node in enumerate(tree.nodes) if node.kind not in ("house", "more")]
    parts, top = [tree.nodes[place].part for place in places], tree.top.name
    others = {} if measure.name == PROBABILITY.name else measured_values(model, top, parts, measure, budget)
    found = {**dict(enumerate(values(model, parts, budget))), **others}
    nodes = list(tree.nodes)
    for index, place in enumerate(places):
        nodes[place] = nodes[place]._replace(value=found[index])
    if measure.is_frequency and found[0].known:
        from ftq.measures.gaps import gaps_of

        gaps = gaps_of(model, top, measure, budget)
        tree = tree._replace(warnings=gaps.warnings, has_hole=not gaps.complete)
    return tree._replace(nodes=nodes, measure=measure)


class _OutlineBuilder:
    """Lays out a model's tops, without probabilities."""

    def __init__(self, model: Model, budget: Budget, causes: bool) -> None:
        self._model = model
        self._budget = budget
        self._causes = causes
        groups = model.written.common_causes if model.written else {}
        self._groups = {member: name for name, group in groups.items() for member in group.members}

    def outline(self, top: str, depth: float | None, most_nodes: int) -> Outline:
        """The tree down to `depth`. Without one, all of it if within `most_nodes`, else its upper part."""
        nodes = self._develop(top, math.inf, most_nodes) if depth is None else self._develop(top, depth)
        if automatic := depth is None and any(node.kind == "cut" for node in nodes):
            nodes = self._develop(top, MOST_LEVELS, most_nodes, MOST_INPUTS)
        uses = self._uses(top)
        nodes = [node._replace(uses=uses[node.name]) if node.is_event else node for node in nodes]
        return Outline(_with_transfer_numbers(nodes), automatic)

    def _uses(self, top: str) -> Counter[str]:
        """How often each name is an input anywhere under the top. A shared gate's inputs count once."""
        gates, uses = self._model.gates, Counter[str]()
        waiting = [gates[top].formula]
        while waiting:
            part = waiting.pop()
            if isinstance(part, Formula):
                waiting += part.inputs
            elif isinstance(part, str):
                uses[part] += 1
                if uses[part] == 1 and part in gates:
                    waiting.append(gates[part].formula)
        return uses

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
            if len(nodes) > MOST_NODES:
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
        group = self._groups.get(part, "")
        if group and depth and not self._causes:
            return Node("event", part, model.gates[part].about.label, part, depth, group=group)
        if gate := model.gates.get(part):
            label = gate.about.label or (group and f"Fails alone or in group {group}")
            formula = gate.formula if isinstance(gate.formula, Formula) else None
            return Node("cut", part, label, part, depth, formula)
        if house := model.house_events.get(part):
            return Node("house", part, house.about.label, part, depth, state=house.state)
        event = model.events[part]
        kind = "initiator" if event.frequency else "undeveloped" if event.probability is None else "event"
        return Node(kind, part, event.about.label, part, depth)


def _with_transfer_numbers(nodes: list[Node]) -> list[Node]:
    """Give each shared gate and its transfer symbols a number in common."""
    repeated = dict.fromkeys(node.name for node in nodes if node.kind == "transfer")
    numbers = {name: number for number, name in enumerate(repeated, 1)}
    return [node._replace(transfer=numbers[node.name]) if node.name in numbers else node for node in nodes]
