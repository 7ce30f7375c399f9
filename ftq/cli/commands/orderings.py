"""`ftq orderings`: how the level-m bound varies with the order of the cut sets."""

from ftq.cli.declaration import Option
from ftq.cli.messages import complain, warn
from ftq.cli.options import Context, model_command
from ftq.cli.values import Number


@model_command(
    Option(
        "--level", "M", "How many earlier products each row may use.  [default: 2]", Number(int, 1, 10**9), 2
    )
)
def orderings(ctx: Context, level: int) -> int:
    """Compare orderings of the level-m bound.

    The bound depends on the order of the cut sets, or of a matrix's rows. Up to 10 of them, every
    ordering is tried. Beyond that it is a search.

    \b
    Examples:
      ftq orderings truss-7.yaml --level 3
      ftq orderings cooling.yaml --format json
    """
    # Imported late, so that `ftq --help` does not load numpy.
    from ftq.analyses import orderings as analysis
    from ftq.output.results.orderings import view

    results = analysis.orderings(ctx.model, level, ctx.tops, ctx.budget)
    warn(message for top in results for message in top.warnings)
    ctx.printer.show(view(ctx.model.name, results))
    for top in results:
        if top.shortfall:
            complain(f'no full answer for "{top.name}": {top.shortfall}.')
    return 3 if any(top.shortfall for top in results) else 0
