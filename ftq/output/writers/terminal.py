"""A view as tables and charts for a terminal or a pipe.

rich knows the screen, the colours, the widths of characters and where a line may break. The columns are laid
out here, since its own tables take a third of a millisecond for each row.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest
from typing import TextIO

from rich.cells import cell_len
from rich.console import COLOR_SYSTEMS, Console
from rich.text import Text

from ftq.output.text import printable
from ftq.output.view import Cell, Chart, Column, Style, Styled, Table, View, plain

_PAGE = 1000  # rows laid out at a time, so that a long list streams
_NARROWEST_WRAP = 12
_GAP = 3  # between columns


def write(view: View, digits: int, stream: TextIO) -> None:
    screen = _Screen(stream)
    gap = ""
    for block in view.blocks(Style(digits, terminal=True)):
        for line in _lines(block, screen):
            stream.write(f"{gap}{line.rstrip(' ')}\n")
            gap = ""
        gap = "\n"


class _Screen:
    """The width and the colours of what a stream leads to."""

    def __init__(self, stream: TextIO) -> None:
        self._console = console = Console(file=stream)
        self._colours = COLOR_SYSTEMS.get(console.color_system or "")
        self.width = console.width
        self.unicode = console.encoding.startswith("utf")

    def painted(self, text: str, style: str) -> str:
        if not (style and self._colours):
            return text
        found = self._console.get_style(style)
        return (found.without_color if self._console.no_color else found).render(
            text, color_system=self._colours
        )

    def wrapped(self, text: str, width: int) -> list[str]:
        if _width(text) <= width:
            return [text]
        return [line.plain.rstrip(" ") for line in Text(text).wrap(self._console, width, overflow="fold")]

    def paragraph(self, cell: Cell, style: str = "") -> list[str]:
        text, style = _styled(cell, style)
        return [self.painted(line, style) for line in self.wrapped(text, self.width)]


def _lines(block: Table | Chart, screen: _Screen) -> Iterator[str]:
    if isinstance(block, Chart):
        title = [_styled(block.title, "bold")] if plain(block.title) else []
        yield from (screen.painted(*line) for line in (*title, *map(_styled, block.lines)))
        return
    if plain(block.title):
        yield from screen.paragraph(block.title, "bold")
    if block.subtitle:
        yield from screen.paragraph(block.subtitle, "dim")
    rows = iter(block.rows)
    while page := [[_styled(cell) for cell in row] for row in islice(rows, _PAGE)]:
        yield from _page(block.columns, page, screen)
    for note in block.notes:
        yield from screen.paragraph(note)


def _page(columns: Sequence[Column], rows: Sequence[Sequence[Styled]], screen: _Screen) -> Iterator[str]:
    """Some rows under their headings."""
    headings = [_styled(column.title, "bold") for column in columns]
    widest = [max(_width(cell.text) for cell in cells) for cells in zip(headings, *rows, strict=True)]
    widths, gap = _fitted(columns, widest, screen.width)
    between = " " * gap if screen.unicode else " | "[-gap:]

    def lines(row: Sequence[Styled], at_foot: bool = False) -> Iterator[str]:
        cells = [screen.wrapped(cell.text, width) for cell, width in zip(row, widths, strict=True)]
        if at_foot:
            cells = [[""] * (max(map(len, cells)) - len(texts)) + texts for texts in cells]
        for texts in zip_longest(*cells, fillvalue=""):
            parts = []
            for text, cell, column, width in zip(texts, row, columns, widths, strict=True):
                shown, blank = screen.painted(text, cell.style), " " * (width - _width(text))
                parts.append(blank + shown if column.right else shown + blank)
            yield between.join(parts)

    yield from lines(headings, at_foot=True)
    dash, cross = ("─", "─" * gap) if screen.unicode else ("-", "-+-"[-gap:])
    yield cross.join(dash * width for width in widths)
    for row in rows:
        yield from lines(row)


def _fitted(columns: Sequence[Column], widest: Sequence[int], room: int) -> tuple[list[int], int]:
    """The widths of the columns, and the gap between them.

    The widest of those that wrap give way first. The others never do: a number must not lose digits to a
    narrow screen.
    """
    widths = list(widest)
    excess = sum(widths) + _GAP * (len(widths) - 1) - room
    if 0 < excess < len(widths):  # closer columns are better than a broken line
        return widths, _GAP - 1
    wrapping = [place for place, column in enumerate(columns) if column.wraps]
    for place in wrapping:
        excess -= max(0, widths[place] - max(room, _NARROWEST_WRAP))
        widths[place] = min(widths[place], max(room, _NARROWEST_WRAP))
    for _ in range(excess if wrapping else 0):
        place = max(wrapping, key=widths.__getitem__)
        if widths[place] <= _NARROWEST_WRAP:
            break
        widths[place] -= 1
    return widths, _GAP


def _styled(cell: Cell, style: str = "") -> Styled:
    return Styled(printable(plain(cell)), cell.style if isinstance(cell, Styled) else style)


def _width(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)
