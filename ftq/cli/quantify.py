from collections.abc import Sequence

import click

from ftq.analyses import quantify as analysis
from ftq.budget import Budget
from ftq.cli.messages import complain
from ftq.cli.options import Printer, limited, method_option, prints, reads_model, top_option
from ftq.model.parts import Model
from ftq.output.quantify import view


@click.command()
@limited
@reads_model
@prints
@method_option
@top_option
@click.option("--details", is_flag=True, help="Show the evidence behind each number. JSON and CSV always do.")
def quantify(
    model: Model, budget: Budget, printer: Printer, methods: Sequence[str], tops: Sequence[str], details: bool
) -> int:
    """Compare methods with the exact value.

    FILE... is one model, perhaps split over files; - is standard input.

    \b
    Examples:
      ftq quantify cooling.yaml
      ftq quantify logic.xml data.xml -m exact --format json
    """
    try:
        comparisons = analysis.quantify(model, methods, tops, budget)
    except analysis.Interrupted as interruption:
        if not printer.path:  # a file is written whole or not at all
            printer.show(view(model.name, interruption.comparisons, details))
        raise
    printer.show(view(model.name, comparisons, details))
    incomplete = [top for top in comparisons if not top.complete]
    if incomplete:
        row = next(row for row in incomplete[0].results if row.kind == "skipped")
        complain(f'no full answer for "{incomplete[0].name}": {row.method} was skipped: {row.notes[0]}.')
    return 3 if incomplete else 0
