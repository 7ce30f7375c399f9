"""The output of `ftq validate`: which models are valid. The messages go to standard error too."""

from collections.abc import Iterator, Sequence

from ftq.analyses.batch.jobs import Outcome
from ftq.output.batch import outcomes
from ftq.output.view import Cell, Column, Table, View, number_columns


def view(rows: Sequence[Outcome]) -> View:
    return View(
        lambda: outcomes.document(outcomes.entry(row, ({"name": top} for top in row.tops)) for row in rows),
        lambda: _records(rows),
        lambda style: [_table(rows, style.terminal)],
    )


def _records(rows: Sequence[Outcome]) -> Iterator[Sequence[object]]:
    yield "path", "status", "tops", "error", "warnings"
    for row in rows:
        yield row.path, row.status, len(row.tops), row.error, " ".join(map(str, row.warnings))


def _table(rows: Sequence[Outcome], terminal: bool) -> Table:
    columns = [Column("Model", wraps=True), Column("Status"), *number_columns("Tops", "Errors", "Warnings")]
    cells: list[list[Cell]] = []
    for row in rows:
        if row.status != "skipped":
            counts = len(row.tops), len(row.faults) or int(row.status == "error"), len(row.warnings)
            cells.append([row.path, outcomes.coloured(row.status), *(str(count or "") for count in counts)])
    notes = [*outcomes.problem_lines([row for row in rows if not terminal or row.status == "skipped"])]
    if not terminal:
        notes += (str(warning) for row in rows for warning in row.warnings)
    return Table(outcomes.counts_line("file", (row.status for row in rows)), columns, cells, notes)
