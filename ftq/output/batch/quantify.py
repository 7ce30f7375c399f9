"""The output of `ftq batch`: a row for each top of each model."""

from collections.abc import Iterator, Sequence

from ftq.analyses.batch.jobs import Outcome
from ftq.analyses.quantify import Comparison
from ftq.output import text
from ftq.output.batch import outcomes
from ftq.output.results import quantify
from ftq.output.view import Cell, Column, Styled, Table, View, number_columns


def view(rows: Sequence[Outcome]) -> View:
    return View(
        lambda: outcomes.document(
            outcomes.entry(row, map(quantify.document, row.tops), resumed=row.resumed) for row in rows
        ),
        lambda: _records(rows),
        lambda style: [_table(rows, style.digits)],
    )


def _records(rows: Sequence[Outcome]) -> Iterator[Sequence[object]]:
    yield "path", "status", "message", *quantify.CSV_HEADER
    for row in rows:
        records = [record for top in row.tops for record in quantify.records(top)]
        for record in records or [[None] * len(quantify.CSV_HEADER)]:
            yield row.path, row.status, row.error, *record


def _table(rows: Sequence[Outcome], digits: int) -> Table:
    tops: list[Comparison] = [top for row in rows for top in row.tops]
    methods = quantify.method_names(tops)
    column_each = len(methods) <= quantify.MOST_METHOD_COLUMNS

    # Where every figure is a plain probability, a column that says so would be noise.
    measured = any(top.measure.name != "probability" for top in tops)

    def cells_of(top: Comparison) -> list[Cell]:
        return [top.name, *[top.measure.words] * measured, *numbers(top)]

    def numbers(top: Comparison) -> list[Cell]:
        if column_each:
            return quantify.method_cells(top, methods, digits)
        # A matrix's reference is its author's word, not a result.
        return [quantify.span(top.enclosure if top.matrix else top.reference or top.enclosure, digits)]

    titles = methods if column_each else ["Value" if measured else "Probability"]
    columns = [Column("Model", wraps=True), Column("Status"), Column("Top", wraps=True)]
    columns += [Column("Measure", wraps=True)] * measured
    columns += number_columns(*titles, wraps=True) + number_columns("Time")
    cells: list[list[Cell]] = []
    for row in rows:
        if row.status == "skipped":
            continue
        first, *others = [cells_of(top) for top in row.tops] or [[""] * (1 + measured + len(titles))]
        time = "saved" if row.resumed else text.duration(row.seconds)
        cells.append([row.path, outcomes.coloured(row.status), *first, time])
        cells += (["", "", *other, ""] for other in others)
    notes = [*outcomes.problem_lines(rows)]
    if not column_each:
        note = "Each is the exact value, or the tightest enclosure. JSON and CSV have every method."
        notes.append(Styled(note, "dim"))
    if noted := sum(map(quantify.has_notes, tops)):
        notes.append(Styled(f"JSON and CSV have notes on {text.counted(noted, 'top')}.", "dim"))
    title = outcomes.counts_line("file", (row.status for row in rows))
    resumed = sum(row.resumed for row in rows)
    return Table(title + f" ({resumed:,} resumed)" * bool(resumed), columns, cells, notes)
