"""A fault tree as SVG. It has a white ground of its own, so it reads the same on light and dark pages."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from ftq.analyses.outline import Node, Outline
from ftq.budget import Budget
from ftq.output import captions, lettering
from ftq.output.drawings import symbols
from ftq.output.drawings.layout import Spot, arrange
from ftq.output.drawings.symbols import INK
from ftq.output.lettering import escaped

_NARROWEST, _TOP_WIDTH, _WIDEST, _STEP = 92, 188, 212, 24  # of a box
_PADDING, _MARGIN, _LEADING = 4, 14, 14
_STEM, _DROP = 10, 8  # from a box to its symbol; from a symbol to the line across, and on to the next box
_FEW_LINES, _MOST_LINES = 3, 10  # of one text: more widen its box; more are cut, and left to the tooltip
_LONGEST_TEXT = 600
_MOST_COLUMNS = 24
_FACES = {  # size, bold, colour
    "label": (12, False, INK),
    "name": (11, True, INK),
    "quantity": (11, False, "#0a569e"),
}


class _Box(NamedTuple):
    width: float
    label: list[str]
    name: list[str]
    quantity: list[str]

    @property
    def foot(self) -> float:
        """The height of the part for the name and the probability."""
        return _block(len(self.name) + len(self.quantity))

    @property
    def height(self) -> float:
        return _block(len(self.label)) + self.foot


class Figure(NamedTuple):
    width: float
    height: float
    parts: list[str]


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


def svg(title: str, figures: Sequence[Figure]) -> str:
    """A picture that stands alone, and can be put inside HTML."""
    width = round(max(part.width for part in figures) + 2 * _MARGIN)
    *tops, height = accumulate((round(part.height) + _MARGIN for part in figures), initial=_MARGIN)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" role="img" '
        f'viewBox="0 0 {width} {height}" font-family="{lettering.FONT}" text-anchor="middle">',
        f"<title>{escaped(title)}</title>",
        f'<rect width="{width}" height="{height}" rx="8" fill="#fff"/>',
    ]
    for part, top in zip(figures, tops, strict=True):
        lines += [f'<g transform="translate({(width - part.width) / 2:.0f} {top})">', *part.parts, "</g>"]
    return "\n".join([*lines, "</svg>\n"])


def figure(tree: Outline, digits: int, budget: Budget, most_columns: int = _MOST_COLUMNS) -> Figure:
    nodes, boxes = tree.nodes, []
    for node in nodes:
        budget.check()
        boxes.append(_box(node, digits))
    widths = [box.width for box in boxes]
    spots = arrange([node.inputs for node in nodes], widths, most_columns)
    left = min(
        spot.x - w / 2 if spot.rail is None else spot.rail for spot, w in zip(spots, widths, strict=True)
    )
    right = max(spot.x + w / 2 for spot, w in zip(spots, widths, strict=True))

    rows = max(spot.row for spot in spots) + 1
    heights, below = [0.0] * rows, [0.0] * rows
    for node, box, (_, row, _) in zip(nodes, boxes, spots, strict=True):
        heights[row] = max(heights[row], box.height)
        below[row] = max(below[row], _STEM + (symbols.HEIGHT if node.inputs else symbols.LEAF_HEIGHT))
    tops = list(accumulate((a + b + 2 * _DROP for a, b in zip(heights, below, strict=True)), initial=0.0))

    wires, shapes = [], []
    for node, box, spot in zip(nodes, boxes, spots, strict=True):
        budget.check()
        top, height = tops[spot.row], heights[spot.row]
        wires.append(f"M{spot.x:.1f} {top + height / 2:.0f}V{top + height + _STEM:.0f}")
        if node.inputs:
            wires.append(f"V{tops[spot.row + 1] - _DROP:.0f}")
            wires += _wires(spot, [spots[place] for place in node.inputs], tops, heights)
        shapes.append(f'<g transform="translate({spot.x:.1f} {top:.0f})">{_node(node, box, height)}</g>')
    parts = [
        f'<g transform="translate({-left:.1f} 0)" stroke="{INK}" stroke-width="1.2" stroke-linejoin="round">',
        f'<path d="{"".join(wires)}" fill="none" stroke-linecap="square"/>',
        *shapes,
        "</g>",
    ]
    return Figure(right - left, tops[-1] - 2 * _DROP, parts)


def _wires(gate: Spot, inputs: list[Spot], tops: list[float], heights: list[float]) -> Iterator[str]:
    """The line across a gate's inputs, and those from it to the middle of each box, which hides the end."""
    y = tops[gate.row + 1] - _DROP
    xs = [spot.x if spot.rail is None else spot.rail for spot in inputs]
    yield f"M{min(gate.x, *xs):.1f} {y:.0f}H{max(gate.x, *xs):.1f}"
    reached: dict[float, float] = {}
    for x, spot in zip(xs, inputs, strict=True):
        middle = tops[spot.row] + heights[spot.row] / 2
        yield f"M{x:.1f} {reached.get(x, y):.0f}V{middle:.0f}" + f"H{spot.x:.1f}" * (x != spot.x)
        reached[x] = middle


def _block(lines: int) -> float:
    return lines * _LEADING + 2 * _PADDING - 2 if lines else 0


def _box(node: Node, digits: int) -> _Box:
    """The narrowest box in which no word breaks and no text takes many lines."""
    unnamed = node.kind == "cut" and not node.name and node.formula
    label = captions.connective(unnamed) if unnamed else captions.label(node)
    texts = [
        (lettering.legible(text[:_LONGEST_TEXT]), *face[:2])
        for text, face in zip(
            (label, node.name, captions.quantity(node, digits)), _FACES.values(), strict=True
        )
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
        parts += _lines(box.label, "label", (foot - _block(len(box.label))) / 2)
    parts += _lines(box.name, "name", foot)
    parts += _lines(box.quantity, "quantity", foot + _LEADING * len(box.name))
    out = symbols.transfer_out(node.transfer) if node.transfer and node.inputs else ""
    parts.append(f'<g transform="translate(0 {height + _STEM:g})">{out}{symbols.symbol(node)}</g>')
    return "".join(parts)


def _lines(lines: Sequence[str], face: str, top: float, x: float = 0) -> Iterator[str]:
    size, bold, colour = _FACES[face]
    look = f'font-size="{size}" fill="{colour}" stroke="none"' + ' font-weight="bold"' * bold
    for count, line in enumerate(lines, 1):
        yield f'<text x="{x:g}" y="{top + count * _LEADING:g}" {look}>{escaped(line)}</text>'


def _notes(notes: Sequence[str], width: float) -> Figure:
    lines = [line for note in notes for line in lettering.wrap(note, width, _FACES["label"][0])]
    return Figure(width, _block(len(lines)), list(_lines(lines, "label", 0, round(width / 2))))
