"""Which event trees and fault trees `ftq show`, `ftq draw` and reports present."""

from collections.abc import Sequence
from typing import NamedTuple

from ftq.analyses.tree_view.event_tree import EventTreeOutline, event_tree_outlines
from ftq.analyses.tree_view.outline import Outline, outlines
from ftq.budget import Budget
from ftq.limits.drawings import EVENT_TREES_SHARE
from ftq.measures.measure import NO_CHOICE, Choice
from ftq.model.definitions.model import Model
from ftq.model.definitions.paths import Walk
from ftq.model.definitions.traverse import names_in
from ftq.problem.tops import select_fault_tree

_REFUSAL = "a matrix has no tree: its rows are the failure modes. `ftq quantify` bounds them."


class Request(NamedTuple):
    depth: float | None = None  # None: what suits each tree's size
    probabilities: bool = True
    common_causes: bool = False  # a member of a group is the OR of its causes, and not one event
    sequences: bool = False  # the model's own sequences are fault trees too, beside their event trees
    choice: Choice = NO_CHOICE


class Trees(NamedTuple):
    event_trees: Sequence[EventTreeOutline]
    fault_trees: Sequence[Outline]


def trees_of(model: Model, tops: Sequence[str], request: Request, budget: Budget) -> Trees:
    """The trees named, or the model's event trees with the fault trees that they use, and its other tops.

    A gate or a sequence names a fault tree. An event tree, an initiating event or an end state names the
    event trees that have it.
    """
    written = model.written or model
    starts = {*written.event_trees, *written.initiating_events} - {*model.gates}
    model, names = select_fault_tree(model, [top for top in tops if top not in starts], _REFUSAL)
    if tops := in_phases(model, tops):
        gates = [top for top in tops if top in model.gates]
        walks = walks_of(model, [top for top in tops if top not in gates])
    else:
        gates = [name for name in names if name in model.gates]
        walks = walks_of(model, names)
        if not request.sequences:
            gates = [*collected_gates(model, walks), *(name for name in gates if not walks_of(model, [name]))]
    depth, probabilities, common_causes, _, choice = request
    share = budget.share(EVENT_TREES_SHARE if gates else 1)
    event_trees = event_tree_outlines(model, walks, depth, share, probabilities=probabilities, choice=choice)
    if not gates:
        return Trees(event_trees, [])
    return Trees(
        event_trees,
        outlines(
            model, gates, depth, budget, probabilities=probabilities, causes=common_causes, choice=choice
        ),
    )


def in_phases(model: Model, names: Sequence[str]) -> list[str]:
    """The names, with the gates or initiating events that stand for each in the phases of an alignment."""
    found: list[str] = []
    for name in names:
        if name in model.sums and model.sums[name].kind == "gate":
            found += (term.gate for term in model.sums[name].terms)
        else:
            found += (name, *(walk.origin for walk in model.walks if walk.origin.rpartition("@")[0] == name))
    return list(dict.fromkeys(found))


def walks_of(model: Model, names: Sequence[str]) -> list[Walk]:
    """The walks that start with, pass through or add to any of the names."""
    origins = {term.origin for name in names if name in model.sums for term in model.sums[name].terms}
    wanted = set(names) - model.gates.keys()
    return [
        walk
        for walk in model.walks
        if walk.origin in origins | wanted or (wanted and any(part.tree in wanted for part in walk.segments))
    ]


def collected_gates(model: Model, walks: Sequence[Walk]) -> list[str]:
    """The gates that the paths collect, in the model's order."""
    used = names_in(formula for walk in walks for segment in walk.segments for formula in segment.formulas)
    return [name for name in model.gates if name in used]
