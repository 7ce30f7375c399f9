"""Writes a model as YAML. Each part takes the shortest form that reads back the same."""

import yaml
from yaml import Node

from ftq.formats.keywords import SHAPE_NAMES
from ftq.formats.requirements import limits_by_top
from ftq.formats.text import keyword, looks_numeric, parse_truth
from ftq.formats.yaml.builders import (
    Fields,
    block,
    definition,
    described,
    digits_node,
    flow,
    list_node,
    number_node,
    one_name,
    section,
    some_names,
    text_node,
    truth_node,
)
from ftq.formats.yaml.keywords import LAWS, PAIRED, WORDS
from ftq.model.definitions import event_trees as trees
from ftq.model.definitions import parts
from ftq.model.definitions.meta_logic import Alignment, Phase, Substitution
from ftq.model.definitions.model import Model
from ftq.model.expressions.data_sheets import values_of
from ftq.model.expressions.operators import DATA_SHEET

_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
_LAW_KEYS = {op: key for key, (op, _) in LAWS.items()}


def write_yaml(model: Model) -> str:
    """The model as it was written, in one file."""
    root = block(_Writer(model.written or model).sections())
    return str(yaml.serialize(root, Dumper=_DUMPER, allow_unicode=True, width=110))


def _formula(formula: parts.Input) -> Node:
    if isinstance(formula, bool):
        return flow({"constant": truth_node(formula)})
    if not isinstance(formula, parts.Formula):
        return text_node(formula)
    op, inputs, least, most = formula
    items = list(map(_formula, inputs))
    if op != "count":
        return flow({op: items[0] if op == "not" else list_node(items)})
    fields = {"atleast": number_node(least)} if least or most is None else {}
    if most is not None:
        fields["atmost"] = number_node(most)
    return flow({**fields, "of": list_node(items)})


def _gate(gate: parts.Gate) -> Node:
    return definition("is", _formula(gate.formula), one_name("measure", gate.measure) | described(gate.about))


def _substitution(rule: Substitution) -> Node:
    fields = {"hypothesis": _formula(rule.hypothesis)} | some_names("source", rule.source)
    if isinstance(rule.target, bool):
        fields["target"] = truth_node(rule.target)
    else:
        fields |= some_names("target", rule.target)
    return block(one_name("type", rule.type) | fields | described(rule.about))


def _alignment(alignment: Alignment) -> Node:
    return block(described(alignment.about) | section("phases", alignment.phases, _phase))


def _phase(phase: Phase) -> Node:
    states = {name: truth_node(state) for name, state in phase.house_events.items()}
    more = ({"set-house-event": flow(states)} if states else {}) | described(phase.about)
    return definition("time-fraction", number_node(phase.fraction), more)


def _initiating_group(group: trees.InitiatingGroup) -> Node:
    members = {"members": list_node(map(text_node, group.members))}
    return flow(one_name("event-tree", group.event_tree) | members | described(group.about))


def _outcome(outcome: trees.Outcome) -> Node:
    after = one_name("initiating-event", outcome.initiating_event)
    return definition("sequence", text_node(outcome.sequence), after)


def _end_states_by_sequence(model: Model) -> tuple[dict[str, list[str]], dict[str, trees.EndState]]:
    """The end states that each sequence names itself, and what is left for the section "end-states"."""
    order = [name for tree in model.event_trees.values() for name in tree.sequences]
    named: dict[str, list[str]] = {name: [] for name in order}
    left = {}
    for name, state in model.end_states.items():
        own = {outcome.sequence for outcome in state.outcomes}
        inline = state.outcomes == tuple(trees.Outcome(sequence) for sequence in order if sequence in own)
        left[name] = state._replace(outcomes=()) if inline else state
        for sequence in own if inline else ():
            named[sequence].append(name)
    implied = list(dict.fromkeys(name for names in named.values() for name in names))
    says_more = implied != list(left) or any(_end_state(state).value for state in left.values())
    return named, left if says_more else {}


def _end_state(state: trees.EndState) -> Node:
    fields = {"sequences": list_node(map(_outcome, state.outcomes))} if state.outcomes else {}
    fields |= some_names("end-states", state.end_states) | one_name("measure", state.measure)
    return flow(fields | described(state.about))


class _Writer:
    """Turns the parts of a model into nodes, in the shortest form that reads back the same."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._ends_in, self._end_states = _end_states_by_sequence(model)

    def sections(self) -> Fields:
        model = self._model
        events = {name: self._event(event) for name, event in model.events.items()}
        for name, (state, about) in model.house_events.items():
            events[name] = definition("state", truth_node(state), described(about))
        return {
            **self._settings(),
            **section("containers", model.containers, lambda about: flow(described(about, placed=False))),
            **section("gates", model.gates, _gate),
            **({"events": block(events)} if events else {}),
            **section("parameters", model.parameters, self._parameter),
            **section("common-causes", model.common_causes, self._group),
            **section("substitutions", model.substitutions, _substitution),
            **section("alignments", model.alignments, _alignment),
            **section("initiating-events", model.initiating_events, self._initiating_event),
            **section("initiating-groups", model.initiating_groups, _initiating_group),
            **section("end-states", self._end_states, _end_state),
            **section("rules", model.rules, self._rule),
            **section("event-trees", model.event_trees, self._event_tree),
        }

    def _settings(self) -> Fields:
        model = self._model
        fields = {"name": text_node(model.name), **described(model.about)}
        fields |= some_names("top", model.tops) | one_name("measure", model.measure)
        if model.source_cutoff is not None:
            fields["source-cutoff"] = number_node(model.source_cutoff)
        if model.mission_time != parts.DEFAULT_MISSION_TIME:
            fields["mission-time"] = number_node(model.mission_time)
        required: Fields = {}
        for top, limits in limits_by_top(model).items():
            own = {
                kind: text_node(limit) if "/" in limit else digits_node(limit)
                for kind, limit in limits.items()
            }
            required |= own if top is None else {top: flow(own)}
        if required:
            fields["require"] = block(required)
        if model.dependences:
            pairs = (
                flow(
                    {
                        "between": list_node([text_node(first), text_node(second)]),
                        "degree": number_node(degree),
                    }
                )
                for first, second, degree, _ in model.dependences
            )
            fields["dependence"] = list_node(pairs, flow=False)
        if model.matrix:
            if model.matrix.reference is not None:
                fields["reference"] = number_node(model.matrix.reference)
            rows = (list_node(map(number_node, row[i:])) for i, row in enumerate(model.matrix.rows))
            fields["joint"] = list_node(rows, flow=False)
        return fields

    def _event(self, event: parts.BasicEvent) -> Node:
        if event.frequency:
            return flow(self._frequency(event.frequency) | described(event.about))
        given = event.probability
        if given is None:
            value = flow({})
        elif isinstance(given, parts.Imprecise):
            value = flow({SHAPE_NAMES[len(given.corners)]: list_node(map(number_node, given.corners))})
        else:
            value = self._expression(given)
        return definition("probability", value, described(event.about))

    def _frequency(self, frequency: parts.Frequency | None) -> Fields:
        return (
            {"frequency": self._expression(frequency.value), "per": text_node(frequency.per)}
            if frequency
            else {}
        )

    def _parameter(self, parameter: parts.Parameter) -> Node:
        unit = {"unit": text_node(parameter.unit)} if parameter.unit else {}
        return definition("value", self._expression(parameter.value), unit | described(parameter.about))

    def _group(self, group: parts.CommonCause) -> Node:
        fields = {
            "model": text_node(group.model),
            "members": list_node(map(text_node, group.members)),
            "probability": self._expression(group.total),
            "factors": list_node(map(self._expression, group.factors)),
        }
        if group.beta_detected:
            fields["beta-detected"] = self._expression(group.beta_detected)
        return block(fields | described(group.about))

    def _expression(self, node: parts.Quantity) -> Node:
        if isinstance(node, parts.Number):
            return number_node(node)
        if node.op == DATA_SHEET:
            return flow({node.op: flow({key: self._expression(x) for key, x in values_of(node).items()})})
        op, args = node.op, list(map(self._expression, node.args))
        if node.names:
            return self._reference(node)
        for word, meaning in WORDS.items():
            if op == meaning and word not in self._model.parameters:
                return text_node(word)
        if op in _LAW_KEYS:
            key = _LAW_KEYS[op]
            form = next(form for form in LAWS[key][1] if len(form) == len(args))
            named = dict(zip(form, args, strict=True))
            if "time" in named and getattr(node.args[-1], "op", "") == "system-mission-time":
                del named["time"]
            return flow(named if list(named) == ["rate"] else {key: flow(named)})
        if op in PAIRED:
            single, listed = PAIRED[op]
            lone = args.pop(-1 if op == "switch" else 0)
            pairs = list_node(map(list_node, zip(args[::2], args[1::2], strict=True)))
            return flow({op: flow({single: lone, listed: pairs})})
        return flow({op: args[0] if len(args) == 1 else list_node(args)})

    def _reference(self, node: parts.Expression) -> Node:
        name = node.names[0]
        if node.op == "test-functional-event":
            return flow({node.op: flow({"name": text_node(name), "state": text_node(node.names[1])})})
        ambiguous = looks_numeric(name) or parse_truth(name) is not None or keyword(name) in WORDS
        return (
            text_node(name) if node.op == "parameter" and not ambiguous else flow({node.op: text_node(name)})
        )

    def _initiating_event(self, event: trees.InitiatingEvent) -> Node:
        fields = one_name("event-tree", event.event_tree) | self._frequency(event.frequency)
        return flow(fields | one_name("event", event.event) | described(event.about))

    def _event_tree(self, tree: trees.EventTree) -> Node:
        return block(
            described(tree.about)
            | section("functional-events", tree.functional_events, lambda about: flow(described(about)))
            | section(
                "sequences", {name: (name, rule) for name, rule in tree.sequences.items()}, self._sequence
            )
            | section("branches", tree.branches, self._branch)
            | {"start": self._branch(tree.start)}
        )

    def _sequence(self, named: tuple[str, trees.Rule]) -> Node:
        name, (steps, about) = named
        return block(
            some_names("end-state", self._ends_in[name]) | described(about) | self._steps("do", steps)
        )

    def _rule(self, rule: trees.Rule) -> Node:
        return block(described(rule.about) | self._steps("do", rule.instructions))

    def _branch(self, branch: trees.Branch) -> Node:
        fields, end = described(branch.about) | self._steps("do", branch.instructions), branch.end
        if isinstance(end, trees.Goto):
            return block(fields | {end.kind: text_node(end.name)})
        fields["fork"] = text_node(end.functional_event)
        return block(fields | section("paths", end.paths, self._branch))

    def _steps(self, key: str, steps: tuple[trees.Instruction, ...]) -> Fields:
        return {key: list_node(map(block, map(self._instruction, steps)), flow=False)} if steps else {}

    def _instruction(self, step: trees.Instruction) -> Fields:
        if isinstance(step, trees.CollectFormula):
            return {"collect-formula": _formula(step.formula)}
        if isinstance(step, trees.CollectExpression):
            return {"collect-expression": self._expression(step.factor)}
        if isinstance(step, trees.SetHouse):
            return {"set-house-event": flow({step.name: truth_node(step.state)})}
        if isinstance(step, trees.Goto):
            return {step.kind: text_node(step.name)}
        fields = {"if": self._expression(step.test), "then": list_node([])}
        return fields | self._steps("then", step.then) | self._steps("else", step.otherwise)
