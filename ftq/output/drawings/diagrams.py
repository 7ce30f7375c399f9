"""Trees in the languages of Graphviz and Mermaid, which have no gate symbols and so name the gates."""

import re
from collections.abc import Iterator, Sequence

from ftq.analyses.tree_view.outline import Node
from ftq.analyses.tree_view.selection import Trees
from ftq.output import captions
from ftq.output.graphics import lettering

_ROOM = 12  # ems in a line
_DOT_SYMBOLS = {
    "gate": 'shape=hexagon, fillcolor="#cfe2f7"',
    "event": 'shape=circle, fillcolor="#d6eedb"',
    "initiator": 'shape=circle, fillcolor="#f9c784"',
    "undeveloped": 'shape=diamond, width=0.5, fillcolor="#fde9c0"',
    "house": 'shape=house, fillcolor="#e9e2f6"',
    "transfer": "shape=triangle, fixedsize=shape, width=0.55, height=0.45",
    "cut": 'shape=triangle, fixedsize=shape, width=0.55, height=0.45, style="filled,dashed"',
}
_MERMAID_SHAPES = {
    "gate": ("[", "]"),
    "event": ("([", "])"),
    "initiator": ("([", "])"),
    "undeveloped": ("{", "}"),
    "house": ("{{", "}}"),
}
_MERMAID_SYNTAX = re.compile(r"(?<![0-9]e)-|(?<![0-9])\.|\.(?![0-9])|[!-,/:-@\[-`{-~]|d(?=irection)|[ﬂ¶°]")
# Mathematics, line breaks and icons are found however they are coded, so an invisible joiner parts them.
_MERMAID_AFTER_DECODING = re.compile(r"(?<=\$)(?=\$)|(?<=\\)(?=n)|(?<=:)(?=fa-)")


def dot(model: str, trees: Trees, digits: int) -> Iterator[str]:
    """The lines of a Graphviz graph. Each node is a description box, with its symbol below."""
    yield f"digraph {_dot_text([lettering.legible(model[:200])])} {{"
    yield '  graph [ordering=out, ranksep=0.15, nodesep=0.15, splines=line, fontname="Arial", fontsize=10];'
    yield '  node [shape=box, style=filled, fillcolor=white, fontname="Arial", fontsize=10,'
    yield "    width=0.3, height=0.3, margin=0.05];"
    yield "  edge [arrowhead=none, headport=n];"
    if notes := _notes(trees):
        yield f"  label={_dot_text(notes)};"
    for key, before, lines in _branches(trees, digits):
        yield f"  {key} [label={_dot_text(lines)}];" + f" {before} -> {key};" * bool(before)
    for key, above, node in _nodes(trees):
        lines = _description(node, digits)
        look = _DOT_SYMBOLS.get(node.kind, _DOT_SYMBOLS["cut"])
        if lines:
            yield f"  {key} [label={_dot_text(lines)}];"
            yield f"  {key} -> {key}s [weight=100];"
        yield f"  {key}s [label={_dot_text([_mark(node)])}, {look}];"
        if above:
            yield f"  {above}s -> {key}{'' if lines else 's'} [minlen=2];"
    yield "}"


def mermaid(trees: Trees, digits: int) -> Iterator[str]:
    """Each node is one shape: a box for a gate, round for an event, and a trapezium for a transfer."""
    yield "flowchart TD"
    for key, before, lines in _branches(trees, digits):
        yield f"  {f'{before} --- ' if before else ''}{key}[{_mermaid_text(lines)}]"
    for key, above, node in _nodes(trees):
        opening, closing = _MERMAID_SHAPES.get(node.kind, ("[/", "\\]"))
        mark = f"see #{node.transfer}" if node.kind == "transfer" else _mark(node)
        lines = [*_description(node, digits), *filter(None, [mark])]
        yield f"  {f'{above} --- ' if above else ''}{key}{opening}{_mermaid_text(lines)}{closing}"
    if notes := _notes(trees):
        yield f"  notes>{_mermaid_text(notes)}]"


def _nodes(trees: Trees) -> Iterator[tuple[str, str, Node]]:
    """Each node's id in the graph, its gate's id, and the node. No user's text goes into an id."""
    for number, tree in enumerate(trees.fault_trees, 1):
        for place, above in tree.walk():
            yield f"t{number}n{place}", "" if above is None else f"t{number}n{above}", tree.nodes[place]


def _branches(trees: Trees, digits: int) -> Iterator[tuple[str, str, list[str]]]:
    """The id of each branch of an event tree, that of the one before it, and its lines."""
    for number, tree in enumerate(trees.event_trees, 1):
        for place, before in tree.walk():
            lines = _wrapped(captions.branch_words(tree, tree.branches[place], digits))
            yield f"e{number}n{place}", "" if before is None else f"e{number}n{before}", lines


def _wrapped(texts: Sequence[str]) -> list[str]:
    return [line for text in texts for line in lettering.wrap(lettering.legible(text), _ROOM, 1)]


def _description(node: Node, digits: int) -> list[str]:
    lines = _wrapped(
        [captions.label(node), node.name, *captions.marks(node), captions.quantity(node, digits)]
    )
    return [*lines, f"#{node.transfer}"] if node.transfer and node.inputs else lines


def _mark(node: Node) -> str:
    """The words inside a node's symbol: a gate's connective, or a transfer's number."""
    if node.kind == "gate":
        return captions.connective(node.formula) if node.formula else "IS"
    return {"transfer": str(node.transfer), "cut": "…", "more": "…"}.get(node.kind, "")


def _notes(trees: Trees) -> list[str]:
    notes = *map(captions.event_tree_notes, trees.event_trees), *map(captions.notes, trees.fault_trees)
    return list(dict.fromkeys(note for own in notes for note in own))


def _dot_text(lines: Sequence[str]) -> str:
    """Graphviz reads entities in plain labels too, and a string may hold only 16 kB."""
    quoted = (line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines)
    return '"' + ('\\n" + "' if len(lines) > 20 else "\\n").join(quoted) + '"'


def _mermaid_text(lines: Sequence[str]) -> str:
    """A quoted label that Mermaid cannot read as syntax.

    Punctuation is written as character codes. So is the d of "direction", a word that Mermaid obeys even
    inside quotes.
    """
    parted = (_MERMAID_AFTER_DECODING.sub("\u2060", line) for line in lines)
    coded = (_MERMAID_SYNTAX.sub(lambda match: f"#{ord(match[0])};", line) for line in parted)
    return f'"{"<br>".join(coded)}"'
