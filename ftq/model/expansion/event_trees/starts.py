"""Where the paths of event trees start: after which initiating event, and how often."""

from typing import NamedTuple

from ftq.errors import Message, ModelError
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Frequency
from ftq.model.expansion.event_trees.links import linked_trees


class Start(NamedTuple):
    """One walk through an event tree."""

    tree: str
    origin: str  # the initiating event, or the tree if nothing leads to it
    names: frozenset[str] = frozenset()  # of the initiating event, and of the groups that it is in
    frequency: Frequency | None = None  # the initiating event's own
    event: str | None = None  # the initiator that it holds
    collected: str | None = None  # any other event or gate that it holds
    excludes_others: bool = False  # whether the other initiators are false on its paths


def starting_points(model: Model) -> list[Start]:
    """A start for each initiating event that has an event tree, and for each tree that nothing leads to."""
    groups = _groups_by_member(model)
    starts = [
        _start(model, name, tree, groups.get(name, []))
        for name in model.initiating_events
        if (tree := _tree_of(model, name, groups.get(name, [])))
    ]
    reached = linked_trees(model) | {start.tree for start in starts}
    return [*starts, *(Start(tree, tree) for tree in model.event_trees if tree not in reached)]


def unused_frequencies(model: Model, starts: list[Start]) -> list[Message]:
    """A warning for each initiating event whose frequency reaches no sequence."""
    started = {start.origin for start in starts if start.names}
    return [
        Message(
            initiating.about.where, f'initiating event "{name}" starts no event tree, so it adds nothing.'
        )
        for name, initiating in model.initiating_events.items()
        if (initiating.frequency or initiating.event) and name not in started
    ]


def _start(model: Model, name: str, tree: str, groups: list[str]) -> Start:
    start, initiating = Start(tree, name, frozenset([name, *groups])), model.initiating_events[name]
    if initiating.frequency:
        return start._replace(frequency=initiating.frequency, excludes_others=True)
    held = initiating.event or name  # an initiator of its own name needs no mention
    if held in model.events and model.events[held].frequency:
        return start._replace(event=held, excludes_others=True)
    return start._replace(collected=initiating.event, excludes_others=initiating.event in model.house_events)


def _groups_by_member(model: Model) -> dict[str, list[str]]:
    """The groups that hold each initiating event, directly or through other groups."""
    groups: dict[str, list[str]] = {}
    for name, group in model.initiating_groups.items():
        seen, pending = set(), list(group.members)
        while pending:
            if (member := pending.pop()) not in seen:
                seen.add(member)
                groups.setdefault(member, []).append(name)
                if member in model.initiating_groups:
                    pending += model.initiating_groups[member].members
    return groups


def _tree_of(model: Model, name: str, groups: list[str]) -> str | None:
    """The event tree that an initiating event names, or that its groups do. They must agree."""
    initiating = model.initiating_events[name]
    named = [initiating.event_tree, *(model.initiating_groups[group].event_tree for group in groups)]
    trees = list(dict.fromkeys(filter(None, named)))
    if len(trees) > 1:
        text = f'initiating event "{name}" starts both "{trees[0]}" and "{trees[1]}", counting its groups.'
        raise ModelError([Message(initiating.about.where, f"{text} Give it one event tree.")])
    return trees[0] if trees else None
