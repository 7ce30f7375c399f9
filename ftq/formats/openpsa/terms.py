"""Reads what stands inside Open-PSA definitions: formulas, expressions, labels and attributes."""

from collections.abc import Iterable

from ftq.errors import Where
from ftq.formats.keywords import CONNECTIVES, parse_frequency
from ftq.formats.openpsa.elements import Element, ElementReader
from ftq.model.definitions.parts import (
    HOURS_IN,
    MEASURES,
    About,
    Expression,
    Frequency,
    Input,
    Number,
    Quantity,
)
from ftq.model.expressions.operators import ARITY, DATA_SHEET, UNITS, describe_arity
from ftq.model.validation import draft as kinds
from ftq.model.validation.diagnostics import quote
from ftq.model.validation.draft import Draft, Entry

_REFERENCES = {
    "event": kinds.INPUTS,
    "gate": (kinds.GATE,),
    "basic-event": (kinds.BASIC_EVENT, kinds.MEMBER),
    "house-event": (kinds.HOUSE_EVENT,),
}
_FORMULAS = (*_REFERENCES, *CONNECTIVES, "atleast", "cardinality", "constant")
_OPERATORS = {op.lower(): op for op in ARITY}
_DESCRIPTIONS = ("label", "attributes")
_PAIRS = {"switch": "case", "histogram": "bin"}
_UNREADABLE = Number(0.0)

OWN_PREFIX = "ftq-"
TOP_SETTINGS = (*kinds.REQUIREMENTS, "measure")
_Attribute = tuple[str, str, str]  # name, value, type
Setting = tuple[str, str, Element]  # an ftq- attribute: its name without the prefix, its value, itself


class TermReader(ElementReader):
    """Reads what stands inside a definition, looking its references up in the draft."""

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft.diagnostics)
        self.draft = draft

    def described(
        self, element: Element, scope: tuple[str, ...] = (), private: bool = False, own: tuple[str, ...] = ()
    ) -> tuple[About, list[Element], list[Setting]]:
        """A definition's label and attributes, its other children, and its ftq- attributes among `own`."""
        children = element.children
        if len(children) == 1 and children[0].tag not in _DESCRIPTIONS:  # as in most definitions
            return About(Where(element.file, element.line), "", (), scope, private), children, []
        label = ""
        attributes: list[_Attribute] = []
        settings: list[Setting] = []
        body = []
        for child in children:
            if child.tag == "label":
                if label:
                    self.error(child, f"<{element.tag}> has a second <label>.")
                self.inside(child)
                self.leaf(child)
                wrapped = "\n" in child.text and not child.verbatim
                label = " ".join(child.text.split()) if wrapped else child.text
            elif child.tag == "attributes":
                for item in self.inside(child):
                    self._attribute(item, own, attributes, settings)
            else:
                body.append(child)
        return About(element.where, label, tuple(attributes), scope, private), body, settings

    def _attribute(
        self, item: Element, own: tuple[str, ...], attributes: list[_Attribute], settings: list[Setting]
    ) -> None:
        """Add an <attribute> to the user's `attributes` or, if it is one of ftq's, to the `settings`."""
        if item.tag != "attribute":
            self.unexpected(item, "in <attributes>", ("attribute",))
            return
        self.leaf(item)
        found = self.attributes(item, "name", optional=("value", "type"))
        name, value = found["name"], found.get("value", "")
        key = name.lower().replace("_", "-")
        if not key.startswith(OWN_PREFIX):
            attributes.append((name, value, found.get("type", "")))
        elif key.removeprefix(OWN_PREFIX) not in own:
            hint = self.diagnostics.choices(key, [OWN_PREFIX + word for word in own])
            hint = hint or " Requirements go on a gate, a sequence, a consequence or <opsa-mef>."
            self.error(item, f"the attribute {quote(name)} means nothing here.{hint}")
        elif not value:
            self.error(item, f"the attribute {quote(name)} needs a value.")
        else:
            settings.append((key.removeprefix(OWN_PREFIX), value, item))

    def require(self, settings: Iterable[Setting], top: Entry | None) -> None:
        """Record the requirements among `settings`, for one top or, with None, for all."""
        for kind, text, element in settings:
            name = top.name if top else None
            if kind == "max-frequency":
                try:
                    most, per = parse_frequency(text)
                except ValueError as error:
                    self.error(element, str(error))
                else:
                    self.draft.require(kind, most, name, element.where, per)
            elif kind in kinds.REQUIREMENTS and (limit := self.number(element, text)):
                self.draft.require(kind, limit.value, name, element.where)

    def measure(self, settings: Iterable[Setting]) -> str:
        """The measure among `settings`, or ""."""
        chosen = [(element, text) for kind, text, element in settings if kind == "measure"]
        if len(chosen) > 1:
            self.error(chosen[1][0], "the measure is given twice. Remove one.")
        return self.choice(chosen[0][0], "measure", chosen[0][1], MEASURES) if chosen else ""

    def frequency(self, element: Element) -> Frequency:
        """OpenPRA's <frequency>, which is a year unless ftq's attribute `per` says otherwise."""
        per = self.attributes(element, optional=("per",)).get("per") or "year"
        return Frequency(
            self.one_expression(element, element.children),
            self.choice(element, "unit of time", per, HOURS_IN),
        )

    def named(self, wanted: tuple[str, ...], element: Element) -> str:
        """What an element with only a name refers to."""
        return self.refer(wanted, self.attribute(element, "name"), element)

    def refer(self, wanted: tuple[str, ...], name: str, element: Element, tree: str = "") -> str:
        return name and self.draft.refer(wanted, name, element.file, element.line, tree)

    def constant(self, parent: Element) -> bool:
        """The state of a house event: the <constant> inside `parent`."""
        child = self.only(parent, parent.children, "<constant>")
        if child and child.tag not in ("constant", "bool"):
            self.unexpected(child, "as the state of a house event", ("constant",))
            return False
        return self.truth(child) if child else False

    def one_formula(self, parent: Element, children: list[Element]) -> Input:
        child = children[0] if len(children) == 1 else self.only(parent, children, "formula")
        return self.formula(child) if child else False

    def formula(self, element: Element) -> Input:
        tag = element.tag
        if tag in _REFERENCES:
            return self._reference(element)
        if tag == "constant":
            return self.truth(element)
        least, most = 0, None
        if tag == "atleast":
            least = self.integer(element, self.attributes(element, "min")["min"]) or 0
        elif tag == "cardinality":
            found = self.attributes(element, "min", "max")
            least, most = self.integer(element, found["min"]) or 0, self.integer(element, found["max"])
        elif tag in CONNECTIVES:
            self.inside(element)
        else:
            self.unexpected(element, "in a formula", _FORMULAS)
            return False
        op = tag if tag in CONNECTIVES else "count"
        inputs = []
        for child in element.children:
            inputs.append(self._reference(child) if child.tag in _REFERENCES else self.formula(child))
        return self.draft.formula(
            op, inputs, element.children, Where(element.file, element.line), least, most
        )

    def _reference(self, element: Element) -> str:
        """The full name of a gate or event. Open-PSA lets a <basic-event> be used without a definition."""
        tag = element.tag
        if tag == "event" and not element.key and len(element.attributes) > 1:
            self.leaf(element)
            found = self.attributes(element, "name", optional=("type",))
            name = found["name"]
            tag = self.choice(element, "type of event", found.get("type", ""), _REFERENCES) or tag
        else:
            name = self.attribute(element, "name")
        draft, wanted = self.draft, _REFERENCES[tag]
        entry = draft.find(kinds.GATE, name)
        if entry and entry.kind in wanted:
            return draft.use(entry)
        if name and not entry:
            if tag == "basic-event":
                draft.imply_event(name, element.where)
            elif tag == "event" and not draft.find(kinds.SEQUENCE, name):
                draft.awaited.append((draft.current, name, element.where))
                return name
        return self.refer(wanted, name, element)

    def one_expression(self, parent: Element, children: list[Element]) -> Quantity:
        child = children[0] if len(children) == 1 else self.only(parent, children, "expression")
        return self.expression(child) if child else _UNREADABLE

    def expression(self, element: Element) -> Quantity:
        tag = element.tag
        if tag == "float":
            return self.number(element, self.attribute(element, "value")) or _UNREADABLE
        if tag == "int":
            return Number(float(self.integer(element, self.attribute(element, "value")) or 0))
        if tag == "bool":
            return Number(float(self.truth(element)))
        if tag == DATA_SHEET:
            return self._data_sheet(element)
        op = _OPERATORS.get(tag)
        if op is None:
            self.unexpected(element, "in an expression", ("float", "int", "bool", *ARITY))
            return _UNREADABLE
        names = self._names(element)
        children = self._unpaired(element) if op in _PAIRS else element.children
        args = tuple(map(self.expression, children))
        if len(args) not in ARITY[op]:
            self.error(element, f"<{op}> takes {describe_arity(op)}, not {len(args)}.")
        return Expression(op, args, element.where, names)

    def _data_sheet(self, element: Element) -> Quantity:
        """ftq's own element, with a child around each value."""
        from ftq.model.expressions.built_ins import DATA_SHEET_KEYS
        from ftq.model.expressions.data_sheets import data_sheet, missing_from

        errors, given = self.diagnostics.error_count, {}
        for child in self.among(self.inside(element), DATA_SHEET_KEYS, f"in <{DATA_SHEET}>"):
            if child.tag in given:
                self.error(child, f"<{child.tag}> is given twice. Remove one.")
            given[child.tag] = self.one_expression(child, self.inside(child))
        if self.diagnostics.error_count == errors and (missing := missing_from(given)):
            self.error(element, f"<{DATA_SHEET}> {missing}")
        return data_sheet(given, element.where) if self.diagnostics.error_count == errors else _UNREADABLE

    def _unpaired(self, element: Element) -> list[Element]:
        """The arguments of a switch (cases, then a default) or a histogram (a bound, then bins), flat."""
        pair = _PAIRS[element.tag]
        single = len(element.children) - 1 if pair == "case" else 0
        flat = []
        for index, child in enumerate(element.children):
            if index == single:
                flat.append(child)
            elif child.tag == pair and len(self.inside(child)) == 2:
                flat += child.children
            else:
                self.error(child, f"<{element.tag}> needs a <{pair}> of two expressions here.")
        return flat

    def _names(self, element: Element) -> tuple[str, ...]:
        """What an expression's attributes refer to."""
        if element.tag == "parameter":
            found = self.attributes(element, "name", optional=("unit",))
            if entry := self.draft.find(kinds.PARAMETER, found["name"]):
                self._check_unit(element, found, str(entry), entry.unit)
            return (self.refer((kinds.PARAMETER,), found["name"], element),)
        if element.tag == "system-mission-time":
            self._check_unit(element, self.attributes(element, optional=("unit",)), "mission time", "hours")
        elif element.tag == "test-initiating-event":
            return (self.named(kinds.INITIATING, element),)
        elif element.tag == "test-functional-event":
            found = self.attributes(element, "name", "state")
            self.draft.tested_states.append((found["name"], found["state"], element.where))
            return found["name"], found["state"]
        else:
            self.inside(element)
        return ()

    def _check_unit(self, element: Element, found: dict[str, str], what: str, defined: str) -> None:
        unit = self.choice(element, "unit", found.get("unit", ""), UNITS)
        if unit and unit != defined:
            has = f"is in {defined}" if defined else "is defined with no unit"
            self.error(element, f"{what} {has}, but is used here in {unit}. Make the two agree.")
