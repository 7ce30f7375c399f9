"""The output of `ftq diff`: `records` for JSON and CSV, `tables` for readers, and the `wording` of both."""

from collections.abc import Sequence

from ftq.analyses.diff.result import Diff
from ftq.output.results.diff import records, tables
from ftq.output.view import View


def view(found: Diff, sides: Sequence[str], rows: int | None) -> View:
    """`sides` name the two models. `rows` limits the tables for readers; None leaves that to their size."""
    return View(
        lambda: records.document(found, sides),
        lambda: records.records(found),
        lambda style: tables.tables(found, sides, rows, style),
    )
