"""Text in pictures: estimating its width, wrapping it, and escaping it for XML and HTML.

SVG does not wrap text, and the viewer picks the font, so boxes are sized from a table of letter widths.
"""

import re
import unicodedata
from functools import cache
from html import escape

from ftq.output.text import NOT_XML, printable

# These fonts share their widths, and nearly every system has one of them.
FONT = "Arial, Helvetica, 'Liberation Sans', Arimo, sans-serif"
_EMS = {  # the widths of their letters, as fractions of the font size
    0.28: "'ijl| !,./:;I[\\]ft",
    0.39: '()-`r{}"*',
    0.5: "^Jcksvxyz",
    0.58: "#$0123456789?L_abdeghnopqu+<=>~",
    0.67: "FTZ&ABEKPSVXY",
    0.78: "CDHNRUwGOQ",
    0.89: "Mm%",
}
_ASCII = {letter: ems for ems, letters in _EMS.items() for letter in letters}
_BOLDER = 1.1
# Where a line may break. A frequency keeps its unit.
_PIECES = re.compile(r"[^ ]*?(?:(?<=\w\w)(?!/(?:year|hour)$)[-_./,]+(?=[^\W\d]|\w{3})| +|$)")


def legible(text: str) -> str:
    """Text with control characters spelled out, and those that XML forbids replaced by U+FFFD."""
    return re.sub(NOT_XML, "\ufffd", printable(text))


def escaped(text: str) -> str:
    """Text that is safe inside an XML or HTML element or attribute."""
    return escape(legible(text))


@cache
def _ems(letter: str) -> float:
    """A letter's width as a fraction of the font size. It errs wide outside ASCII."""
    category = unicodedata.category(letter)
    if category in ("Mn", "Me", "Cf"):
        return 0.0
    if unicodedata.east_asian_width(letter) in "WF" or letter > "\uffff":
        return 1.05 if category.startswith("L") else 1.3
    if (base := unicodedata.normalize("NFD", letter)[0]) in _ASCII:
        return _ASCII[base]
    return 0.72 if category == "Ll" else 1.02


def width(text: str, size: float, *, bold: bool = False) -> float:
    """The estimated width of a line in pixels, at a font size in pixels."""
    return sum(map(_ems, text)) * size * (_BOLDER if bold else 1)


def wrap(text: str, room: float, size: float, *, bold: bool = False) -> list[str]:
    """Break text into lines no wider than `room`: at spaces, after - _ . / in a name, or else anywhere."""
    lines, line, used = [], "", 0.0
    for piece in _PIECES.findall(text):
        for part in [piece] if width(piece.rstrip(), size, bold=bold) <= room else piece:
            if line and (needs := width(part.rstrip(), size, bold=bold)) and used + needs > room:
                lines.append(line.rstrip())
                line, used = "", 0.0
            line += part
            used += width(part, size, bold=bold)
    return [*lines, line.rstrip()] if line else lines


def longest_piece(text: str, size: float, *, bold: bool = False) -> float:
    """The least room in which `wrap` breaks no word."""
    return max(width(piece.rstrip(), size, bold=bold) for piece in _PIECES.findall(text))
