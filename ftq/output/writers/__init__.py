"""The formats in which a `View` can be written, in one table.

To add a format, put a module in this folder with a function `write(view, digits, stream)`, and give it a line
in `WRITERS`. Every command then offers it, under --format and by the ending of -o. A binary format writes to
`stream.buffer`. A module is imported only when its format is used, so it may import a heavy library.
"""

from importlib import import_module
from typing import NamedTuple, TextIO

from ftq.output.view import View


class Writer(NamedTuple):
    """One output format."""

    module: str  # in this folder
    ending: str | None  # of an output file that chooses this format
    part: str  # the field of the View that it writes
    binary: bool = False


WRITERS = {
    "table": Writer("terminal", None, "blocks"),
    "json": Writer("json", ".json", "document"),
    "csv": Writer("csv", ".csv", "records"),
    "markdown": Writer("markdown", ".md", "blocks"),
    "xlsx": Writer("xlsx", ".xlsx", "records", binary=True),
    "svg": Writer("svg", ".svg", "picture"),
}


def _writing(*parts: str) -> tuple[str, ...]:
    return tuple(name for name, writer in WRITERS.items() if writer.part in parts)


FORMATS = _writing("blocks", "document", "records")  # every view has these; the first is the default
FOR_READERS = _writing("blocks")  # these show the notes beside the results
FULL_PRECISION = _writing("document", "records")  # --digits has no effect on these


def is_binary(format: str) -> bool:
    return format in WRITERS and WRITERS[format].binary


def write(view: View, format: str, digits: int, stream: TextIO) -> None:
    """Write a view in one of the formats. Numbers for readers are rounded to so many significant digits."""
    import_module(f"{__name__}.{WRITERS[format].module}").write(view, digits, stream)
