"""`ftq quantify`: the top event's probability or frequency by each method, beside the exact value."""

from collections.abc import Sequence

from ftq.analyses import quantify as analysis
from ftq.cli.declaration import Option
from ftq.cli.messages import complain, warn
from ftq.cli.options import (
    BY_MODULES,
    METHOD,
    PLOT_PRINTER,
    SEED,
    Context,
    model_command,
    warn_of_unused_seed,
)
from ftq.output.results.quantify import view


@model_command(
    METHOD,
    BY_MODULES,
    SEED,
    Option("--details", help="Show the evidence behind each number. JSON and CSV always do."),
    measured=True,
    printer=PLOT_PRINTER,
)
def quantify(ctx: Context, methods: Sequence[str], by_modules: bool, seed: int | None, details: bool) -> int:
    """Compare methods with the exact value.

    FILE... is one model, perhaps split over files; - is standard input.

    \b
    Examples:
      ftq quantify cooling.yaml
      ftq quantify trip.yaml --measure average
      ftq quantify plant.xml --by-modules -o methods.svg
      ftq quantify logic.xml data.xml -m exact --format json
    """
    warn_of_unused_seed(seed, methods)
    try:
        comparisons = analysis.quantify(
            ctx.model, methods, ctx.tops, ctx.budget, seed, ctx.choice, by_modules=by_modules
        )
    except analysis.Interrupted as interruption:
        found = view(ctx.model.name, interruption.comparisons, details, ctx.printer.digits)
        if ctx.printer.path:  # a file is written whole or not at all
            ctx.printer.show_aside(found)
        else:
            ctx.printer.show(found)
        raise
    warn(dict.fromkeys(message for top in comparisons for message in top.warnings))
    ctx.printer.show(view(ctx.model.name, comparisons, details, ctx.printer.digits))
    incomplete = [top for top in comparisons if not top.complete]
    if incomplete:
        complain(f'no full answer for "{incomplete[0].name}": {incomplete[0].shortfall}.')
    return 3 if incomplete else 0
