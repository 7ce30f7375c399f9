"""Evaluates all of a model's numbers, to find those that are out of range or undefined."""

from collections.abc import Iterator, Mapping
from math import fsum

from ftq.errors import Message
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import PHI_TOLERANCE, CommonCause, Expression, Number, Quantity
from ftq.model.definitions.traverse import bottom_up
from ftq.model.expansion.common_causes import checked_inputs
from ftq.model.expressions.evaluate import MISPLACED, Evaluator
from ftq.model.validation.units import unit_errors


def numeric_errors(model: Model, groups: Mapping[str, CommonCause]) -> list[Message]:
    """Every error in the numbers of an expanded model, and of the common-cause groups it was written with."""
    evaluator = Evaluator(model)
    found = [error for name, group in groups.items() for error in _group_errors(name, group, evaluator)]
    roots = list(model.decisions)
    frequencies: list[Quantity] = []
    for name, (given, about, frequency) in model.events.items():
        if frequency:
            if error := evaluator.frequency(frequency.value, f'the frequency of "{name}"', about.where).error:
                found.append(error)
            frequencies.append(frequency.value)
        elif isinstance(given, Expression | Number):
            if error := evaluator.probability(given, f'the probability of "{name}"', about.where).error:
                found.append(error)
            if isinstance(given, Expression):
                roots.append(given)
                found += _mistaken_gate(name, given, evaluator)
    found += _parameter_errors(model, [*roots, *frequencies], evaluator)
    found += unit_errors(model, roots, evaluator)
    return sorted(set(found))


def _mistaken_gate(name: str, given: Expression, evaluator: Evaluator) -> Iterator[Message]:
    """As an expression, `or` of 0.1 and 0.2 is true, which would make the event certain."""
    if given.op in ("and", "or", "not") and any(0 < evaluator.value(arg).x < 1 for arg in given.args):
        text = f'"{given.op}" in the probability of "{name}" takes true or false, not probabilities.'
        yield Message(given.where, f"{text} To combine events, make it a gate.")


def _group_errors(name: str, group: CommonCause, evaluator: Evaluator) -> Iterator[Message]:
    values = [evaluator.value(item) for item in checked_inputs(name, group)]
    yield from (value.error for value in values if value.error)
    total = fsum(value.x for value in values[1:])
    subject = f'the factors of common-cause group "{name}"'
    if group.model == "phi-factor" and abs(total - 1) > PHI_TOLERANCE:
        yield Message(group.about.where, f"{subject} sum to {total:.6g}, but phi factors must sum to 1.")
    if group.model == "alpha-factor" and total == 0:
        yield Message(group.about.where, f"{subject} are all 0, but alpha factors are shares of a whole.")


def _parameter_errors(model: Model, roots: list[Quantity], evaluator: Evaluator) -> Iterator[Message]:
    """Errors in unused parameters. One in use is checked there, since it may lie in a branch not taken."""
    definitions = [parameter.value for parameter in model.parameters.values()]
    nodes = bottom_up([*roots, *definitions], model.parameters)
    used = {node.names[0] for node in nodes if node.op in ("parameter", "alias")}
    for name, parameter in model.parameters.items():
        error = None if name in used else evaluator.value(parameter.value).error
        if error and MISPLACED not in error.text:
            yield error
