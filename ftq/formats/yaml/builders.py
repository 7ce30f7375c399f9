"""Builds the nodes of a YAML document directly, so that names and digits stay as they are."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from yaml import MappingNode, Node, ScalarNode, SequenceNode

from ftq.formats.writing import number_text
from ftq.formats.yaml.keywords import TAG
from ftq.model.definitions import parts

_Part = TypeVar("_Part")
Fields = dict[str, Node]


def text_node(text: str) -> Node:
    # Only double quotes allow escapes: of control characters, and of what a CI runner takes for a command.
    plain = text.isprintable() and " ::" not in f" {text}" and "##" not in text
    return ScalarNode(TAG + "str", text, style=None if plain else '"')


def digits_node(text: str) -> Node:
    return ScalarNode(TAG + ("float" if "." in text else "int"), text)


def number_node(number: parts.Number | float) -> Node:
    return digits_node(number_text(number))


def truth_node(state: bool) -> Node:
    return ScalarNode(TAG + "bool", str(state).lower())


def list_node(items: Iterable[Node], *, flow: bool = True) -> Node:
    return SequenceNode(TAG + "seq", list(items), flow_style=flow)


def flow(fields: Fields) -> Node:
    return MappingNode(
        TAG + "map", [(text_node(key), value) for key, value in fields.items()], flow_style=True
    )


def block(fields: Fields) -> Node:
    return MappingNode(TAG + "map", flow(fields).value, flow_style=False)


def section(key: str, named: Mapping[str, _Part], write: Callable[[_Part], Node]) -> Fields:
    return {key: block({name: write(part) for name, part in named.items()})} if named else {}


def one_name(key: str, name: str | None) -> Fields:
    return {key: text_node(name)} if name else {}


def some_names(key: str, names: Sequence[str]) -> Fields:
    return {key: list_node(map(text_node, names)) if len(names) > 1 else text_node(names[0])} if names else {}


def described(about: parts.About, *, placed: bool = True) -> Fields:
    """The keys for a definition's label, attributes, role and, if `placed`, container."""
    fields: Fields = {"label": text_node(about.label)} if about.label else {}
    simple = {name: text_node(value) for name, value, kind in about.attributes if name.strip() and not kind}
    if len(simple) < len(about.attributes):
        fields["attributes"] = list_node(
            flow(
                {"name": text_node(name), "value": text_node(value)}
                | ({"type": text_node(kind)} if kind else {})
            )
            for name, value, kind in about.attributes
        )
    elif simple:
        fields["attributes"] = flow(simple)
    if about.scope and placed:
        fields["in"] = text_node(".".join(about.scope))
    if about.private:
        fields["private"] = truth_node(True)
    return fields


def definition(key: str, value: Node, more: Fields) -> Node:
    """`{key: value, ...}`, or as little of it as says the same."""
    if isinstance(value, MappingNode):
        return MappingNode(value.tag, value.value + flow(more).value, flow_style=True)
    return flow({key: value, **more}) if more else value
