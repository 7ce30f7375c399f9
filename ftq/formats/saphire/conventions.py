"""What SAPHIRE's formats share: gate kinds, constants and process flags."""

import re
from collections.abc import Mapping, Sequence

from ftq.errors import Where
from ftq.model.validation.diagnostics import Diagnostics, quote

CONSTANT_NAMES = {"<TRUE>": True, "<FALSE>": False}
CONSTANT_TYPES = {"T": True, "F": False}  # by calculation type
# They tell SAPHIRE how to approximate a fault tree within a sequence, and leave the logic as it is.
PROCESS_FLAGS = ("", "I", "W", "X", "Y")
# Gates and events share one name space. This ends the name of an event that is needed beside its fault tree.
EVENT_SUFFIX = "-event"

_CONNECTIVES = ("and", "or", "nand", "nor")
_K_OF_N = re.compile(r"([0-9]{1,9})/([0-9]{1,9})")
_MOST_NAMED = 5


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


def warn_of_process_flags(flagged: Mapping[str, tuple[str, Where]], diagnostics: Diagnostics) -> None:
    """Say where SAPHIRE's own numbers follow other rules than usual. `flagged` is by fault tree."""
    effects = {
        "IW": "gives such a tree's success a factor in its cut sets. ftq's minimal cut sets have none, so "
        "their mcub can exceed SAPHIRE's. Exact values are not affected.",
        "XY": "takes the value of such a tree's event in place of its logic. ftq solves the logic, so the "
        "two differ unless that value is the tree's probability.",
    }
    for flags, effect in effects.items():
        if trees := [name for name, (flag, _) in flagged.items() if flag and flag in flags]:
            found = " or ".join(sorted({flagged[name][0] for name in trees}))
            text = f"process flag {found} is set on {some(trees)}. SAPHIRE {effect}"
            diagnostics.warn(flagged[trees[0]][1], text)


def some(names: Sequence[str]) -> str:
    """The first few names in quotes, and how many more there are."""
    shown = ", ".join(quote(name) for name in names[:_MOST_NAMED])
    return shown + (f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else "")
