"""A fault tree in the output of `ftq show`: indented lines, or a flat list of nodes for JSON and CSV."""

from collections.abc import Iterator, Sequence
from typing import Any

from ftq.analyses.tree_view.outline import Node, Outline
from ftq.measures.measure import PROBABILITY
from ftq.output import captions
from ftq.output.results.show.tree_lines import line_starts
from ftq.output.text import printable
from ftq.output.view import Cell, Chart, Style, Styled, Table, dimmed

_WIDEST_BRANCH = 52  # a longer line pushes its own probability aside, not the whole column
_STYLES = {"gate": "bold", "transfer": "cyan", "cut": "yellow", "more": "yellow"}
_STRUCTURE = ("id", "parent", "depth", "kind", "name", "label", "connective", "least", "most", "state")
_COLUMNS = (
    *_STRUCTURE,
    "guarantee",
    "probability",
    "lower",
    "upper",
    "measure",
    "unit",
    "value",
    "uses",
    "group",
)


def records(trees: Sequence[Outline]) -> Iterator[Sequence[object]]:
    yield "top", *_COLUMNS
    yield from ((tree.top.name, *map(row.get, _COLUMNS)) for tree in trees for row in _rows(tree))


def document(tree: Outline) -> dict[str, Any]:
    return {
        "name": tree.top.name,
        **tree.measure.as_json(),
        "nodes": _rows(tree),
        "notes": captions.notes(tree),
    }


def _rows(tree: Outline) -> Iterator[dict[str, Any]]:
    ids: dict[int | None, int] = {}
    for place, above in tree.walk():
        ids[place] = len(ids)
        node = tree.nodes[place]
        formula, value = node.formula, node.value
        votes = formula if formula and formula.op == "count" else None
        known = value if value and value.known else None
        exact = known.low.p if known and known.kind == "exact" else None
        measure = known.measure if known else PROBABILITY
        yield {
            "id": ids[place],
            "parent": ids.get(above),
            "depth": node.depth,
            "kind": node.kind,
            "name": node.name or None,
            "label": node.label,
            "connective": formula and formula.op,
            "least": votes and votes.least,
            "most": votes and votes.most,
            "state": node.state,
            "guarantee": known and known.kind,
            "probability": exact if measure.name == PROBABILITY.name else None,
            "lower": known and known.low.p,
            "upper": known and known.high.p,
            **measure.as_json(),
            "value": exact,
            "uses": node.uses or None,
            "group": node.group or None,
        }


def blocks(model: str, tree: Outline, style: Style) -> Iterator[Chart | Table]:
    yield Chart(f"{model}: {tree.top.name}", _lines(tree, style))
    if notes := captions.notes(tree):
        yield Table("", notes=dimmed(notes))


def _lines(tree: Outline, style: Style) -> Iterator[Cell]:
    """The tree in three columns: the branches, the probabilities and the labels."""
    from shutil import get_terminal_size

    from rich.cells import cell_len, set_cell_size

    nodes = tree.nodes
    starts = ((nodes[place], start) for place, start in line_starts([node.inputs for node in nodes]))
    rows = [(n, start + printable(_words(n)), captions.quantity(n, style.digits)) for n, start in starts]
    left = max((size for _, branch, _ in rows if (size := cell_len(branch)) <= _WIDEST_BRANCH), default=0)
    middle = max((len(quantity) for _, _, quantity in rows if not quantity.startswith("(")), default=0)
    screen = get_terminal_size().columns
    for node, branch, quantity in rows:
        line = f"{branch}{' ' * (left - cell_len(branch))}  {quantity:{middle}}"
        label = "" if node.kind == "more" else printable(captions.label(node))
        room = max(screen - cell_len(line) - 2, 16)
        if style.terminal and cell_len(label) > room:
            label = set_cell_size(label, room - 1).rstrip() + "…"
        yield Styled(f"{line}  {label}".rstrip(), _STYLES.get(node.kind, ""))


def _words(node: Node) -> str:
    if node.kind == "more":
        return f"… {node.label}"
    words = [node.name or "constant" * (node.kind == "house")]
    if node.kind == "transfer":
        words.append(f"(see #{node.transfer})")
    else:
        words.append(captions.connective(node.formula) if node.formula else "")
        words.append("…" if node.kind == "cut" else f"#{node.transfer}" if node.transfer else "")
        words += (f"({mark})" for mark in captions.marks(node))
    return " ".join(filter(None, words))
