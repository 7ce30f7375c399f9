"""`ftq curve`: the top event's probability or frequency as a function of time or of one parameter."""

from typing import Any

from ftq.cli.declaration import Option
from ftq.cli.messages import warn
from ftq.cli.options import PLOT_PRINTER, Context, model_command
from ftq.cli.values import Number


@model_command(
    Option("--over", "NAME", "Vary this parameter, or this event's probability, not time."),
    Option("--from", "X", "Where the range starts.  [time: 0]", Number(float), name="start"),
    Option("--to", "X", "Where it ends.  [time: the mission time]", Number(float), name="stop"),
    Option("--points", "N", "Points, besides those at steps.  [default: 101]", Number(int, 2, 10**6)),
    Option("--log", help="Space the points logarithmically."),
    printer=PLOT_PRINTER,
    measured=True,
)
def curve(ctx: Context, **options: Any) -> int:
    """The top over time, or its measure over a range.

    Over time, it also gives the peak, and the average (PFDavg or PFH) with its IEC 61508 SIL band.

    \b
    Examples:
      ftq curve pressure-trip.yaml -o trip.svg
      ftq curve cooling.yaml --over pump-a --from 1e-4 --to 0.1 --log
    """
    # Imported late, so that `ftq --help` does not load numpy.
    from ftq.analyses.parametric import curve as analysis
    from ftq.output.results.curve import view

    given = {key: value for key, value in options.items() if value is not None}
    request = analysis.Request(**given, choice=ctx.choice)
    results = analysis.curve(ctx.model, request, ctx.tops, ctx.budget)
    warn(dict.fromkeys(message for top in results for message in top.warnings))
    ctx.printer.show(view(ctx.model.name, results, request.log, every_row=options["points"] is not None))
    ctx.printer.print_notes((top.name, top.notes) for top in results)
    return 0 if all(top.complete for top in results) else 3
