"""`ftq cutsets`: counts and lists minimal cut sets or prime implicants."""

from typing import Any

from ftq.analyses import cutsets as analysis
from ftq.cli.declaration import Option, choice
from ftq.cli.messages import warn
from ftq.cli.options import FOLD_CERTAIN, ROW_LIMIT, Context, max_rows, model_command
from ftq.cli.values import Number
from ftq.errors import UsageError
from ftq.limits.cli import MAX_CUT_SETS_BY_DEFAULT
from ftq.output.results.cutsets import Listing, view


@model_command(
    choice(
        "--kind",
        analysis.KINDS,
        "auto gives prime implicants for a non-coherent tree; minimal drops their negations.",
        "auto",
    ),
    choice("--engine", analysis.ENGINES, "auto takes pyeda for small trees.", "auto"),
    Option("--max-order", "N", "Only sets of at most N literals.", Number(int, 0)),
    Option("--cutoff", "P", "Only sets of probability P or more, or of that frequency.", Number(float, 0)),
    ROW_LIMIT,
    FOLD_CERTAIN,
    measured=True,
)
def cutsets(ctx: Context, limit: float | None, **request: Any) -> int:
    """List minimal cut sets or prime implicants.

    They are counted by order without being listed, and the most probable come first. The sets of a top with
    initiators come by frequency, with the min-cut upper bound beside the exact value.

    \b
    Examples:
      ftq cutsets cooling.yaml
      ftq cutsets plant.xml --top FT3.TOP --cutoff 1e-9 -o sets.csv
      ftq cutsets plant.yaml --top core-damage --cutoff 1e-12
    """
    results = analysis.cutsets(
        ctx.model, analysis.Request(**request, choice=ctx.choice, success_factors=True), ctx.tops, ctx.budget
    )
    rows = max_rows(limit, ctx.printer)
    if rows is None and limit is None:
        for top in results:
            if top.count and top.count > MAX_CUT_SETS_BY_DEFAULT:
                raise UsageError(f'"{top.name}" has {top.count:,} sets. Give --limit N, or --limit all.')
        rows = MAX_CUT_SETS_BY_DEFAULT  # which only a partial list can reach
    warn(dict.fromkeys(warning for top in results for warning in top.warnings))
    listings = [Listing(top, rows, ctx.budget) for top in results]
    ctx.printer.show(view(ctx.model.name, listings))
    ctx.printer.print_notes((listing.top.name, listing.notes()) for listing in listings)
    return 0 if all(listing.complete and not listing.top.has_holes for listing in listings) else 3
