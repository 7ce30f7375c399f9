from collections.abc import Sequence
from typing import Any

import click

from ftq.budget import Budget
from ftq.cli.options import Real, limited, prints_plots, reads_model, top_option
from ftq.cli.printer import Printer
from ftq.model.model import Model


@click.command()
@limited
@reads_model
@prints_plots
@top_option
@click.option("--over", metavar="NAME", help="Vary this parameter, or this event's probability, not time.")
@click.option("--from", "start", type=Real(), metavar="X", help="Where the range starts.  [time: 0]")
@click.option("--to", "stop", type=Real(), metavar="X", help="Where it ends.  [time: the mission time]")
@click.option(
    "--points",
    type=click.IntRange(2, 10**6),
    metavar="N",
    help="Points, besides those at steps.  [default: 101]",
)
@click.option("--log", is_flag=True, help="Space the points logarithmically.")
def curve(model: Model, budget: Budget, printer: Printer, tops: Sequence[str], **options: Any) -> int:
    """The top's probability over time or over a range.

    Over time, it also gives the peak, and the average (PFDavg) with its IEC 61508 low-demand SIL band.

    \b
    Examples:
      ftq curve pressure-trip.yaml -o trip.svg
      ftq curve cooling.yaml --over pump-a --from 1e-4 --to 0.1 --log
    """
    # Imported late, so that `ftq --help` does not load numpy.
    from ftq.analyses import curve as analysis
    from ftq.output.results.curve import view

    request = analysis.Request(**{key: value for key, value in options.items() if value is not None})
    results = analysis.curve(model, request, tops, budget)
    printer.show(view(model.name, results, request.log, every_row=options["points"] is not None))
    printer.remark((top.name, top.notes) for top in results)
    return 0 if all(top.complete for top in results) else 3
