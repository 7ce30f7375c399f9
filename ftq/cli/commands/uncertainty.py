"""`ftq uncertainty`: the distribution of the top event's measure, by sampling those of its inputs."""

from typing import Any

from ftq.cli.declaration import Option, choice
from ftq.cli.messages import warn
from ftq.cli.options import PLOT_PRINTER, SEED, Context, model_command
from ftq.cli.values import Number, large_int


@model_command(
    Option("--samples", "N", "[default: 10,000]", Number(large_int, 1, 10**12), 10_000),
    SEED,
    choice("--sampling", ["monte-carlo", "latin-hypercube"], "[default: monte-carlo]", "monte-carlo"),
    printer=PLOT_PRINTER,
    measured=True,
)
def uncertainty(ctx: Context, seed: int | None, **options: Any) -> int:
    """Propagate distributions to the top.

    Each sample draws every distribution once, and takes the top's exact value.

    \b
    Examples:
      ftq uncertainty pressure-trip.yaml
      ftq uncertainty plant.xml --sampling latin-hypercube -o top.svg
    """
    # Imported late, so that `ftq --help` does not load numpy.
    from ftq.analyses.parametric import uncertainty as analysis
    from ftq.output.results.uncertainty import view

    request = analysis.Request(seed=seed or 0, choice=ctx.choice, **options)
    results = analysis.uncertainty(ctx.model, request, ctx.tops, ctx.budget)
    warn(dict.fromkeys(message for top in results for message in top.warnings))
    ctx.printer.show(view(ctx.model.name, results, request))
    ctx.printer.print_notes((top.name, top.notes) for top in results)
    return 0 if all(top.complete for top in results) else 3
