"""A view as GitHub's Markdown, for pull requests and documents. Nothing is cut short, as on a screen."""

import re
from collections.abc import Iterable, Iterator
from typing import TextIO

from ftq.output.text import printable
from ftq.output.view import Cell, Chart, Style, Table, View, plain

_NUMBER = re.compile("[-+.0-9e]*")


def write(view: View, digits: int, stream: TextIO) -> None:
    stream.writelines(f"{line}\n" for line in _lines(view.blocks(Style(digits, terminal=False))))


def _lines(blocks: Iterable[Table | Chart]) -> Iterator[str]:
    for block in blocks:
        if title := _escaped(block.title):
            yield from (f"### {title}", "")
        if isinstance(block, Chart):
            yield from (f"    {printable(plain(line))}" for line in block.lines)
            yield ""
            continue
        if block.subtitle:
            yield from (_escaped(block.subtitle), "")
        if block.columns:
            yield _row(_escaped(column.title) for column in block.columns)
            yield _row("---:" if column.right else "---" for column in block.columns)
            yield from (_row(map(_escaped, row)) for row in block.rows)
            yield ""
        if notes := [f"- {_escaped(note)}" for note in block.notes]:
            yield from (*notes, "")


def _escaped(cell: Cell) -> str:
    """Text in which nothing is read as Markdown or HTML, or as a link or a mention."""
    if _NUMBER.fullmatch(plain(cell)):  # most cells of a long table
        return plain(cell)
    text = re.sub(r"[\\`*_\[\]|~#$]", r"\\\g<0>", printable(plain(cell)))
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    text = re.sub(r"@|:(?=//)|(?<=www)\.", lambda match: f"&#{ord(match[0])};", text)
    # GitHub looks for @name and #12 after it has rendered the text, so only a zero-width space stops it.
    return re.sub(r"&#64;(?=[^\W_])|\\#(?=[0-9])", r"\g<0>&#8203;", text)


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"
