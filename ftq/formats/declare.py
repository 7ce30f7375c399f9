"""Gates and basic events from plain values, for the reader of a simple format.

Definitions may come in any order. Undefined and repeated names, cycles and probabilities out of range are
reported later, each with its line, as for any format. docs/architecture.md has an example.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ftq.errors import Where
from ftq.formats.keywords import CONNECTIVES
from ftq.model.definitions.parts import (
    About,
    BasicEvent,
    Formula,
    Frequency,
    Gate,
    HouseEvent,
    Input,
    Quantity,
)
from ftq.model.validation.diagnostics import quote
from ftq.model.validation.draft import BASIC_EVENT, GATE, HOUSE_EVENT, INPUTS, Draft, Entry

Place = Where | About  # a definition's line, or that with its label and attributes


class Negated(NamedTuple):
    """An input that is true when the gate or event of this name is false."""

    name: str


def declare_gate(
    draft: Draft, name: str, op: str, inputs: Sequence[str | Negated], place: Place, least: int | None = None
) -> None:
    """A gate over named inputs. `op` and `least` are those of `Formula`: 2 of 3 is "count" with least 2."""
    if op not in CONNECTIVES and (op != "count" or least is None):
        draft.diagnostics.error(
            _about(place).where, f"gate {quote(name)} has no known connective: {quote(op)}."
        )
        draft.declare(GATE, name, _about(place)).broken = True
        return

    def build(entry: Entry) -> Gate:
        about = entry.about
        resolved = [resolve(draft, item, about.where) for item in inputs]
        return Gate(draft.formula(op, resolved, [about] * len(resolved), about.where, least or 0), about)

    draft.declare(GATE, name, _about(place), build)


def resolve(draft: Draft, item: str | Negated, where: Where) -> Input:
    """An input of the definition that is being built."""
    if isinstance(item, Negated):
        return Formula("not", (draft.refer(INPUTS, item.name, *where),))
    return draft.refer(INPUTS, item, *where)


def declare_basic_event(draft: Draft, name: str, probability: Quantity | None, place: Place) -> None:
    """A basic event. With None for its probability, it is not yet assessed."""
    draft.declare(BASIC_EVENT, name, _about(place), lambda entry: BasicEvent(probability, entry.about))


def declare_initiator(draft: Draft, name: str, per_year: Quantity, place: Place) -> None:
    """A basic event that has a frequency, and no duration."""
    frequency = Frequency(per_year, "year")
    draft.declare(BASIC_EVENT, name, _about(place), lambda entry: BasicEvent(None, entry.about, frequency))


def declare_house_event(draft: Draft, name: str, state: bool, place: Place) -> None:
    draft.declare(HOUSE_EVENT, name, _about(place), lambda entry: HouseEvent(state, entry.about))


def _about(place: Place) -> About:
    return place if isinstance(place, About) else About(place)
