"""Reads a "joint" matrix: the probability of each failure mode, and of each pair of modes together."""

from collections.abc import Mapping
from itertools import combinations

from ftq.formats.yaml.nodes import List, Node, NodeReader
from ftq.model.definitions.parts import Matrix
from ftq.model.validation.draft import Draft

_TOLERANCE = 1e-12  # relative

Cells = dict[tuple[int, int], tuple[float, Node]]  # by row and column, from 1


def declare_matrix(fields: Mapping[str, Node], reader: NodeReader, draft: Draft) -> None:
    if "joint" not in fields:
        if not draft.incomplete:
            reader.error(fields["reference"], '"reference" goes with a "joint" matrix, and there is none.')
        return
    joint = fields["joint"]
    reference = reader.number(fields["reference"], 0, 1) if "reference" in fields else None
    if draft.matrix:
        reader.error(joint, f"a model has one matrix, and there is another at {draft.matrix.where}.")
    errors = reader.diagnostics.error_count
    rows = _rows(joint, reader)
    cells = _cells(rows, reader)
    if reader.diagnostics.error_count > errors:
        return
    modes = range(1, len(rows) + 1)
    for i, j in combinations(modes, 2):
        _check_pair(i, j, cells, reader)
    full = tuple(tuple(cells[min(i, j), max(i, j)][0] for j in modes) for i in modes)
    draft.matrix = Matrix(full, reference, joint.where)


def _rows(joint: Node, reader: NodeReader) -> list[List]:
    items = joint.items if isinstance(joint, List) else []
    if not items:
        reader.error(joint, '"joint" needs a list of rows, as in [[0.2, 0.05], [0.1]].')
    for i, item in enumerate(items, 1):
        if not isinstance(item, List):
            reader.expected(item, f"row {i} as a list in brackets")
    rows = [item for item in items if isinstance(item, List)]
    return rows if len(rows) == len(items) else []


def _cells(rows: list[List], reader: NodeReader) -> Cells:
    """The entries of a full matrix, or of its upper triangle."""
    size = len(rows)
    # Most rows decide the form, so that the error names the odd one out.
    lengths = [len(row.items) for row in rows]
    is_full = lengths.count(size) > sum(length == size - i for i, length in enumerate(lengths))
    cells: Cells = {}
    for i, row in enumerate(rows, 1):
        first = 1 if is_full else i
        due = size - first + 1
        if len(row.items) != due:
            form = "a full matrix" if is_full else "an upper triangle"
            text = f"row {i} has {len(row.items)} entries, but {form} of {size} rows needs {due} there"
            reader.error(row, f"{text}: column {first} to column {size}.")
        for j, node in enumerate(row.items, first):
            value = reader.number(node, place=f"row {i}, column {j}: ", low=0, high=1)
            cells[i, j] = value or 0.0, node
    return cells


def _check_pair(i: int, j: int, cells: Cells, reader: NodeReader) -> None:
    """Check an entry against its mirror image, and against the Fréchet bounds from the diagonal."""
    value, node = cells[i, j]
    entry = f"row {i}, column {j} is {value}"
    mirror, mirror_node = cells.get((j, i), cells[i, j])
    (smaller, k), (larger, _) = sorted((cells[k, k][0], k) for k in (i, j))
    if abs(value - mirror) > _TOLERANCE * value:
        text = f"row {j}, column {i} is {mirror}, but {entry}."
        reader.error(mirror_node, f"{text} Make the matrix symmetric, or give only its upper triangle.")
    elif value > smaller * (1 + _TOLERANCE):
        text = f"{entry}, above the {smaller} of row {k}, column {k}."
        reader.error(node, f"{text} Two modes together cannot be likelier than one of them.")
    elif smaller + larger - value > 1 + _TOLERANCE:
        text = f"{entry}, but modes of probability {smaller} and {larger} overlap"
        reader.error(node, f"{text} by at least {smaller + larger - 1:.12g}.")
