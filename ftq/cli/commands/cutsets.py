from collections.abc import Sequence
from typing import Any

import click

from ftq.analyses import cutsets as analysis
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
from ftq.errors import UsageError
from ftq.model.model import Model
from ftq.output.results.cutsets import Listing, view

MOST_UNASKED = 1_000_000


@click.command()
@limited
@reads_model
@prints
@top_option
@click.option(
    "--kind",
    type=click.Choice(analysis.KINDS),
    default="auto",
    help="auto gives prime implicants for a non-coherent tree; minimal drops their negations.",
)
@click.option(
    "--engine", type=click.Choice(analysis.ENGINES), default="auto", help="auto takes pyeda for small trees."
)
@click.option("--max-order", type=click.IntRange(0), metavar="N", help="Only sets of at most N literals.")
@click.option("--cutoff", type=Real(0, 1), metavar="P", help="Only sets of probability P or more.")
@rows_option
@fold_option
def cutsets(
    model: Model, budget: Budget, printer: Printer, tops: Sequence[str], limit: float | None, **request: Any
) -> int:
    """List minimal cut sets or prime implicants.

    They are counted by order without being listed, and the most probable come first.

    \b
    Examples:
      ftq cutsets cooling.yaml
      ftq cutsets plant.xml --top FT3.TOP --cutoff 1e-9 -o sets.csv
    """
    results = analysis.cutsets(model, analysis.Request(**request), tops, budget)
    most = most_rows(limit, printer)
    if most is None and limit is None:
        for top in results:
            if top.count and top.count > MOST_UNASKED:
                raise UsageError(f'"{top.name}" has {top.count:,} sets. Give --limit N, or --limit all.')
        most = MOST_UNASKED  # which only a partial list can reach
    listings = [Listing(top, most, budget) for top in results]
    printer.show(view(model.name, listings))
    printer.remark((listing.top.name, listing.notes()) for listing in listings)
    return 0 if all(listing.complete for listing in listings) else 3
