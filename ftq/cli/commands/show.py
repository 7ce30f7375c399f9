from collections.abc import Sequence

import click

from ftq.analyses.outline import Outline, outlines
from ftq.budget import Budget
from ftq.cli.messages import complain
from ftq.cli.options import count_or_all, limited, prints, reads_model, stack, top_option
from ftq.cli.printer import Printer
from ftq.model.model import Model
from ftq.output import captions
from ftq.output.results.show import view

depth_option = click.option(
    "--depth",
    callback=count_or_all,
    metavar="N|all",
    help="Levels below the top.  [default: all, unless the tree is large]",
)
tree_options = stack(
    top_option,
    depth_option,
    click.option("--no-probabilities", is_flag=True, help="Only the logic. Nothing is solved."),
)


def conclude(trees: Sequence[Outline], printer: Printer) -> int:
    """Say what was left out unasked, unless that is on the screen already, and give the exit code."""
    shortened = [tree for tree in trees if tree.automatic]
    if shortened and not printer.in_sight:
        others = f" (and {len(shortened) - 1} more)" * (len(shortened) > 1)
        complain(f"note: {shortened[0].top.name}{others}: {captions.shortening(shortened[0])}")
    for tree in trees:
        for node in tree.nodes:
            if node.value and node.value.kind == "limit":
                complain(f'no probability for some gates of "{tree.top.name}": {node.value.reason}.')
                return 3
    return 0


@click.command()
@limited
@reads_model
@prints
@tree_options
def show(
    model: Model,
    budget: Budget,
    printer: Printer,
    tops: Sequence[str],
    depth: float | None,
    no_probabilities: bool,
) -> int:
    """Print the tree, with each gate's exact probability.

    A gate that is used more than once is developed once, and marked with a number such as #1.

    \b
    Examples:
      ftq show cooling.yaml
      ftq show plant.xml --top FT3.TOP --depth 2
    """
    trees = outlines(model, tops, depth, budget, probabilities=not no_probabilities)
    printer.show(view(model.name, trees))
    return conclude(trees, printer)
