"""The SVG that `ftq draw` writes: each tree's title, sheets and notes, in one column a page wide."""

from collections.abc import Iterator, Sequence

from ftq.analyses.tree_view.selection import Trees
from ftq.budget import Budget
from ftq.output import captions
from ftq.output.drawings.event_tree import event_tree_sheets
from ftq.output.drawings.fault_tree_sheets import fault_tree_sheets
from ftq.output.drawings.sheets import WIDTH, Sheet
from ftq.output.drawings.symbols import LINK_STYLE
from ftq.output.drawings.text_blocks import block, draw_blocks, height_of
from ftq.output.graphics.svg import Figure, svg

_MARGIN = 10  # inside a sheet's frame
_GAP = 14  # between sheets that stand side by side
_NARROWEST_TEXT = 420
_RULE = Figure(0, 1, [f'<path d="M-{WIDTH} 0H{WIDTH}" stroke="#c5ccd4"/>'])


def drawing(model: str, trees: Trees, digits: int, budget: Budget) -> str:
    """One picture: the event trees, and then the fault trees. Transfer numbers start again with each."""
    sections = []
    for number, paths in enumerate(trees.event_trees, 1):
        title = captions.event_tree_title(paths)
        title = ": ".join(filter(None, (title[0].upper() + title[1:], paths.label)))
        sheets = event_tree_sheets(paths, digits, f"e{number}", budget)
        sections.append((title, sheets, captions.event_tree_notes(paths)))
    for number, tree in enumerate(trees.fault_trees, 1):
        sheets = fault_tree_sheets(tree, digits, f"f{number}", budget)
        sections.append((f"Fault tree {tree.top.name}", sheets, captions.notes(tree)))

    figures: list[Figure] = []
    for title, sheets, notes in sections:
        rows = list(_rows(sheets))
        room = min(max(_NARROWEST_TEXT, *(row.width for row in rows)), WIDTH)
        if len(sections) > 1 or trees.event_trees:
            figures += [*[_RULE] * bool(figures), _paragraphs([title], "title", room)]
        figures += [*rows, *[_paragraphs(notes, "label", room)] * bool(notes)]
    kind = "Event tree" if trees.event_trees else "Fault tree"
    return svg(f"{kind} of {model}", figures, style=LINK_STYLE)


def _rows(sheets: Sequence[Sheet]) -> Iterator[Figure]:
    """The sheets in order, as many side by side as fit."""
    row = Figure(-_GAP, 0, [])
    for _, figure in sheets:
        figure = _framed(figure) if len(sheets) > 1 else figure
        if row.parts and row.width + _GAP + figure.width > WIDTH + 2 * _MARGIN:
            yield row
            row = Figure(-_GAP, 0, [])
        left = row.width + _GAP
        parts = [*row.parts, f'<g transform="translate({left:.0f} 0)">', *figure.parts, "</g>"]
        row = Figure(left + figure.width, max(row.height, figure.height), parts)
    yield row


def _framed(figure: Figure) -> Figure:
    width, height = figure.width + 2 * _MARGIN, figure.height + 2 * _MARGIN
    frame = f'<path d="M0 0H{width:.0f}V{height:.0f}H0Z" fill="none" stroke="#c5ccd4"/>'
    return Figure(
        width, height, [frame, f'<g transform="translate({_MARGIN} {_MARGIN})">', *figure.parts, "</g>"]
    )


def _paragraphs(texts: Sequence[str], font: str, room: float) -> Figure:
    blocks = [block(text, font, room, room) for text in texts]
    return Figure(room, height_of(blocks), [draw_blocks(blocks, room / 2, 0)])
