"""Uses of parameters that are valid, but seldom what their author meant."""

from collections.abc import Iterator

from ftq.errors import Message
from ftq.model.expressions.evaluate import Evaluator
from ftq.model.model import Model
from ftq.model.parts import Expression, Quantity
from ftq.model.probabilities import depends_on_time
from ftq.model.traverse import expressions_under

_RATE, _TIME, _PROBABILITY, _ANY = "a rate", "a time", "a probability", ""
_MEANINGS = {"hours": _TIME, "years": _TIME, "hours-1": _RATE, "years-1": _RATE, "fit": _RATE}
# What each law takes, by its number of arguments.
_ARGUMENTS = {
    ("exponential", 2): (_RATE, _TIME),
    ("GLM", 4): (_PROBABILITY, _RATE, _RATE, _TIME),
    ("Weibull", 4): (_TIME, _ANY, _TIME, _TIME),
    ("periodic-test", 4): (_RATE, _TIME, _TIME, _TIME),
    ("periodic-test", 5): (_RATE, _RATE, _TIME, _TIME, _TIME),
    ("periodic-test", 11): (
        *(_RATE, _RATE, _RATE, _TIME, _TIME, _PROBABILITY),
        *(_TIME, _ANY, _PROBABILITY, _PROBABILITY, _TIME),
    ),
}


def suspicions(model: Model) -> list[Message]:
    """The warnings for an expanded model that has no faults."""
    return sorted({*_misplaced_units(model), *_second_mission_time(model)})


def _misplaced_units(model: Model) -> Iterator[Message]:
    def judged(given: Quantity, due: str) -> Iterator[Message]:
        if due and isinstance(given, Expression) and given.op == "parameter":
            name = given.names[0]
            unit = model.parameters[name].unit
            if (meaning := _MEANINGS.get(unit, due)) != due:
                yield Message(
                    given.where, f'parameter "{name}" is {meaning}, in {unit}, but {due} is due here.'
                )

    for name, (given, _) in model.events.items():
        if isinstance(given, Expression) and name not in model.generated:
            yield from judged(given, _PROBABILITY)
    for node in expressions_under(model, model.events):
        for given, due in zip(node.args, _ARGUMENTS.get((node.op, len(node.args)), ()), strict=False):
            yield from judged(given, due)


def _second_mission_time(model: Model) -> Iterator[Message]:
    for name, (value, _, about) in model.parameters.items():
        if name.lower().replace("_", "").replace("-", "") != "missiontime":
            continue
        if Evaluator(model).value(value).x != model.mission_time and depends_on_time(model, model.events):
            text = f'parameter "{name}" does not set the mission time, so rates still use'
            hint = "Set that with mission-time at the top level, or --mission-time."
            yield Message(about.where, f"{text} {model.mission_time:g} hours. {hint}")
