"""What SAPHIRE's formats share: gate kinds, constants and process flags."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ftq.errors import Where
from ftq.model.definitions.parts import SUCCESS_FACTOR
from ftq.model.validation.diagnostics import quote, some
from ftq.model.validation.draft import BASIC_EVENT, GATE, Draft

CONSTANT_NAMES = {"<TRUE>": True, "<FALSE>": False}
CONSTANT_TYPES = {"T": True, "F": False}  # by calculation type
# They tell SAPHIRE how to approximate a fault tree within a sequence, and leave the logic as it is.
PROCESS_FLAGS = ("", "I", "W", "X", "Y")
# Gates and events share one name space. This ends the name of an event that is needed beside its fault tree.
EVENT_SUFFIX = "-event"

_CONNECTIVES = ("and", "or", "nand", "nor")
_K_OF_N = re.compile(r"([0-9]{1,9})/([0-9]{1,9})")
_EFFECTS = {
    **dict.fromkeys(
        "IW",
        "gives such a tree's success a factor in its cut sets. ftq's minimal cut sets have none, so their "
        "mcub can exceed SAPHIRE's. Exact values are not affected.",
    ),
    **dict.fromkeys(
        "XY",
        "takes the value of such a tree's event in place of its logic. ftq solves the logic, so the two "
        "differ unless that value is the tree's probability.",
    ),
}


def connective(kind: str, inputs: int) -> tuple[str, int]:
    """A gate's kind as `Formula` has it: `op` and `least`. Raises ValueError with the rest of a sentence."""
    if kind.lower() in _CONNECTIVES:
        return kind.lower(), 0
    vote = _K_OF_N.fullmatch(kind)
    if not vote:
        raise ValueError(f"is of kind {quote(kind)}, which is not supported. Use AND, OR, NAND, NOR or k/n.")
    if int(vote[2]) != inputs:
        raise ValueError(f"is of kind {kind}, but has {inputs} inputs.")
    return "count", int(vote[1])


class Flag(NamedTuple):
    """The process flag of a fault tree, and the value of the event that stands for the tree."""

    letter: str
    value: float | None
    where: Where


def apply_process_flags(flags: Mapping[str, Flag], draft: Draft) -> None:
    """Give each declared tree with flag W its success factor, and warn of the flags that are not followed."""
    ignored: dict[str, list[str]] = {}
    for name, (letter, value, _) in flags.items():
        entry = draft.find(GATE, name) or draft.find(BASIC_EVENT, name)
        if letter == "W" and entry and value is not None and 0 <= value <= 1:
            factor = SUCCESS_FACTOR, f"{1 - value:.12g}", ""
            entry.about = entry.about._replace(attributes=(*entry.about.attributes, factor))
        elif letter and draft.find(GATE, name):
            ignored.setdefault(letter, []).append(name)
    for letter, trees in ignored.items():
        text = f"process flag {letter} is set on {some(trees)}. SAPHIRE {_EFFECTS[letter]}"
        draft.diagnostics.warn(flags[trees[0]].where, text)
