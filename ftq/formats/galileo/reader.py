"""Reads a static Galileo tree into a draft, and refuses the dynamic parts by name.

Two things have no counterpart in a model. An event that a functional dependency makes fail keeps its name
and its own data, and its users get the gate `NAME-fails`: the event, or a trigger. An event that is the top
gives its name to a gate, and is called `NAME-event`.
"""

import re
from collections.abc import Sequence

from ftq.errors import Where
from ftq.formats.event_data import EventData
from ftq.formats.files import File, Files
from ftq.formats.galileo.feedback import ListedGate, Named, unrolled
from ftq.formats.galileo.syntax import Token, statements
from ftq.formats.text import parse_number, require_few_words
from ftq.formats.vocabulary import AS_SPARE, BY_ORDER, STATIC_ONLY, meaning
from ftq.model.definitions.parts import About, BasicEvent, Gate, Number
from ftq.model.validation.diagnostics import quote
from ftq.model.validation.draft import BASIC_EVENT, GATE, INPUTS, Draft, Entry

_MAINTAINS = "is dynamic: it schedules maintenance"
# The kinds of gate that are refused, as patterns, with the reason.
_REFUSED_GATES = {
    r"(pand|por|sand)([-<].*)?|seq|mutex": BY_ORDER,
    r"[cwh]sp|spare": AS_SPARE,
    r"\d*(insp|rep)[\d.]*|ru(_\w+)?|fcfs|prio|nd": _MAINTAINS,
    r"pdep": "is a dependency that acts only with some probability",
}
# Attributes that change a result unless they have this value, and what each stands for.
_NEUTRAL = {
    "repair": (0, "a repair rate; in YAML, write {glm: {rate: ..., repair-rate: ...}}"),
    "phases": (1, "an Erlang distribution"),
    "interval": (0, "the phase from which an inspection finds the fault"),
    "cov": (1, "a coverage factor"),
    "res": (0, "a restoration factor"),
    "repl": (1, "a number of copies of the event; write each copy out"),
}
_OTHER_LAWS = {
    **dict.fromkeys(("shape", "rate", "scale"), "a Weibull law; in YAML, write {weibull: {scale: ..., ...}}"),
    **dict.fromkeys(("mean", "stddev"), "a lognormal time to failure"),
    "aph": "a phase-type distribution",
}


_Definition = tuple[Token, ListedGate | EventData]


def read_galileo(file: File, files: Files, draft: Draft) -> None:
    """Declare the gates, events and top of one Galileo file in the draft."""
    require_few_words(file.content, file.shown)
    tops: list[Token] = []
    definitions: list[_Definition] = []
    for first, *rest in statements(file.text(draft.diagnostics), file.shown):
        try:
            if first.keyword != "toplevel":
                definitions.append((first, _definition(first, rest)))
            elif len(rest) != 1 or tops:
                raise ValueError('"toplevel" is given once, with one name and then ";".')
            else:
                tops = rest
        except ValueError as error:
            draft.incomplete = True
            draft.diagnostics.error(first.where, str(error))
    if not tops and any(isinstance(what, ListedGate) for _, what in definitions):
        draft.diagnostics.warn(Where(file.shown, 1), 'there is no "toplevel", so each unused gate is a top.')
    draft.tops += [(top.text, top.where) for top in tops]
    _Declarer(draft, definitions, {top.text for top in tops}).declare_all()


def _definition(name: Token, rest: Sequence[Token]) -> ListedGate | EventData:
    """What a statement says after its name. Raises ValueError."""
    if name.keyword == "param":
        raise ValueError('"param" makes the tree parametric, which is not supported. Put in the values.')
    if not name.text.strip() or name.keyword == "=":
        raise ValueError("a statement must start with a name.")
    kind = rest[0].keyword if rest else ""
    for pattern, reason in _REFUSED_GATES.items():
        if re.fullmatch(pattern, kind):
            raise ValueError(f"{quote(name.text)} is a {quote(kind)}, which {reason}. {STATIC_ONLY}")
    if not rest or (len(rest) > 1 and rest[1].keyword == "="):
        return _event(name.text, rest)
    return _gate(name.text, rest[0], rest[1:])


def _gate(name: str, kind: Token, inputs: Sequence[Token]) -> ListedGate:
    if any(item.keyword == "=" for item in inputs):
        raise ValueError(f'gate {quote(name)} has a "=" among its inputs. A ";" may be missing.')
    if kind.keyword == "fdep" and len(inputs) < 2:
        raise ValueError(f"the fdep {quote(name)} needs a trigger, and then what fails with it.")
    if kind.keyword in ("and", "or", "fdep"):
        return ListedGate(kind.keyword, inputs)
    vote = re.fullmatch(r"([0-9]{1,9})of([0-9]{1,9})|vot([0-9]{1,9})", kind.keyword)
    if not vote:
        text = f"gate {quote(name)} is of the kind {quote(kind.text)}, which is not supported."
        hint = "Use and, or, fdep, or a vote such as 2of3, without quotes."
        raise ValueError(f"{text}{meaning(kind.keyword)} {hint}")
    if vote[2] and int(vote[2]) != len(inputs):
        raise ValueError(f"gate {quote(name)} is {vote[0]}, but has {len(inputs)} inputs.")
    return ListedGate("count", inputs, int(vote[1] or vote[3]))


def _event(name: str, tokens: Sequence[Token]) -> EventData:
    values: dict[str, Number] = {}
    for start in range(0, len(tokens), 3):
        key, *rest = tokens[start : start + 3]
        has = f"event {quote(name)} has {quote(key.text)}"
        if len(rest) < 2 or rest[0].keyword != "=":
            raise ValueError(f'{has} where an attribute such as lambda=1e-3, or a ";", should be.')
        word = key.keyword
        if word in values:
            raise ValueError(f"{has} twice.")
        if word in _OTHER_LAWS:
            raise ValueError(f"{has}, which is not supported. It belongs to {_OTHER_LAWS[word]}.")
        if word not in ("lambda", "prob", "dorm", *_NEUTRAL):
            raise ValueError(f"{has}, which is not supported, and may change a result. Use lambda or prob.")
        values[word] = parse_number(rest[1].text)
        if word in _NEUTRAL and values[word].value != _NEUTRAL[word][0]:
            raise ValueError(f"{has}, which is not supported. It is {_NEUTRAL[word][1]}.")
    if "lambda" in values and "prob" in values:
        raise ValueError(
            f'event {quote(name)} has both "lambda" and "prob", which is not supported. Give one.'
        )
    return EventData(values.get("prob"), values.get("lambda"))


class _Declarer:
    """Declares a file's definitions, with each functional dependency turned into OR gates."""

    def __init__(self, draft: Draft, definitions: Sequence[_Definition], tops: set[str]) -> None:
        self._draft, self._definitions = draft, definitions
        gates = [what for _, what in definitions if isinstance(what, ListedGate)]
        self._used = tops | {item.text for gate in gates for item in gate.inputs}
        self._taken = self._used | {name.text for name, _ in definitions}
        self._gates = {name.text for name, what in definitions if isinstance(what, ListedGate)}
        self._triggers: dict[str, list[Token]] = {}
        for gate in gates:
            for dependent in gate.inputs[1:] if gate.op == "fdep" else ():
                self._triggers.setdefault(dependent.text, []).append(gate.inputs[0])
        # Names that stand for two things: a definition of their own, and a gate above it that others use.
        self._own: dict[str, str] = {}
        self._above: dict[str, str] = {}
        for name in (*self._triggers, *(({name.text for name, _ in definitions} & tops) - self._gates)):
            if name in self._gates or name in tops:
                suffix = "-gate" if name in self._gates else "-event"
                self._own[name], self._above[name] = self._fresh(name, suffix), name
            else:
                self._own[name], self._above[name] = name, self._fresh(name, "-fails")

    def declare_all(self) -> None:
        places = {name.text: name.where for name, _ in self._definitions}
        gates: list[Named] = []
        for (name, where, _), what in self._definitions:
            own = self._own.get(name, name)
            if isinstance(what, EventData):
                self._declare_event(own, what, where)
            elif what.op != "fdep":
                inputs = [item._replace(text=self._above.get(item.text, item.text)) for item in what.inputs]
                gates.append((own, what._replace(inputs=inputs), where))
            elif name in self._used:
                self._draft.declare(GATE, own, About(where), lambda entry: Gate(False, entry.about))
        for name, above in self._above.items():
            where = places.get(name) or self._triggers[name][0].where
            gates.append((above, ListedGate("or", self._causes(Token(name, where, True))), where))
        for gate in unrolled(gates, self._above.values(), lambda name: self._fresh(name, "-gate")):
            self._declare_gate(*gate)

    def _fresh(self, name: str, suffix: str) -> str:
        while name in self._taken:
            name += suffix
        self._taken.add(name)
        return name

    def _causes(self, dependent: Token) -> list[Token]:
        """Its own failure, and all that triggers it, directly or not. Two may trigger each other."""
        found, seen = [dependent], {dependent.text}
        for cause in found:
            for trigger in self._triggers.get(cause.text, ()):
                if trigger.text not in seen:
                    seen.add(trigger.text)
                    found.append(trigger)
        return [cause._replace(text=self._own.get(cause.text, cause.text)) for cause in found]

    def _declare_event(self, name: str, data: EventData, where: Where) -> None:
        event = data.given_to(BasicEvent(None, About(where)), where)
        self._draft.declare(BASIC_EVENT, name, event.about, lambda _: event)

    def _declare_gate(self, name: str, gate: ListedGate, where: Where) -> None:
        draft = self._draft

        def build(entry: Entry) -> Gate:
            names = [draft.refer(INPUTS, item.text, *item.where) for item in gate.inputs]
            return Gate(draft.formula(gate.op, names, gate.inputs, where, gate.least), entry.about)

        draft.declare(GATE, name, About(where), build)
