"""`ftq show`: event trees and fault trees as indented text. `ftq draw` shares its options and messages."""

from typing import Any

from ftq.analyses.tree_view.selection import Request, Trees, trees_of
from ftq.cli.declaration import Option, OptionGroup
from ftq.cli.messages import complain
from ftq.cli.options import DEPTH, Context, model_command
from ftq.cli.printer import Printer
from ftq.output import captions
from ftq.output.results.show import view


def _make_request(
    depth: float | None, no_probabilities: bool, common_causes: bool, **others: Any
) -> dict[str, Any]:
    return {
        **others,
        "request": Request(depth, not no_probabilities, common_causes, choice=others["ctx"].choice),
    }


COMMON_CAUSES = Option(
    "--common-causes", help="Show each member of a common-cause group as the OR of its causes."
)
TREE_OPTIONS = OptionGroup(
    [DEPTH, Option("--no-probabilities", help="Only the logic. Nothing is solved."), COMMON_CAUSES],
    _make_request,
)


def report_omissions(trees: Trees, printer: Printer) -> int:
    """Say what was left out unasked, unless that is on the screen already, and give the exit code."""
    if not printer.human_readable:
        if shortened := [tree for tree in trees.fault_trees if tree.automatic]:
            others = f" (and {len(shortened) - 1} more)" * (len(shortened) > 1)
            complain(f"note: {shortened[0].top.name}{others}: {captions.shortening(shortened[0])}")
        for paths in trees.event_trees:
            if paths.automatic:
                complain(f"note: {paths.name}: {captions.event_tree_notes(paths)[0]}")
    named = [(tree.name, tree.values) for tree in trees.event_trees]
    for name, values in [*named, *((tree.top.name, tree.values) for tree in trees.fault_trees)]:
        if limited := next((value for value in values if value.kind == "limit"), None):
            complain(f'no probability for some gates of "{name}": {limited.reason}.')
            return 3
    if holed := next((tree for tree in trees.fault_trees if tree.has_hole), None):
        complain(
            f'the frequency of "{holed.top.name}" is not the whole answer: see the warning under its tree.'
        )
        return 3
    return 0


@model_command(TREE_OPTIONS, measured=True)
def show(ctx: Context, request: Request) -> int:
    """Print the trees, with each gate's exact probability.

    A gate that is used more than once is developed once, and marked with a number such as #1. An event tree
    has each branch's probability, and each sequence's frequency and end state.

    \b
    Examples:
      ftq show cooling.yaml
      ftq show plant.xml --top FT3.TOP --depth 2
    """
    if not ctx.printer.human_readable:  # a program gets every node
        request = request._replace(common_causes=True, sequences=True)
    trees = trees_of(ctx.model, ctx.tops, request, ctx.budget)
    ctx.printer.show(view(ctx.model.name, trees))
    return report_omissions(trees, ctx.printer)
