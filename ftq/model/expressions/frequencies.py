"""How often basic events begin and end, at the mission time and with deviates at their means."""

from collections.abc import Sequence
from typing import NamedTuple

from ftq.errors import ModelError
from ftq.model.definitions.model import Model
from ftq.model.expressions.evaluate import Evaluator
from ftq.model.expressions.intensities import IntensityEvaluator
from ftq.model.expressions.probabilities import depends_on_time


class Intensity(NamedTuple):
    """How often an event begins and ends, per hour, whatever state it is in: see `intensities`."""

    failure: float
    repair: float


def point_intensities(model: Model, names: Sequence[str]) -> list[Intensity]:
    """The intensities of these basic events of an expanded model. Raises ModelError where one has none."""
    evaluator = IntensityEvaluator(model, Evaluator(model))
    found = [evaluator.of(name, model.events[name]) for name in names]
    if errors := [item.error for item in found if item.error]:
        raise ModelError(dict.fromkeys(errors))
    return [Intensity(item.failure, item.repair) for item in found]


def point_frequencies(model: Model, names: Sequence[str]) -> list[float]:
    """The frequencies of these initiators, per hour."""
    return [intensity.failure for intensity in point_intensities(model, names)]


def has_rate(model: Model, name: str) -> bool:
    """Whether a basic event is an initiator, or changes with time. A plain probability has no frequency."""
    return bool(model.events[name].frequency) or depends_on_time(model, [name])
