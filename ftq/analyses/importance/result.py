"""The result of `ftq importance` for one top."""

from collections.abc import Mapping
from typing import NamedTuple

from ftq.errors import Message
from ftq.measures.measure import PROBABILITY, Measure


class EventImportance(NamedTuple):
    """The factors of one event. None is undefined, or for Fussell-Vesely too costly.

    An initiator has no `probability` and no `raw`, since it has no duration.
    """

    name: str
    probability: float | None
    birnbaum: float | None
    criticality: float | None
    fussell_vesely: float | None
    diagnostic: float | None
    raw: float | None
    rrw: float | None


class GroupImportance(NamedTuple):
    """The factors of events that are all made true, or all false. `attribute` is the one that they share."""

    name: str
    criticality: float | None
    raw: float | None
    rrw: float | None
    members: tuple[str, ...]
    attribute: str | None


class Bounds(NamedTuple):
    """Intervals that are sure to hold an event's factors, where those are estimates."""

    criticality: tuple[float, float]
    raw: tuple[float, float] | None


class Importance(NamedTuple):
    """A top's events and groups, ranked. It is not `complete` if the time or the memory ran out.

    `value` is the top's measure, and `probability` the same unless that is a frequency. `frequencies` are
    the initiators', in the same unit. Figures that are not `exact` are estimates, and `bounds` has each
    event's, if there are any. `warnings` name the cut sets that add nothing. If it `has_holes`, the model
    lacks their rates.
    """

    name: str
    probability: float | None
    events: tuple[EventImportance, ...]
    complete: bool
    notes: tuple[str, ...]
    value: float | None = None
    exact: bool = False
    groups: tuple[GroupImportance, ...] = ()
    frequencies: Mapping[str, float] = {}
    bounds: Mapping[str, Bounds] = {}
    warnings: tuple[Message, ...] = ()
    has_holes: bool = False
    measure: Measure = PROBABILITY
