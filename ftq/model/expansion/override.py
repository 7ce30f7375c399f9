"""Applies the user's what-if values, --mission-time and --set, to a model."""

from collections.abc import Mapping
from math import isfinite
from typing import Any

from ftq.errors import UsageError, suggest
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import BasicEvent, Frequency, HouseEvent, Number
from ftq.model.expansion.expand import expand
from ftq.numbers import difference


def override(model: Model, *, mission_time: float | None, settings: Mapping[str, float | bool]) -> Model:
    """The model, expanded or not, with another mission time and other values for what is named.

    A number replaces an event's probability, an initiator's frequency in its own unit, or a parameter's
    definition, distribution and all. True or false makes an event a house event. A member that is set leaves
    its common-cause group, whose other members keep their probabilities. A house event starts an event tree
    in the state given here, until a path sets it. Where an event and a parameter share a name, `event:` or
    `parameter:` goes before it.
    """
    if model.written and (settings or mission_time is not None):
        # A value can change which way an event tree goes, so start again from what was written.
        return expand(override(model.written, mission_time=mission_time, settings=settings))
    if mission_time is not None:
        if not (isfinite(mission_time) and mission_time >= 0):
            raise UsageError(f"The mission time is {mission_time:g}, but must be 0 or more hours.")
        model = model._replace(mission_time=float(mission_time))
    for name, value in settings.items():
        if not isfinite(value):
            raise UsageError(f'Cannot set "{name}" to {value}: it is not a finite number.')
        kind, name = resolve_setting(model, name)
        model = _set_parameter(model, name, value) if kind == "parameter" else _set_event(model, name, value)
    return model


def resolve_setting(model: Model, name: str) -> tuple[str, str]:
    """What `name` would set: "event" or "parameter", and the name without a prefix. Raises UsageError."""
    model = _with_members(model.written or model)
    events = {*model.events, *model.house_events, *model.generated, *_with_frequency(model)}
    known = {"event": events, "parameter": set(model.parameters)}
    matches = [(kind, name) for kind, names in known.items() if name in names]
    prefix, _, rest = name.partition(":")
    if not matches and rest in known.get(prefix, ()):
        matches = [(prefix, rest)]
    if len(matches) > 1:
        hint = f'Write "event:{name}" or "parameter:{name}".'
        raise UsageError(f'"{name}" is both an event and a parameter. {hint}')
    if not matches:
        if name in model.gates:
            raise UsageError(f'Cannot set "{name}": it is a gate. Set the events under it.')
        if name in model.initiating_events:
            held = model.initiating_events[name].event
            hint = f'Set "{held}", which it holds.' if held else "Give it one in the model."
            raise UsageError(
                f'Cannot set "{name}": this initiating event has no frequency of its own. {hint}'
            )
        hint = suggest(name, sorted(events | known["parameter"]))
        raise UsageError(f'Cannot set "{name}": the model has no such event or parameter.{hint}')
    return matches[0]


def _with_members(model: Model) -> Model:
    """The model with its common-cause groups expanded, so that their members and events can be set."""
    if not model.common_causes:
        return model
    from ftq.model.expansion.common_causes import expand_common_causes

    return expand_common_causes(model)


def _with_frequency(model: Model) -> list[str]:
    """The initiating events that have a frequency of their own."""
    return [name for name, initiating in model.initiating_events.items() if initiating.frequency]


def _set_parameter(model: Model, name: str, value: float) -> Model:
    parameter = model.parameters[name]._replace(value=_number(value))
    return model._replace(parameters={**model.parameters, name: parameter})


def _set_event(model: Model, name: str, value: float | bool) -> Model:
    if name not in model.events and name not in model.house_events:
        if name in _with_frequency(model) and name not in _with_members(model).generated:
            return _set_initiating_event(model, name, value)
        model = _with_members(model)
    if name in model.events and (old := model.events[name].frequency) and not isinstance(value, bool):
        event = model.events[name]._replace(frequency=_frequency(name, old, value))
        return model._replace(events={**model.events, name: event})
    about = (model.events.get(name) or model.house_events.get(name) or model.gates[name]).about
    if name in model.house_events and value not in (0, 1):
        raise UsageError(f'Cannot set "{name}" to {value:g}: a house event is true or false.')
    if not 0 <= value <= 1:
        raise UsageError(f'Cannot set "{name}" to {value:g}: a probability is from 0 to 1.')
    model = model._replace(gates=_without(model.gates, name))
    if name not in model.house_events and not isinstance(value, bool):
        return model._replace(events={**model.events, name: BasicEvent(_number(value), about)})
    return model._replace(
        events=_without(model.events, name),
        house_events={**model.house_events, name: HouseEvent(bool(value), about)},
        # A constant depends on nothing.
        dependences=tuple(pair for pair in model.dependences if name not in (pair.first, pair.second)),
    )


def _set_initiating_event(model: Model, name: str, value: float | bool) -> Model:
    initiating = model.initiating_events[name]
    if value is True:
        hint = "For its sequences given that it happens, use --measure probability."
        raise UsageError(f'Cannot set "{name}" to true: an initiating event takes a frequency. {hint}')
    assert initiating.frequency
    initiating = initiating._replace(frequency=_frequency(name, initiating.frequency, value))
    return model._replace(initiating_events={**model.initiating_events, name: initiating})


def _frequency(name: str, old: Frequency, value: float) -> Frequency:
    if value < 0:
        raise UsageError(f'Cannot set "{name}" to {value:g}: a frequency is 0 or more.')
    return old._replace(value=Number(float(value)))


def _without(parts: Mapping[str, Any], name: str) -> Mapping[str, Any]:
    return {key: part for key, part in parts.items() if key != name} if name in parts else parts


def _number(value: float) -> Number:
    """A constant that, close to 1, keeps the complement that its decimal digits give."""
    return Number(float(value), difference(1, value) if 0.99 < value < 1 else None)
