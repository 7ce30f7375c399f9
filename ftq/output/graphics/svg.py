"""The SVG document around figures. It has a white background, so it reads alike on light and dark pages."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from ftq.output.graphics.lettering import FONT, escaped

INK = "#27303b"  # the colour of lines and text
_MARGIN = 14


class Figure(NamedTuple):
    """Part of a picture: its size in pixels, and its SVG elements."""

    width: float
    height: float
    parts: list[str]


def svg(title: str, figures: Sequence[Figure], style: str = "") -> str:
    """An SVG document with the figures one below another, centred. It can also be put inside HTML."""
    width = round(max(part.width for part in figures) + 2 * _MARGIN)
    *tops, height = accumulate((round(part.height) + _MARGIN for part in figures), initial=_MARGIN)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" role="figure" '
        f'viewBox="0 0 {width} {height}" font-family="{FONT}" text-anchor="middle">',
        f"<title>{escaped(title)}</title>",
        *[f"<style>{style}</style>"] * bool(style),
        f'<rect width="{width}" height="{height}" rx="8" fill="#fff"/>',
    ]
    for part, top in zip(figures, tops, strict=True):
        lines += [f'<g transform="translate({(width - part.width) / 2:.0f} {top})">', *part.parts, "</g>"]
    return "\n".join([*lines, "</svg>\n"])
