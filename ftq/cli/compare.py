"""The work of `ftq quantify`, once its command line is parsed."""

import sys
from collections.abc import Sequence

from ftq.analyses import quantify as analysis
from ftq.budget import Budget
from ftq.cli.messages import complain, end_progress, warn
from ftq.cli.printer import Printer
from ftq.model.model import Model
from ftq.output.results.quantify import view
from ftq.output.write import write


def compare(
    model: Model,
    budget: Budget,
    printer: Printer,
    methods: Sequence[str],
    tops: Sequence[str],
    seed: int | None = None,
    details: bool = False,
) -> int:
    try:
        comparisons = analysis.quantify(model, methods, tops, budget, seed)
    except analysis.Interrupted as interruption:
        found = view(model.name, interruption.comparisons, details)
        if printer.path:  # a file is written whole or not at all
            end_progress()
            write(found, "table", printer.digits, sys.stderr)
        else:
            printer.show(found)
        raise
    warn(message for top in comparisons for message in top.warnings)
    printer.show(view(model.name, comparisons, details))
    incomplete = [top for top in comparisons if not top.complete]
    if incomplete:
        row = next(row for row in incomplete[0].results if row.kind == "skipped")
        complain(f'no full answer for "{incomplete[0].name}": {row.method} was skipped: {row.notes[0]}.')
    return 3 if incomplete else 0
