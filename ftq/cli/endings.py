"""Chooses the output format from --format and the ending of the -o file, and refuses a contradiction."""

import os
import sys
from collections.abc import Sequence

from ftq.errors import UsageError
from ftq.formats.packing import unpacked_name
from ftq.formats.table import FORMATS
from ftq.output.writers import WRITERS, is_binary

# Pairs of an ending and a format that such a file may hold: results, drawings and reports, then models.
_ENDINGS = [
    *((writer.ending, name) for name, writer in WRITERS.items() if writer.ending),
    (".dot", "dot"),
    (".gv", "dot"),
    (".mmd", "mermaid"),
    (".mermaid", "mermaid"),
    (".html", "html"),
    (".htm", "html"),
    *((ending, format.name) for format in FORMATS if format.write for ending in format.endings),
    (".xml", "junit"),
]
# Nothing is written under one of these endings but a format that belongs to it.
_RESERVED = {".pdf", ".png", ".xls", ".ods", *dict(_ENDINGS)}


def format_of(path: str | None, asked: str | None, offered: Sequence[str]) -> str | None:
    """The format that the ending or --format chooses among those `offered`, or None if neither does."""
    if asked and is_binary(asked) and not path and sys.stdout.isatty():
        raise UsageError(f"{asked.upper()} is not for a terminal. Write it to a file, with -o FILE.{asked}.")
    ending = os.path.splitext(unpacked_name(path or ""))[1].lower()
    if ending not in _RESERVED and (asked or not ending or "table" in offered):
        return asked
    usable = {known: format for known, format in _ENDINGS if format in offered}
    format = usable.get(ending)
    if format is None:
        *others, last = usable
        raise UsageError(f'cannot write "{path}" as {ending}. End it in {", ".join(others)} or {last}.')
    if asked and asked != format:
        raise UsageError(f"--format {asked} does not match the ending of {path}.")
    return format
