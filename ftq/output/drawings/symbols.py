"""The symbols of IEC 61025 and NUREG-0492, in SVG. Each hangs from (0, 0), and is at most HEIGHT tall."""

from ftq.analyses.tree_view.outline import Node
from ftq.output import captions
from ftq.output.graphics import lettering
from ftq.output.graphics.svg import INK

HEIGHT = 36
LEAF_HEIGHT = 24
_GATE, _EVENT, _HOUSE, _UNDEVELOPED, _TRANSFER = "#cfe2f7", "#d6eedb", "#e9e2f6", "#fde9c0", "#fff"

_AND = "M-16 32V16a16 16 0 0 1 32 0V32Z"
_OR = "M-18 36Q0 26 18 36C18 18 14 7 0 0C-14 7-18 18-18 36Z"
_XOR = "M-18 32Q0 22 18 32C18 16 14 6 0 0C-14 6-18 16-18 32ZM-18 36.5Q0 26.5 18 36.5Q0 26.5-18 36.5"
_NOT = "M0 0L16 32H-16Z"
_BODIES = {"and": _AND, "nand": _AND, "xor": _XOR, "iff": _XOR, "not": _NOT}
_NEGATED = ("not", "nand", "nor")
_BUBBLE = 3.5


def symbol(node: Node) -> str:
    """The SVG for a node's gate or event symbol."""
    match node.kind:
        case "gate":
            return _gate(node)
        case "event":
            return f'<circle cy="12" r="12" fill="{_EVENT}"/>'
        case "undeveloped":
            return f'<path d="M0 0l18 12-18 12-18-12Z" fill="{_UNDEVELOPED}"/>'
        case "house":
            return f'<path d="M0 0l12 9v15h-24v-15Z" fill="{_HOUSE}"/>'
        case "transfer":
            return _triangle(str(node.transfer))
    return _triangle("…", ' stroke-dasharray="3 2"')


def transfer_out(number: int) -> str:
    """The triangle on a line from the side, which marks the gate that transfers lead to."""
    return f'<path d="M0 -5H-36V0" fill="none"/><g transform="translate(-36 0)">{_triangle(str(number))}</g>'


def _triangle(mark: str, dashes: str = "") -> str:
    return f'<path d="M0 0l14 24h-28Z" fill="{_TRANSFER}"{dashes}/>{_fitted_text(mark, 21, 17, 11)}'


def _gate(node: Node) -> str:
    if not node.formula:
        return ""
    op = node.formula.op
    body = f'<path d="{_BODIES.get(op, _OR)}" fill="{_GATE}"/>'
    if op == "iff":  # the negation of XOR only for an even number of inputs, so it has no bubble
        return body + _fitted_text("IFF", 21, 24, 10)
    if op in _NEGATED:
        bubble = f'<circle cy="{_BUBBLE}" r="{_BUBBLE}" fill="#fff"/>'
        return f'{bubble}<g transform="translate(0 {2 * _BUBBLE:g}) scale(.85)">{body}</g>'
    if op not in ("count", "imply"):
        return body
    words = captions.connective(node.formula)
    if lettering.width(words, 9) <= 26:
        return body + _fitted_text(words, 24, 26, 12)
    return f'{body}<g transform="translate(34 0)">{_fitted_text(words, 14, 38, 10)}</g>'


def _fitted_text(words: str, y: float, room: float, largest: float) -> str:
    """Words inside a symbol, in the largest font size at which they fit."""
    size = min(largest, room / lettering.width(words, 1))
    return f'<text y="{y}" font-size="{size:.3g}" fill="{INK}" stroke="none">{words}</text>'
