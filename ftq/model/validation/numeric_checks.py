"""The search for every fault in a model's numbers, so that one run reports them all."""

from collections.abc import Iterator, Mapping
from math import fsum

from ftq.errors import Message
from ftq.model.common_causes import checked_inputs
from ftq.model.expressions.evaluate import OFF_PATH, Evaluator
from ftq.model.expressions.units import unit_faults
from ftq.model.model import Model
from ftq.model.parts import CommonCause, Expression, Number
from ftq.model.traverse import bottom_up

PHI_TOLERANCE = 1e-4  # factors are published to a few digits


def audit(model: Model, groups: Mapping[str, CommonCause]) -> list[Message]:
    evaluator = Evaluator(model)
    found = [fault for name, group in groups.items() for fault in _group_faults(name, group, evaluator)]
    roots = list(model.decisions)
    for name, (given, about) in model.events.items():
        if isinstance(given, Expression | Number):
            if fault := evaluator.probability(given, f'the probability of "{name}"', about.where).fault:
                found.append(fault)
            if isinstance(given, Expression):
                roots.append(given)
                found += _mistaken_gate(name, given, evaluator)
    found += _unused_parameter_faults(model, roots, evaluator)
    found += unit_faults(model, roots, evaluator)
    return sorted(set(found))


def _mistaken_gate(name: str, given: Expression, evaluator: Evaluator) -> Iterator[Message]:
    """As an expression, `or` of 0.1 and 0.2 is true, which would make the event certain."""
    if given.op in ("and", "or", "not") and any(0 < evaluator.value(arg).x < 1 for arg in given.args):
        text = f'"{given.op}" in the probability of "{name}" takes true or false, not probabilities.'
        yield Message(given.where, f"{text} To combine events, make it a gate.")


def _group_faults(name: str, group: CommonCause, evaluator: Evaluator) -> Iterator[Message]:
    values = [evaluator.value(item) for item in checked_inputs(name, group)]
    yield from (value.fault for value in values if value.fault)
    total = fsum(value.x for value in values[1:])
    subject = f'the factors of common-cause group "{name}"'
    if group.model == "phi-factor" and abs(total - 1) > PHI_TOLERANCE:
        yield Message(group.about.where, f"{subject} sum to {total:.6g}, but phi factors must sum to 1.")
    if group.model == "alpha-factor" and total == 0:
        yield Message(group.about.where, f"{subject} are all 0, but alpha factors are shares of a whole.")


def _unused_parameter_faults(
    model: Model, roots: list[Expression], evaluator: Evaluator
) -> Iterator[Message]:
    """A parameter in use is judged where it is used, for it may lie in a branch that is not taken."""
    definitions = [parameter.value for parameter in model.parameters.values()]
    nodes = bottom_up([*roots, *definitions], model.parameters)
    used = {node.names[0] for node in nodes if node.op in ("parameter", "alias")}
    for name, parameter in model.parameters.items():
        fault = None if name in used else evaluator.value(parameter.value).fault
        if fault and OFF_PATH not in fault.text:
            yield fault
