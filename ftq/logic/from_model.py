"""Builds the Boolean graph of a model's gates. From here on, events and gates are numbers."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from ftq.budget import Budget
from ftq.logic.graph import FALSE, TRUE, Graph, GraphBuilder, fan_out, substitute, variable
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Formula, Input


class Logic(NamedTuple):
    """A graph whose variable i is the basic event events[i]."""

    events: tuple[str, ...]
    graph: Graph


class CommonLogic(NamedTuple):
    """Several tops in one unfinished graph, whose variable i is the basic event events[i]."""

    events: tuple[str, ...]
    builder: GraphBuilder
    roots: Mapping[str, int]  # each top's literal


def logic_of(model: Model, top: str, budget: Budget) -> Logic:
    """The logic of a gate of an expanded model, with house events replaced by their states."""
    common = common_logic(model, [top], budget)
    return _without_unused(Logic(common.events, common.builder.graph(common.roots[top])))


def common_logic(
    model: Model, tops: Sequence[str], budget: Budget, states: Mapping[str, bool] | None = None
) -> CommonLogic:
    """The logic of several gates, with house events, and any basic events in `states`, as constants."""
    gates, events = below(model, *tops)
    builder = GraphBuilder(len(events))
    literals = {name: int(house.state) for name, house in model.house_events.items()}
    literals.update((name, variable(index)) for index, name in enumerate(events))
    literals.update((name, int(state)) for name, state in (states or {}).items())
    for count, name in enumerate(gates):
        if count % 1024 == 1023:
            budget.check()
        literals[name] = _add_formula(model.gates[name].formula, literals, builder)
    return CommonLogic(tuple(events), builder, {top: literals[top] for top in tops})


def fold(logic: Logic, states: Mapping[str, bool]) -> Logic:
    """The logic with some events fixed as true or false, and without the events that then drop out."""
    if not states:
        return logic
    literals = [int(states[name]) if name in states else variable(i) for i, name in enumerate(logic.events)]
    return _without_unused(Logic(logic.events, substitute(logic.graph, literals, len(literals))))


def _without_unused(logic: Logic) -> Logic:
    kept, graph = used_part(logic.graph)
    return logic if graph is logic.graph else Logic(tuple(logic.events[index] for index in kept), graph)


def used_part(graph: Graph) -> tuple[list[int], Graph]:
    """The variables that a graph uses, and the graph over those alone."""
    counts = fan_out(graph)
    counts[graph.root >> 1] += 1
    kept = [index for index in range(graph.variables) if counts[index + 1]]
    if len(kept) == graph.variables:
        return kept, graph
    literals = [FALSE] * graph.variables
    for place, index in enumerate(kept):
        literals[index] = variable(place)
    return kept, substitute(graph, literals, len(kept))


def below(model: Model, *tops: str) -> tuple[list[str], Collection[str]]:
    """The tops and the gates under them, each after its inputs; and the basic events under those."""
    gates: list[str] = []
    events: dict[str, None] = {}
    seen: set[str] = set()
    path: list[tuple[str, Iterator[str]]] = [("", iter(tops))]
    while path:
        for name in path[-1][1]:
            if name in model.events:
                events[name] = None
            elif name not in seen and name in model.gates:
                seen.add(name)
                path.append((name, _names(model.gates[name].formula)))
                break
        else:
            gates.append(path.pop()[0])
    return gates[:-1], events


def _names(part: Input) -> Iterator[str]:
    for inner in part.inputs if isinstance(part, Formula) else (part,):
        if isinstance(inner, str):
            yield inner
        elif isinstance(inner, Formula):
            yield from _names(inner)


def _add_formula(part: Input, literals: Mapping[str, int], builder: GraphBuilder) -> int:
    """Add a formula's gates to the graph, and return its literal."""
    if isinstance(part, str):
        return literals[part]
    if isinstance(part, bool):
        return TRUE if part else FALSE
    inputs = [literals[x] if isinstance(x, str) else _add_formula(x, literals, builder) for x in part.inputs]
    match part.op:
        case "or":
            return builder.any_of(inputs)
        case "and":
            return builder.all_of(inputs)
        case "not" | "nor":
            return builder.any_of(inputs) ^ 1
        case "nand":
            return builder.all_of(inputs) ^ 1
        case "xor":
            return builder.odd(inputs)
        case "iff":  # associative: true when an even number of inputs are false
            return builder.odd(literal ^ 1 for literal in inputs) ^ 1
        case "imply":
            return builder.any_of([inputs[0] ^ 1, inputs[1]])
        case "count":
            too_many = FALSE if part.most is None else builder.at_least(part.most + 1, inputs)
            return builder.all_of([builder.at_least(part.least, inputs), too_many ^ 1])
    raise ValueError(f"unknown connective {part.op!r}")
