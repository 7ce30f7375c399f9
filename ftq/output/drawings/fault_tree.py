"""One sheet of a fault tree as SVG, in the usual style: each node is a description box above its symbol.

This file sizes the boxes and draws them and their wires. `layout` places them, and `symbols` has the shapes.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from ftq.analyses.tree_view.outline import Node
from ftq.budget import Budget
from ftq.output import captions
from ftq.output.drawings import symbols
from ftq.output.drawings.layout import Position, arrange
from ftq.output.drawings.sheets import WIDTH
from ftq.output.drawings.text_blocks import PADDING, Block, block, draw_blocks, height_of
from ftq.output.graphics.lettering import escaped
from ftq.output.graphics.svg import INK, Figure

_NARROWEST, _TOP_WIDTH, _WIDEST = 84, 180, 204  # of the text in a box
_STEM, _DROP = 10, 8  # from a box to its symbol; from a symbol to the line across, and on to the next box
_SYMBOL_REACH = 52  # from a node's middle to the far side of the transfer symbol beside it


class Box(NamedTuple):
    """A node's description box: the label, and below it the name, the group and the value."""

    width: float
    height: float
    label: Block
    foot: Sequence[Block]


class Placement(NamedTuple):
    """Where a sheet's nodes go, and each row's top and the height of its boxes."""

    positions: Sequence[Position]
    tops: Sequence[float]
    heights: Sequence[float]
    left: float
    size: tuple[float, float]


def box_of(node: Node, digits: int) -> Box:
    """The narrowest box in which no word breaks and no text takes many lines."""
    unnamed = node.kind == "cut" and not node.name and node.formula
    texts = (
        (captions.connective(unnamed) if unnamed else node.label, "label"),
        (node.name, "name"),
        (node.group and f"CCF {node.group}", "group"),
        (captions.quantity(node, digits), "quantity"),
    )
    room = max(block(*text, _NARROWEST if node.depth else _TOP_WIDTH, _WIDEST).room for text in texts)
    label, *foot = (block(*text, room, room) for text in texts)
    return Box(room + 2 * PADDING, height_of([label]) + height_of(foot), label, foot)


def place(inputs: Sequence[Sequence[int]], boxes: Sequence[Box]) -> Placement:
    """Lay out nodes that each come before their inputs."""
    widths = [box.width for box in boxes]
    positions = arrange(inputs, widths, WIDTH)
    left = min(
        at.rail if at.rail is not None else at.x - max(width / 2, _SYMBOL_REACH * bool(own))
        for at, width, own in zip(positions, widths, inputs, strict=True)
    )
    right = max(at.x + width / 2 for at, width in zip(positions, widths, strict=True))
    rows = max(position.row for position in positions) + 1
    heights, below = [0.0] * rows, [0.0] * rows
    for own, box, (_, row, _) in zip(inputs, boxes, positions, strict=True):
        heights[row] = max(heights[row], box.height)
        below[row] = max(below[row], _STEM + (symbols.HEIGHT if own else symbols.LEAF_HEIGHT))
    tops = list(accumulate((a + b + 2 * _DROP for a, b in zip(heights, below, strict=True)), initial=0.0))
    return Placement(positions, tops, heights, left, (right - left, tops[-1] - 2 * _DROP))


def figure(nodes: Sequence[Node], boxes: Sequence[Box], links: symbols.Links, budget: Budget) -> Figure:
    positions, tops, heights, left, size = place([node.inputs for node in nodes], boxes)
    wires, shapes = [], []
    for node, box, position in zip(nodes, boxes, positions, strict=True):
        budget.check()
        top, height = tops[position.row], heights[position.row]
        wires.append(f"M{position.x:.1f} {top + height / 2:.0f}V{top + height + _STEM:.0f}")
        if node.inputs:
            wires.append(f"V{tops[position.row + 1] - _DROP:.0f}")
            wires += _wires(position, [positions[index] for index in node.inputs], tops, heights)
        shape = _node(node, box, height, links)
        shapes.append(f'<g class="node" transform="translate({position.x:.1f} {top:.0f})">{shape}</g>')
    parts = [
        f'<g transform="translate({-left:.1f} 0)" stroke="{INK}" stroke-width="1.2" stroke-linejoin="round">',
        f'<path d="{"".join(wires)}" fill="none" stroke-linecap="square"/>',
        *shapes,
        "</g>",
    ]
    return Figure(*size, parts)


def _wires(
    gate: Position, inputs: list[Position], tops: Sequence[float], heights: Sequence[float]
) -> Iterator[str]:
    """The line across a gate's inputs, and those from it to the middle of each box, which hides the end."""
    y = tops[gate.row + 1] - _DROP
    xs = [position.x if position.rail is None else position.rail for position in inputs]
    yield f"M{min(gate.x, *xs):.1f} {y:.0f}H{max(gate.x, *xs):.1f}"
    reached: dict[float, float] = {}
    for x, position in zip(xs, inputs, strict=True):
        middle = tops[position.row] + heights[position.row] / 2
        yield f"M{x:.1f} {reached.get(x, y):.0f}V{middle:.0f}" + f"H{position.x:.1f}" * (x != position.x)
        reached[x] = middle


def _node(node: Node, box: Box, height: float, links: symbols.Links) -> str:
    """A description box above its symbol. Boxes fill their row, but for that of a nested formula."""
    parts = [f"<title>{escaped(': '.join(filter(None, (node.name, captions.label(node)))))}</title>"]
    labelled, foot_height = bool(box.label.lines), height_of(box.foot)
    top = 0 if node.name or labelled else height - box.height
    frame = f'x="{-box.width / 2:g}" width="{box.width:g}"'
    if box.height:
        parts.append(f'<rect {frame} y="{top:g}" height="{height - top:g}" fill="#f1f4f8"/>')
    foot = height - foot_height if labelled else (top + height - foot_height) / 2
    if labelled:
        parts.append(f'<rect {frame} height="{foot:g}" fill="#fff"/>')
        parts.append(draw_blocks([box.label], 0, (foot - height_of([box.label])) / 2))
    parts.append(draw_blocks(box.foot, 0, foot))
    parts.append(f'<g transform="translate(0 {height + _STEM:g})">{symbols.symbol(node, links)}</g>')
    return "".join(parts)
