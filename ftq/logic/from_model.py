"""Builds the Boolean graph of one gate of a model. From here on, events and gates are numbers."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from ftq.budget import Budget
from ftq.logic.graph import FALSE, TRUE, Graph, GraphBuilder, fan_out, substitute, variable
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Formula, Input


class Logic(NamedTuple):
    """A graph whose variable i is the basic event events[i]."""

    events: tuple[str, ...]
    graph: Graph


def logic_of(model: Model, top: str, budget: Budget) -> Logic:
    """The logic of a gate of an expanded model, with house events replaced by their states."""
    gates, events = below(model, top)
    builder = GraphBuilder(len(events))
    literals = {name: int(house.state) for name, house in model.house_events.items()}
    literals.update((name, variable(index)) for index, name in enumerate(events))
    for count, name in enumerate(gates):
        if count % 1024 == 1023:
            budget.check()
        literals[name] = _add_formula(model.gates[name].formula, literals, builder)
    return _without_unused(Logic(tuple(events), builder.graph(literals[top])))


def fold(logic: Logic, states: Mapping[str, bool]) -> Logic:
    """The logic with some events fixed as true or false, and without the events that then drop out."""
    if not states:
        return logic
    literals = [int(states[name]) if name in states else variable(i) for i, name in enumerate(logic.events)]
    return _without_unused(Logic(logic.events, substitute(logic.graph, literals, len(literals))))


def _without_unused(logic: Logic) -> Logic:
    counts = fan_out(logic.graph)
    counts[logic.graph.root >> 1] += 1
    kept = [index for index in range(len(logic.events)) if counts[index + 1]]
    if len(kept) == len(logic.events):
        return logic
    literals = [FALSE] * len(logic.events)
    for place, index in enumerate(kept):
        literals[index] = variable(place)
    return Logic(tuple(logic.events[index] for index in kept), substitute(logic.graph, literals, len(kept)))


def below(model: Model, top: str) -> tuple[list[str], Collection[str]]:
    """The gates under `top` and itself, each after its inputs; and the basic events under them."""
    gates: list[str] = []
    events: dict[str, None] = {}
    seen = {top}
    path = [(top, _names(model.gates[top].formula))]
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
    return gates, events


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
