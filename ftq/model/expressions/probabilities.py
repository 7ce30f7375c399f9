"""The point probabilities of basic events, and what they depend on.

The evaluator is imported only when an event has an expression, to keep start-up short for plain numbers.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ftq.errors import Message, ModelError
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression, Imprecise, Number
from ftq.model.definitions.traverse import expressions_under
from ftq.model.expressions.operators import DEVIATES
from ftq.numbers import difference


class Probability(NamedTuple):
    """A probability and its complement, each to full relative accuracy."""

    p: float
    q: float


def point_probabilities(model: Model, names: Sequence[str]) -> list[Probability | Imprecise | None]:
    """The probabilities of basic events of an expanded model, at its mission time, deviates at their means.

    None stands for an initiator, or an event that is not yet assessed. Raises ModelError for all that are not
    probabilities.
    """
    results: list[Probability | Imprecise | None] = []
    found: list[Message] = []
    evaluator = None
    for name in names:
        given, about, _ = model.events[name]
        if isinstance(given, Number) and 0.0 <= given.value <= 1.0:
            p, q = given
            results.append(Probability(p, 1.0 - p if q is None else q))
        elif given is None or isinstance(given, Imprecise):
            results.append(given)
        else:
            from ftq.model.expressions.evaluate import Evaluator

            evaluator = evaluator or Evaluator(model)
            value = evaluator.probability(given, f'the probability of "{name}"', about.where)
            results.append(Probability(value.x, value.complement))
            if value.error:
                found.append(value.error)
    if found:
        raise ModelError(dict.fromkeys(found))
    return results


def span_of(given: Probability | Imprecise, alpha: float) -> tuple[Probability, Probability]:
    """The least and the greatest probability in the alpha-cut, each with its complement."""
    if isinstance(given, Probability):
        return given, given
    complement = Imprecise(tuple([difference(1, corner) for corner in given.corners]))
    low, high = map(Probability, given.cut(alpha), complement.cut(alpha))
    return low, high


def only_plain_probabilities(model: Model) -> bool:
    """Whether every number is a constant from 0 to 1, so that the evaluator need not be imported."""
    return not (model.parameters or model.decisions) and not any(
        frequency
        or isinstance(given, Expression)
        or (isinstance(given, Number) and not 0.0 <= given.value <= 1.0)
        for given, _, frequency in model.events.values()
    )


def is_uncertain(model: Model, names: Sequence[str]) -> bool:
    """Whether the probability of any of these basic events depends on a random deviate."""
    return any(node.op in DEVIATES for node in expressions_under(model, names))


def depends_on_time(model: Model, names: Iterable[str]) -> bool:
    """Whether the probability of any of these basic events depends on the mission time."""
    return any(node.op == "system-mission-time" for node in expressions_under(model, names))
