"""An event tree in the output of `ftq show`: indented lines, or a flat list of branches."""

from collections.abc import Iterator, Sequence
from typing import Any

from ftq.analyses.tree_view.event_tree import EventTreeOutline
from ftq.analyses.tree_view.gate_values import Value
from ftq.output import captions
from ftq.output.results.show.tree_lines import line_starts
from ftq.output.text import printable
from ftq.output.view import Cell, Chart, Style, Styled, Table, dimmed

_COLUMNS = (
    *("id", "parent", "event", "state", "probability", "probability_lower", "probability_upper"),
    *("sequence", "end_states", "cut", "value", "lower", "upper"),
)


def document(tree: EventTreeOutline) -> dict[str, Any]:
    return {
        "name": tree.name,
        "initiating_event": tree.origin,
        "frequency": _numbers(tree.frequency)[0],
        **tree.measure.as_json(),
        "branches": [dict(zip(_COLUMNS, row, strict=True)) for row in _rows(tree)],
        "notes": captions.event_tree_notes(tree),
    }


def records(trees: Sequence[EventTreeOutline]) -> Iterator[Sequence[object]]:
    yield "event_tree", *_COLUMNS, "measure", "unit"
    for tree in trees:
        for row in _rows(tree):
            cells = (", ".join(cell) if isinstance(cell, list) else cell for cell in row)
            yield tree.name, *cells, *tree.measure.as_json().values()


def _rows(tree: EventTreeOutline) -> Iterator[Sequence[Any]]:
    ids: dict[int | None, int] = {}
    for place, before in tree.walk():
        ids[place] = len(ids)
        branch = tree.branches[place]
        yield (
            *(ids[place], ids.get(before), branch.heading.name, branch.state or None),
            *_numbers(branch.probability),
            *(branch.sequence or None, list(branch.end_states), branch.cut),
            *_numbers(branch.value),
        )


def _numbers(value: Value | None) -> tuple[float | None, ...]:
    """The exact value, and the ends between which it is sure to lie."""
    if not (value and value.known):
        return None, None, None
    return value.low.p if value.kind == "exact" else None, value.low.p, value.high.p


def blocks(model: str, tree: EventTreeOutline, style: Style) -> Iterator[Chart | Table]:
    yield Chart(f"{model}: {captions.event_tree_title(tree)}", _lines(tree, style))
    if notes := captions.event_tree_notes(tree):
        yield Table("", notes=dimmed(notes))


def _lines(tree: EventTreeOutline, style: Style) -> Iterator[Cell]:
    from rich.cells import cell_len

    rows = [["Path", "Branch", "Sequence", "End state", tree.measure.name.replace("-", " ").capitalize()]]
    for place, start in line_starts([branch.onward for branch in tree.branches]):
        state, *others = map(printable, captions.branch_words(tree, tree.branches[place], style.digits))
        rows.append([start + state, *others])
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    widths = [max(map(cell_len, column)) for column in columns]
    for number, row in enumerate(zip(*columns, strict=True)):
        cells = (cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        yield Styled("  ".join(cells).rstrip(), "" if number else "dim")
