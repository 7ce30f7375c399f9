"""Warnings about uses of parameters that are valid, but seldom what their author meant."""

from collections.abc import Iterator

from ftq.errors import Message
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression
from ftq.model.definitions.traverse import expressions_under
from ftq.model.expressions.built_ins import FRACTION, RATE, TIME, built_in
from ftq.model.expressions.evaluate import Evaluator
from ftq.model.expressions.probabilities import depends_on_time

_MEANINGS = {"hours": TIME, "years": TIME, "hours-1": RATE, "years-1": RATE, "fit": RATE}


def parameter_warnings(model: Model) -> list[Message]:
    """The warnings for an expanded model that has no errors."""
    return sorted({*_misplaced_units(model), *_second_mission_time(model)})


def _misplaced_units(model: Model) -> Iterator[Message]:
    """A parameter whose unit does not fit its place, such as a rate given as a probability."""
    events = (event for name, event in model.events.items() if name not in model.generated)
    places = [(event.probability, FRACTION) for event in events]
    for node in expressions_under(model, model.events):
        if law := built_in(node.op, len(node.args)):
            places += zip(node.args, (domain for _, domain in law.arguments), strict=True)
    for given, domain in places:
        if domain.meaning and isinstance(given, Expression) and given.op == "parameter":
            unit = model.parameters[given.names[0]].unit
            if (meaning := _MEANINGS.get(unit, domain).meaning) != domain.meaning:
                text = f'parameter "{given.names[0]}" is {meaning}, in {unit}'
                yield Message(given.where, f"{text}, but {domain.meaning} is due here.")


def _second_mission_time(model: Model) -> Iterator[Message]:
    """A parameter named like the mission time, but with another value, which the failure laws ignore."""
    for name, (value, _, about) in model.parameters.items():
        if name.lower().replace("_", "").replace("-", "") != "missiontime":
            continue
        if Evaluator(model).value(value).x != model.mission_time and depends_on_time(model, model.events):
            text = f'parameter "{name}" does not set the mission time, so rates still use'
            hint = "Set that with mission-time at the top level, or --mission-time."
            yield Message(about.where, f"{text} {model.mission_time:g} hours. {hint}")
