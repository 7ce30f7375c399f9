"""The part of a model that a report's results rest on, and the point values of its expressions."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression, Imprecise, Quantity
from ftq.model.definitions.traverse import bottom_up, names_in, names_under
from ftq.model.expressions.evaluate import Evaluator

T = TypeVar("T")


class Inputs(NamedTuple):
    """The definitions as they were written, with --set and --mission-time applied.

    `value` gives an expression's value at the mission time with distributions at their means, or None if it
    has none by itself. `causes` has, for each common-cause group, the events that it makes for one member:
    a label and a probability for each number of members that fail together.
    """

    model: Model
    whole: bool  # false if what lies under none of the tops is left out
    value: Callable[[Quantity], float | None]
    causes: Mapping[str, Mapping[str, Quantity]]
    operators: frozenset[str]  # the laws, distributions and other operators that the definitions use


def inputs_of(model: Model, tops: Sequence[str]) -> Inputs:
    """The inputs of an expanded model. If the `tops` named are all plain gates, only those under them."""
    written, evaluator = model.written or model, Evaluator(model)
    whole = not tops or any(top in model.sums or top not in written.gates for top in tops)
    whole = whole or bool(written.substitutions or written.alignments)
    if not whole:
        written = _restricted(written, names_under(model, tops) | names_under(written, tops))

    def value(quantity: Quantity) -> float | None:
        found = evaluator.value(quantity)
        return None if found.error or math.isnan(found.x) else float(found.x)

    causes = {name: _causes(model, group.members[0]) for name, group in written.common_causes.items()}
    operators = frozenset(node.op for node in _expressions(written))
    return Inputs(written, whole, value, causes, operators)


def _restricted(model: Model, names: set[str]) -> Model:
    def among(parts: Mapping[str, T], wanted: set[str]) -> dict[str, T]:
        return {name: part for name, part in parts.items() if name in wanted}

    events = among(model.events, names)
    groups = {name: one for name, one in model.common_causes.items() if not names.isdisjoint(one.members)}
    model = model._replace(
        gates=among(model.gates, names),
        events=events,
        house_events=among(model.house_events, names),
        common_causes=groups,
        dependences=tuple(pair for pair in model.dependences if {pair.first, pair.second} <= names),
        event_trees={},
        initiating_events={},
        initiating_groups={},
        end_states={},
        rules={},
    )
    used = {node.names[0] for node in _expressions(model) if node.op == "parameter"}
    return model._replace(parameters=among(model.parameters, used))


def _expressions(model: Model) -> Iterator[Expression]:
    """Every expression under the events, the groups and the initiating events."""
    given = [event.given for event in model.events.values()]
    given += (one.frequency.value for one in model.initiating_events.values() if one.frequency)
    for group in model.common_causes.values():
        given += (group.total, *group.factors, group.beta_detected)
    return bottom_up((one for one in given if isinstance(one, Expression)), model.parameters)


def _causes(model: Model, member: str) -> dict[str, Quantity]:
    names = names_in([model.gates[member].formula]) if member in model.gates else set()
    events = (event for name, event in model.events.items() if name in names)
    return {
        event.about.label: event.probability
        for event in events
        if event.probability and not isinstance(event.probability, Imprecise)
    }
