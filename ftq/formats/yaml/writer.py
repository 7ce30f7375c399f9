"""Writes a model as YAML. Nodes are built directly, so that names and digits stay as they are."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from ftq.formats.keywords import SHAPE_NAMES
from ftq.formats.requirements import limits_by_top
from ftq.formats.text import keyword, looks_numeric, parse_truth
from ftq.formats.writing import number_text
from ftq.formats.yaml.keywords import LAWS, PAIRED, TAG, WORDS
from ftq.model.definitions import event_trees as trees
from ftq.model.definitions import parts
from ftq.model.definitions.model import Model

_Part = TypeVar("_Part")
_Fields = dict[str, Node]

_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
_LAW_KEYS = {op: key for key, (op, _) in LAWS.items()}


def write_yaml(model: Model) -> str:
    """The model as it was written, in one file."""
    root = _block(_Writer(model.written or model).sections())
    return str(yaml.serialize(root, Dumper=_DUMPER, allow_unicode=True, width=110))


def _text(text: str) -> Node:
    return ScalarNode(TAG + "str", text, style=None if text.isprintable() else '"')


def _digits(text: str) -> Node:
    return ScalarNode(TAG + ("float" if "." in text else "int"), text)


def _number(number: parts.Number | float) -> Node:
    return _digits(number_text(number))


def _truth(state: bool) -> Node:
    return ScalarNode(TAG + "bool", str(state).lower())


def _list(items: Iterable[Node], *, flow: bool = True) -> Node:
    return SequenceNode(TAG + "seq", list(items), flow_style=flow)


def _flow(fields: _Fields) -> Node:
    return MappingNode(TAG + "map", [(_text(key), value) for key, value in fields.items()], flow_style=True)


def _block(fields: _Fields) -> Node:
    return MappingNode(TAG + "map", _flow(fields).value, flow_style=False)


def _section(key: str, named: Mapping[str, _Part], write: Callable[[_Part], Node]) -> _Fields:
    return {key: _block({name: write(part) for name, part in named.items()})} if named else {}


def _described(about: parts.About, *, placed: bool = True) -> _Fields:
    """The keys for a definition's label, attributes, role and, if `placed`, container."""
    fields: _Fields = {"label": _text(about.label)} if about.label else {}
    simple = {name: _text(value) for name, value, kind in about.attributes if name.strip() and not kind}
    if len(simple) < len(about.attributes):
        fields["attributes"] = _list(
            _flow({"name": _text(name), "value": _text(value)} | ({"type": _text(kind)} if kind else {}))
            for name, value, kind in about.attributes
        )
    elif simple:
        fields["attributes"] = _flow(simple)
    if about.scope and placed:
        fields["in"] = _text(".".join(about.scope))
    if about.private:
        fields["private"] = _truth(True)
    return fields


def _definition(key: str, value: Node, more: _Fields) -> Node:
    """`{key: value, ...}`, or as little of it as says the same."""
    if isinstance(value, MappingNode):
        return MappingNode(value.tag, value.value + _flow(more).value, flow_style=True)
    return _flow({key: value, **more}) if more else value


def _formula(formula: parts.Input) -> Node:
    if isinstance(formula, bool):
        return _flow({"constant": _truth(formula)})
    if not isinstance(formula, parts.Formula):
        return _text(formula)
    op, inputs, least, most = formula
    items = list(map(_formula, inputs))
    if op != "count":
        return _flow({op: items[0] if op == "not" else _list(items)})
    fields = {"atleast": _number(least)} if least or most is None else {}
    if most is not None:
        fields["atmost"] = _number(most)
    return _flow({**fields, "of": _list(items)})


def _gate(gate: parts.Gate) -> Node:
    return _definition("is", _formula(gate.formula), _described(gate.about))


class _Writer:
    """Turns the parts of a model into nodes, in the shortest form that reads back the same."""

    def __init__(self, model: Model) -> None:
        self._model = model

    def sections(self) -> _Fields:
        model = self._model
        events = {name: self._event(event) for name, event in model.events.items()}
        for name, (state, about) in model.house_events.items():
            events[name] = _definition("state", _truth(state), _described(about))
        return {
            **self._settings(),
            **_section("containers", model.containers, lambda about: _flow(_described(about, placed=False))),
            **_section("gates", model.gates, _gate),
            **({"events": _block(events)} if events else {}),
            **_section("parameters", model.parameters, self._parameter),
            **_section("common-causes", model.common_causes, self._group),
            **_section("initiating-events", model.initiating_events, self._initiating_event),
            **_section("rules", model.rules, self._rule),
            **_section("event-trees", model.event_trees, self._event_tree),
        }

    def _settings(self) -> _Fields:
        model = self._model
        fields = {"name": _text(model.name), **_described(model.about)}
        if model.tops:
            fields["top"] = _list(map(_text, model.tops)) if len(model.tops) > 1 else _text(model.tops[0])
        if model.mission_time != parts.DEFAULT_MISSION_TIME:
            fields["mission-time"] = _number(model.mission_time)
        required: _Fields = {}
        for top, limits in limits_by_top(model).items():
            own = {kind: _digits(limit) for kind, limit in limits.items()}
            required |= own if top is None else {top: _flow(own)}
        if required:
            fields["require"] = _block(required)
        if model.dependences:
            pairs = (
                _flow({"between": _list([_text(first), _text(second)]), "degree": _number(degree)})
                for first, second, degree, _ in model.dependences
            )
            fields["dependence"] = _list(pairs, flow=False)
        if model.matrix:
            if model.matrix.reference is not None:
                fields["reference"] = _number(model.matrix.reference)
            rows = (_list(map(_number, row[i:])) for i, row in enumerate(model.matrix.rows))
            fields["joint"] = _list(rows, flow=False)
        return fields

    def _event(self, event: parts.BasicEvent) -> Node:
        given = event.probability
        if given is None:
            value = _flow({})
        elif isinstance(given, parts.Imprecise):
            value = _flow({SHAPE_NAMES[len(given.corners)]: _list(map(_number, given.corners))})
        else:
            value = self._expression(given)
        return _definition("probability", value, _described(event.about))

    def _parameter(self, parameter: parts.Parameter) -> Node:
        unit = {"unit": _text(parameter.unit)} if parameter.unit else {}
        return _definition("value", self._expression(parameter.value), unit | _described(parameter.about))

    def _group(self, group: parts.CommonCause) -> Node:
        fields = {
            "model": _text(group.model),
            "members": _list(map(_text, group.members)),
            "probability": self._expression(group.total),
            "factors": _list(map(self._expression, group.factors)),
        }
        return _block(fields | _described(group.about))

    def _expression(self, node: parts.Quantity) -> Node:
        if isinstance(node, parts.Number):
            return _number(node)
        op, args = node.op, list(map(self._expression, node.args))
        if node.names:
            return self._reference(node)
        for word, meaning in WORDS.items():
            if op == meaning and word not in self._model.parameters:
                return _text(word)
        if op in _LAW_KEYS:
            key = _LAW_KEYS[op]
            form = next(form for form in LAWS[key][1] if len(form) == len(args))
            named = dict(zip(form, args, strict=True))
            if "time" in named and getattr(node.args[-1], "op", "") == "system-mission-time":
                del named["time"]
            return _flow(named if list(named) == ["rate"] else {key: _flow(named)})
        if op in PAIRED:
            single, listed = PAIRED[op]
            lone = args.pop(-1 if op == "switch" else 0)
            pairs = _list(map(_list, zip(args[::2], args[1::2], strict=True)))
            return _flow({op: _flow({single: lone, listed: pairs})})
        return _flow({op: args[0] if len(args) == 1 else _list(args)})

    def _reference(self, node: parts.Expression) -> Node:
        name = node.names[0]
        if node.op == "test-functional-event":
            return _flow({node.op: _flow({"name": _text(name), "state": _text(node.names[1])})})
        ambiguous = looks_numeric(name) or parse_truth(name) is not None or keyword(name) in WORDS
        return _text(name) if node.op == "parameter" and not ambiguous else _flow({node.op: _text(name)})

    def _initiating_event(self, event: trees.InitiatingEvent) -> Node:
        tree = {"event-tree": _text(event.event_tree)} if event.event_tree else {}
        return _flow(tree | _described(event.about))

    def _event_tree(self, tree: trees.EventTree) -> Node:
        return _block(
            _described(tree.about)
            | _section("functional-events", tree.functional_events, lambda about: _flow(_described(about)))
            | _section("sequences", tree.sequences, self._rule)
            | _section("branches", tree.branches, self._branch)
            | {"start": self._branch(tree.start)}
        )

    def _rule(self, rule: trees.Rule) -> Node:
        return _block(_described(rule.about) | self._steps("do", rule.instructions))

    def _branch(self, branch: trees.Branch) -> Node:
        fields, end = _described(branch.about) | self._steps("do", branch.instructions), branch.end
        if isinstance(end, trees.Goto):
            return _block(fields | {end.kind: _text(end.name)})
        fields["fork"] = _text(end.functional_event)
        return _block(fields | _section("paths", end.paths, self._branch))

    def _steps(self, key: str, steps: tuple[trees.Instruction, ...]) -> _Fields:
        return {key: _list(map(_block, map(self._instruction, steps)), flow=False)} if steps else {}

    def _instruction(self, step: trees.Instruction) -> _Fields:
        if isinstance(step, trees.CollectFormula):
            return {"collect-formula": _formula(step.formula)}
        if isinstance(step, trees.CollectExpression):
            return {"collect-expression": self._expression(step.factor)}
        if isinstance(step, trees.SetHouse):
            return {"set-house-event": _flow({step.name: _truth(step.state)})}
        if isinstance(step, trees.Goto):
            return {step.kind: _text(step.name)}
        fields = {"if": self._expression(step.test), "then": _list([])}
        return fields | self._steps("then", step.then) | self._steps("else", step.otherwise)
