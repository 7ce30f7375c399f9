from collections.abc import Sequence
from typing import Any

import click

from ftq.analyses import cutsets as analysis
from ftq.budget import Budget
from ftq.cli.messages import complain
from ftq.cli.options import Printer, Real, limited, prints, reads_model, top_option
from ftq.errors import UsageError
from ftq.model.parts import Model
from ftq.output.cutsets import Listing, view

TABLE_ROWS = 20
MOST_UNASKED = 1_000_000


def _limit(ctx: click.Context, param: click.Parameter, text: str | None) -> str | None:
    if text is None or text == "all" or (text.isascii() and text.isdigit() and len(text) < 19):
        return text
    raise click.BadParameter(f'"{text}" is neither a count nor "all".')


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
@click.option(
    "--limit",
    callback=_limit,
    metavar="N|all",
    help=f"List the first N; 0 only counts.  [default: {TABLE_ROWS} in a table, else all]",
)
@click.option("--fold-certain", is_flag=True, help="Treat events of probability 0 or 1 as constants.")
def cutsets(
    model: Model, budget: Budget, printer: Printer, tops: Sequence[str], limit: str | None, **request: Any
) -> int:
    """List minimal cut sets or prime implicants.

    They are counted by order without being listed, and the most probable come first.

    \b
    Examples:
      ftq cutsets cooling.yaml
      ftq cutsets plant.xml --top FT3.TOP --cutoff 1e-9 -o sets.csv
    """
    results = analysis.cutsets(model, analysis.Request(**request), tops, budget)
    most = None if limit in (None, "all") else int(str(limit))
    if limit is None and printer.format == "table":
        most = TABLE_ROWS
    elif limit is None:
        for top in results:
            if top.count and top.count > MOST_UNASKED:
                raise UsageError(f'"{top.name}" has {top.count:,} sets. Give --limit N, or --limit all.')
        most = MOST_UNASKED  # which only a partial list can reach
    listings = [Listing(top, most, budget) for top in results]
    printer.show(view(model.name, listings))
    if printer.path or printer.format in ("json", "csv"):  # elsewhere the notes are in sight already
        for listing in listings:
            for note in listing.notes():
                complain(f"{listing.top.name}: {note}")
    return 0 if all(listing.complete for listing in listings) else 3
