"""What changes the value of every top: Open-PSA's substitutions, and its alignments of phases."""

from collections.abc import Mapping
from typing import NamedTuple

from ftq.model.definitions.parts import About, Input

SUBSTITUTION_TYPES = ("delete-terms", "recovery-rule", "exchange-event")


class Substitution(NamedTuple):
    """A cut set in which the `hypothesis` holds loses the events of `source`, and gains those of `target`.

    A target of False discards the set, and True adds nothing.
    """

    hypothesis: Input
    source: tuple[str, ...]
    target: tuple[str, ...] | bool
    about: About
    type: str = ""  # one of SUBSTITUTION_TYPES, which only describes it


class Phase(NamedTuple):
    """A share of the mission time, in which some house events have other states."""

    fraction: float
    house_events: Mapping[str, bool]
    about: About


class Alignment(NamedTuple):
    """A division of the mission into phases."""

    phases: Mapping[str, Phase]
    about: About


class PhaseCopy(NamedTuple):
    """What a generated name such as `pump@service` stands for."""

    original: str
    fraction: float  # of the mission time, that its phase lasts
