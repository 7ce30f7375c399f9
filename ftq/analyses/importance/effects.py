"""What the importance factors are made of: a top's measure with each event true, and with it false."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

States = Mapping[str, bool]

# Why Fussell-Vesely is missing.
TOO_COSTLY = "it is too costly. A higher --effort gives more"
NEEDS_BDD = "it needs the exact BDD"


class Effect(NamedTuple):
    """One event's effect on a measure P. Each is computed directly: subtracting would lose digits.

    An initiator has no duration, and so no `if_true`. Its `difference` is the slope of P in its frequency.
    """

    if_true: float | None  # P1
    if_false: float  # P0
    difference: float  # P1 - P0
    risk_reduction: float  # P - P0
    with_event: float | None  # p P1: the part of P in which the event has occurred
    inexact: bool = False  # the difference has lost digits


class Effects(NamedTuple):
    """A measure's value, and the effect of each event that it depends on.

    `with_fixed` gives the value with some events true or false, or None if that takes other BDDs.
    """

    value: float
    events: Mapping[str, Effect]
    with_fixed: Callable[[States], float | None]


class Sensitivity(NamedTuple):
    """All that is known of how a top depends on its events.

    `sides` holds the exact effects; or, if the top has no exact BDD for `reason`, those on a function below
    it and on one above it. `fv_numerators` are those of Fussell-Vesely, and `why_no_numerator` says
    why some events have none.
    """

    sides: Sequence[Effects]
    probabilities: Mapping[str, float]  # of the events, under the measure
    fv_numerators: Mapping[str, float]
    why_no_numerator: str = ""
    reason: str = ""
    certain: int = 0  # events that were folded in
    complete: bool = True
    notes: tuple[str, ...] = ()
    coherent: bool = False  # proven, where the sides differ: they need not be monotone themselves
    frequencies: Mapping[str, float] = {}  # of the initiators, in the measure's unit


def no_effect(value: float, probability: float) -> Effect:
    """The effect of an event that a measure does not depend on."""
    return Effect(value, value, 0.0, 0.0, probability * value)


def weighted_sum(terms: Sequence[tuple[float, Effect]]) -> Effect:
    """An event's effect on a weighted sum, from its effect on each term."""
    if len(terms) == 1 and terms[0][0] == 1:
        return terms[0][1]

    def total(field: str) -> float:
        return math.fsum(weight * getattr(effect, field) for weight, effect in terms)

    def if_defined(field: str) -> float | None:
        return None if any(getattr(effect, field) is None for _, effect in terms) else total(field)

    inexact = any(effect.inexact for _, effect in terms)
    return Effect(
        if_defined("if_true"),
        total("if_false"),
        total("difference"),
        total("risk_reduction"),
        if_defined("with_event"),
        inexact,
    )
