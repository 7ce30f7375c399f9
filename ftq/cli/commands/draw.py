from collections.abc import Sequence

import click

from ftq.analyses.outline import outlines
from ftq.budget import Budget
from ftq.cli.commands.show import conclude, tree_options
from ftq.cli.options import limited, prints_as, reads_model, with_grace
from ftq.cli.printer import Printer
from ftq.model.model import Model
from ftq.output.drawings.diagrams import dot, mermaid
from ftq.output.drawings.drawing import drawing


@click.command()
@limited
@reads_model
@prints_as("svg", "dot", "mermaid")
@tree_options
def draw(
    model: Model,
    budget: Budget,
    printer: Printer,
    tops: Sequence[str],
    depth: float | None,
    no_probabilities: bool,
) -> int:
    """Draw the tree as SVG, DOT or Mermaid.

    SVG has the standard fault-tree symbols, and needs no other program.

    \b
    Examples:
      ftq draw cooling.yaml -o cooling.svg
      ftq draw plant.xml --top FT3.TOP --depth 3 --format mermaid
    """
    trees = outlines(model, tops, depth, budget, probabilities=not no_probabilities)
    if printer.format == "svg":
        text = drawing(model.name, trees, printer.digits, with_grace(budget))
    elif printer.format == "dot":
        text = "\n".join([*dot(model.name, trees, printer.digits), ""])
    else:
        text = "\n".join([*mermaid(trees, printer.digits), ""])
    printer.write_utf8(text)
    return conclude(trees, printer)
