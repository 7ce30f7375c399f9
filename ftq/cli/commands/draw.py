"""`ftq draw`: the fault tree as a picture."""

from ftq.analyses.tree_view.outline import outlines
from ftq.cli.commands.show import NO_PROBABILITIES, report_omissions
from ftq.cli.options import DEPTH, Context, model_command, printer_options, with_grace
from ftq.output.drawings.diagrams import dot, mermaid
from ftq.output.drawings.drawing import drawing


@model_command(DEPTH, NO_PROBABILITIES, printer=printer_options("svg", "dot", "mermaid"))
def draw(ctx: Context, depth: float | None, no_probabilities: bool) -> int:
    """Draw the tree as SVG, DOT or Mermaid.

    SVG has the standard fault-tree symbols, and needs no other program.

    \b
    Examples:
      ftq draw cooling.yaml -o cooling.svg
      ftq draw plant.xml --top FT3.TOP --depth 3 --format mermaid
    """
    trees = outlines(ctx.model, ctx.tops, depth, ctx.budget, probabilities=not no_probabilities)
    if ctx.printer.format == "svg":
        text = drawing(ctx.model.name, trees, ctx.printer.digits, with_grace(ctx.budget))
    elif ctx.printer.format == "dot":
        text = "\n".join([*dot(ctx.model.name, trees, ctx.printer.digits), ""])
    else:
        text = "\n".join([*mermaid(trees, ctx.printer.digits), ""])
    ctx.printer.write_utf8(text)
    return report_omissions(trees, ctx.printer)
