"""Writes what all Open-PSA definitions are made of: names, descriptions, formulas and expressions."""

from collections.abc import Iterable, Mapping

from ftq.formats.openpsa.elements import Element
from ftq.formats.openpsa.names import Identifiers, References, local_name
from ftq.formats.openpsa.portable import set_texts
from ftq.formats.openpsa.serialise import element
from ftq.formats.requirements import limits_by_top
from ftq.formats.text import refusal
from ftq.formats.writing import number_text
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import (
    About,
    Frequency,
    Input,
    Number,
    Quantity,
)
from ftq.model.expansion.event_trees.links import set_houses
from ftq.model.expressions.data_sheets import values_of
from ftq.model.expressions.operators import DATA_SHEET
from ftq.model.validation.diagnostics import quote

Scope = tuple[str, ...]


class TermWriter:
    """Turns parts of a model into elements. `taken` are the names that no made-up identifier may have."""

    def __init__(self, model: Model, taken: Iterable[str]) -> None:
        self._model = model
        self._limits = limits_by_top(model)
        self.identifiers = Identifiers(taken)
        self.names: set[str] = set()
        # A path can set a house event only by a plain name, so a private one is written as public.
        self._made_public = {name for name in set_houses(model) if model.house_events[name].about.private}
        abouts = {member: group.about for group in model.common_causes.values() for member in group.members}
        for parts in (model.gates, model.events, model.house_events):
            abouts |= {name: part.about for name, part in parts.items()}
        self._tags = dict.fromkeys(model.gates, "gate") | dict.fromkeys(model.house_events, "house-event")
        self._events = References(abouts)
        self._parameters = References({name: part.about for name, part in model.parameters.items()})

    def _define(
        self,
        tag: str,
        name: str,
        about: About,
        body: Iterable[Element],
        settings: Mapping[str, str] | None = None,
        **more: str,
    ) -> Element:
        """A definition with its name, role, label and attributes. `settings` become ftq- attributes."""
        container = self._model.containers.get(".".join(about.scope))
        inherited = bool(container and container.private)
        role = "private" if about.private else "public"
        # A fault tree's role is hidden from other tools, so what it holds says its own.
        if not (about.private or inherited) or (tag == "define-CCF-group" and about.private == inherited):
            role = ""
        made = element(tag, body, name=self._id(local_name(name, about), about), **more, role=role)
        own = [[f"ftq-{key}", text, ""] for key, text in (settings or {}).items()]
        set_texts(made, (about.label, [*map(list, about.attributes), *own]))
        return made

    def _settings(self, top: str, measure: str = "") -> dict[str, str]:
        """The limits and the measure of one top."""
        return self._limits.get(top, {}) | ({"measure": measure} if measure else {})

    def _frequency(self, frequency: Frequency | None, scope: Scope = ()) -> list[Element]:
        return (
            [element("frequency", [self._value(frequency.value, scope)], per=frequency.per)]
            if frequency
            else []
        )

    def _id(self, name: str, about: About | None = None) -> str:
        """The identifier that stands for a name in the document."""
        if name != name.strip():  # only a part of a dotted path can be
            text = f"Open-PSA cannot express the space between a dot and {quote(name.strip())}. Remove it."
            raise refusal(*(about or self._model.about).where, text)
        self.names.add(name)
        return self.identifiers.of(name)

    def _refer(self, space: References, name: str, scope: Scope = ()) -> str:
        steps = space.steps(name, scope)
        if space is self._events and name in self._made_public:
            return self._id(name)
        return ".".join(map(self._id, steps))

    def _formula(self, formula: Input, scope: Scope = ()) -> Element:
        if isinstance(formula, bool):
            return element("constant", value=str(formula).lower())
        if isinstance(formula, str):
            return element(
                self._tags.get(formula, "basic-event"), name=self._refer(self._events, formula, scope)
            )
        op, inputs, least, most = formula
        children = [self._formula(item, scope) for item in inputs]
        if op != "count":
            return element(op, children)
        if most is None:
            return element("atleast", children, min=str(least))
        return element("cardinality", children, min=str(least), max=str(most))

    def _value(self, node: Quantity, scope: Scope = ()) -> Element:
        if isinstance(node, Number):
            return element("float", value=number_text(node))
        if node.op == "parameter":
            return element(node.op, name=self._refer(self._parameters, node.names[0], scope))
        if node.op == DATA_SHEET:
            return element(
                node.op, (element(key, [self._value(x, scope)]) for key, x in values_of(node).items())
            )
        args = [self._value(arg, scope) for arg in node.args]
        if node.op == "switch":
            args = [*(element("case", args[i : i + 2]) for i in range(0, len(args) - 1, 2)), args[-1]]
        elif node.op == "histogram":
            args = [args[0], *(element("bin", args[i : i + 2]) for i in range(1, len(args), 2))]
        return element(node.op, args, **dict(zip(("name", "state"), map(self._id, node.names), strict=False)))
