from collections.abc import Sequence

import click

from ftq.analyses.outline import outlines
from ftq.budget import Budget
from ftq.cli.options import digits_option, format_of, limited, output_option, reads_model
from ftq.cli.printer import Printer
from ftq.cli.show import conclude, tree_options
from ftq.model.parts import Model
from ftq.output.drawings.diagrams import dot, mermaid
from ftq.output.drawings.drawing import drawing
from ftq.output.text import DEFAULT_DIGITS

ENDINGS = {".svg": "svg", ".dot": "dot", ".gv": "dot", ".mmd": "mermaid", ".mermaid": "mermaid"}
_GRACE = 5.0  # seconds to draw what has been found, even if finding it took all the time


@click.command()
@limited
@reads_model
@click.option(
    "--format",
    type=click.Choice(["svg", "dot", "mermaid"], case_sensitive=False),
    help="[default: by the ending of -o, else svg]",
)
@output_option
@digits_option
@tree_options
def draw(
    model: Model,
    budget: Budget,
    format: str | None,
    output: str | None,
    digits: int | None,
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
    format = (format or "svg") if output is None or output == "-" else format_of(output, format, ENDINGS)
    printer = Printer(format, output, digits or DEFAULT_DIGITS)
    trees = outlines(model, tops, depth, budget, probabilities=not no_probabilities)
    if printer.format == "svg":
        text = drawing(
            model.name, trees, printer.digits, budget.unhurried().within(budget.seconds_left + _GRACE)
        )
    elif printer.format == "dot":
        text = "\n".join([*dot(model.name, trees, printer.digits), ""])
    else:
        text = "\n".join([*mermaid(trees, printer.digits), ""])
    printer.write_utf8(text)
    return conclude(trees, in_sight=False)
