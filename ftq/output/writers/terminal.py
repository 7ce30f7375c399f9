"""A view as tables and charts for a terminal or a pipe, laid out by rich."""

from collections.abc import Iterable
from itertools import islice
from typing import TextIO

from rich import box
from rich.console import Console, JustifyMethod
from rich.table import Table as RichTable
from rich.text import Text

from ftq.output.text import printable
from ftq.output.view import Cell, Chart, Style, Styled, Table, View, plain

_PAGE = 1000  # rows laid out at a time, so that a long list streams
_NARROWEST_WRAP = 12
_PADDING = 3


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """rich would exit with 1, which means a failed check."""
        raise BrokenPipeError


def write(view: View, digits: int, stream: TextIO) -> None:
    console = _Console(file=stream, highlight=False)
    for place, block in enumerate(view.blocks(Style(digits, terminal=True))):
        for part in _parts(block, console):
            with console.capture() as capture:
                console.print(part, crop=False, soft_wrap=isinstance(block, Chart))
            lines = (line.rstrip(" ") for line in capture.get().splitlines())
            stream.write("\n" * bool(place) + "\n".join(lines) + "\n")
            place = 0


def _parts(block: Table | Chart, console: Console) -> Iterable[Text | RichTable]:
    """What rich prints for a block, in order. A long table comes in pages."""
    if plain(block.title):
        yield _text(block.title, "bold")
    if isinstance(block, Chart):
        yield Text("\n").join(map(_text, block.lines))
        return
    if block.subtitle:
        yield _text(block.subtitle, "dim")
    rows = iter(block.rows)
    while page := [[_text(cell) for cell in row] for row in islice(rows, _PAGE)]:
        table = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, header_style="bold")
        least = whole = -_PADDING
        for column, cells in zip(block.columns, zip(*page, strict=True), strict=True):
            title = _text(column.title)
            widest = max(text.cell_len for text in (title, *cells))
            whole += _PADDING + widest
            least += _PADDING + (min(widest, _NARROWEST_WRAP) if column.wraps else widest)
            side: JustifyMethod = "right" if column.right else "left"
            table.add_column(title, justify=side, no_wrap=not column.wraps, overflow="fold")
        for row in page:
            table.add_row(*row)
        width = console.width
        if width < whole < width + len(block.columns):  # closer columns are better than a broken line
            table.padding = (0, 1, 0, 0)
        console.width = max(width, least)  # a number must never lose digits to a narrow screen
        yield table
        console.width = width
    for note in block.notes:
        yield _text(note)


def _text(cell: Cell, style: str = "") -> Text:
    return Text(printable(plain(cell)), cell.style if isinstance(cell, Styled) else style)
