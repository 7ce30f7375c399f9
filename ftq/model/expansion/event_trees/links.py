"""Scans the instructions of event trees for the trees that they link to and the house events they set."""

from ftq.model.definitions.event_trees import Fork, Goto, If, Instruction, SetHouse
from ftq.model.definitions.model import Model


def linked_trees(model: Model) -> set[str]:
    """The names of the event trees that some sequence links to."""
    steps = _all_instructions(model)
    return {step.name for step in steps if isinstance(step, Goto) and step.kind == "event-tree"}


def set_houses(model: Model) -> set[str]:
    """The names of the house events that some instruction or phase sets."""
    phases = (phase for alignment in model.alignments.values() for phase in alignment.phases.values())
    names = {name for phase in phases for name in phase.house_events}
    return names | {step.name for step in _all_instructions(model) if isinstance(step, SetHouse)}


def _all_instructions(model: Model) -> list[Instruction]:
    """Every instruction, wherever it is written."""
    trees = model.event_trees.values()
    branches = [branch for tree in trees for branch in (tree.start, *tree.branches.values())]
    for branch in branches:  # the list grows as it is read
        if isinstance(branch.end, Fork):
            branches += branch.end.paths.values()
    rules = [*model.rules.values(), *(rule for tree in trees for rule in tree.sequences.values())]
    steps = [step for holder in (branches, rules) for part in holder for step in part.instructions]
    for step in steps:  # the list grows as it is read
        if isinstance(step, If):
            steps += step.then + step.otherwise
    return steps
