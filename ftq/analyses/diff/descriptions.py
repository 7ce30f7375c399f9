"""Changes of labels and attributes, such as an event's source. A reviewer reads them, but no number moves."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ftq.analyses.diff.changes import Key, kind_of
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import About, Expression, Formula, Number
from ftq.numbers import natural


class Description(NamedTuple):
    """The label, or one attribute, of a definition that both models have. None stands for no text."""

    kind: str
    name: str
    field: str  # "label" or the attribute's name; within an event tree, after the path to it
    before: str | None
    after: str | None


def descriptions_between(
    old: Model, new: Model, old_parts: Mapping[Key, Any], new_parts: Mapping[Key, Any]
) -> list[Description]:
    """The descriptions that differ between two written models, which have these definitions."""
    before, after = {**old_parts, **_outer(old)}, {**new_parts, **_outer(new)}
    found = []
    for (field, name), part in after.items():
        if (field, name) in before:
            earlier = dict(_abouts(before[field, name]))
            for path, about in _abouts(part):
                if path in earlier and (earlier[path].label, earlier[path].attributes) != about[1:3]:
                    a, b = _texts(earlier[path]), _texts(about)
                    keys = (key for key in a | b if a.get(key) != b.get(key))
                    found += [
                        Description(kind_of(field), name, path + key, a.get(key), b.get(key)) for key in keys
                    ]
    if old.source_cutoff != new.source_cutoff:
        cutoffs = [None if model.source_cutoff is None else repr(model.source_cutoff) for model in (old, new)]
        found.append(Description("model", new.name, "source-cutoff", *cutoffs))
    return sorted(found, key=lambda one: (one.kind, natural(one.name), one.field))


def _outer(model: Model) -> dict[Key, About]:
    return {("model", ""): model.about, **{("container", name): x for name, x in model.containers.items()}}


def _abouts(part: Any, path: str = "") -> Iterator[tuple[str, About]]:
    """The descriptions in a part, each with the names that lead to it."""
    if isinstance(part, About):
        yield path, part
    elif isinstance(part, Mapping):
        for name, inner in part.items():
            yield from _abouts(inner, f"{path}{name}: ")
    elif hasattr(part, "_fields") and not isinstance(part, Formula | Expression | Number):
        for field, inner in zip(part._fields, part, strict=True):
            named = field not in ("about", "end", "paths")
            yield from _abouts(inner, f"{path}{field.replace('_', '-')}: " if named else path)


def _texts(about: About) -> dict[str, str]:
    """The label and each attribute. How a text is broken into lines is layout."""
    values: dict[str, list[str]] = {"label": [about.label]} if about.label else {}
    for name, value, _ in about.attributes:
        values.setdefault(name, []).append(value)
    return {name: " ".join("; ".join(sorted(texts)).split()) for name, texts in values.items()}
