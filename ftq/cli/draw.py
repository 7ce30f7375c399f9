import os
from collections.abc import Sequence

import click

from ftq.analyses.outline import outlines
from ftq.budget import Budget
from ftq.cli.options import Printer, digits_option, limited, output_option, reads_model
from ftq.cli.show import conclude, tree_options
from ftq.errors import UsageError
from ftq.model.parts import Model
from ftq.output.diagrams import dot, mermaid
from ftq.output.drawing import drawing
from ftq.output.text import DEFAULT_DIGITS

ENDINGS = {".svg": "svg", ".dot": "dot", ".gv": "dot", ".mmd": "mermaid", ".mermaid": "mermaid"}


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
    printer = Printer(_format(output, format), output, digits or DEFAULT_DIGITS)
    trees = outlines(model, tops, depth, budget, probabilities=not no_probabilities)
    if printer.format == "svg":  # what has been found is drawn, even if finding it took all the time
        text = drawing(model.name, trees, printer.digits, budget.unhurried())
    elif printer.format == "dot":
        text = "\n".join([*dot(model.name, trees, printer.digits), ""])
    else:
        text = "\n".join([*mermaid(trees, printer.digits), ""])
    write_utf8(printer, text)
    return conclude(trees, in_sight=False)


def write_utf8(printer: Printer, text: str) -> None:
    with printer.open() as stream:
        if stream.encoding and stream.encoding.lower() != "utf-8":
            stream.reconfigure(encoding="utf-8")  # type: ignore[attr-defined]
        stream.write(text)


def _format(output: str | None, asked: str | None) -> str:
    if output is None or output == "-":
        return asked or "svg"
    by_ending = ENDINGS.get(os.path.splitext(output)[1].lower())
    if asked and by_ending and asked != by_ending:
        raise UsageError(f"--format {asked} does not match the ending of {output}.")
    if not (format := asked or by_ending) or not output:
        raise UsageError(f'cannot tell the format of "{output}". End it in .svg, .dot or .mmd.')
    return format
