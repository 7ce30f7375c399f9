"""`ftq show`: the fault tree as indented text. `ftq draw` shares its options and its closing messages."""

from collections.abc import Sequence

from ftq.analyses.tree_view.outline import Outline, outlines
from ftq.cli.declaration import Option
from ftq.cli.messages import complain
from ftq.cli.options import DEPTH, Context, model_command
from ftq.cli.printer import Printer
from ftq.output import captions
from ftq.output.results.show import view

NO_PROBABILITIES = Option("--no-probabilities", help="Only the logic. Nothing is solved.")


def report_omissions(trees: Sequence[Outline], printer: Printer) -> int:
    """Say what was left out unasked, unless that is on the screen already, and give the exit code."""
    shortened = [tree for tree in trees if tree.automatic]
    if shortened and not printer.human_readable:
        others = f" (and {len(shortened) - 1} more)" * (len(shortened) > 1)
        complain(f"note: {shortened[0].top.name}{others}: {captions.shortening(shortened[0])}")
    for tree in trees:
        for node in tree.nodes:
            if node.value and node.value.kind == "limit":
                complain(f'no probability for some gates of "{tree.top.name}": {node.value.reason}.')
                return 3
    return 0


@model_command(DEPTH, NO_PROBABILITIES)
def show(ctx: Context, depth: float | None, no_probabilities: bool) -> int:
    """Print the tree, with each gate's exact probability.

    A gate that is used more than once is developed once, and marked with a number such as #1.

    \b
    Examples:
      ftq show cooling.yaml
      ftq show plant.xml --top FT3.TOP --depth 2
    """
    trees = outlines(ctx.model, ctx.tops, depth, ctx.budget, probabilities=not no_probabilities)
    ctx.printer.show(view(ctx.model.name, trees))
    return report_omissions(trees, ctx.printer)
