"""What the instructions of event trees refer to: the trees that they link to, the houses that they set."""

from ftq.model.event_trees.parts import Fork, Goto, If, Instruction, SetHouse
from ftq.model.model import Model


def starting_points(model: Model) -> list[tuple[str, str | None]]:
    """Each event tree with each of its initiating events; with None if nothing leads to it."""
    trees = model.event_trees
    starts: list[tuple[str, str | None]] = [
        (tree, name) for name, (tree, _) in model.initiating_events.items() if tree
    ]
    linked = {step.name for step in _steps(model) if isinstance(step, Goto) and step.kind == "event-tree"}
    reached = linked | {tree for tree, _ in starts}
    return starts + [(tree, None) for tree in trees if tree not in reached]


def set_houses(model: Model) -> set[str]:
    return {step.name for step in _steps(model) if isinstance(step, SetHouse)}


def _steps(model: Model) -> list[Instruction]:
    """Every instruction, wherever it is written."""
    trees = model.event_trees.values()
    branches = [branch for tree in trees for branch in (tree.start, *tree.branches.values())]
    for branch in branches:  # grows
        if isinstance(branch.end, Fork):
            branches += branch.end.paths.values()
    rules = [*model.rules.values(), *(rule for tree in trees for rule in tree.sequences.values())]
    steps = [step for holder in (branches, rules) for part in holder for step in part.instructions]
    for step in steps:  # grows
        if isinstance(step, If):
            steps += step.then + step.otherwise
    return steps
