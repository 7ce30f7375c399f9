"""Reads a YAML model into a draft: its gates, events, parameters and common-cause groups."""

from collections.abc import Callable, Collection
from typing import Any

from ftq.errors import ModelError
from ftq.formats.files import File, Files
from ftq.formats.keywords import FIRST_LEVEL, SHAPES
from ftq.formats.text import keyword, parse_float, parse_truth
from ftq.formats.yaml import units
from ftq.formats.yaml.nodes import List, Map, Node, Scalar, is_null
from ftq.formats.yaml.settings import SettingsReader
from ftq.formats.yaml.syntax import parse_yaml
from ftq.formats.yaml.terms import ABOUT_KEYS, EXPRESSION_KEYS, FORMULA_KEYS, UNREADABLE, Fields, TermReader
from ftq.limits.formats import MAX_NESTING
from ftq.model.definitions import parts
from ftq.model.expressions.operators import DATA_SHEET, UNITS
from ftq.model.validation import draft as kinds
from ftq.model.validation.diagnostics import quote
from ftq.model.validation.draft import Draft, Entry

_EVENT_TREE_LAYER = ("event-trees", "initiating-events", "initiating-groups", "end-states", "rules")
MODEL_KEYS = (
    *(
        "name",
        *ABOUT_KEYS,
        "top",
        "mission-time",
        "measure",
        "source-cutoff",
        "include",
        "gates",
        "events",
        "parameters",
    ),
    *("common-causes", *_EVENT_TREE_LAYER, "containers", "dependence", "require", "joint", "reference"),
    *("substitutions", "alignments"),
)
_PLACE_KEYS = (*ABOUT_KEYS, "in", "private")
# A head is the key that says what a mapping is. A mapping has at most one.
_EVENT_HEADS = dict.fromkeys(("probability", "frequency", "state", *SHAPES, *EXPRESSION_KEYS))
_PARAMETER_HEADS = dict.fromkeys(("value", *EXPRESSION_KEYS))
GATE_KEYS = (*FORMULA_KEYS, "measure", *_PLACE_KEYS)
EVENT_KEYS = dict.fromkeys((*_EVENT_HEADS, "per", *_PLACE_KEYS))
PARAMETER_KEYS = dict.fromkeys((*_PARAMETER_HEADS, "unit", *_PLACE_KEYS))
_TOTALS = ("probability", "rate", DATA_SHEET)
GROUP_KEYS = ("model", "members", *_TOTALS, "factors", "beta", "beta-detected", *_PLACE_KEYS)
CONTAINER_KEYS = (*ABOUT_KEYS, "private")
# For each kind of definition: the key that a bare value is short for, and all of its keys.
_KEYS: dict[str, tuple[str, Collection[str]]] = {
    kinds.GATE: ("is", GATE_KEYS),
    kinds.HOUSE_EVENT: ("state", EVENT_KEYS),
    kinds.BASIC_EVENT: ("probability", EVENT_KEYS),
    kinds.PARAMETER: ("value", PARAMETER_KEYS),
}


def read_yaml(file: File, files: Files, draft: Draft) -> None:
    """Declare the definitions of one YAML file in the draft, and queue the files that it includes."""
    root = parse_yaml(file.text(draft.diagnostics), file.shown, draft.diagnostics)
    reader = _Definitions(draft)
    fields = reader.fields(root, "the model", MODEL_KEYS)
    if _loses_definitions(root, fields):
        draft.incomplete = True
    for node in reader.items(fields.get("include")):
        try:
            if target := reader.name(node):
                files.enqueue(files.included(target, file, node.line))
        except ModelError as error:
            draft.abandon(error)
    SettingsReader(draft).read(root, fields)
    reader.definitions(fields)
    if any(key in fields for key in _EVENT_TREE_LAYER):
        from ftq.formats.yaml.event_trees import declare_event_trees

        declare_event_trees(fields, draft)
    if "substitutions" in fields or "alignments" in fields:
        from ftq.formats.yaml.meta_logic import MetaLogicReader

        MetaLogicReader(draft).declare(fields)
    if "joint" in fields or "reference" in fields:
        from ftq.formats.yaml.matrix import declare_matrix

        declare_matrix(fields, reader, draft)


def _loses_definitions(root: Node, fields: Fields) -> bool:
    """Whether definitions may have been missed: a section is under an unknown key, or is no mapping."""
    if isinstance(root, Map) and len(fields) < len(root.pairs):
        return True
    sections = (root, *map(fields.get, ("gates", "events", "parameters")))
    return not all(isinstance(section, Map) or is_null(section) for section in sections)


class _Definitions(TermReader):
    """Declares each definition with a function that builds it once all names are known."""

    def definitions(self, fields: Fields) -> None:
        for key, node in self.pairs(fields.get("containers"), '"containers"'):
            found = self.fields(node, f"container {quote(key.text)}", CONTAINER_KEYS)
            scope, about = self._scope(key), self.about(key, found)
            private = "private" in found and self.truth(found["private"])
            self.draft.containers[key.text] = about._replace(scope=scope[:-1], private=private)
        for key, node in self.pairs(fields.get("gates"), '"gates"'):
            self._declare(kinds.GATE, key, node, self._gate)
        for key, node in self.pairs(fields.get("events"), '"events"'):
            if _is_house(node):
                self._declare(kinds.HOUSE_EVENT, key, node, self._house_event)
            else:
                self._declare(kinds.BASIC_EVENT, key, node, self._basic_event)
        for key, node in self.pairs(fields.get("parameters"), '"parameters"'):
            entry = self._declare(kinds.PARAMETER, key, node, self._parameter)
            if unit := entry.source[1].get("unit"):
                entry.unit = self.choice(unit, "unit", UNITS)
        for key, node in self.pairs(fields.get("common-causes"), '"common-causes"'):
            self._declare_group(key, node)

    def _declare(self, kind: str, key: Scalar, node: Node, build: Callable[[Entry], Any]) -> Entry:
        """Declare `key: node`, where a node that is no mapping is short for `{short: node}`."""
        errors, (short, known) = self.diagnostics.error_count, _KEYS[kind]
        is_map = isinstance(node, Map)
        fields = self.fields(node, f"{kind} {quote(key.text)}", known) if is_map else {short: node}
        about = self._placed(key, fields)
        entry = self.draft.declare(kind, self._local_name(key, about), about, build, (key, fields))
        entry.scope = ()  # YAML names are written in full
        entry.broken = self.diagnostics.error_count > errors
        return entry

    def _placed(self, key: Scalar, fields: Fields) -> parts.About:
        """A definition's description, with its container and whether it is private."""
        about = self.about(key, fields)
        if "in" in fields:
            about = about._replace(scope=self._scope(fields["in"]))
        if "private" in fields and self.truth(fields["private"]):
            about = about._replace(private=True)
        return about

    def _scope(self, node: Node) -> tuple[str, ...]:
        """A dotted path, whose containers exist from now on."""
        path = self.name(node)
        scope = tuple(path.split("."))
        if path and (not all(scope) or len(scope) > MAX_NESTING):
            self.expected(node, 'a container, such as "tree" or "tree.component"')
            return ()
        for depth in range(len(scope)):
            about = parts.About(node.where, scope=scope[:depth])
            self.draft.containers.setdefault(".".join(scope[: depth + 1]), about)
        return scope

    def _local_name(self, node: Node, about: parts.About) -> str:
        """A private definition is written under its dotted path."""
        name = self.name(node)
        if not about.private:
            return name
        prefix = ".".join(about.scope) + "."
        if not about.scope:
            self.error(node, f'{quote(name)} is private, so it needs a container. Add "in".')
        elif not name.startswith(prefix):
            self.error(node, f"{quote(name)} is private, so name it by its path, {quote(prefix + name)}.")
        return name.removeprefix(prefix)

    def _gate(self, entry: Entry) -> parts.Gate:
        key, fields = entry.source
        return parts.Gate(self.connective(key, fields, quiet=entry.broken), entry.about, self.measure(fields))

    def _house_event(self, entry: Entry) -> parts.HouseEvent:
        key, fields = entry.source
        self.one_of(key, fields, str(entry), _EVENT_HEADS)
        self.frequency(fields)  # reports a stray "per"
        return parts.HouseEvent(self.truth(fields["state"]), entry.about)

    def _basic_event(self, entry: Entry) -> parts.BasicEvent:
        key, fields = entry.source
        head = self.one_of(key, fields, str(entry), _EVENT_HEADS)
        if frequency := self.frequency(fields):
            return parts.BasicEvent(None, entry.about, frequency)
        return parts.BasicEvent(self._probability(head, fields[head]) if head else None, entry.about)

    def _probability(self, head: str, node: Node) -> parts.Quantity | parts.Imprecise | None:
        if head in SHAPES:
            return self._imprecise(head, node)
        if head != "probability":
            return self.operation(head, node)
        if isinstance(node, Map) and len(node.pairs) == 1:
            ((key, value),) = node.pairs.values()
            if keyword(key.text) in SHAPES:
                return self._imprecise(keyword(key.text), value)
        if isinstance(node, List):
            self.error(node, "a list of probabilities needs its shape, as in {interval: [0.1, 0.2]}.")
            return None
        return None if is_null(node) else self.expression(node)

    def _imprecise(self, shape: str, node: Node) -> parts.Imprecise | None:
        numbers = list(map(self._corner, self.items(node)))
        corners = [number for number in numbers if number is not None]
        if len(corners) < len(numbers):
            return None
        if len(corners) != SHAPES[shape]:
            self.error(node, f'"{shape}" takes a list of {SHAPES[shape]} probabilities, not {len(corners)}.')
        elif corners != sorted(corners):
            self.error(node, f"the {shape} {corners} is reversed or out of order. List it from low to high.")
        return parts.Imprecise(tuple(corners))

    def _corner(self, node: Node) -> float | None:
        if self.number(node, 0, 1) is None or not isinstance(node, Scalar):
            return None
        try:
            return parse_float(node.text)
        except ValueError as error:
            self.error(node, str(error))
            return None

    def _parameter(self, entry: Entry) -> parts.Parameter:
        key, fields = entry.source
        head = self.one_of(key, fields, str(entry), _PARAMETER_HEADS)
        if head is None and not entry.broken:
            self.error(key, f'{entry} needs a "value".')
        dimension = units.PARAMETER_DIMENSIONS.get(entry.unit, "")
        return parts.Parameter(self._quantity(head, fields, dimension), entry.unit, entry.about)

    def _quantity(self, head: str | None, fields: Fields, dimension: str = "") -> parts.Quantity:
        if head is None:
            return UNREADABLE
        node = fields[head]
        return (
            self.operation(head, node, dimension)
            if head in EXPRESSION_KEYS
            else self.expression(node, dimension)
        )

    def _declare_group(self, key: Scalar, node: Node) -> None:
        what = f"{kinds.GROUP} {quote(key.text)}"
        errors = self.diagnostics.error_count
        by_beta = isinstance(node, Map) and "beta" in map(keyword, node.pairs)
        required = ("members",) if by_beta else ("model", "members", "factors")
        fields = self.fields(node, what, GROUP_KEYS, required)
        head = self.one_of(key, fields, what, _TOTALS)
        self.one_of(key, fields, what, ("beta", "factors"))
        if head is None and self.diagnostics.error_count == errors:
            self.error(key, f'{what} needs the "probability" or the "rate" of one member, from all causes.')
        model = self.choice(fields["model"], "common-cause model", FIRST_LEVEL) if "model" in fields else ""
        if by_beta:
            if model not in ("", "beta-factor"):
                self.error(fields["beta"], f'"beta" is the beta-factor model. Give {model} its "factors".')
            model = "beta-factor"
        about = self._placed(key, fields)
        members = [
            self.draft.declare(kinds.MEMBER, self._local_name(item, about), about._replace(where=item.where))
            for item in self.items(fields.get("members"))
        ]

        def build(_: Entry) -> parts.CommonCause:
            factors = tuple(map(self.expression, self.items(fields.get("beta" if by_beta else "factors"))))
            names = tuple(member.name for member in members)
            detected = self.expression(fields["beta-detected"]) if "beta-detected" in fields else None
            return parts.CommonCause(model, names, self._quantity(head, fields), factors, about, detected)

        entry = self.draft.declare(kinds.GROUP, self._local_name(key, about), about, build)
        entry.scope = ()  # YAML names are written in full
        entry.broken = self.diagnostics.error_count > errors


def _is_house(node: Node) -> bool:
    if isinstance(node, Map):
        return any(keyword(key) == "state" for key in node.pairs)
    return isinstance(node, Scalar) and parse_truth(node.text) is not None
