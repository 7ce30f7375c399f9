"""Open-PSA has no frequencies, so a number that an initiating event holds has to be read as one."""

from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import BasicEvent, Expression, Frequency, Number, Quantity
from ftq.model.definitions.traverse import bottom_up
from ftq.model.expressions import laws
from ftq.model.validation.diagnostics import quote
from ftq.model.validation.draft import Draft

ASSUMED_YEARLY = (
    "has no unit of frequency, so it is taken as a frequency a year. "
    'To say so, use a parameter with unit="years-1" or "hours-1".'
)


def frequency_in_unit(value: Quantity, unit: str) -> Frequency | None:
    """The frequency that a parameter's value is, if its unit is that of a frequency."""
    if unit == "fit" and isinstance(value, Expression):
        return Frequency(Expression("mul", (value, Number(1e-9)), value.where), "hour")
    per = {"years-1": "year", "hours-1": "hour"}.get(unit)
    return Frequency(value, per) if per else None


def with_initiators(model: Model, draft: Draft) -> Model:
    """The model with its held basic events as initiators, but for those that follow a law or the time."""
    events = dict(model.events)
    for name, where in draft.held_events:
        value = events[name].probability if name in events else None
        if not isinstance(value, Expression | Number):
            continue
        nodes = bottom_up([value], model.parameters)
        if any(node.op in ("system-mission-time", *laws.NAMES) for node in nodes):
            continue
        stated = frequency_in_unit(value, draft.unit_of(value))
        if not stated:
            draft.diagnostics.warn(where, f"initiator {quote(name)} {ASSUMED_YEARLY}")
        events[name] = BasicEvent(None, events[name].about, stated or Frequency(value, "year"))
    return model._replace(events=events)
