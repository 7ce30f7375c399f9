from collections.abc import Sequence

import click

from ftq.budget import Budget
from ftq.cli.messages import complain
from ftq.cli.options import limited, prints_plots, reads_model, top_option
from ftq.cli.printer import Printer
from ftq.model.model import Model


@click.command()
@limited
@reads_model
@prints_plots
@top_option
@click.option(
    "--rule",
    "rules",
    multiple=True,
    metavar="RULE",
    help="constrained (the default), probabilistic, zadeh, lukasiewicz, norms (those four), soft, "
    "or owa:WEIGHTS. Repeatable.",
)
@click.option(
    "--levels",
    type=click.IntRange(1, 1000),
    default=4,
    show_default=True,
    metavar="N",
    help="List the cuts at alpha = 0, 1/N, ..., 1.",
)
def fuzzy(
    model: Model, budget: Budget, printer: Printer, tops: Sequence[str], rules: Sequence[str], levels: int
) -> int:
    """Propagate fuzzy probabilities to the top.

    Each alpha-cut of the constrained rule is the exact range of the top's probability. The other rules
    work gate by gate, and give no bounds.

    \b
    Examples:
      ftq fuzzy hoist.yaml
      ftq fuzzy hoist.yaml --rule norms -o membership.svg
    """
    from ftq.analyses import fuzzy as analysis  # late, so that `ftq --help` does not load numpy
    from ftq.output.results.fuzzy import view

    found = analysis.fuzzy(model, rules, levels, tops, budget)
    printer.show(view(model.name, found, levels))
    for top in found:
        for row in top.results:
            if row.kind == "skipped":
                complain(f'no full answer for "{top.name}": {row.rule} was skipped: {row.notes[0]}.')
                return 3
    return 0
