"""The symbol table that every format's reader fills, and the checks that all formats share.

Reading takes two passes, so that a name may be used before it is defined. First every file declares its
names, each with a function that builds the definition. Then `validate.assemble` calls those functions, and
they look their references up here. Scopes and private names follow Open-PSA.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import Any

from ftq.errors import ModelError, Where
from ftq.model.definitions.parts import (
    About,
    BasicEvent,
    Dependence,
    Expression,
    Formula,
    Input,
    Matrix,
    Quantity,
    Requirement,
)
from ftq.model.validation.diagnostics import Diagnostics, either, quote
from ftq.model.validation.formulas import checked_formula

# Kinds of definition, as messages name them.
GATE = "gate"
BASIC_EVENT = "basic event"
HOUSE_EVENT = "house event"
MEMBER = "common-cause member"
SEQUENCE = "sequence"
PARAMETER = "parameter"
GROUP = "common-cause group"
EVENT_TREE = "event tree"
INITIATING_EVENT = "initiating event"
INITIATING_GROUP = "initiating-event group"
END_STATE = "end state"
RULE = "rule"
BRANCH = "branch"
SUBSTITUTION = "substitution"
ALIGNMENT = "alignment"

INPUTS = (GATE, BASIC_EVENT, HOUSE_EVENT, MEMBER)
TOPS = (GATE, SEQUENCE, END_STATE)
INITIATING = (INITIATING_EVENT, INITIATING_GROUP)
REQUIREMENTS = ("max-probability", "min-order", "max-increase", "max-frequency", "sil")

# Any other kind has a name space to itself.
_SPACE = dict.fromkeys(INPUTS, GATE) | dict.fromkeys(INITIATING, INITIATING_EVENT)


class Entry:
    """One declared name. The second pass calls `build(entry)`, which reads `source` to give `value`."""

    __slots__ = ("about", "broken", "build", "kind", "name", "scope", "source", "unit", "uses", "value")

    def __init__(
        self, kind: str, name: str, about: About, build: Callable[[Entry], Any] | None, source: Any
    ) -> None:
        self.kind = kind
        self.name = name
        self.about = about
        self.scope = about.scope  # where the names that it uses are looked up first
        self.build = build
        self.source = source
        self.unit = ""
        self.uses: list[Entry] = []
        self.value: Any = None
        self.broken = False  # it has an error, or uses a definition that has one

    def __str__(self) -> str:
        return f"{self.kind} {quote(self.name)}"


class Draft:
    """A model while it is being read: the definitions and settings of all files so far."""

    def __init__(self) -> None:
        self.diagnostics = Diagnostics()
        self.entries: list[Entry] = []
        self.name = ""
        self.about: About | None = None
        self.containers: dict[str, About] = {}
        self.tops: list[tuple[str, Where]] = []
        self.mission_time: tuple[float, Where] | None = None
        self.measure: tuple[str, Where] | None = None
        self.source_cutoff: float | None = None
        self.outcomes: list[tuple[str, str, Where]] = []  # an end state, and a sequence that names it
        self.implied_end_states: dict[str, About] = {}
        self.held_events: list[tuple[str, Where]] = []  # basic events whose number may be a frequency
        self.requirements: list[Requirement] = []
        self.dependences: list[Dependence] = []
        self.matrix: Matrix | None = None
        self.states: dict[str, set[str]] = {}  # of each functional event, over all forks
        self.tested_states: list[tuple[str, str, Where]] = []
        # Definitions were lost to an error, so an undefined name proves nothing.
        self.incomplete = False
        self.current: Entry | None = None  # the entry being built
        # Open-PSA's untyped <event> references to names that a later <basic-event> may yet define.
        self.awaited: list[tuple[Entry | None, str, Where]] = []
        self.redefining_files: set[str] = set()  # where a common-cause member may be defined as an event too
        self.spaces: dict[str, dict[str, Entry]] = defaultdict(dict)
        self._implied: set[str] = set()  # basic events that are used, but not defined
        self._plain_names = True  # none is private, dotted or defined twice, so a name means one thing
        self._paths: dict[str, dict[str, Entry]] = defaultdict(dict)

    def declare(
        self,
        kind: str,
        name: str,
        about: About,
        build: Callable[[Entry], Any] | None = None,
        source: Any = None,
        tree: str = "",
    ) -> Entry:
        """Add a definition by the name it has inside its container. A branch belongs to its `tree`."""
        space, scope = _SPACE.get(kind, kind) + tree, about.scope
        path = f"{'.'.join(scope)}.{name}" if scope else name
        entry = Entry(kind, path if about.private else name, about, build, source)
        first = self.spaces[space].setdefault(entry.name, entry)
        if first is entry and scope:
            first = self._paths[space].setdefault(path, entry)
        if first is not entry or about.private or "." in name:
            self._plain_names = False
        if first is not entry:
            self._defined_twice(first, entry, path)
        self.entries.append(entry)
        return entry

    def _defined_twice(self, first: Entry, second: Entry, path: str) -> None:
        """An error, unless an exporter has defined a common-cause member as an event too: the group wins."""
        event, member = (first, second) if second.kind == MEMBER else (second, first)
        same = (event.kind, member.kind, event.name) == (BASIC_EVENT, MEMBER, member.name)
        if not same or event.about.where.file not in self.redefining_files:
            text = f"{second} is defined twice: it is also the {first.kind} at {first.about.where}."
            self.diagnostics.error(second.about.where, f"{text} Rename or remove one.")
            return
        text = f"{event} is also the {MEMBER} at {member.about.where}. Its probability is the group's."
        self.diagnostics.warn(event.about.where, text)
        event.build, event.broken = None, True
        self.spaces[GATE][member.name] = self._paths[GATE][path] = member
        if first.about.scope and not first.about.private:
            self._paths[GATE][".".join((*first.about.scope, first.name))] = member

    def find(self, kind: str, name: str, tree: str = "") -> Entry | None:
        """What `name` means in the current definition: one in its own container, a public one, or a path."""
        space = _SPACE.get(kind, kind) + tree
        if self._plain_names and (entry := self.spaces[space].get(name)):
            return entry
        paths = self._paths[space]
        scope = self.current.scope if self.current else ()
        if scope and (entry := paths.get(f"{'.'.join(scope)}.{name}")):
            return entry
        entry = self.spaces[space].get(name) or paths.get(name)
        return self._seen_from_inside(name, entry, paths) if len(scope) > 1 else entry

    def _seen_from_inside(self, name: str, public: Entry | None, paths: dict[str, Entry]) -> Entry | None:
        """Open-PSA hides the names of outer containers. One is still found if nothing else has that name."""
        assert self.current
        scope, where = self.current.scope, self.current.about.where
        outer_paths = (".".join((*scope[:depth], name)) for depth in range(len(scope) - 1, 0, -1))
        path = next((path for path in outer_paths if path in paths), None)
        if path is None or paths[path] is public:
            return public
        uses = f"{self.current} uses {quote(name)}"
        if public and public.name not in self._implied:
            text = f"{uses}, which is the one at {public.about.where}. For the other, write {quote(path)}."
            self.diagnostics.warn(where, text)
            return public
        text = (
            f"{uses}, which Open-PSA hides in an inner component. It is taken as {quote(path)}: write that."
        )
        self.diagnostics.warn(where, text)
        return paths[path]

    def refer(self, kinds: Sequence[str], name: str, file: str, line: int, tree: str = "") -> str:
        """Resolve a reference to a definition of one of `kinds` to its full name, or record an error."""
        entry = self.find(SEQUENCE, name) if SEQUENCE in kinds else None
        entry = entry or (self.find(END_STATE, name) if END_STATE in kinds else None)
        entry = entry or self.find(kinds[0], name, tree)
        if entry is None:
            self._undefined(kinds[0], name, Where(file, line), tree)
            return name
        if entry.kind not in kinds:
            wanted = either(kind for kind in kinds if kind != MEMBER)
            text = f"{self._subject()} uses {entry}, which is no {wanted}."
            self.diagnostics.error(Where(file, line), text)
            return entry.name
        return self.use(entry)

    def use(self, entry: Entry) -> str:
        """Record that the current definition uses `entry`, to find cycles. Returns its full name."""
        if self.current:
            self.current.uses.append(entry)
        return entry.name

    def unit_of(self, value: Quantity) -> str:
        """The unit of the parameter that `value` names; "" if it has none, or `value` is something else."""
        if not isinstance(value, Expression) or value.op != "parameter":
            return ""
        entry = self.spaces[PARAMETER].get(value.names[0])
        return entry.unit if entry else ""

    def imply_event(self, name: str, where: Where) -> None:
        """Define a basic event that Open-PSA lets a file use without defining it."""
        hint = self._hint(GATE, name)
        entry = self.declare(BASIC_EVENT, name, About(where))
        entry.value = BasicEvent(None, entry.about)
        self._implied.add(name)
        self.rename_if_shared(name)
        text = f"basic event {quote(name)} is not defined, so it has no probability."
        self.diagnostics.warn(where, text + hint)

    def rename_if_shared(self, name: str) -> None:
        """Open-PSA lets a sequence, an end state and a gate or event share a name. The first keeps it."""
        spaces = [self.spaces[kind] for kind in (SEQUENCE, END_STATE, GATE)]
        holders = [space for space in spaces if name in space and space[name].name == name]
        for space in holders[1:]:
            entry, first = space[name], holders[0][name]
            text = f"{entry} has the name of the {first.kind} at {first.about.where}"
            while any(entry.name in other for other in spaces):
                entry.name += {GATE: "-gate", END_STATE: "-end-state"}.get(entry.kind, "-event")
            space[entry.name] = entry
            self.diagnostics.warn(entry.about.where, f"{text}, so it is called {quote(entry.name)}.")

    def end_state(self, name: str, about: About) -> None:
        """Let an end state exist, even if no file defines it. The first description is kept."""
        self.implied_end_states.setdefault(name, about)

    def add_outcome(self, end_state: str, sequence: str, where: Where) -> None:
        """In the first pass, put a sequence into an end state, which needs no other definition."""
        self.end_state(end_state, About(where))
        self.outcomes.append((end_state, sequence, where))

    def formula(
        self,
        op: str,
        inputs: Sequence[Input],
        places: Sequence[Any],
        where: Where,
        least: int = 0,
        most: int | None = None,
    ) -> Formula:
        """A `Formula`, checked for its number of inputs and repeats. `places[i].where` locates input i."""
        formula = Formula(op, tuple(inputs), least, most)
        return checked_formula(self.diagnostics, self.current or "the model", formula, places, where)

    def started_tree(self, name: str, where: Where) -> str:
        """An initiating event's tree. Not counted as a use, so that the tree may test for the event."""
        if name and not self.find(EVENT_TREE, name):
            self._undefined(EVENT_TREE, name, where, "")
        return name

    def add_functional_event(self, defined: dict[str, About], name: str, about: About) -> None:
        first = defined.setdefault(name, about)
        if first is not about:
            text = f"functional event {quote(name)} is defined twice: it is also at {first.where}."
            self.diagnostics.error(about.where, text)
        self.states.setdefault(name, set())

    def check_fork(self, defined: Collection[str], event: str, states: Collection[str], where: Where) -> None:
        """Check a fork's functional event against those `defined` in its tree, and record its states."""
        if event in defined:
            self.states[event].update(states)
        elif event:
            text = f"functional event {quote(event)} is not defined in this tree."
            self.diagnostics.error(where, text + self.diagnostics.hint(event, defined))
        if not states:
            self.diagnostics.error(where, f"the fork on {quote(event)} has no paths.")

    def abandon(self, error: ModelError) -> None:
        """Note that a file could not be read, and go on with the others."""
        self.incomplete = True
        for message in error.messages:
            self.diagnostics.error(*message)

    def describe(self, name: str, about: About) -> None:
        """Take the model's name and label from the first file that gives them."""
        self.name = self.name or name
        if self.about is None:
            self.about = about
        else:
            attributes = tuple(dict.fromkeys(self.about.attributes + about.attributes))
            self.about = self.about._replace(label=self.about.label or about.label, attributes=attributes)

    def set_mission_time(self, hours: float, where: Where) -> None:
        if hours < 0:
            self.diagnostics.error(where, f"the mission time is {hours:g} hours, but cannot be negative.")
        elif self.mission_time and self.mission_time[0] != hours:
            other, place = self.mission_time
            self.diagnostics.error(where, f"the mission time is {hours:g} here but {other:g} at {place}.")
        else:
            self.mission_time = hours, where

    def set_measure(self, measure: str, where: Where) -> None:
        if self.measure and self.measure[0] != measure:
            other, place = self.measure
            self.diagnostics.error(where, f"the measure is {measure} here but {other} at {place}.")
        else:
            self.measure = measure, where

    def require(self, kind: str, limit: float, top: str | None, where: Where, per: str = "") -> None:
        """Add a requirement for `ftq check`, if its limit makes sense."""
        if kind == "max-probability" and not 0 <= limit <= 1:
            self.diagnostics.error(where, f"max-probability is {limit:g}, but must lie between 0 and 1.")
        elif kind == "min-order" and (limit < 1 or limit != int(limit)):
            self.diagnostics.error(where, f"min-order is {limit:g}, but must be a whole number, 1 or more.")
        elif kind == "sil" and limit not in (1, 2, 3, 4):
            self.diagnostics.error(where, f"sil is {limit:g}, but must be 1, 2, 3 or 4.")
        elif kind == "max-frequency" and limit < 0:
            self.diagnostics.error(where, f"max-frequency is {limit:g}, but must be 0 or more.")
        elif limit < 0:
            self.diagnostics.error(where, f"max-increase is {limit:g}, but must be 0 or more (0.1 is 10%).")
        else:
            self.requirements.append(Requirement(kind, limit, top, where, per))

    def _subject(self) -> str:
        return str(self.current or "the model")

    def _hint(self, space: str, name: str) -> str:
        return self.diagnostics.hint(name, self.spaces[space])

    def _undefined(self, kind: str, name: str, where: Where, tree: str) -> None:
        """Report an undefined name, with a hint at the likeliest mistake."""
        if self.current:
            self.current.broken = True
        if self.incomplete:
            return
        space = _SPACE.get(kind, kind) + tree
        if space == GATE and name.lower() in ("true", "false"):
            hint = f" For the constant, write {{constant: {name.lower()}}}."
        elif space == GATE and (" or " in name.lower() or " and " in name.lower()):
            hint = self._hint(space, name) or " Write a formula as in {or: [a, {and: [b, c]}]}."
        elif ", " in name:
            hint = " Put a list of names in brackets, as in [a, b]."
        else:
            hint = self._hint(space, name)
        what = quote(name) if kind == GATE else f"{kind} {quote(name)}"
        self.diagnostics.error(where, f"{self._subject()} uses {what}, which is not defined.{hint}")
