"""Tables and text as HTML. All text passes through here, and stays text."""

from collections.abc import Iterator, Sequence

from ftq.output.graphics.lettering import escaped
from ftq.output.view import Cell, Column, Styled, Table, plain


def tag(name: str, cell: Cell, classes: str = "") -> str:
    """An element of text. The words of a rich style are classes of the style sheet."""
    classes = f"{classes} {cell.style if isinstance(cell, Styled) else ''}".strip()
    attribute = f' class="{escaped(classes)}"' if classes else ""
    return f"<{name}{attribute}>{escaped(plain(cell))}</{name}>"


def table(block: Table, classes: str = "", links: Sequence[str] = ()) -> Iterator[str]:
    """All but the title. `links` are the ids that the rows' first cells lead to."""
    if block.subtitle:
        yield tag("p", block.subtitle, "lead")
    rows = [_cells("td", block.columns, row) for row in block.rows]
    for row, link in zip(rows, links, strict=False):
        row[0] = row[0].replace(">", f'><a href="#{link}">', 1).replace("</td>", "</a></td>")
    if rows:
        titles = _cells("th", block.columns, [column.title for column in block.columns])
        yield f'<div class="scrolls {classes}"><table><thead><tr>{"".join(titles)}</tr></thead><tbody>'
        yield from (f"<tr>{''.join(row)}</tr>" for row in rows)
        yield "</tbody></table></div>"
    yield from (tag("p", note, "note") for note in block.notes)


def _cells(name: str, columns: Sequence[Column], cells: Sequence[Cell]) -> list[str]:
    return [
        tag(name, cell, "right " * column.right + "wraps" * column.wraps)
        for column, cell in zip(columns, cells, strict=True)
    ]
