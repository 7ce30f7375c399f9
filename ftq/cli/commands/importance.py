from collections.abc import Sequence

import click

from ftq.analyses.importance import factors as analysis
from ftq.budget import Budget
from ftq.cli.options import (
    Real,
    fold_option,
    limited,
    most_rows,
    prints,
    reads_model,
    rows_option,
    top_option,
)
from ftq.cli.printer import Printer
from ftq.model.model import Model
from ftq.output.results.importance import view


@click.command()
@limited
@reads_model
@prints
@top_option
@click.option(
    "--sort",
    type=click.Choice([measure.replace("_", "-") for measure in analysis.MEASURES]),
    default="criticality",
    help="The measure that ranks the events.  [default: criticality]",
)
@rows_option
@fold_option
@click.option(
    "--effort",
    type=Real(0),
    default=1.0,
    metavar="FACTOR",
    help="Allow Fussell-Vesely this many times the usual work; 0 leaves it out.",
)
def importance(
    model: Model,
    budget: Budget,
    printer: Printer,
    tops: Sequence[str],
    sort: str,
    limit: float | None,
    fold_certain: bool,
    effort: float,
) -> int:
    """Rank events by how much they matter.

    Gives Birnbaum, criticality, Fussell-Vesely, diagnostic, risk achievement worth (RAW) and risk reduction
    worth (RRW), all exact.

    \b
    Examples:
      ftq importance cooling.yaml
      ftq importance plant.xml --top FT3.TOP --sort raw -o ranking.csv
    """
    request = analysis.Request(fold_certain, sort.replace("-", "_"), effort)
    results = analysis.importance(model, request, tops, budget)
    printer.show(view(model.name, results, request.sort, most_rows(limit, printer)))
    printer.remark((top.name, top.notes) for top in results)
    return 0 if all(top.complete for top in results) else 3
