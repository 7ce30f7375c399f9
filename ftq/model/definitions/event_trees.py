"""The parts of an event tree as the user wrote them, named as in Open-PSA's "Event Tree Layer"."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ftq.errors import Where
from ftq.model.definitions.parts import About, Input, Quantity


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
    event_tree: str | None
    about: About
