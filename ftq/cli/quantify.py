from collections.abc import Sequence

import click

from ftq.analyses import quantify as analysis
from ftq.budget import Budget
from ftq.cli.messages import complain, warn
from ftq.cli.options import Printer, limited, method_option, prints, reads_model, seed_option, top_option
from ftq.model.parts import Model
from ftq.output.quantify import view
from ftq.quantifiers.registry import may_use_seed


@click.command()
@limited
@reads_model
@prints
@method_option
@top_option
@seed_option
@click.option("--details", is_flag=True, help="Show the evidence behind each number. JSON and CSV always do.")
def quantify(
    model: Model,
    budget: Budget,
    printer: Printer,
    methods: Sequence[str],
    tops: Sequence[str],
    seed: int | None,
    details: bool,
) -> int:
    """Compare methods with the exact value.

    FILE... is one model, perhaps split over files; - is standard input.

    \b
    Examples:
      ftq quantify cooling.yaml
      ftq quantify logic.xml data.xml -m exact --format json
    """
    if seed is not None and not may_use_seed(methods):
        complain("warning: --seed has no effect, since none of these methods samples. -m monte-carlo does.")
    try:
        comparisons = analysis.quantify(model, methods, tops, budget, seed)
    except analysis.Interrupted as interruption:
        if not printer.path:  # a file is written whole or not at all
            printer.show(view(model.name, interruption.comparisons, details))
        raise
    warn(message for top in comparisons for message in top.warnings)
    printer.show(view(model.name, comparisons, details))
    incomplete = [top for top in comparisons if not top.complete]
    if incomplete:
        row = next(row for row in incomplete[0].results if row.kind == "skipped")
        complain(f'no full answer for "{incomplete[0].name}": {row.method} was skipped: {row.notes[0]}.')
    return 3 if incomplete else 0
