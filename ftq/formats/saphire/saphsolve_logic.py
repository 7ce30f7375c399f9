"""The events and fault trees of SAPHSOLVE's input.

The file numbers its gates, and writes each fault tree out in full, with the subtrees that it shares with
others. Here a subtree that is the same in every tree is declared once. A top gate is named as its tree, and
gate 12 is G12; where trees differ on what gate 12 is, each has a TREE-G12 of its own.
"""

from collections.abc import Mapping
from typing import NamedTuple

from ftq.errors import Where
from ftq.formats.declare import (
    Negated,
    declare_basic_event,
    declare_gate,
    declare_house_event,
    declare_initiator,
)
from ftq.formats.saphire.conventions import (
    CONSTANT_NAMES,
    CONSTANT_TYPES,
    EVENT_SUFFIX,
    PROCESS_FLAGS,
    connective,
)
from ftq.formats.saphire.json_records import Record
from ftq.model.validation.diagnostics import quote
from ftq.model.validation.draft import Draft

_INPUT_KEYS = ("gateinput", "compgateinput", "eventinput", "compeventinput")
_GATE_KEYS = frozenset({"gateid", "gatetype", "numinputs", *_INPUT_KEYS})
_EVENT_KEYS = frozenset(
    {"id", "corrgate", "name", "evworkspacepair", "value", "initf", "processf", "calctype"}
)
_IGNORED = "I"  # the calculation type of an event that SAPHIRE takes out of its gates


class FaultTree(NamedTuple):
    name: str
    top: int
    event: int  # stands for the tree where it has no gates
    gates: Mapping[int, Record]
    where: Where


def by_number(records: list[Record], key: str, what: str) -> dict[int, Record]:
    """The records by the number under `key`. Empty ones are passed over."""
    found: dict[int, Record] = {}
    for record in records:
        if record.fields:
            first = found.setdefault(number := record.integer(key), record)
            if first is not record:
                raise record.error(key, f"{what} {number} is defined twice: it is also at {first.where}.")
    return found


def has_inputs(gate: Record) -> bool:
    """Whether a gate lists or counts any input. One that does neither is all that a new fault tree has."""
    gate.allow(_GATE_KEYS)
    return any(gate.fields.get(key) for key in ("numinputs", *_INPUT_KEYS))


def process_flag(record: Record, key: str) -> str:
    flag = record.word(key).upper()
    if flag not in PROCESS_FLAGS:
        raise record.error(key, f"the process flag {quote(flag)} is not supported.")
    return flag


class Events:
    """The file's events. Only those in use are declared: the others stand for its fault trees."""

    def __init__(self, records: list[Record], draft: Draft) -> None:
        self.records = by_number(records, "id", "event")
        self.names = {number: record.name("name") for number, record in self.records.items()}
        self.ignored = {
            n for n, record in self.records.items() if record.word("calctype").upper() == _IGNORED
        }
        self._draft = draft
        self._used: set[int] = set()

    def use(self, number: int, user: Record, key: str) -> str:
        """The name of an event that `user` refers to under `key`."""
        if number not in self.names:
            raise user.error(key, f'event {number} is not in the "eventlist".')
        self._used.add(number)
        return self.names[number]

    def make_way_for(self, tree: FaultTree) -> None:
        """Rename the event that has a fault tree's name, since gates and events share one name space."""
        if self.names.get(tree.event) == tree.name:
            self.names[tree.event] += EVENT_SUFFIX

    def declare(self, initiator: int | None) -> None:
        for number, record in self.records.items():
            if number in self._used:
                self._declare(self.names[number], record, number == initiator, initiator is not None)

    def _declare(self, name: str, record: Record, starts_tree: bool, has_tree: bool) -> None:
        record.allow(_EVENT_KEYS)
        process_flag(record, "processf")
        if name != record.name("name"):
            text = f"the event that stands for fault tree {quote(record.name('name'))} is in use too."
            advice = f"It is called {quote(name)}, has its own value, and is independent of that tree."
            self._draft.diagnostics.warn(record.where, f"{text} {advice}")
        if record.word("initf").upper() not in ("", "I"):
            raise record.error("initf", f"the initiator flag {quote(record.word('initf'))} is not supported.")
        state = CONSTANT_NAMES.get(name, CONSTANT_TYPES.get(record.word("calctype").upper()))
        is_marked = bool(record.word("initf")) and state is None
        if is_marked and has_tree and not starts_tree:
            text = f"event {quote(name)} is marked as an initiator, but does not start this event tree."
            advice = f"Its value is taken as a probability. If it cannot occur here, use --set {name}=false."
            self._draft.diagnostics.warn(record.where_is("initf"), f"{text} {advice}")
        if starts_tree or (is_marked and not has_tree):
            declare_initiator(self._draft, name, record.number("value"), record.where)
        elif state is None:
            declare_basic_event(self._draft, name, record.number("value"), record.where)
        else:
            declare_house_event(self._draft, name, state, record.where)


def declare_fault_trees(trees: list[FaultTree], events: Events, draft: Draft) -> None:
    """Declare the gates of trees that have some."""
    local = _differing_gates(trees)
    taken = {*events.names.values(), *(tree.name for tree in trees)}
    shared: dict[int, str] = {}
    for tree in trees:
        events.make_way_for(tree)
        if tree.top not in local:
            shared.setdefault(tree.top, tree.name)

    def unused(name: str) -> str:
        while name in taken:
            name += "-gate"
        return name

    declared: set[int] = set()
    for tree in trees:
        names = {
            number: unused(f"{tree.name}-G{number}")
            if number in local
            else shared.get(number) or unused(f"G{number}")
            for number in tree.gates
        }
        if tree.top in local:
            names[tree.top] = tree.name
        elif names[tree.top] != tree.name:
            declare_gate(draft, tree.name, "or", [names[tree.top]], tree.where)
        waiting = [tree.top, *tree.gates][::-1]  # from the top down, as a person would write them
        declared -= local
        while waiting:
            if (number := waiting.pop()) not in declared:
                declared.add(number)
                _declare_gate(number, tree, names, events, draft)
                waiting += reversed(_gates_under(tree.gates[number]))


def _gates_under(gate: Record) -> list[int]:
    return gate.integers("gateinput") + gate.integers("compgateinput")


def _differing_gates(trees: list[FaultTree]) -> set[int]:
    """The numbers that do not stand for the same logic in every tree that has them."""
    first: dict[int, Record] = {}
    parents: dict[int, list[int]] = {}
    differing: set[int] = set()
    for tree in trees:
        for number, gate in tree.gates.items():
            known = first.setdefault(number, gate)
            if known is gate:
                for below in _gates_under(gate):
                    parents.setdefault(below, []).append(number)
            elif known.fields != gate.fields:
                differing.add(number)
    for tree in trees:  # a gate whose input is missing from one tree must be read there, for the error
        differing.update(
            number
            for below in parents.keys() - tree.gates.keys()
            for number in parents[below]
            if number in tree.gates
        )
    waiting = list(differing)
    for number in waiting:
        fresh = set(parents.get(number, ())) - differing
        differing |= fresh
        waiting += fresh
    return differing


def _declare_gate(
    number: int, tree: FaultTree, names: Mapping[int, str], events: Events, draft: Draft
) -> None:
    gate = tree.gates[number]
    gate.allow(_GATE_KEYS)
    subject = f"gate {number} of fault tree {quote(tree.name)}"
    inputs: list[str | Negated] = []
    for key in _INPUT_KEYS:
        for below in gate.integers(key):
            if key.endswith("eventinput"):
                name = events.use(below, gate, key)
                if below in events.ignored:
                    _require_no_effect(events.records[below], gate, negated=key.startswith("comp"))
            elif below in names:
                name = names[below]
            else:
                raise gate.error(key, f"{subject} uses gate {below}, which that tree does not define.")
            inputs.append(Negated(name) if key.startswith("comp") else name)
    if "numinputs" in gate.fields and (count := gate.integer("numinputs")) != len(inputs):
        raise gate.error("numinputs", f"{subject} should have {count} inputs, but lists {len(inputs)}.")
    try:
        op, least = connective(gate.word("gatetype"), len(inputs))
    except ValueError as error:
        raise gate.error("gatetype", f"{subject} {error}") from None
    declare_gate(draft, names[number], op, inputs, gate.where, least)


def _require_no_effect(event: Record, gate: Record, *, negated: bool) -> None:
    """Refuse an ignored event, unless its value does to the gate just what leaving it out would."""
    neutral = {"or": negated, "and": not negated}.get(gate.word("gatetype").lower())
    if event.number("value").value != neutral:
        text = f'event {quote(event.name("name"))} is of calculation type "I" (ignore), which is not read.'
        raise event.error("calctype", f"{text} Take it out of the gate at {gate.where}.")
