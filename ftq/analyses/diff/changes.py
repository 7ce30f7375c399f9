"""The definitions that differ between two models, as they were written.

Every field of `Model` is compared unless it is in `DESCRIPTIVE` or `DERIVED`, so none can be forgotten.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ftq.analyses.diff.equivalence import Difference, differences, same
from ftq.budget import Budget
from ftq.formats.requirements import strictest
from ftq.model.definitions.model import Model
from ftq.numbers import natural

ADDED, REMOVED, CHANGED = "added", "removed", "changed"

# Where a model came from and how it is described; and what expansion derives from the other fields.
DESCRIPTIVE = ("name", "about", "containers", "sources", "warnings", "source_cutoff")
DERIVED = ("generated", "decisions", "written", "sums", "walks", "inner_tops", "copies")
_COMPARED_FIELDS = [field for field in Model._fields if field not in DESCRIPTIVE + DERIVED]

Key = tuple[str, str]  # a field of `Model`, and a name in it


class Change(NamedTuple):
    """A definition that was added, removed or changed. `before` and `after` are its parts, or None."""

    field: str
    name: str
    before: Any
    after: Any
    differences: tuple[Difference, ...] = ()

    @property
    def key(self) -> Key:
        return self.field, self.name

    @property
    def kind(self) -> str:
        return kind_of(self.field)

    @property
    def change(self) -> str:
        return ADDED if self.before is None else REMOVED if self.after is None else CHANGED


def kind_of(field: str) -> str:
    """What one definition in a field is called: "house-event" for `house_events`."""
    return field.replace("_", "-").removesuffix("s")


def definitions(model: Model) -> dict[Key, Any]:
    """All that a written model says. A setting, such as the mission time, is named after its kind."""
    found: dict[Key, Any] = {}
    for field in _COMPARED_FIELDS:
        value = getattr(model, field)
        if field == "dependences":
            pairs = ((sorted(pair[:2], key=natural), pair) for pair in value)
            value = {f"{a} and {b}": pair._replace(first=a, second=b) for (a, b), pair in pairs}
        elif field == "requirements":
            value = {one.kind + (f" of {one.top}" if one.top else ""): one for one in strictest(model)}
        elif field == "tops":
            value = dict.fromkeys(value, True)
        elif not isinstance(value, Mapping):
            value = {} if value in (None, "", ()) else {kind_of(field): value}
        found.update(((field, name), part) for name, part in value.items())
    return found


def with_definitions(model: Model, parts: Mapping[Key, Any]) -> Model:
    """The written model with these definitions in place of its own. None removes one."""
    fields: dict[str, Any] = {}
    for field in dict.fromkeys(field for field, _ in parts):
        own = {name: part for (where, name), part in parts.items() if where == field}
        value = getattr(model, field)
        if isinstance(value, Mapping):
            fields[field] = {name: part for name, part in {**value, **own}.items() if part is not None}
        elif field == "dependences":
            pairs = {name: pair for (where, name), pair in definitions(model).items() if where == field}
            fields[field] = tuple(filter(None, (pairs | own).values()))
        elif field not in ("requirements", "tops"):  # these two change no value
            (part,) = own.values()
            fields[field] = Model._field_defaults[field] if part is None else part
    return model._replace(**fields)


def changes_between(old: Mapping[Key, Any], new: Mapping[Key, Any], budget: Budget) -> list[Change]:
    """The changes from one model's definitions to another's, by kind and name."""
    found = []
    for key in {**old, **new}:
        before, after = old.get(key), new.get(key)
        if before is None or after is None:
            found.append(Change(*key, before, after))
        elif not same(before, after, budget):
            found.append(Change(*key, before, after, tuple(differences(before, after, budget))))
    return sorted(found, key=lambda change: (_COMPARED_FIELDS.index(change.field), natural(change.name)))
