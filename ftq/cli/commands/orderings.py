from collections.abc import Sequence

import click

from ftq.budget import Budget
from ftq.cli.messages import complain, warn
from ftq.cli.options import limited, prints, reads_model, top_option
from ftq.cli.printer import Printer
from ftq.model.model import Model


@click.command()
@limited
@reads_model
@prints
@top_option
@click.option(
    "--level",
    type=click.IntRange(1, 10**9),
    default=2,
    metavar="M",
    help="How many earlier products each row may use.  [default: 2]",
)
def orderings(model: Model, budget: Budget, printer: Printer, tops: Sequence[str], level: int) -> int:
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

    results = analysis.orderings(model, level, tops, budget)
    warn(message for top in results for message in top.warnings)
    printer.show(view(model.name, results))
    for top in results:
        if top.shortfall:
            complain(f'no full answer for "{top.name}": {top.shortfall}.')
    return 3 if any(top.shortfall for top in results) else 0
