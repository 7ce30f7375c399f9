"""A fault tree as SVG, in the usual style: each node is a description box above its symbol.

This file sizes the boxes and draws them and their wires. `layout` places them, and `symbols` has the
shapes.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from ftq.analyses.tree_view.outline import Node, Outline
from ftq.budget import Budget
from ftq.output import captions
from ftq.output.drawings import symbols
from ftq.output.drawings.layout import Position, arrange
from ftq.output.graphics import lettering
from ftq.output.graphics.lettering import escaped
from ftq.output.graphics.svg import INK, Figure, svg

_NARROWEST, _TOP_WIDTH, _WIDEST, _STEP = 92, 188, 212, 24  # of a box
_PADDING, _LINE_HEIGHT = 4, 14
_STEM, _DROP = 10, 8  # from a box to its symbol; from a symbol to the line across, and on to the next box
_FEW_LINES, _MOST_LINES = 3, 10  # of one text: more widen its box; more are cut, and left to the tooltip
_LONGEST_TEXT = 600
_MOST_COLUMNS = 24
_FONTS = {  # size, bold, colour
    "label": (12, False, INK),
    "name": (11, True, INK),
    "quantity": (11, False, "#0a569e"),
}


class _Box(NamedTuple):
    """A node's description box: its width, and the wrapped lines of each of its texts."""

    width: float
    label: list[str]
    name: list[str]
    quantity: list[str]

    @property
    def foot(self) -> float:
        """The height of the part for the name and the probability."""
        return _text_height(len(self.name) + len(self.quantity))

    @property
    def height(self) -> float:
        return _text_height(len(self.label)) + self.foot


def drawing(model: str, trees: Sequence[Outline], digits: int, budget: Budget) -> str:
    """One picture, with the tops one below another and each one's notes under it."""
    figures: list[Figure] = []
    for tree in trees:
        if figures:  # transfer numbers start again below it
            figures.append(Figure(0, 1, ['<path d="M-100000 0H100000" stroke="#c5ccd4"/>']))
        figures.append(figure(tree, digits, budget))
        if notes := captions.notes(tree):
            figures.append(_notes(notes, min(max(figures[-1].width, 420), 900)))
    return svg(f"Fault tree of {model}", figures)


def figure(tree: Outline, digits: int, budget: Budget, most_columns: int = _MOST_COLUMNS) -> Figure:
    """One tree, drawn. The leaves of a wide gate hang in at most `most_columns` columns."""
    nodes, boxes = tree.nodes, []
    for node in nodes:
        budget.check()
        boxes.append(_box(node, digits))
    widths = [box.width for box in boxes]
    positions = arrange([node.inputs for node in nodes], widths, most_columns)
    left = min(at.x - w / 2 if at.rail is None else at.rail for at, w in zip(positions, widths, strict=True))
    right = max(at.x + w / 2 for at, w in zip(positions, widths, strict=True))

    rows = max(position.row for position in positions) + 1
    heights, below = [0.0] * rows, [0.0] * rows
    for node, box, (_, row, _) in zip(nodes, boxes, positions, strict=True):
        heights[row] = max(heights[row], box.height)
        below[row] = max(below[row], _STEM + (symbols.HEIGHT if node.inputs else symbols.LEAF_HEIGHT))
    tops = list(accumulate((a + b + 2 * _DROP for a, b in zip(heights, below, strict=True)), initial=0.0))

    wires, shapes = [], []
    for node, box, position in zip(nodes, boxes, positions, strict=True):
        budget.check()
        top, height = tops[position.row], heights[position.row]
        wires.append(f"M{position.x:.1f} {top + height / 2:.0f}V{top + height + _STEM:.0f}")
        if node.inputs:
            wires.append(f"V{tops[position.row + 1] - _DROP:.0f}")
            wires += _wires(position, [positions[place] for place in node.inputs], tops, heights)
        shapes.append(f'<g transform="translate({position.x:.1f} {top:.0f})">{_node(node, box, height)}</g>')
    parts = [
        f'<g transform="translate({-left:.1f} 0)" stroke="{INK}" stroke-width="1.2" stroke-linejoin="round">',
        f'<path d="{"".join(wires)}" fill="none" stroke-linecap="square"/>',
        *shapes,
        "</g>",
    ]
    return Figure(right - left, tops[-1] - 2 * _DROP, parts)


def _wires(gate: Position, inputs: list[Position], tops: list[float], heights: list[float]) -> Iterator[str]:
    """The line across a gate's inputs, and those from it to the middle of each box, which hides the end."""
    y = tops[gate.row + 1] - _DROP
    xs = [position.x if position.rail is None else position.rail for position in inputs]
    yield f"M{min(gate.x, *xs):.1f} {y:.0f}H{max(gate.x, *xs):.1f}"
    reached: dict[float, float] = {}
    for x, position in zip(xs, inputs, strict=True):
        middle = tops[position.row] + heights[position.row] / 2
        yield f"M{x:.1f} {reached.get(x, y):.0f}V{middle:.0f}" + f"H{position.x:.1f}" * (x != position.x)
        reached[x] = middle


def _text_height(lines: int) -> float:
    """The height of so many lines of text, with their padding."""
    return lines * _LINE_HEIGHT + 2 * _PADDING - 2 if lines else 0


def _box(node: Node, digits: int) -> _Box:
    """The narrowest box in which no word breaks and no text takes many lines."""
    unnamed = node.kind == "cut" and not node.name and node.formula
    label = captions.connective(unnamed) if unnamed else captions.label(node)
    words = label, node.name, captions.quantity(node, digits)
    texts = [
        (lettering.legible(text[:_LONGEST_TEXT]), size, bold)
        for text, (size, bold, _) in zip(words, _FONTS.values(), strict=True)
    ]
    least = max(lettering.longest_piece(text, size, bold=bold) for text, size, bold in texts)
    for width in range(_NARROWEST if node.depth else _TOP_WIDTH, _WIDEST + 1, _STEP):
        room = width - 2 * _PADDING
        wrapped = [lettering.wrap(text, room, size, bold=bold) for text, size, bold in texts]
        if least <= room and len(wrapped[0]) <= _FEW_LINES and len(wrapped[1]) < _FEW_LINES:
            break
    for lines in wrapped:
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES - 1 :] = ["…"]
    return _Box(width, *wrapped)


def _node(node: Node, box: _Box, height: float) -> str:
    """A description box above its symbol. Boxes fill their row, but for that of a nested formula."""
    parts = [f"<title>{escaped(': '.join(filter(None, (node.name, captions.label(node)))))}</title>"]
    top = 0 if node.name or box.label else height - box.height
    frame = f'x="{-box.width / 2:g}" width="{box.width:g}"'
    if box.height:
        parts.append(f'<rect {frame} y="{top:g}" height="{height - top:g}" fill="#f1f4f8"/>')
    foot = height - box.foot if box.label else (top + height - box.foot) / 2
    if box.label:
        parts.append(f'<rect {frame} height="{foot:g}" fill="#fff"/>')
        parts += _lines(box.label, "label", (foot - _text_height(len(box.label))) / 2)
    parts += _lines(box.name, "name", foot)
    parts += _lines(box.quantity, "quantity", foot + _LINE_HEIGHT * len(box.name))
    out = symbols.transfer_out(node.transfer) if node.transfer and node.inputs else ""
    parts.append(f'<g transform="translate(0 {height + _STEM:g})">{out}{symbols.symbol(node)}</g>')
    return "".join(parts)


def _lines(lines: Sequence[str], font: str, top: float, x: float = 0) -> Iterator[str]:
    size, bold, colour = _FONTS[font]
    look = f'font-size="{size}" fill="{colour}" stroke="none"' + ' font-weight="bold"' * bold
    for count, line in enumerate(lines, 1):
        yield f'<text x="{x:g}" y="{top + count * _LINE_HEIGHT:g}" {look}>{escaped(line)}</text>'


def _notes(notes: Sequence[str], width: float) -> Figure:
    lines = [line for note in notes for line in lettering.wrap(note, width, _FONTS["label"][0])]
    return Figure(width, _text_height(len(lines)), list(_lines(lines, "label", 0, round(width / 2))))
