"""`ftq importance`: the importance measures of each basic event."""

from ftq.analyses.importance import factors as analysis
from ftq.cli.declaration import Option, choice
from ftq.cli.options import FOLD_CERTAIN, ROW_LIMIT, Context, max_rows, model_command
from ftq.cli.values import Number
from ftq.output.results.importance import view


@model_command(
    choice(
        "--sort",
        [measure.replace("_", "-") for measure in analysis.MEASURES],
        "The measure that ranks the events.  [default: criticality]",
        "criticality",
    ),
    ROW_LIMIT,
    FOLD_CERTAIN,
    Option(
        "--effort",
        "FACTOR",
        "Allow Fussell-Vesely this many times the usual work; 0 leaves it out.",
        Number(float, 0),
        1.0,
    ),
)
def importance(ctx: Context, sort: str, limit: float | None, fold_certain: bool, effort: float) -> int:
    """Rank events by how much they matter.

    Gives Birnbaum, criticality, Fussell-Vesely, diagnostic, risk achievement worth (RAW) and risk reduction
    worth (RRW), all exact.

    \b
    Examples:
      ftq importance cooling.yaml
      ftq importance plant.xml --top FT3.TOP --sort raw -o ranking.csv
    """
    request = analysis.Request(fold_certain, sort.replace("-", "_"), effort)
    results = analysis.importance(ctx.model, request, ctx.tops, ctx.budget)
    ctx.printer.show(view(ctx.model.name, results, request.sort, max_rows(limit, ctx.printer)))
    ctx.printer.print_notes((top.name, top.notes) for top in results)
    return 0 if all(top.complete for top in results) else 3
