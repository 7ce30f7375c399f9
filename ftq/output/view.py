"""The `View`: a command's results, ready to be written in any format.

It keeps the analyses and the formats apart. A new command builds one view and gets every format; a new
format reads views and serves every command.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

JSON_FORMAT = 1  # the version of the layout, given as "format" in every JSON document


class Styled(NamedTuple):
    """Text with a rich style, such as "bold" or "dim". It is never read as markup."""

    text: str
    style: str


Cell = str | Styled


class Column(NamedTuple):
    """A column of a `Table`: its heading and how it is laid out."""

    title: str
    right: bool = False  # aligned to the right, as numbers are
    wraps: bool = False  # takes up the slack when the terminal is narrow


class Table(NamedTuple):
    """A table for people. Without columns it is just a title and notes."""

    title: Cell
    columns: Sequence[Column] = ()
    rows: Iterable[Sequence[Cell]] = ()
    notes: Iterable[Cell] = ()  # read after the rows
    subtitle: str = ""


class Chart(NamedTuple):
    """Lines in a fixed-width font, such as a histogram or a tree."""

    title: Cell
    lines: Iterable[Cell]


class Style(NamedTuple):
    """How tables for readers are to be made: the significant digits, and whether for a screen."""

    digits: int
    terminal: bool  # a table on a screen, which may be cut short; else Markdown, which gives all

    def summarises(self, tops: Sequence[object]) -> bool:
        """Whether these are so many tops that each gets one row, in place of its own tables and charts."""
        return self.terminal and len(tops) > 3


class View(NamedTuple):
    """One result in the shapes that the formats need. Each is a function, so only the one in use is built.

    `document` is for JSON. In it an iterator is streamed as a list, and a function is called when its turn
    comes, for a value that is known only after such a list. `records` are flat rows for CSV, the header
    first. `blocks` are tables and charts for a reader, with rounded numbers.
    """

    document: Callable[[], Mapping[str, Any]]
    records: Callable[[], Iterable[Sequence[object]]]
    blocks: Callable[[Style], Iterable[Table | Chart]]
    picture: Callable[[], str] = str  # SVG, for the commands that have plots


def envelope(model: str, tops: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """The JSON that every command on one model has around its tops."""
    return {"format": JSON_FORMAT, "model": model, "tops": list(tops)}


def plain(cell: Cell) -> str:
    """A cell's text without its style."""
    return cell.text if isinstance(cell, Styled) else cell


def footnotes(notes: Iterable[str]) -> list[Cell]:
    """Notes as sentences to stand under a table: capitalised, with a full stop, and dim."""
    return dimmed(f"{note[:1].upper()}{note[1:]}." for note in notes)


def dimmed(lines: Iterable[str]) -> list[Cell]:
    return [Styled(line, "dim") for line in lines]


def number_columns(*titles: str, wraps: bool = False) -> list[Column]:
    """Columns that are aligned to the right."""
    return [Column(title, right=True, wraps=wraps) for title in titles]
