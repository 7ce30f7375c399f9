"""Tables, text and sections as HTML. All text passes through here, and stays text."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ftq.analyses.report.missing import Missing
from ftq.output.graphics.lettering import escaped
from ftq.output.view import Cell, Column, Styled, Table, plain

_UNBROKEN = 28  # characters of a word that is kept whole in a cell


class Section(NamedTuple):
    """A numbered heading, the HTML under it, and its subsections. `anchor` is for links from elsewhere."""

    title: str
    body: Sequence[str] = ()
    parts: Sequence["Section"] = ()
    anchor: str = ""


def tag(name: str, cell: Cell, classes: str = "") -> str:
    """An element of text. The words of a rich style are classes of the style sheet."""
    classes = f"{classes} {cell.style if isinstance(cell, Styled) else ''}".strip()
    attribute = f' class="{escaped(classes)}"' if classes else ""
    return f"<{name}{attribute}>{escaped(plain(cell))}</{name}>"


def bullets(items: Iterable[str]) -> list[str]:
    lines = [tag("li", item) for item in items]
    return ["<ul>", *lines, "</ul>"] if lines else []


def banner(missing: Missing) -> list[str]:
    """What stands in place of a part that is missing or does not apply."""
    reason = f"{'Missing' if missing.applies else 'Does not apply'}: {missing.reason.rstrip('.')}."
    return [tag("p", reason, "banner partial" if missing.applies else "banner")]


def figure(picture: str, caption: str = "") -> str:
    """An SVG picture with its caption."""
    return f"<figure>{picture}{tag('figcaption', caption) if caption else ''}</figure>"


def table(block: Table, classes: str = "", links: Mapping[str, str] | None = None) -> list[str]:
    """All but the title. `links` has the anchors that the texts in the first column lead to."""
    lines = [tag("p", block.subtitle, "lead")] * bool(block.subtitle)
    if rows := [_row("td", block.columns, row, links or {}) for row in block.rows]:
        titles = _row("th", block.columns, [column.title for column in block.columns], {})
        lines += [f'<div class="scrolls {classes}"><table><thead>{titles}</thead><tbody>', *rows]
        lines.append("</tbody></table></div>")
    return lines + [tag("p", note, "note") for note in block.notes]


def _row(name: str, columns: Sequence[Column], cells: Sequence[Cell], links: Mapping[str, str]) -> str:
    parts = [tag(name, cell, _classes(column, cell)) for column, cell in zip(columns, cells, strict=True)]
    if anchor := links.get(plain(cells[0])):
        parts[0] = parts[0].replace(">", f'><a href="#{anchor}">', 1).replace("</td>", "</a></td>")
    return f"<tr>{''.join(parts)}</tr>"


def _classes(column: Column, cell: Cell) -> str:
    """Text wraps between words, and within a word only if that would not fit on a page."""
    text = plain(cell)
    breaks = len(text) > _UNBROKEN and max(map(len, text.split()), default=0) > _UNBROKEN
    wraps = (column.wraps and (" " in text or not column.right)) or len(text) > _UNBROKEN
    return "right " * column.right + ("breaks" if breaks else "wraps" * (wraps and " " in text))


def contents(sections: Sequence[Section]) -> Iterator[str]:
    """The table of contents: a line for each section, with its subsections after it."""
    yield "<nav><h2>Contents</h2><ol>"
    for number, section in enumerate(sections, 1):
        inner = (_link(part, f"{number}.{place}") for place, part in enumerate(section.parts, 1))
        yield f"<li>{_link(section, str(number))} <span>{' · '.join(inner)}</span></li>"
    yield "</ol></nav>"


def numbered(sections: Sequence[Section], within: str = "") -> Iterator[str]:
    """The sections under their numbers, which go on from `within`."""
    for place, section in enumerate(sections, 1):
        number = f"{within}{place}"
        yield f'<section id="{_anchor(section, number)}">'
        yield tag("h3" if within else "h2", f"{number} {section.title}")
        yield from section.body
        yield from numbered(section.parts, f"{number}.")
        yield "</section>"


def _link(section: Section, number: str) -> str:
    return f'<a href="#{_anchor(section, number)}">{escaped(section.title)}</a>'


def _anchor(section: Section, number: str) -> str:
    return section.anchor or f"section-{number}"
