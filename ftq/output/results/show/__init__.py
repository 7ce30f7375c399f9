"""The output of `ftq show`: each `event_tree`, then each `fault_tree`. `tree_lines` indents both."""

from itertools import chain

from ftq.analyses.tree_view.selection import Trees
from ftq.output.results.show import event_tree, fault_tree
from ftq.output.view import View, envelope


def view(model: str, trees: Trees) -> View:
    event_trees, fault_trees = trees
    return View(
        lambda: {
            **envelope(model, map(fault_tree.document, fault_trees)),
            "event_trees": [event_tree.document(tree) for tree in event_trees],
        },
        lambda: fault_tree.records(fault_trees) if fault_trees else event_tree.records(event_trees),
        lambda style: chain(
            (block for tree in event_trees for block in event_tree.blocks(model, tree, style)),
            (block for tree in fault_trees for block in fault_tree.blocks(model, tree, style)),
        ),
    )
