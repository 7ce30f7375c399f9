"""The paths of event trees, as expansion has followed them. They share their beginnings."""

from collections.abc import Sequence
from typing import NamedTuple

from ftq.errors import Where
from ftq.model.definitions.event_trees import Fork
from ftq.model.definitions.parts import Input, Quantity


class Factor(NamedTuple):
    """A collected expression, with the place that names the basic event made from it."""

    value: Quantity
    site: tuple[int, int]  # the id of the instruction, and how often the path has run it before
    tree: str
    title: str  # its event is called tree[title]
    where: Where


class Segment(NamedTuple):
    """A part of a path, from one fork to the next or to a sequence."""

    parent: int  # the index of the segment before it, or -1
    state: str  # the state that the fork before it took, if it follows a fork
    formulas: list[Input]
    factors: list[Factor]
    end: Fork | str  # a sequence that links to another tree has a segment after it
    tree: str  # the event tree that it lies in


class Walk(NamedTuple):
    """All the paths from one start."""

    origin: str  # the initiating event, or the event tree if it has none
    initiator: str | None  # the basic event that has its frequency
    segments: Sequence[Segment]  # each after its parent
