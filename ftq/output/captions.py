"""The words for the parts of fault trees and event trees, and the notes under them in any output."""

from collections.abc import Iterator, Sequence

from ftq.analyses.tree_view.event_tree import Branch, EventTreeOutline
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
    """A node's value or state; nothing if probabilities were not asked for."""
    if node.state is not None:
        return str(node.state).lower()
    if node.kind == "undeveloped":
        return "no data"
    if node.kind == "initiator" and node.value and not node.value.known:
        return "initiator"
    return figure(node.value, digits)


def figure(value: Value | None, digits: int) -> str:
    """A value, with its unit if it is a frequency."""
    if value is None or not value.known:
        return "" if value is None else "unknown" if value.kind == "unknown" else "out of reach"
    unit = f"/{value.measure.per}" if value.measure.per else ""
    if value.kind == "exact":
        return text.number(value.low.p, digits) + unit
    if len(value.corners) > 2:
        return f"({', '.join(text.number(corner, digits) for corner in value.corners)})"
    return text.interval(value.low.p, value.high.p, digits) + unit


def marks(node: Node) -> list[str]:
    """What words say of an event where there are no symbols: its common-cause group, and its uses."""
    return [*[f"CCF {node.group}"] * bool(node.group), *[f"×{node.uses}"] * (node.uses > 1)]


def event_tree_title(tree: EventTreeOutline) -> str:
    return f"event tree {tree.name}" + f", after {tree.origin}" * (tree.origin != tree.name)


def branch_probability(branch: Branch, digits: int) -> str:
    """Nothing for the start of a tree or a link, unless something is collected there."""
    certain = branch.probability and branch.probability.kind == "exact" and branch.probability.low.p == 1
    return "" if certain and branch.heading.rank[2] < 0 else figure(branch.probability, digits)


def branch_words(tree: EventTreeOutline, branch: Branch, digits: int) -> list[str]:
    """A branch as five texts: its state, its probability, its sequence, its end states and its value."""
    name, state = branch.heading.name, branch.state
    return [
        f"{state} {name}" if branch.heading.rank[2] < 0 < branch.depth else f"{name} {state}".rstrip(),
        branch_probability(branch, digits),
        "…" if branch.cut else branch.sequence,
        ", ".join(branch.end_states),
        figure(branch.value or (None if branch.depth else tree.frequency), digits),
    ]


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
    """The sentences under a tree: what is left out, and what each mark and each kind of value means."""
    lines = [shortening(tree)]
    if any(node.uses > 1 for node in tree.nodes):
        lines.append("×N marks a repeated event: it is an input in N places under this top.")
    if any(node.group for node in tree.nodes):
        lines.append(
            "CCF marks a member of a common-cause group, with all its causes. --common-causes shows each."
        )
    if tree.measure.is_mean:
        lines.append("Values are averages over the mission.")
    elif tree.measure.over_time:
        lines.append("Each value is that node's own peak over the mission.")
    lines += _value_notes(tree.values)
    if tree.uncertain:
        lines.append("Some events have distributions: these probabilities are for their point values.")
    lines += (text.stopped(f"Warning: {warning.text}") for warning in tree.warnings)
    return list(dict.fromkeys(filter(None, lines)))


def event_tree_notes(tree: EventTreeOutline) -> list[str]:
    lines = []
    if any(branch.cut for branch in tree.branches):
        start = "The tree is large, so it stops" if tree.automatic else "The tree stops"
        lines.append(f"{start} at the branches marked …. --depth N or --depth all shows more.")
    if tree.values:
        when = ", at the mission time" * tree.measure.over_time
        lines.append(f"A branch's probability is conditional on the path before it{when}.")
    return list(dict.fromkeys([*lines, *_value_notes(tree.values)]))


def _value_notes(found: Sequence[Value]) -> Iterator[str]:
    if any(value.kind == "range" for value in found):
        yield "[a, b] over imprecise events is the whole range that they allow."
    if any(len(value.corners) > 2 for value in found):
        yield "(a, b, c) and (a, b, c, d) are the corners of a fuzzy probability."
    for kind, start in (
        ("enclosure", "[a, b] encloses a value out of reach"),
        ("limit", "Out of reach"),
        ("unknown", "Unknown"),
    ):
        yield from (f"{start}: {value.reason}." for value in found if value.kind == kind)
