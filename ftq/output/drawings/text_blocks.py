"""Blocks of centred text in a drawing: wrapping them to a width, and drawing them one below another."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ftq.output.graphics import lettering
from ftq.output.graphics.svg import INK

PADDING = 4
_LINE_HEIGHT = 14
_FEW_LINES = 3  # of one text: more widen its block
_STEP = 24  # by which a block is widened
_LONGEST_TEXT = 1000  # characters; more would not fit on a sheet
_FONTS = {  # size, bold, colour
    "title": (14, True, INK),
    "label": (12, False, INK),
    "small": (11, False, INK),
    "name": (11, True, INK),
    "group": (11, False, "#8a2a7b"),
    "quantity": (11, False, "#0a569e"),
}


class Block(NamedTuple):
    """A wrapped text. `width` is that of its longest line, and `room` what it was wrapped to."""

    lines: Sequence[str]
    font: str
    width: float
    room: float


def block(text: str, font: str, narrowest: float, widest: float) -> Block:
    """The narrowest block in which no word breaks and the text takes few lines, or else the widest."""
    size, bold, _ = _FONTS[font]
    text = " ".join(text.split())
    text = lettering.legible(text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…")
    least, room = lettering.longest_piece(text, size, bold=bold), narrowest
    while True:
        lines = lettering.wrap(text, room, size, bold=bold)
        if room >= widest or (least <= room and len(lines) <= _FEW_LINES - bold):
            break
        room = min(room + _STEP, widest)
    return Block(
        lines, font, max((lettering.width(line, size, bold=bold) for line in lines), default=0), room
    )


def height_of(blocks: Iterable[Block]) -> float:
    """The height of blocks one below another, with their padding."""
    count = sum(len(part.lines) for part in blocks)
    return count * _LINE_HEIGHT + 2 * PADDING - 2 if count else 0


def draw_blocks(blocks: Iterable[Block], x: float, top: float) -> str:
    """The SVG of blocks one below another, centred on x."""
    elements = []
    for part in blocks:
        size, bold, colour = _FONTS[part.font]
        look = f'font-size="{size}" fill="{colour}" stroke="none"' + ' font-weight="bold"' * bold
        for line in part.lines:
            top += _LINE_HEIGHT
            elements.append(
                f'<text x="{round(x, 1):g}" y="{top:.0f}" {look}>{lettering.escaped(line)}</text>'
            )
    return "".join(elements)
