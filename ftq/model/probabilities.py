"""The point probabilities of basic events. A model of plain numbers loads none of the machinery."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ftq.errors import Message, ModelError
from ftq.model.expressions.operators import DEVIATES
from ftq.model.model import Model
from ftq.model.parts import CommonCause, Expression, Imprecise, Number
from ftq.model.traverse import expressions_under
from ftq.numbers import difference


class Probability(NamedTuple):
    """A probability and its complement, each to full relative accuracy."""

    p: float
    q: float


def chances(model: Model, names: Sequence[str]) -> list[Probability | Imprecise | None]:
    """The probabilities of basic events of an expanded model, at its mission time, deviates at their means.

    None stands for an event that is not yet assessed. Raises ModelError for all that are not probabilities.
    """
    results: list[Probability | Imprecise | None] = []
    found: list[Message] = []
    evaluator = None
    for name in names:
        given, about = model.events[name]
        if isinstance(given, Number) and 0.0 <= given.value <= 1.0:
            p, q = given
            results.append(Probability(p, 1.0 - p if q is None else q))
        elif given is None or isinstance(given, Imprecise):
            results.append(given)
        else:
            from ftq.model.expressions.evaluate import Evaluator

            evaluator = evaluator or Evaluator(model)
            value = evaluator.probability(given, f'the probability of "{name}"', about.where)
            results.append(Probability(value.x, value.rest))
            if value.fault:
                found.append(value.fault)
    if found:
        raise ModelError(dict.fromkeys(found))
    return results


def span_of(given: Probability | Imprecise, alpha: float) -> tuple[Probability, Probability]:
    """The least and the greatest chance whose membership is at least `alpha`."""
    if isinstance(given, Probability):
        return given, given
    complement = Imprecise(tuple([difference(1, corner) for corner in given.corners]))
    low, high = map(Probability, given.cut(alpha), complement.cut(alpha))
    return low, high


def faults(model: Model, groups: Mapping[str, CommonCause]) -> list[Message]:
    """All that is wrong with the numbers of an expanded model, and of the groups that it was written with."""
    suspect = any(
        isinstance(given, Expression) or (isinstance(given, Number) and not 0.0 <= given.value <= 1.0)
        for given, _ in model.events.values()
    )
    if not (suspect or groups or model.parameters or model.decisions):
        return []
    from ftq.model.validation.numeric_checks import audit

    return audit(model, groups)


def is_uncertain(model: Model, names: Sequence[str]) -> bool:
    """Whether a deviate lies under any of these basic events."""
    return any(node.op in DEVIATES for node in expressions_under(model, names))


def depends_on_time(model: Model, names: Iterable[str]) -> bool:
    """Whether the mission time lies under any of these basic events."""
    return any(node.op == "system-mission-time" for node in expressions_under(model, names))
