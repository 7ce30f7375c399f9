"""Tops that are weighted sums of gates: sequences, end states, and means over the phases of an alignment.

Expansion makes them. The terms of a sum exclude one another, or differ in initiator or phase, so they add.
"""

from typing import NamedTuple

from ftq.model.definitions.parts import About


class Term(NamedTuple):
    """One summand: `weight`, times the initiator's frequency, times the probability of `gate`.

    Without an initiator, it is `weight` times the gate's own measure. With one, no initiator lies under the
    gate: its own has become true there, and the others false.
    """

    gate: str
    paths: tuple[str, ...]  # a gate for each path; cut sets of different paths are never merged
    initiator: str | None = None  # a basic event that has a frequency
    weight: float = 1.0
    sequence: str = ""  # as written
    origin: str = ""  # the initiating event, or the event tree if it has none


class Sum(NamedTuple):
    """A top's terms. A sequence may be a gate as well: that gives its probability, given the initiator."""

    kind: str  # "sequence", "end state", or "gate" for the mean of a gate over phases
    terms: tuple[Term, ...]
    about: About
    measure: str = ""
