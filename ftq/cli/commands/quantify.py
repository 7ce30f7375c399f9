from collections.abc import Sequence

import click

from ftq.budget import Budget
from ftq.cli.compare import compare
from ftq.cli.options import (
    limited,
    method_option,
    prints,
    reads_model,
    seed_option,
    top_option,
    warn_of_unused_seed,
)
from ftq.cli.printer import Printer
from ftq.model.model import Model


@click.command()
@limited
@reads_model
@prints
@method_option
@top_option
@seed_option
@click.option("--details", is_flag=True, help="Show the evidence behind each number. JSON and CSV always do.")
def quantify(
    model: Model,
    budget: Budget,
    printer: Printer,
    methods: Sequence[str],
    tops: Sequence[str],
    seed: int | None,
    details: bool,
) -> int:
    """Compare methods with the exact value.

    FILE... is one model, perhaps split over files; - is standard input.

    \b
    Examples:
      ftq quantify cooling.yaml
      ftq quantify logic.xml data.xml -m exact --format json
    """
    warn_of_unused_seed(seed, methods)
    return compare(model, budget, printer, methods, tops, seed, details)
