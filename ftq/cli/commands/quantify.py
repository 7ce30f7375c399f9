"""`ftq quantify`: the top event's probability by each method, beside the exact value."""

import sys
from collections.abc import Sequence

from ftq.analyses import quantify as analysis
from ftq.cli.declaration import Option
from ftq.cli.messages import complain, end_progress, warn
from ftq.cli.options import METHOD, SEED, Context, model_command, warn_of_unused_seed
from ftq.output.results.quantify import view
from ftq.output.writers import write


@model_command(
    METHOD, SEED, Option("--details", help="Show the evidence behind each number. JSON and CSV always do.")
)
def quantify(ctx: Context, methods: Sequence[str], seed: int | None, details: bool) -> int:
    """Compare methods with the exact value.

    FILE... is one model, perhaps split over files; - is standard input.

    \b
    Examples:
      ftq quantify cooling.yaml
      ftq quantify logic.xml data.xml -m exact --format json
    """
    warn_of_unused_seed(seed, methods)
    try:
        comparisons = analysis.quantify(ctx.model, methods, ctx.tops, ctx.budget, seed)
    except analysis.Interrupted as interruption:
        found = view(ctx.model.name, interruption.comparisons, details)
        if ctx.printer.path:  # a file is written whole or not at all
            end_progress()
            write(found, "table", ctx.printer.digits, sys.stderr)
        else:
            ctx.printer.show(found)
        raise
    warn(message for top in comparisons for message in top.warnings)
    ctx.printer.show(view(ctx.model.name, comparisons, details))
    incomplete = [top for top in comparisons if not top.complete]
    if incomplete:
        row = next(row for row in incomplete[0].results if row.kind == "skipped")
        complain(f'no full answer for "{incomplete[0].name}": {row.method} was skipped: {row.notes[0]}.')
    return 3 if incomplete else 0
