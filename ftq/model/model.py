"""A whole model: its parts, by name."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

from ftq.errors import Message
from ftq.model.parts import (
    DEFAULT_MISSION_TIME,
    About,
    BasicEvent,
    CommonCause,
    Dependence,
    Expression,
    Gate,
    HouseEvent,
    Matrix,
    Parameter,
    Requirement,
    Source,
)

if TYPE_CHECKING:
    from ftq.model.event_trees.parts import EventTree, InitiatingEvent, Rule

_NONE: Mapping[str, Any] = MappingProxyType({})


class Model(NamedTuple):
    """A validated model: fault trees with their data, or a matrix."""

    name: str
    about: About
    gates: Mapping[str, Gate] = _NONE
    events: Mapping[str, BasicEvent] = _NONE
    houses: Mapping[str, HouseEvent] = _NONE
    parameters: Mapping[str, Parameter] = _NONE
    common_causes: Mapping[str, CommonCause] = _NONE
    event_trees: Mapping[str, "EventTree"] = _NONE
    initiating_events: Mapping[str, "InitiatingEvent"] = _NONE
    rules: Mapping[str, "Rule"] = _NONE
    containers: Mapping[str, About] = _NONE  # fault trees and components, by dotted path
    tops: tuple[str, ...] = ()  # as declared; `expand` fills it in
    mission_time: float = DEFAULT_MISSION_TIME
    dependences: tuple[Dependence, ...] = ()
    requirements: tuple[Requirement, ...] = ()
    matrix: Matrix | None = None
    sources: tuple[Source, ...] = ()  # the files named, then the files that they include
    warnings: tuple[Message, ...] = ()
    generated: frozenset[str] = frozenset()  # what `expand` made: events, members' gates and helper gates
    decisions: tuple[Expression, ...] = ()  # conditions that held when `expand` chose among instructions
    written: "Model | None" = None  # what `expand` started from; None before it
