"""What the ending of an output file says about its format. It says the same in every command."""

import os
from collections.abc import Sequence

from ftq.errors import UsageError

# The formats that a file with each ending may hold.
_HOLDS = {
    ".json": ["json"],
    ".csv": ["csv"],
    ".md": ["markdown"],
    ".svg": ["svg"],
    ".dot": ["dot"],
    ".gv": ["dot"],
    ".mmd": ["mermaid"],
    ".mermaid": ["mermaid"],
    ".html": ["html"],
    ".htm": ["html"],
    ".yaml": ["yaml"],
    ".yml": ["yaml"],
    ".xml": ["xml", "junit"],
    ".pdf": [],
    ".png": [],
    ".xlsx": [],
}


def format_of(path: str | None, asked: str | None, offered: Sequence[str]) -> str | None:
    """The format that the ending or --format chooses among those `offered`, or None if neither does."""
    ending = os.path.splitext(path or "")[1].lower()
    if ending not in _HOLDS and (asked or not ending or "table" in offered):
        return asked
    format = next((format for format in _HOLDS.get(ending, ()) if format in offered), None)
    if format is None:
        *others, last = (ending for ending, held in _HOLDS.items() if set(held) & set(offered))
        raise UsageError(f'cannot write "{path}" as {ending}. End it in {", ".join(others)} or {last}.')
    if asked and asked != format:
        raise UsageError(f"--format {asked} does not match the ending of {path}.")
    return format
