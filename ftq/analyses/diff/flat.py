"""Makes up for what a flat format, FTAP or Galileo, cannot hold, so that converting to it is no change.

The flat model borrows from the other one whatever it could not have said itself: see `formats.flatten`.
"""

import re
from collections.abc import Mapping
from typing import Any

from ftq.formats.event_data import EventData, PointValues
from ftq.formats.files import File
from ftq.formats.format import Format
from ftq.formats.table import detect_format
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import HOURS_IN, BasicEvent, HouseEvent, Input, Number
from ftq.model.definitions.traverse import names_in, substitute
from ftq.model.expressions.probabilities import depends_on_time, is_uncertain


def flat_format(model: Model) -> Format | None:
    """The format of the model's first file, if it is a flat one."""
    found = [detect_format(File(*source, "")) for source in model.sources[:1]]
    return found[0] if found and found[0].flat else None


def completed(flat: Model, other: Model) -> Model:
    """A written flat model, with what only the other can hold wherever the two agree."""
    flat = _with_nested_formulas(flat, other, constants_only=bool(flat_format(other)))
    houses = {
        name: HouseEvent(state, flat.events[name].about)
        for name in other.house_events
        if (state := _state(flat.events.get(name))) is not None
    }
    own, theirs = PointValues(flat), PointValues(other)

    def event(name: str, mine: BasicEvent) -> BasicEvent:
        if name not in other.events or is_uncertain(other, [name]):
            return mine
        a, b = own.data(mine), theirs.data(other.events[name])
        agree = a is not None and b is not None and _hourly(a).is_close_to(_hourly(b))
        return other.events[name]._replace(about=mine.about) if agree else mine

    events = {name: event(name, mine) for name, mine in flat.events.items() if name not in houses}
    return flat._replace(
        about=other.about,
        gates=_described(flat.gates, other.gates),
        events=_described(events, other.events),
        house_events=_described({**flat.house_events, **houses}, other.house_events),
        parameters={**other.parameters, **flat.parameters},
        requirements=flat.requirements or other.requirements,
        mission_time=flat.mission_time if depends_on_time(flat, flat.events) else other.mission_time,
        source_cutoff=other.source_cutoff if flat.source_cutoff is None else flat.source_cutoff,
    )


def _with_nested_formulas(flat: Model, other: Model, constants_only: bool) -> Model:
    """The model with the gates and constants that were named after their owner, as `pumps-1`, put back."""
    taken = {*other.gates, *other.events, *other.house_events, *flat.tops}
    used = names_in(gate.formula for gate in flat.gates.values())
    inner: dict[str, Input] = {}
    for name in used - taken:
        if (match := re.fullmatch(r"(.+)-[0-9]+", name)) and match[1] in other.gates:
            formula = flat.gates[name].formula if name in flat.gates else _state(flat.events.get(name))
            if formula is not None and not (constants_only and name in flat.gates):
                inner[name] = formula

    def nested(name: str) -> Input:
        return substitute(inner[name], nested) if name in inner else name

    gates = {name: gate for name, gate in flat.gates.items() if name not in inner}
    return flat._replace(
        gates={name: gate._replace(formula=substitute(gate.formula, nested)) for name, gate in gates.items()},
        events={name: event for name, event in flat.events.items() if name not in inner},
    )


def _state(event: BasicEvent | None) -> bool | None:
    """True or false for an event of probability 1 or 0."""
    given = event.probability if event else None
    if isinstance(given, Number) and given.value in (0, 1) and not given.complement:
        return bool(given.value)
    return None


def _hourly(data: EventData) -> EventData:
    if not data.frequency:
        return data
    return data._replace(frequency=Number(data.frequency.value / HOURS_IN[data.per]), per="hour")


def _described(parts: Mapping[str, Any], others: Mapping[str, Any]) -> dict[str, Any]:
    """The parts with the others' labels and attributes, unless a table has given them their own."""

    def described(part: Any, other: Any) -> Any:
        label, attributes = part.about.label or other.about.label, part.about.attributes
        about = part.about._replace(label=label, attributes=attributes or other.about.attributes)
        return part._replace(about=about)

    return {name: described(part, others.get(name, part)) for name, part in parts.items()}
