"""Which measure a top has, and in what unit."""

from typing import NamedTuple

from ftq.errors import UsageError, suggest
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import HOURS_IN, MEASURES
from ftq.model.definitions.tops import chosen_measure, initiators_of


class Choice(NamedTuple):
    """What --measure and --per ask for. None leaves it to the model."""

    measure: str | None = None
    per: str | None = None


NO_CHOICE = Choice()


class Measure(NamedTuple):
    """One of `MEASURES`, and for a frequency its unit of time: "hour" or "year".

    It is `chosen` if an option or the model asked for it, and not if it is merely the default.
    """

    name: str = "probability"
    per: str | None = None
    chosen: bool = False

    @property
    def is_frequency(self) -> bool:
        return self.name.endswith("frequency")

    @property
    def is_mean(self) -> bool:
        """Whether it is an integral over the mission, divided by its length."""
        return self.name.startswith("average")

    @property
    def over_time(self) -> bool:
        """Whether it depends on the whole mission, and not only on its last instant."""
        return self.is_mean or self.name == "peak"

    @property
    def unit(self) -> str | None:
        return f"per {self.per}" if self.per else None

    @property
    def hours(self) -> float:
        """What turns a figure per hour into this unit. It is 1 for a probability."""
        return HOURS_IN[self.per] if self.per else 1.0

    @property
    def quantity(self) -> str:
        """What it is the value, the mean or the peak of: "probability" or "frequency"."""
        return "frequency" if self.is_frequency else "probability"

    @property
    def mean(self) -> "Measure":
        """The mean over time of the same quantity, in the same unit."""
        return self._replace(name="average-frequency" if self.is_frequency else "average")

    @property
    def words(self) -> str:
        """As a heading says it, such as "average probability" or "frequency per year"."""
        if self.is_frequency:
            return f"{self.name.replace('-', ' ')} {self.unit}"
        return f"{self.name} probability" if self.over_time else self.name

    def as_json(self) -> dict[str, str | None]:
        """The keys that each top has in JSON."""
        return {"measure": self.name, "unit": self.unit}


PROBABILITY = Measure()


def measure_of(model: Model, top: str, choice: Choice = NO_CHOICE) -> Measure:
    """The measure of a top of an expanded model: the option's, the top's own, the model's, or the default."""
    if choice.measure not in (None, *MEASURES):
        hint = suggest(str(choice.measure), MEASURES) or f" There are {', '.join(MEASURES)}."
        raise UsageError(f'there is no measure "{choice.measure}".{hint}')
    if choice.per not in (None, *HOURS_IN):
        raise UsageError(f'a frequency is per hour or per year, not per "{choice.per}".')
    name = choice.measure or chosen_measure(model, top)
    if model.matrix:
        if name not in ("", "probability"):
            raise UsageError(f"a matrix has only a probability: the measure {name} needs a fault tree.")
        return Measure(chosen=bool(name))
    units = {rate.per for event in initiators_of(model, top) if (rate := model.events[event].frequency)}
    measure = Measure(name or ("frequency" if units else "probability"), None, bool(name))
    if not measure.is_frequency:
        return measure
    return measure._replace(per=choice.per or ("year" if "year" in units else "hour"))
