"""Writing a view as JSON, CSV, Markdown or a table."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TextIO

from ftq.output.text import printable
from ftq.output.view import Cell, Chart, Style, Table, View, plain

_encode = json.JSONEncoder(allow_nan=False).encode


def write(view: View, format: str, digits: int, stream: TextIO) -> None:
    if format == "json":
        stream.writelines(json_pieces(view.document()))
        stream.write("\n")
    elif format == "csv":
        write_csv(view.records(), stream)
    elif format == "svg":
        from ftq.output.plots.plot import svg

        stream.write(svg(*view.plots()))
    elif format == "markdown":
        stream.writelines(f"{line}\n" for line in markdown_lines(view.blocks(Style(digits, terminal=False))))
    else:
        from ftq.output.terminal import show

        show(view.blocks(Style(digits, terminal=True)), stream)


def json_pieces(value: Any, indent: str = "") -> Iterator[str]:
    """Strict JSON: infinity is "inf" and undefined is null. Each item of an iterator gets one line."""
    value = value() if callable(value) else value
    inner = indent + "  "
    if isinstance(value, Mapping) and value:
        for place, (key, item) in enumerate(value.items()):
            yield f"{',' if place else '{'}\n{inner}{_encode(str(key))}: "
            yield from json_pieces(item, inner)
        yield f"\n{indent}}}"
    elif isinstance(value, Iterator):
        opening = "["
        for item in value:
            yield f"{opening}\n{inner}{one_line(item)}"
            opening = ","
        yield "[]" if opening == "[" else f"\n{indent}]"
    elif isinstance(value, list | tuple) and value and isinstance(value[0], Mapping):
        for place, item in enumerate(value):
            yield f"{',' if place else '['}\n{inner}"
            yield from json_pieces(item, inner)
        yield f"\n{indent}]"
    else:
        yield one_line(value)


def one_line(value: Any) -> str:
    """A value as strict JSON, on one line."""
    try:
        return _encode(value)
    except (ValueError, TypeError):
        return _encode(_finite(value))


def _finite(value: Any) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    return [_finite(item) for item in value] if isinstance(value, list | tuple) else value


def write_csv(records: Iterable[Sequence[object]], stream: TextIO) -> None:
    import csv

    csv.writer(stream, lineterminator="\n").writerows(map(_csv_field, record) for record in records)


def _csv_field(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        # The apostrophe keeps a spreadsheet from running the text as a formula.
        return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + printable(value)
    return value


def markdown_lines(blocks: Iterable[Table | Chart]) -> Iterator[str]:
    for block in blocks:
        if title := markdown_text(block.title):
            yield from (f"### {title}", "")
        if isinstance(block, Chart):
            yield from (f"    {printable(plain(line))}" for line in block.lines)
            yield ""
            continue
        if block.subtitle:
            yield from (markdown_text(block.subtitle), "")
        if block.columns:
            yield _markdown_row(markdown_text(column.title) for column in block.columns)
            yield _markdown_row("---:" if column.right else "---" for column in block.columns)
            yield from (_markdown_row(map(markdown_text, row)) for row in block.rows)
            yield ""
        if notes := [f"- {markdown_text(note)}" for note in block.notes]:
            yield from (*notes, "")


def markdown_text(cell: Cell) -> str:
    """Text in which nothing is read as Markdown or HTML, or as a link or a mention."""
    text = re.sub(r"[\\`*_\[\]|~#$]", r"\\\g<0>", printable(plain(cell)))
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"@|:(?=//)|(?<=www)\.", lambda match: f"&#{ord(match[0])};", text)


def _markdown_row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"
