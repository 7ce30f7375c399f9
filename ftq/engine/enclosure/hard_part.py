"""Solves a top's easy modules exactly, and joins the others into one graph for the enclosure to bound."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ftq.budget import Budget, OutOfMemory, OutOfWork
from ftq.engine.bdd.diagram import Construction, Diagram
from ftq.limits.engine import EASY_WORK
from ftq.logic.graph import substitute, variable
from ftq.logic.modules import Module, join


class HardPart(NamedTuple):
    """The top as one `module` over events and easy modules.

    `easy` holds those modules' BDDs, and has room for one more. The module's variable i is the leaf
    `leaves[i]` there, and has `probabilities[i]`.
    """

    module: Module
    probabilities: list[tuple[float, float]]
    easy: Diagram
    leaves: list[int]


def hard_part(
    modules: Sequence[Module], probabilities: Sequence[tuple[float, float]], budget: Budget
) -> HardPart:
    """A module is easy if all within it are and its BDD takes little work. The top's own never is."""
    events = len(probabilities)
    construction = Construction(events, len(modules), budget)
    forest = construction.diagram.forest
    solved = {event: event for event in range(events)}  # the leaf in the forest, by the leaf in the modules
    hard = {}
    for leaf, module in enumerate(modules, events):
        if module is not modules[-1] and all(inner in solved for inner in module.leaves):
            with suppress(OutOfWork, OutOfMemory):
                construction.complete(
                    Module(tuple(map(solved.__getitem__, module.leaves)), module.graph), EASY_WORK
                )
                solved[leaf] = events + forest.modules - 1
                continue
        hard[leaf] = module
    outer, graph, _ = join(hard)
    leaves = [solved[leaf] for leaf in outer]
    known = [*probabilities, *forest.probabilities(budget, probabilities)]
    # The forest's leaf for a module is its negation, if that is false when no event has occurred.
    flips = [leaf >= events and forest.root(leaf - events) & 1 for leaf in leaves]
    if any(flips):
        graph = substitute(graph, [variable(index) ^ flip for index, flip in enumerate(flips)], len(flips))
    own = [(known[leaf][flip], known[leaf][1 - flip]) for leaf, flip in zip(leaves, flips, strict=True)]
    return HardPart(Module(outer, graph, modules[-1].rankings), own, construction.diagram, leaves)
