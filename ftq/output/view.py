"""What a command hands over to be printed, in whichever format was asked for."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

FORMATS = ("table", "json", "csv", "markdown")
JSON_FORMAT = 1


class Styled(NamedTuple):
    """Text with a rich style, such as "bold" or "dim". It is never read as markup."""

    text: str
    style: str


Cell = str | Styled


class Column(NamedTuple):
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
    digits: int
    terminal: bool  # a table on a screen, which may be cut short; else Markdown, which gives all


class View(NamedTuple):
    """Three ways to show one result. Only the one that is needed is called.

    In `document`, an iterator is streamed as a list, and a function is called when its turn comes.
    The first of the `records` is the CSV header.
    """

    document: Callable[[], Mapping[str, Any]]
    records: Callable[[], Iterable[Sequence[object]]]
    blocks: Callable[[Style], Iterable[Table | Chart]]
    picture: Callable[[], str] = str  # SVG, for the commands that have plots


def envelope(model: str, tops: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """The JSON that every command on one model has around its tops."""
    return {"format": JSON_FORMAT, "model": model, "tops": list(tops)}


def plain(cell: Cell) -> str:
    return cell.text if isinstance(cell, Styled) else cell


def footnotes(notes: Iterable[str]) -> list[Cell]:
    """Notes as they stand under a table."""
    return [Styled(f"{note[:1].upper()}{note[1:]}.", "dim") for note in notes]
