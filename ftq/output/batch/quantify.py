"""The results for many models, in each format."""

from collections.abc import Iterator, Sequence

from ftq.analyses.batch.jobs import Outcome
from ftq.analyses.quantify import Comparison
from ftq.output import text
from ftq.output.batch import outcomes
from ftq.output.results import quantify
from ftq.output.view import Cell, Column, Styled, Table, View

_MOST_METHOD_COLUMNS = 2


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
    methods = list(dict.fromkeys(result.method for top in tops for result in top.results))
    each = len(methods) <= _MOST_METHOD_COLUMNS

    def numbers(top: Comparison) -> list[Cell]:
        if not each:
            # A matrix's reference is its author's word, not a result.
            return [quantify.span(top.enclosure if top.matrix else top.reference or top.enclosure, digits)]
        marked = {result.method: quantify.marked(result, digits) for result in top.results}
        return [marked.get(method, "–") for method in methods]

    titles = methods if each else ["Probability"]
    columns = [Column("Model", wraps=True), Column("Status"), Column("Top", wraps=True)]
    columns += [*(Column(title, right=True, wraps=True) for title in titles), Column("Time", right=True)]
    cells: list[list[Cell]] = []
    for row in rows:
        if row.status == "skipped":
            continue
        first, *others = [[top.name, *numbers(top)] for top in row.tops] or [[""] * (1 + len(titles))]
        time = "saved" if row.resumed else text.duration(row.seconds)
        cells.append([row.path, outcomes.word(row.status), *first, time])
        cells += (["", "", *other, ""] for other in others)
    notes = [*outcomes.troubles(rows)]
    if not each:
        note = "Each is the exact value, or the tightest enclosure. JSON and CSV have every method."
        notes.append(Styled(note, "dim"))
    if noted := sum(bool(top.notes) or any(result.notes for result in top.results) for top in tops):
        notes.append(Styled(f"JSON and CSV have notes on {text.counted(noted, 'top')}.", "dim"))
    title = outcomes.tally("file", (row.status for row in rows))
    resumed = sum(row.resumed for row in rows)
    return Table(title + f" ({resumed:,} resumed)" * bool(resumed), columns, cells, notes)
