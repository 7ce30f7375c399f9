"""The `Model` type: all the definitions of one model, by name."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

from ftq.errors import Message
from ftq.model.definitions import parts

if TYPE_CHECKING:
    from ftq.model.definitions.event_trees import EndState, EventTree, InitiatingEvent, InitiatingGroup, Rule
    from ftq.model.definitions.meta_logic import Alignment, PhaseCopy, Substitution
    from ftq.model.definitions.paths import Walk
    from ftq.model.definitions.sums import Sum

_NONE: Mapping[str, Any] = MappingProxyType({})


class Model(NamedTuple):
    """A validated model: fault trees with their data, or a matrix."""

    name: str
    about: parts.About
    gates: Mapping[str, parts.Gate] = _NONE
    events: Mapping[str, parts.BasicEvent] = _NONE
    house_events: Mapping[str, parts.HouseEvent] = _NONE
    parameters: Mapping[str, parts.Parameter] = _NONE
    common_causes: Mapping[str, parts.CommonCause] = _NONE
    event_trees: Mapping[str, "EventTree"] = _NONE
    initiating_events: Mapping[str, "InitiatingEvent"] = _NONE
    rules: Mapping[str, "Rule"] = _NONE
    containers: Mapping[str, parts.About] = _NONE  # fault trees and components, by dotted path
    tops: tuple[str, ...] = ()  # as declared; `expand` fills it in
    mission_time: float = parts.DEFAULT_MISSION_TIME
    dependences: tuple[parts.Dependence, ...] = ()
    requirements: tuple[parts.Requirement, ...] = ()
    matrix: parts.Matrix | None = None
    sources: tuple[parts.Source, ...] = ()  # the files named, then the files that they include
    warnings: tuple[Message, ...] = ()
    generated: frozenset[str] = frozenset()  # the gates and events that `expand` made
    decisions: tuple[parts.Expression, ...] = ()  # what `expand` assumed at event trees' `if` instructions
    written: "Model | None" = None  # what `expand` started from; None before it
    initiating_groups: Mapping[str, "InitiatingGroup"] = _NONE
    end_states: Mapping[str, "EndState"] = _NONE
    sums: Mapping[str, "Sum"] = _NONE  # what `expand` made of the sequences and end states
    measure: str = ""  # one of `parts.MEASURES`, for the tops that choose none themselves
    source_cutoff: float | None = None  # the cut-off that the file's own tool used: reported, never applied
    walks: tuple["Walk", ...] = ()  # the paths that `expand` followed through the event trees
    substitutions: Mapping[str, "Substitution"] = _NONE
    alignments: Mapping[str, "Alignment"] = _NONE
    inner_tops: tuple[str, ...] = ()  # further gates that substitutions and alignments apply to
    copies: Mapping[str, "PhaseCopy"] = _NONE  # the gates, events and sums that `expand` made for phases
