"""Which event trees start a walk, and which are reached only by links."""

from collections.abc import Iterator

from ftq.model.event_trees import Goto, If, Instruction
from ftq.model.parts import Model


def starting_points(model: Model) -> list[tuple[str, str | None]]:
    """Each event tree with each of its initiating events; with None if nothing leads to it."""
    trees = model.event_trees
    starts: list[tuple[str, str | None]] = [
        (tree, name) for name, (tree, _) in model.initiating_events.items() if tree
    ]
    rules = [rule for tree in trees.values() for rule in tree.sequences.values()] + [*model.rules.values()]
    reached = {tree for tree, _ in starts}.union(*(_links(rule.instructions) for rule in rules))
    return starts + [(tree, None) for tree in trees if tree not in reached]


def _links(instructions: tuple[Instruction, ...]) -> Iterator[str]:
    for step in instructions:
        if isinstance(step, If):
            yield from _links(step.then + step.otherwise)
        elif isinstance(step, Goto) and step.kind == "event-tree":
            yield step.name
