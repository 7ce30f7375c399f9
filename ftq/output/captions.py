"""The words for a fault tree's nodes and for the notes under it, shared by `show`, `draw` and `report`."""

from ftq.analyses.tree_view.gate_values import Value
from ftq.analyses.tree_view.outline import Node, Outline
from ftq.model.definitions.parts import Formula
from ftq.output import text


def connective(formula: Formula) -> str:
    """AND, OR and so on; for a voting gate 2/3 (at least), ≤2/3, =2/3 or 1–2/3."""
    if formula.op != "count":
        return formula.op.upper()
    _, inputs, least, most = formula
    if most is None:
        return f"{least}/{len(inputs)}"
    return f"{'=' if least == most else f'{least}–' if least else '≤'}{most}/{len(inputs)}"


def label(node: Node) -> str:
    """A node's label, with its line breaks made spaces."""
    return " ".join(node.label.split())


def quantity(node: Node, digits: int) -> str:
    """A node's probability or state; nothing if probabilities were not asked for."""
    if node.state is not None:
        return str(node.state).lower()
    if node.kind == "undeveloped":
        return "no data"
    return _value(node.value, digits) if node.value else ""


def _value(value: Value, digits: int) -> str:
    if not value.known:
        return "unknown" if value.kind == "unknown" else "out of reach"
    if value.kind == "exact":
        return text.number(value.low.p, digits)
    if len(value.corners) > 2:
        return f"({', '.join(text.number(corner, digits) for corner in value.corners)})"
    return text.interval(value.low.p, value.high.p, digits)


def shortening(tree: Outline) -> str:
    """A sentence that says how the tree was cut short, and how to see more; empty if it is whole."""
    kinds = {node.kind for node in tree.nodes}
    parts = []
    if "cut" in kinds:
        parts.append(f"stops at depth {tree.nodes[-1].depth}")
    if "more" in kinds:
        parts.append("leaves out some inputs of wide gates")
    if not parts:
        return ""
    start = "The tree is large, so this" if tree.automatic else "This"
    return f"{start} {' and '.join(parts)}. --depth N, --depth all or --top NAME shows more."


def notes(tree: Outline) -> list[str]:
    """The sentences under a tree: what is left out, and what each kind of value in it means."""
    found = [node.value for node in tree.nodes if node.value]
    kinds = {value.kind for value in found}
    lines = [shortening(tree)]
    if "range" in kinds:
        lines.append("[a, b] over imprecise events is the whole range that they allow.")
    if any(len(value.corners) > 2 for value in found):
        lines.append("(a, b, c) and (a, b, c, d) are the corners of a fuzzy probability.")
    for kind, start in (("enclosure", "[a, b] encloses a value out of reach"), ("limit", "Out of reach")):
        lines += (f"{start}: {value.reason}." for value in found if value.kind == kind)
    lines += (f"Unknown: {value.reason}." for value in found if value.kind == "unknown")
    if tree.uncertain:
        lines.append("Some events have distributions: these probabilities are for their point values.")
    return list(dict.fromkeys(filter(None, lines)))
