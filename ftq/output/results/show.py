"""The output of `ftq show`: a fault tree as indented lines, or as a flat list of nodes for JSON and CSV."""

from collections.abc import Iterator, Sequence
from typing import Any

from ftq.analyses.tree_view.outline import Node, Outline
from ftq.output import captions
from ftq.output.text import printable
from ftq.output.view import Cell, Chart, Style, Styled, Table, View, dimmed, envelope

_MOST_INDENTS = 16  # deeper lines show their depth and only the last few
_KEPT_INDENTS = 4
_WIDEST_BRANCH = 52  # a longer line pushes its own probability aside, not the whole column
_STYLES = {"gate": "bold", "transfer": "cyan", "cut": "yellow", "more": "yellow"}
_STRUCTURE = ("id", "parent", "depth", "kind", "name", "label", "connective", "least", "most", "state")
_COLUMNS = (*_STRUCTURE, "guarantee", "probability", "lower", "upper")


def view(model: str, trees: Sequence[Outline]) -> View:
    return View(
        lambda: envelope(model, map(_document, trees)),
        lambda: [
            ("top", *_COLUMNS),
            *((tree.top.name, *map(row.get, _COLUMNS)) for tree in trees for row in _rows(tree)),
        ],
        lambda style: (block for tree in trees for block in _blocks(model, tree, style)),
    )


def _document(tree: Outline) -> dict[str, Any]:
    return {"name": tree.top.name, "nodes": _rows(tree), "notes": captions.notes(tree)}


def _rows(tree: Outline) -> Iterator[dict[str, Any]]:
    ids: dict[int | None, int] = {}
    for place, above in tree.walk():
        ids[place] = len(ids)
        node = tree.nodes[place]
        formula, value = node.formula, node.value
        votes = formula if formula and formula.op == "count" else None
        known = value if value and value.known else None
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
            "probability": known.low.p if known and known.kind == "exact" else None,
            "lower": known and known.low.p,
            "upper": known and known.high.p,
        }


def _blocks(model: str, tree: Outline, style: Style) -> Iterator[Chart | Table]:
    yield Chart(f"{model}: {tree.top.name}", _lines(tree, style))
    if notes := captions.notes(tree):
        yield Table("", notes=dimmed(notes))


def _lines(tree: Outline, style: Style) -> Iterator[Cell]:
    """The tree in three columns: the branches, the probabilities and the labels."""
    from shutil import get_terminal_size

    from rich.cells import cell_len, set_cell_size

    rows = [(node, branch, captions.quantity(node, style.digits)) for node, branch in _branches(tree)]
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


def _branches(tree: Outline) -> Iterator[tuple[Node, str]]:
    """Each node in reading order, with the branch lines and the words that start its row."""
    rails: list[str] = []  # for each level above, whether its gate has inputs still to come
    for place, above in tree.walk():
        node, start = tree.nodes[place], ""
        if above is not None:
            last = place == tree.nodes[above].inputs[-1]
            del rails[node.depth - 1 :]
            deep = node.depth > _MOST_INDENTS
            start = f"[depth {node.depth}] {''.join(rails[-_KEPT_INDENTS:])}" if deep else "".join(rails)
            start += "└─ " if last else "├─ "
            rails.append("   " if last else "│  ")
        yield node, start + printable(_words(node))


def _words(node: Node) -> str:
    if node.kind == "more":
        return f"… {node.label}"
    words = [node.name or "constant" * (node.kind == "house")]
    if node.kind == "transfer":
        words.append(f"(see #{node.transfer})")
    else:
        words.append(captions.connective(node.formula) if node.formula else "")
        words.append("…" if node.kind == "cut" else f"#{node.transfer}" if node.transfer else "")
    return " ".join(filter(None, words))
