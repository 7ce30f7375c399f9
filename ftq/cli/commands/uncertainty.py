from collections.abc import Sequence
from typing import Any

import click

from ftq.budget import Budget
from ftq.cli.options import Count, limited, prints_plots, reads_model, seed_option, top_option
from ftq.cli.printer import Printer
from ftq.model.model import Model


@click.command()
@limited
@reads_model
@prints_plots
@top_option
@click.option("--samples", type=Count(1, 10**12), default=10_000, metavar="N", help="[default: 10,000]")
@seed_option
@click.option(
    "--sampling",
    type=click.Choice(["monte-carlo", "latin-hypercube"]),
    default="monte-carlo",
    show_default=True,
)
def uncertainty(
    model: Model, budget: Budget, printer: Printer, tops: Sequence[str], seed: int | None, **options: Any
) -> int:
    """Propagate distributions to the top.

    Each sample draws every distribution once, and takes the top's exact probability.

    \b
    Examples:
      ftq uncertainty pressure-trip.yaml
      ftq uncertainty plant.xml --sampling latin-hypercube -o top.svg
    """
    # Imported late, so that `ftq --help` does not load numpy.
    from ftq.analyses import uncertainty as analysis
    from ftq.output.results.uncertainty import view

    request = analysis.Request(seed=seed or 0, **options)
    results = analysis.uncertainty(model, request, tops, budget)
    printer.show(view(model.name, results, request))
    printer.remark((top.name, top.notes) for top in results)
    return 0 if all(top.complete for top in results) else 3
