"""Chooses the output format from --format and the ending of the -o file, and refuses a contradiction."""

import os
from collections.abc import Sequence

from ftq.errors import UsageError
from ftq.output.writers import WRITERS

# The formats that a file with each ending may hold.
_HOLDS: dict[str, list[str]] = {
    # Known, so that no table is written under such a name. A writer in the next line takes its ending over.
    **{ending: [] for ending in (".pdf", ".png", ".xlsx")},
    **{writer.ending: [name] for name, writer in WRITERS.items() if writer.ending},
    ".dot": ["dot"],
    ".gv": ["dot"],
    ".mmd": ["mermaid"],
    ".mermaid": ["mermaid"],
    ".html": ["html"],
    ".htm": ["html"],
    ".yaml": ["yaml"],
    ".yml": ["yaml"],
    ".xml": ["xml", "junit"],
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
