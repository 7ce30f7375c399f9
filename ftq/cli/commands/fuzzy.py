"""`ftq fuzzy`: the top event's fuzzy probability, as alpha-cuts."""

from collections.abc import Sequence

from ftq.cli.declaration import Option
from ftq.cli.messages import complain
from ftq.cli.options import PLOT_PRINTER, Context, model_command
from ftq.cli.values import Number


@model_command(
    Option(
        "--rule",
        "RULE",
        "constrained (the default), probabilistic, zadeh, lukasiewicz, norms (those four), soft, "
        "or owa:WEIGHTS. Repeatable.",
        name="rules",
        repeated=tuple,
    ),
    Option(
        "--levels", "N", "List the cuts at alpha = 0, 1/N, ..., 1.  [default: 4]", Number(int, 1, 1000), 4
    ),
    printer=PLOT_PRINTER,
)
def fuzzy(ctx: Context, rules: Sequence[str], levels: int) -> int:
    """Propagate fuzzy probabilities to the top.

    Each alpha-cut of the constrained rule is the exact range of the top's probability. The other rules
    work gate by gate, and give no bounds.

    \b
    Examples:
      ftq fuzzy hoist.yaml
      ftq fuzzy hoist.yaml --rule norms -o membership.svg
    """
    from ftq.analyses.imprecise import fuzzy as analysis  # late, so that `ftq --help` does not load numpy
    from ftq.output.results.fuzzy import view

    found = analysis.fuzzy(ctx.model, rules, levels, ctx.tops, ctx.budget)
    ctx.printer.show(view(ctx.model.name, found, levels))
    for top in found:
        for row in top.results:
            if row.kind == "skipped":
                complain(f'no full answer for "{top.name}": {row.rule} was skipped: {row.notes[0]}.')
                return 3
    return 0
