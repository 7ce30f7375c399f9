"""The old model with only one change made.

A change may not stand by itself: a gate gains an input that is new, or an event becomes a gate. So it takes
with it the other changes without which the model would not be valid, and no more.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any

from ftq.analyses.diff.changes import REMOVED, Change, Key, with_definitions
from ftq.errors import ModelError, NotApplicable, Where
from ftq.model.definitions import event_trees as trees
from ftq.model.definitions import meta_logic, parts
from ftq.model.definitions.model import Model
from ftq.model.definitions.traverse import names_in
from ftq.model.expansion.expand import expand_for
from ftq.model.validation.numeric_checks import numeric_errors

Name = tuple[str, str]  # a name space, and a name in it

_INPUT, _INITIATING = "input", "initiating"
# The fields of `Model` whose names share a space. Each field is a space of its own, too.
_SHARED = {
    **dict.fromkeys(("gates", "events", "house_events"), _INPUT),
    **dict.fromkeys(("initiating_events", "initiating_groups"), _INITIATING),
}
# The fields of parts that hold names, with their space. Formulas and expressions need no entry.
_REFERENCES: dict[type, dict[str, str]] = {
    parts.Gate: {"formula": _INPUT},
    parts.Dependence: {"first": "events", "second": "events"},
    trees.CollectFormula: {"formula": _INPUT},
    trees.SetHouse: {"name": "house_events"},
    trees.InitiatingEvent: {"event_tree": "event_trees", "event": _INPUT},
    trees.InitiatingGroup: {"event_tree": "event_trees", "members": _INITIATING},
    trees.Outcome: {"sequence": "sequences", "initiating_event": _INITIATING},
    trees.EndState: {"end_states": "end_states"},
    meta_logic.Substitution: {"hypothesis": _INPUT, "source": _INPUT, "target": _INPUT},
    meta_logic.Phase: {"house_events": "house_events"},
}
_JUMPS = {"rule": "rules", "event-tree": "event_trees"}  # sequences and branches belong to their own tree


class Editor:
    """Makes single changes to the `old` model as written, which has these `definitions`."""

    def __init__(self, old: Model, definitions: Mapping[Key, Any], changes: Sequence[Change]) -> None:
        self._old, self._definitions = old, definitions
        self._changes = {change.key: change for change in changes}
        self._old_owners = {name: key for key, part in definitions.items() for name in _defined(key, part)}
        self._new_owners = {name: one.key for one in changes for name in _defined(one.key, one.after)}

    def needed(self, change: Change) -> list[Change] | None:
        """The change, and those that must go with it.

        None for the removal of what is in use and is not replaced: that follows from its users' changes.
        """
        lost = list(_defined(change.key, change.before)) if change.change == REMOVED else []
        if any(name in self._users for name in lost) and self._new_owners.keys().isdisjoint(lost):
            return None
        made = {change.key: change}
        waiting = [change]
        for one in waiting:  # the list grows as it is read
            keys = [self._old_owners.get(name) for name in _defined(one.key, one.after)]
            keys += [self._new_owners.get(name) for name in _used(one.after) if not self._owner(name, made)]
            for name in _defined(one.key, one.before):
                keys += [self._new_owners[name]] if name in self._new_owners else self._users.get(name, [])
            keys += self._tied_by_unit(one)
            for key in keys:
                if key in self._changes and key not in made:
                    made[key] = self._changes[key]
                    waiting.append(made[key])
        return waiting

    def _tied_by_unit(self, change: Change) -> list[Key]:
        """A parameter that changes its unit goes with its users, whose conversion factors change too."""
        if _changes_unit(change):
            return self._users.get(change.key, [])
        used = (self._changes.get(name) for name in _used(change.before))
        return [other.key for other in used if other and _changes_unit(other)]

    def edited(self, changes: Sequence[Change], tops: Sequence[str]) -> Model:
        """The old model with these changes, expanded for these tops. Raises NotApplicable if not valid."""
        made = {change.key: change for change in changes}
        self._refuse_cycles(made)
        written = with_definitions(self._old, {key: change.after for key, change in made.items()})
        try:
            model = expand_for(written, tops)
            errors = list(numeric_errors(model, written.common_causes)) if written.common_causes else []
        except ModelError as error:
            errors = list(error.messages)
        if errors:
            raise NotApplicable(errors[0].text.removesuffix("."))
        return model

    @cached_property
    def _users(self) -> dict[Name, list[Key]]:
        users: dict[Name, list[Key]] = {}
        for key, part in self._definitions.items():
            for name in _used(part):
                users.setdefault(name, []).append(key)
        return users

    def _owner(self, name: Name, made: Mapping[Key, Change]) -> Key | None:
        """What defines a name, once these changes are made."""
        if self._new_owners.get(name) in made:
            return self._new_owners[name]
        return None if self._old_owners.get(name) in made else self._old_owners.get(name)

    def _refuse_cycles(self, made: Mapping[Key, Change]) -> None:
        """A cycle may close through an old definition that the new model has turned round."""
        below: dict[Key, list[Key]] = {}
        waiting = list(made)
        for key in waiting:
            if key not in below:
                part = made[key].after if key in made else self._definitions[key]
                below[key] = [owner for name in _used(part) if (owner := self._owner(name, made))]
                waiting += below[key]
        try:
            TopologicalSorter(below).prepare()
        except CycleError as error:
            raise NotApplicable(f'"{error.args[1][0][1]}" would depend on itself') from None


def _changes_unit(change: Change) -> bool:
    before, after = change.before, change.after
    return isinstance(before, parts.Parameter) and after is not None and before.unit != after.unit


def _defined(key: Key, part: Any) -> Iterator[Name]:
    """The names that a definition takes up."""
    if part is None:
        return
    field, name = key
    yield key
    if field in _SHARED:
        yield _SHARED[field], name
    elif isinstance(part, parts.CommonCause):
        yield from ((_INPUT, member) for member in part.members)
    elif isinstance(part, trees.EventTree):
        yield from (("sequences", sequence) for sequence in part.sequences)
    elif isinstance(part, parts.Dependence):  # an event may be in one pair only
        yield from (("paired", part.first), ("paired", part.second))


def _used(part: Any) -> Iterator[Name]:
    """The names that a part refers to."""
    if isinstance(part, parts.Expression) and part.op == "parameter":
        yield "parameters", part.names[0]
    elif isinstance(part, trees.Goto):
        yield from [(_JUMPS[part.kind], part.name)] if part.kind in _JUMPS else ()
    elif isinstance(part, Mapping):
        for inner in part.values():
            yield from _used(inner)
    elif isinstance(part, tuple) and not isinstance(part, parts.About | parts.Formula | parts.Number | Where):
        for field, space in _REFERENCES.get(type(part), {}).items():
            held = getattr(part, field)
            items = held if type(held) is tuple or isinstance(held, Mapping) else [held]
            yield from ((space, name) for name in sorted(names_in(items)))
        for inner in part:
            yield from _used(inner)
