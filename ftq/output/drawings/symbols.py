"""The symbols of IEC 61025 and NUREG-0492, in SVG. Each hangs from (0, 0), and is at most HEIGHT tall."""

from collections.abc import Sequence

from ftq.analyses.tree_view.outline import Node
from ftq.output import captions
from ftq.output.graphics import lettering
from ftq.output.graphics.svg import INK

HEIGHT = 36
LEAF_HEIGHT = 24
_GATE, _EVENT, _HOUSE, _UNDEVELOPED, _TRANSFER = "#cfe2f7", "#d6eedb", "#e9e2f6", "#fde9c0", "#fff"
_REPEATED = "#f9c784"
# For the document that holds the symbols: a link that is followed shows its other end, with room around it.
LINK_STYLE = "svg a { scroll-margin: 160px } svg a:target path, svg a:hover path { fill: #ffe14d }"

_AND = "M-16 32V16a16 16 0 0 1 32 0V32Z"
_OR = "M-18 36Q0 26 18 36C18 18 14 7 0 0C-14 7-18 18-18 36Z"
_XOR = "M-18 32Q0 22 18 32C18 16 14 6 0 0C-14 6-18 16-18 32ZM-18 36.5Q0 26.5 18 36.5Q0 26.5-18 36.5"
_NOT = "M0 0L16 32H-16Z"
_BODIES = {"and": _AND, "nand": _AND, "xor": _XOR, "iff": _XOR, "not": _NOT}
_NEGATED = ("not", "nand", "nor")
_BUBBLE = 3.5


class Links:
    """The transfer symbols of one tree, as links. Their ids start with `key`, and hold no user's text."""

    def __init__(self, key: str) -> None:
        self._key = key
        self._used: set[int] = set()

    def transfer(self, number: int) -> str:
        """A triangle that leads to where the tree goes on."""
        anchor = "" if number in self._used else f' id="{self._key}-from-{number}"'
        self._used.add(number)
        return f'<a{anchor} href="#{self._key}-to-{number}">{_triangle(str(number))}</a>'

    def target(self, number: int) -> str:
        """The triangle that transfers lead to. It leads back to the first of them."""
        ends = f'id="{self._key}-to-{number}" href="#{self._key}-from-{number}"'
        return f"<a {ends}>{_triangle(str(number))}</a>"


def transfer_caption(numbers: Sequence[int]) -> str:
    """What names a sheet: the transfers that lead to it."""
    return f"Transfer{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}" if numbers else ""


def symbol(node: Node, links: Links) -> str:
    """The SVG for a node's gate or event symbol."""
    if node.is_event:
        return _event(node)
    match node.kind:
        case "gate" if node.transfer:
            beside = f'<g transform="translate(-36 0)">{links.target(node.transfer)}</g>'
            return f'<path d="M0 -5H-36V0" fill="none"/>{beside}{_gate(node)}'
        case "gate":
            return _gate(node)
        case "house":
            return f'<path d="M0 0l12 9v15h-24v-15Z" fill="{_HOUSE}"/>'
        case "transfer":
            return links.transfer(node.transfer)
    return _triangle("…", ' stroke-dasharray="3 2"')


def _event(node: Node) -> str:
    """A circle, or a diamond without data. A ring marks a common-cause member, and a bolt an initiator."""
    if node.kind == "undeveloped":
        shape = f'<path d="M0 0l18 12-18 12-18-12Z" fill="{_UNDEVELOPED}"/>'
    else:
        shape = f'<circle cy="12" r="12" fill="{_REPEATED if node.uses > 1 else _EVENT}"/>'
    if node.group:
        shape += '<circle cy="12" r="8.5" fill="none"/>'
    if node.kind == "initiator":
        shape += f'<path d="M2 4l-7 9h4l-1 7 7-9h-4Z" fill="{INK}" stroke="none"/>'
    if node.uses > 1:
        shape += f'<g transform="translate(32 0)">{_fitted_text(f"×{node.uses}", 16, 26, 12)}</g>'
    return shape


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
