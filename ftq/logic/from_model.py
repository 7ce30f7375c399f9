"""Builds the Boolean graph of a model's gates. From here on, events and gates are numbers."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import compress
from typing import NamedTuple

from ftq.budget import Budget
from ftq.logic.graph import FALSE, Graph, GraphBuilder, fan_out, substitute, variable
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
    literals.update(zip(events, range(variable(0), variable(len(events)), 2), strict=True))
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
    kept = list(compress(range(graph.variables), counts[1:]))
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
    all_gates, all_events = model.gates, model.events
    path: list[tuple[str | None, Iterator[Input]]] = [(None, iter(tops))]  # a nested formula has no name
    while path:
        for part in path[-1][1]:
            if not isinstance(part, str):
                if isinstance(part, Formula):
                    path.append((None, iter(part.inputs)))
                    break
            elif part in all_events:
                events[part] = None
            elif part not in seen and part in all_gates:
                seen.add(part)
                formula = all_gates[part].formula
                path.append((part, iter(formula.inputs if isinstance(formula, Formula) else (formula,))))
                break
        else:
            if (name := path.pop()[0]) is not None:
                gates.append(name)
    return gates, events


def _add_formula(part: Input, literals: Mapping[str, int], builder: GraphBuilder) -> int:
    """Add a formula's gates to the graph, and return its literal."""
    if not isinstance(part, Formula):
        return literals[part] if isinstance(part, str) else int(part)
    inputs = []
    for inner in part.inputs:
        inputs.append(literals[inner] if isinstance(inner, str) else _add_formula(inner, literals, builder))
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
