"""A basic event's data as a few plain numbers, which is all that tables, FTAP and Galileo can hold."""

from math import isclose
from typing import NamedTuple

from ftq.errors import Where
from ftq.formats.writing import number_text
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import BasicEvent, Expression, Frequency, Imprecise, Number, Quantity
from ftq.model.definitions.traverse import bottom_up, operands
from ftq.model.expressions.evaluate import Evaluator
from ftq.numbers import TOLERANCE


class EventData(NamedTuple):
    """A probability, or its bounds, or a rate with any repairs and tests, or a frequency, or nothing."""

    probability: Number | None = None
    rate: Number | None = None  # per hour
    repair_rate: Number | None = None
    interval: Number | None = None  # hours between tests, and before the first
    frequency: Number | None = None
    per: str = ""  # of the frequency
    bounds: Imprecise | None = None

    def given_to(self, event: BasicEvent, where: Where) -> BasicEvent:
        """The event with these data in place of its own."""
        frequency = Frequency(self.frequency, self.per) if self.frequency else None
        return event._replace(probability=self._probability(where), frequency=frequency)

    def is_close_to(self, other: "EventData") -> bool:
        """Whether the two agree, but for the digits that a spreadsheet drops."""
        return all(
            _close(mine, theirs)
            if isinstance(mine, Number) and isinstance(theirs, Number)
            else mine == theirs
            for mine, theirs in zip(self, other, strict=True)
        )

    def in_words(self) -> str:
        """Such as "rate 0.001 and repair-rate 0.1"."""
        if self.bounds:
            return f"interval {list(self.bounds.corners)}"
        numbers = (item for item in self._asdict().items() if isinstance(item[1], Number))
        text = " and ".join(f"{field.replace('_', '-')} {number_text(number)}" for field, number in numbers)
        return f"{text} per {self.per}" if self.per else text

    def _probability(self, where: Where) -> Quantity | Imprecise | None:
        if not self.rate:
            return self.probability or self.bounds
        time = Expression("system-mission-time", (), where)
        rates = (self.rate, self.repair_rate) if self.repair_rate else (self.rate,)
        if self.interval:
            return Expression("periodic-test", (*rates, self.interval, self.interval, time), where)
        if self.repair_rate:
            return Expression("GLM", (Number(0.0), *rates, time), where)
        return Expression("exponential", (*rates, time), where)


def _close(a: Number, b: Number) -> bool:
    complements = (1 - value if rest is None else rest for value, rest in (a, b))
    return isclose(a.value, b.value, rel_tol=TOLERANCE) and isclose(*complements, rel_tol=TOLERANCE)


class PointValues:
    """Reduces a model's events to `EventData`. Parameters, formulas and distributions give their values."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._timed: dict[int, bool] = {}  # whether each expression, by its id, depends on the mission time
        self._evaluator = Evaluator(model)

    def data(self, event: BasicEvent) -> EventData | None:
        """None if the event follows another law in time, or has a fuzzy probability."""
        given = event.given
        if given is None:
            return EventData()
        if isinstance(given, Imprecise):
            return EventData(bounds=given) if len(given.corners) == 2 else None
        value = self._constant(given)
        if event.frequency:
            return value and EventData(frequency=Number(value.value), per=event.frequency.per)
        return EventData(value) if value else self._law(self._resolved(given))

    def _law(self, law: Quantity) -> EventData | None:
        if not isinstance(law, Expression) or not law.args:
            return None
        if getattr(self._resolved(law.args[-1]), "op", "") != "system-mission-time":
            return None
        match law.op, [self._constant(arg) for arg in law.args[:-1]]:
            case "exponential", [Number() as rate]:
                return EventData(rate=rate)
            case "GLM", [Number(value=0), Number() as rate, Number() as repair]:
                return EventData(rate=rate, repair_rate=repair)
            case "periodic-test", [Number() as rate, Number() as interval, first] if first == interval:
                return EventData(rate=rate, interval=interval)
            case "periodic-test", [Number() as rate, Number() as repair, Number() as interval, first]:
                return EventData(None, rate, repair, interval) if first == interval else None
        return None

    def _resolved(self, quantity: Quantity) -> Quantity:
        while isinstance(quantity, Expression) and quantity.op == "parameter":
            quantity = self._model.parameters[quantity.names[0]].value
        return quantity

    def _constant(self, quantity: Quantity) -> Number | None:
        """The point value, unless it depends on the mission time or is undefined."""
        quantity = self._resolved(quantity)
        if isinstance(quantity, Number):
            return quantity
        parameters = self._model.parameters
        for node in bottom_up([quantity], parameters, self._timed):
            below = (self._timed.get(id(operand)) for operand in operands(node, parameters))
            self._timed[id(node)] = node.op == "system-mission-time" or any(below)
        if self._timed[id(quantity)]:
            return None
        value = self._evaluator.value(quantity)
        if value.error:
            return None
        return Number(value.x, value.complement if 0.99 < value.x <= 1 and value.complement else None)


def is_computed(event: BasicEvent) -> bool:
    """Whether `PointValues` puts numbers in place of parameters, formulas or distributions in the event."""
    given = event.given
    if not isinstance(given, Expression):
        return False
    kinds = [arg.op for arg in given.args if isinstance(arg, Expression)]
    return kinds != ["system-mission-time"]
