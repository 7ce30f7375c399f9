"""Reads what stands inside YAML definitions: formulas, expressions, labels and attributes."""

from collections.abc import Collection, Mapping

from ftq.errors import Where
from ftq.formats.keywords import CONNECTIVES, UNSUPPORTED, explained, unsupported
from ftq.formats.text import keyword, looks_numeric, parse_number, parse_truth
from ftq.formats.yaml import units
from ftq.formats.yaml.advice import ON_COVERAGE, ON_DATA_SHEETS, ON_KEYS
from ftq.formats.yaml.keywords import LAW_DEFAULTS, LAWS, PAIRED, WORDS
from ftq.formats.yaml.nodes import List, Map, Node, NodeReader, Scalar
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
from ftq.model.expressions.operators import ARITY, DATA_SHEET, describe_arity
from ftq.model.validation import draft as kinds
from ftq.model.validation.diagnostics import either, quote
from ftq.model.validation.draft import Draft

Fields = Mapping[str, Node]

ABOUT_KEYS = ("label", "attributes")
ATTRIBUTE_KEYS = ("name", "value", "type")
_FORMULA_HEADS = (*CONNECTIVES, "of", "is", "constant")
FORMULA_KEYS = (*_FORMULA_HEADS, "atleast", "atmost")
_LAW_OPERATORS = {op for op, _ in LAWS.values()}
EXPRESSION_KEYS = dict.fromkeys(
    ("rate", *LAWS, DATA_SHEET, *(op for op in ARITY if op not in _LAW_OPERATORS))
)
UNREADABLE = Number(0.0)


class TermReader(NodeReader):
    """Reads what stands inside a definition, looking its references up in the draft."""

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft.diagnostics)
        self.draft = draft

    def unknown_key(self, key: Scalar, value: Node, what: str, known: Collection[str]) -> None:
        word = keyword(key.text)
        if word in UNSUPPORTED:
            self.error(key, unsupported(word))
        elif "undetected" in known:
            hint = ON_DATA_SHEETS.get(word) or self.diagnostics.choices(word, known).strip()
            self.error(key, f"unknown key {quote(key.text)} in {what}. {hint}")
        elif hint := ON_KEYS.get(word) or explained(word).strip():
            self.error(key, f"unknown key {quote(key.text)} in {what}. {hint}")
        else:
            super().unknown_key(key, value, what, known)

    def about(self, key: Node, fields: Fields) -> About:
        attributes = self._attributes(fields["attributes"]) if "attributes" in fields else ()
        label = self.text(fields["label"]) if "label" in fields else ""
        return About(Where(key.file, key.line), label, attributes)

    def _attributes(self, node: Node) -> tuple[tuple[str, str, str], ...]:
        """A mapping of names to values, or a list of {name, value, type}."""
        found = []
        if isinstance(node, List):
            for item in node.items:
                fields = self.fields(item, "an attribute", ATTRIBUTE_KEYS, required=("name", "value"))
                name, value, kind = (self.text(fields.get(key)) for key in ATTRIBUTE_KEYS)
                found.append((name, value, kind))
        else:
            found = [(self.name(key), self.text(item), "") for key, item in self.pairs(node, "attributes")]
        for name, _, _ in found:
            if keyword(name).startswith("ftq-"):
                hint = 'In YAML, use "require", "top" or "mission-time".'
                self.error(node, f"the attribute {quote(name)} is reserved for Open-PSA files. {hint}")
        return tuple(found)

    def measure(self, fields: Fields) -> str:
        return self.choice(fields["measure"], "measure", MEASURES) if "measure" in fields else ""

    def frequency(self, fields: Fields) -> Frequency | None:
        """The keys "frequency" and "per", which go together."""
        if "frequency" not in fields:
            if "per" in fields:
                self.error(fields["per"], '"per" goes with "frequency". A rate is always per hour.')
            return None
        if "per" not in fields:
            hint = 'Write it as in {frequency: 0.1, per: year}, or with "per: hour".'
            self.error(fields["frequency"], f"a frequency needs its unit. {hint}")
            return Frequency(UNREADABLE, "year")
        per = self.choice(fields["per"], "unit of time", HOURS_IN)
        return Frequency(self.expression(fields["frequency"]), per)

    def refer(self, wanted: tuple[str, ...], node: Node, tree: str = "") -> str:
        name = self.name(node)
        return name and self.draft.refer(wanted, name, node.file, node.line, tree)

    def formula(self, node: Node) -> Input:
        if isinstance(node, Scalar):
            entry = self.draft.find(kinds.GATE, node.text) if node.text else None
            return self.draft.use(entry) if entry else self.refer(kinds.INPUTS, node)
        if isinstance(node, List):
            self.error(node, "a list of inputs needs a connective, as in {or: [a, b]}.")
            return False
        errors = self.diagnostics.error_count
        fields = self.fields(node, "a formula", FORMULA_KEYS)
        return self.connective(node, fields, quiet=self.diagnostics.error_count > errors)

    def connective(self, node: Node, fields: Fields, quiet: bool) -> Input:
        """The formula in a mapping's fields. With `quiet`, a missing key has had its error already."""
        head = self.one_of(node, fields, "a formula", _FORMULA_HEADS)
        counted = "atleast" in fields or "atmost" in fields
        if head is None or counted != (head == "of"):
            if not quiet and (head or counted):
                self.error(node, '"atleast" and "atmost" go with "of", as in {atleast: 2, of: [a, b, c]}.')
            elif not quiet:
                self.error(node, f"a connective is missing. Use {either((*CONNECTIVES, 'atleast'))}.")
            return False
        if head == "is":
            return self.formula(fields[head])
        if head == "constant":
            return self.truth(fields[head])
        least = self.integer(fields["atleast"]) if "atleast" in fields else 0
        most = self.integer(fields["atmost"]) if "atmost" in fields else None
        items = self.items(fields[head])
        inputs = list(map(self.formula, items))
        return self.draft.formula("count" if counted else head, inputs, items, node.where, least or 0, most)

    def expression(self, node: Node, dimension: str = "") -> Quantity:
        """Where the `dimension` is that of a rate or a time, a number may have a unit."""
        if isinstance(node, Scalar) and node.text:
            return self._word(node, dimension)
        if not isinstance(node, Map) or not node.pairs:
            self.expected(node, "a number, a parameter or an expression")
            return UNREADABLE
        fields = self.fields(node, "an expression", EXPRESSION_KEYS)
        key = self.one_of(node, fields, "an expression", EXPRESSION_KEYS)
        return self.operation(key, fields[key], dimension) if key else UNREADABLE

    def _word(self, node: Scalar, dimension: str) -> Quantity:
        """A number, else a parameter, else one of a few words."""
        text = node.text
        is_parameter = self.draft.find(kinds.PARAMETER, text) is not None
        if text[-1].isalpha() and not is_parameter and (measured := units.with_unit(text)):
            if measured[0] != dimension:
                due = f"a {dimension}" if dimension else "a number with no unit"
                hint = "" if dimension else f" {units.HINT}"
                self.error(node, f"{quote(text)} is a {measured[0]}, but {due} is due here.{hint}")
            return measured[1]
        if looks_numeric(text) and (not is_parameter or _is_number(text)):
            return self.exact_number(node) or UNREADABLE
        if not is_parameter:
            if keyword(text) in WORDS:
                return Expression(WORDS[keyword(text)], (), node.where)
            if (truth := parse_truth(text)) is not None:
                return Number(float(truth))
            if not self.draft.spaces[kinds.PARAMETER] and not self.draft.incomplete:
                hint = "Write a number like 1e-3, or true or false for a house event."
                self.error(node, f"{quote(text)} is neither a number nor a defined parameter. {hint}")
                return UNREADABLE
        return self.operation("parameter", node)

    def operation(self, key: str, node: Node, dimension: str = "") -> Quantity:
        """The expression `{key: node}`."""
        where = node.where
        if key == "rate":
            return Expression("exponential", (self._argument(key, node), _mission_time(node)), where)
        if key in LAWS:
            return self._law(key, node, dimension)
        if key == DATA_SHEET:
            return self._data_sheet(node)
        if key == "parameter":
            return Expression(key, (), where, (self.refer((kinds.PARAMETER,), node),))
        if key == "test-initiating-event":
            return Expression(key, (), where, (self.refer(kinds.INITIATING, node),))
        if key == "test-functional-event":
            return self._test(key, node)
        errors = self.diagnostics.error_count
        items = self._unpaired(key, node) if key in PAIRED else self.items(node)
        if len(items) not in ARITY[key] and self.diagnostics.error_count == errors:
            self.error(node, f'"{key}" takes {describe_arity(key)}, not {len(items)}.')
        return Expression(key, tuple(map(self.expression, items)), where)

    def _test(self, key: str, node: Node) -> Quantity:
        fields = self.fields(node, quote(key), ("name", "state"), required=("name", "state"))
        if len(fields) < 2:
            return UNREADABLE
        name, state = self.name(fields["name"]), self.name(fields["state"])
        self.draft.tested_states.append((name, state, node.where))
        return Expression(key, (), node.where, (name, state))

    def _law(self, key: str, node: Node, dimension: str) -> Quantity:
        """A failure law or a distribution, in the first of its forms that has all the given arguments."""
        op, forms = LAWS[key]
        if not isinstance(node, Map):
            self.expected(node, f'the arguments of "{key}" by name, {{{": ..., ".join(forms[0])}: ...}}')
            return UNREADABLE
        errors = self.diagnostics.error_count
        fields = self.fields(node, quote(key), dict.fromkeys(name for form in forms for name in form))
        misspelt = self.diagnostics.error_count > errors
        own = dict.fromkeys(units.INHERITING, dimension) | ({"scale": units.TIME} if key == "weibull" else {})
        given = {
            name: self.expression(value, own[name]) if name in own else self._argument(name, value)
            for name, value in fields.items()
        }
        form = next((form for form in forms if given.keys() <= set(form)), None)
        if form is None:
            choices = either(f"({', '.join(form)})" for form in forms)
            self.error(node, f'"{key}" takes {choices}, not a mixture.')
            return UNREADABLE
        values = {**LAW_DEFAULTS, "time": _mission_time(node), **given}
        if "interval" in given and isinstance(fields["interval"], Scalar):
            values.setdefault("first-test", given["interval"])
        if missing := [name for name in form if name not in values]:
            hint = ON_COVERAGE if "coverage" in given else ""
            if not misspelt:
                self.error(node, f'"{key}" also needs {", ".join(missing)}.{hint}')
            return UNREADABLE
        return Expression(op, tuple(values[name] for name in form), node.where)

    def _argument(self, name: str, node: Node, converted: Collection[str] = ("fit",)) -> Quantity:
        """An argument of a law. A parameter in one of the units `converted` is brought to hours.

        Years are not among them by default, for a law may have all its arguments in years.
        """
        dimension = units.DIMENSIONS.get(name, "")
        value = self.expression(node, dimension)
        if (unit := self.draft.unit_of(value)) in converted and units.CONVERSIONS[unit][0] == dimension:
            _, op, constant = units.CONVERSIONS[unit]
            return Expression(op, (value, Number(constant)), node.where)
        return value

    def _data_sheet(self, node: Node) -> Quantity:
        from ftq.model.expressions.built_ins import DATA_SHEET_KEYS
        from ftq.model.expressions.data_sheets import data_sheet, missing_from

        errors = self.diagnostics.error_count
        fields = self.fields(node, quote(DATA_SHEET), DATA_SHEET_KEYS)
        given = {key: self._argument(key, value, units.CONVERSIONS) for key, value in fields.items()}
        if self.diagnostics.error_count == errors and (missing := missing_from(given)):
            self.error(node, f"{quote(DATA_SHEET)} {missing}")
        return data_sheet(given, node.where) if self.diagnostics.error_count == errors else UNREADABLE

    def _unpaired(self, key: str, node: Node) -> list[Node]:
        """The arguments of a switch or a histogram, flat."""
        single, pairs = PAIRED[key]
        fields = self.fields(node, quote(key), PAIRED[key], required=PAIRED[key])
        flat = []
        for pair in self.items(fields.get(pairs)):
            if isinstance(pair, List) and len(pair.items) == 2:
                flat += pair.items
            else:
                self.error(pair, f'each item of "{pairs}" must be a list of two.')
        lone = [fields[single]] if single in fields else []
        return flat + lone if key == "switch" else lone + flat


def _mission_time(node: Node) -> Expression:
    return Expression("system-mission-time", (), node.where)


def _is_number(text: str) -> bool:
    try:
        parse_number(text)
    except ValueError:
        return False
    return True
