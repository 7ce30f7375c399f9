"""The parts of an event tree as the user wrote them, named as in Open-PSA's "Event Tree Layer"."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ftq.errors import Where
from ftq.model.definitions.parts import About, Frequency, Input, Quantity


class CollectFormula(NamedTuple):
    """Adds a formula to the conditions that must all hold on the path."""

    formula: Input
    where: Where


class CollectExpression(NamedTuple):
    """Multiplies the probability of the path by a factor."""

    factor: Quantity
    where: Where


class SetHouse(NamedTuple):
    """Gives a house event a state for the rest of the path."""

    name: str
    state: bool
    where: Where


class If(NamedTuple):
    test: Quantity
    then: tuple[Instruction, ...]
    otherwise: tuple[Instruction, ...]
    where: Where


class Goto(NamedTuple):
    """A reference by name: a rule or an event-tree among instructions, a sequence or a branch at an end."""

    kind: str
    name: str
    where: Where


Instruction = CollectFormula | CollectExpression | SetHouse | If | Goto


class Fork(NamedTuple):
    """A split into one path for each state of a functional event, such as success and failure."""

    functional_event: str
    paths: Mapping[str, Branch]  # by state
    where: Where


class Branch(NamedTuple):
    """Instructions, followed by a fork, a sequence or a named branch."""

    instructions: tuple[Instruction, ...]
    end: Fork | Goto
    about: About


class Rule(NamedTuple):
    """Named instructions: a rule, or what a sequence does on arrival."""

    instructions: tuple[Instruction, ...]
    about: About


class EventTree(NamedTuple):
    functional_events: Mapping[str, About]
    sequences: Mapping[str, Rule]
    branches: Mapping[str, Branch]
    start: Branch
    about: About


class InitiatingEvent(NamedTuple):
    """What starts an event tree. It has a frequency of its own, or holds an event or gate, or neither.

    An initiator that it holds gives it its frequency. Any other event or gate is collected on every path.
    """

    event_tree: str | None
    about: About
    frequency: Frequency | None = None
    event: str | None = None


class InitiatingGroup(NamedTuple):
    """Initiating events and groups of them. Those that name no event tree start the group's."""

    event_tree: str | None
    members: tuple[str, ...]
    about: About


class Outcome(NamedTuple):
    """A sequence, after one initiating event or group, or after any."""

    sequence: str
    initiating_event: str | None = None


class EndState(NamedTuple):
    """The sum of some outcomes and of other end states: Open-PSA's consequence, or consequence group.

    An outcome that is included twice counts once.
    """

    outcomes: tuple[Outcome, ...]
    end_states: tuple[str, ...]
    about: About
    measure: str = ""
