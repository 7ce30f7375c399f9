"""`ftq draw`: event trees and fault trees as a picture."""

from ftq.analyses.tree_view.selection import Request, trees_of
from ftq.cli.commands.show import TREE_OPTIONS, report_omissions
from ftq.cli.options import Context, model_command, printer_options, with_grace
from ftq.output.drawings.diagrams import dot, mermaid
from ftq.output.drawings.document import drawing


@model_command(TREE_OPTIONS, printer=printer_options("svg", "dot", "mermaid"), measured=True)
def draw(ctx: Context, request: Request) -> int:
    """Draw the trees as SVG, DOT or Mermaid.

    SVG has the standard symbols, is split into sheets that fit a page, and needs no other program.

    \b
    Examples:
      ftq draw cooling.yaml -o cooling.svg
      ftq draw plant.xml --top FT3.TOP --depth 3 --format mermaid
    """
    trees = trees_of(ctx.model, ctx.tops, request, ctx.budget)
    if ctx.printer.format == "svg":
        text = drawing(ctx.model.name, trees, ctx.printer.digits, with_grace(ctx.budget))
    elif ctx.printer.format == "dot":
        text = "\n".join([*dot(ctx.model.name, trees, ctx.printer.digits), ""])
    else:
        text = "\n".join([*mermaid(trees, ctx.printer.digits), ""])
    ctx.printer.write_utf8(text)
    return report_omissions(trees, ctx.printer)
