"""The kinds of step in an assessment file. Each function reads one tool's operands, and runs the tool.

`TOOLS`, at the end, maps the key in the file to the function.
"""

import math
from collections.abc import Callable, Mapping

import numpy as np

from ftq.formats.yaml.nodes import Node, Scalar
from ftq.fuzzy import similarity, tools
from ftq.fuzzy.number import Fuzzy, Values, greatest, least
from ftq.fuzzy.operands import OperandReader
from ftq.fuzzy.rules import WEIGHT_TOLERANCE
from ftq.fuzzy.tools import Finding
from ftq.model.validation.diagnostics import quote

_CONNECTIVES = ("and", "or")
_DEFAULT_SCALE = 10.0


def _value(read: OperandReader, node: Node) -> Finding:
    values = {"value": read.fuzzy(node)}
    return Finding(values, tools.outlines(values), "Value")


def _contest(read: OperandReader, node: Node) -> Finding:
    fields = read.keyed(node, "a contest", ["races"], ["stress"])
    races = {}
    for key, race in read.named(fields["races"], "the races"):
        links = read.keyed(race, f"race {quote(key.text)}", ["weak-link", "strong-link"])
        races[key.text] = tools.Race(read.fuzzy(links["weak-link"]), read.fuzzy(links["strong-link"]))
    return tools.contest(races, read.fuzzy(fields["stress"]) if "stress" in fields else None)


def _weighted_sum(read: OperandReader, node: Node) -> Finding:
    fields = read.keyed(node, "a weighted sum", ["attributes", "goal"], ["scale"])
    scale = read.real(fields["scale"], 0) if "scale" in fields else _DEFAULT_SCALE
    weights, scores = [], []
    for key, attribute in read.named(fields["attributes"], "the attributes"):
        own = read.keyed(attribute, f"attribute {quote(key.text)}", ["weight", "score"])
        weights.append(read.real(own["weight"], 0, 1))
        scores.append(read.fuzzy(own["score"], 0, scale))
    if abs((total := math.fsum(weights)) - 1) > WEIGHT_TOLERANCE:
        raise read.refusal(fields["attributes"], f"the weights sum to {total:.12g}. Make them sum to 1.")
    return tools.weighted_sum(weights, scores, read.fuzzy(fields["goal"], 0, scale))


def _extreme(read: OperandReader, node: Node) -> Finding:
    sides = ("causes", "preventers")
    fields = read.keyed(node, "an extreme min/max", ["credible"], sides)
    causes, preventers = (
        [read.fuzzy(value) for _, value in read.named(fields[side], f"the {side}")] if side in fields else []
        for side in sides
    )
    return tools.extreme(read.fuzzy(fields["credible"]), causes, preventers)


def _link(read: OperandReader, node: Node) -> Finding:
    fields = read.keyed(node, "a link min/max", ["links", "fails", "stress"])
    links = {key.text: read.fuzzy(value) for key, value in read.named(fields["links"], "the links")}
    unused = dict(links)

    def strength(part: Node) -> Fuzzy:
        if isinstance(part, Scalar):
            unused.pop(part.text, None)
            return links[read.member(part, links, "one of the links")]
        op, inputs = _connective(read, part, read.keyed(part, "a formula", (), _CONNECTIVES))
        return (greatest if op == "and" else least)([strength(inner) for inner in inputs])

    whole = strength(fields["fails"])
    for name in unused:
        read.diagnostics.warn(fields["fails"].where, f'link {quote(name)} is not used in "fails".')
    return tools.link(whole, read.fuzzy(fields["stress"]))


def _connective(read: OperandReader, node: Node, fields: Mapping[str, Node]) -> tuple[str, list[Node]]:
    op = read.only(node, fields, "a gate", _CONNECTIVES)
    if not (inputs := read.items(fields[op])):
        raise read.refusal(node, f'"{op}" needs at least one input.')
    return op, inputs


def _choice(read: OperandReader, node: Node) -> Finding:
    fields = read.keyed(node, "a choice", ["objectives", "alternatives"])
    objectives = read.named(fields["objectives"], "the objectives")
    importances = {key.text: read.real(value, 0, 1) for key, value in objectives}
    ratings = {}
    for key, alternative in read.named(fields["alternatives"], "the alternatives"):
        ratings[key.text] = own = {
            read.member(aim, importances, "one of the objectives"): read.fuzzy(value, 0, 1)
            for aim, value in read.named(alternative, "the ratings")
        }
        if missing := [aim for aim in importances if aim not in own]:
            raise read.refusal(key, f"{quote(key.text)} needs a rating for {quote(missing[0])}.")
    return tools.choice(importances, ratings)


def _similarity(read: OperandReader, node: Node) -> Finding:
    fields = read.keyed(node, "a similarity tree", ["events", "gates"])
    events = {}
    for key, event in read.named(fields["events"], "the events"):
        own = read.keyed(event, f"event {quote(key.text)}", ["probability", "truth"])
        probability = read.fuzzy(own["probability"], 0, 1)
        events[key.text] = similarity.Belief(probability, read.real(own["truth"], 0, 1))
    gates: dict[str, similarity.DependentGate] = {}
    for key, gate in read.named(fields["gates"], "the gates"):
        if key.text in events:
            raise read.refusal(key, f"{quote(key.text)} is both an event and a gate. Rename one.")
        own = read.keyed(gate, f"gate {quote(key.text)}", (), [*_CONNECTIVES, *_RELATIONS])
        op, items = _connective(read, gate, own)
        known = [*events, *gates]
        inputs = [read.member(item, known, "an event, or a gate above this one") for item in items]
        if len(set(inputs)) < len(inputs):
            raise read.refusal(gate, f"gate {quote(key.text)} has an input twice. Remove one.")
        relation = np.eye(len(inputs))
        if own.keys() & set(_RELATIONS):
            way = read.only(gate, own, "a gate with a dependence", _RELATIONS)
            relation = _RELATIONS[way](read, own[way], inputs)
        gates[key.text] = similarity.DependentGate(op, inputs, relation)
    return similarity.similarity(events, gates)


def _given_relation(read: OperandReader, node: Node, inputs: list[str]) -> Values:
    rows, size = [read.reals(row, 0, 1) for row in read.items(node)], len(inputs)
    if [len(row) for row in rows] != [size] * size:
        raise read.refusal(node, f"the relation needs {size} rows of {size} numbers, in the inputs' order.")
    relation = np.array(rows)
    if (relation != relation.T).any() or (relation.diagonal() != 1).any():
        raise read.refusal(node, "the relation must be symmetric, with 1 on its diagonal.")
    return relation


def _data_relation(read: OperandReader, node: Node, inputs: list[str]) -> Values:
    samples: dict[str, list[float]] = {}
    for key, row in read.named(node, "the data"):
        samples[read.member(key, inputs, "an input of this gate")] = sample = read.reals(row)
        if not any(sample):
            raise read.refusal(row, f"the data of {quote(key.text)} are all 0, so they resemble nothing.")
    if len(samples) < len(inputs) or len({len(sample) for sample in samples.values()}) > 1:
        raise read.refusal(node, "the data need a list for every input, all of one length.")
    return similarity.cosine_amplitude([samples[name] for name in inputs])


def _rule_relation(read: OperandReader, node: Node, inputs: list[str]) -> Values:
    by_pair: dict[tuple[int, int], list[tuple[list[float], list[float]]]] = {}
    for rule in read.items(node):
        fields = read.keyed(rule, "a rule", ["if", "then"])
        sets = [
            (inputs.index(read.member(key, inputs, "an input of this gate")), read.reals(memberships, 0, 1))
            for side in fields.values()
            for key, memberships in read.named(side, "an input's fuzzy set")
        ]
        if len(sets) != 2 or sets[0][0] == sets[1][0]:
            raise read.refusal(rule, 'a rule names one input under "if", and another under "then".')
        (a, first), (b, second) = sorted(sets)
        rules = by_pair.setdefault((a, b), [])
        rules.append((first, second))
        if (len(first), len(second)) != tuple(map(len, rules[0])):
            raise read.refusal(rule, "the rules of a pair must list as many grades for an input each time.")
    relation = np.eye(len(inputs))
    for (a, b), rules in by_pair.items():
        relation[a, b] = relation[b, a] = similarity.rule_strength(rules)
    return relation


_RELATIONS = {"relation": _given_relation, "data": _data_relation, "rules": _rule_relation}
TOOLS: Mapping[str, Callable[[OperandReader, Node], Finding]] = {
    "value": _value,
    "contest": _contest,
    "weighted-sum": _weighted_sum,
    "extreme": _extreme,
    "link": _link,
    "choice": _choice,
    "similarity": _similarity,
}
