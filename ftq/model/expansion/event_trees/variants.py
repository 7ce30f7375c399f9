"""Copies of gates, for the paths of an event tree on which the events under them differ.

A path may set a house event. Its initiator is true and the others are false. And an event's probability may
test for the initiating event. The gates that the path collects must see all that, while other paths do not.
So each gate above such an event is copied.
"""

from collections.abc import Mapping

from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import About, Expression, Formula, Input
from ftq.model.definitions.traverse import names_in, substitute
from ftq.model.expansion.additions import Additions
from ftq.model.expansion.event_trees.answers import Answers
from ftq.model.expansion.event_trees.starts import Start

_Changes = frozenset[tuple[str, bool | str]]  # events, each with the constant or the event in its place


class Variants:
    """Makes the copies, named like `pump[bypass=true]`. Paths that need the same copy share it."""

    def __init__(self, model: Model, additions: Additions, answers: Answers) -> None:
        self._model = model
        self._additions = additions
        self._answers = answers
        self._under: dict[_Changes, dict[str, _Changes]] = {}
        self._copies: dict[tuple[str, _Changes], str] = {}
        self._events: dict[tuple[str, int], str] = {}
        self._needs: dict[str, frozenset[str]] = {}  # of gates that are false for want of these initiators
        self._testing = {
            name: event.probability
            for name, event in model.events.items()
            if isinstance(event.probability, Expression)
            and {test.op for test in answers.tests_in(event.probability)} == {"test-initiating-event"}
        }

    def events_after(self, start: Start) -> dict[str, bool | str]:
        """What takes the place of initiators, and of events that test for this initiating event."""
        replaced: dict[str, bool | str] = {}
        if start.excludes_others:
            events = self._model.events
            replaced = {name: name == start.event for name, event in events.items() if event.frequency}
        for name, given in self._testing.items():
            if any(test.names[0] in start.names for test in self._answers.tests_in(given)):
                value = self._answers.resolve(given, start.names, {})
                if (name, id(value)) not in self._events:
                    copy = self._additions.add_event(
                        f"{name}[{start.origin}]", value, self._model.events[name].about
                    )
                    self._events[name, id(value)] = copy
                replaced[name] = self._events[name, id(value)]
        return replaced

    def apply(self, formula: Input, replaced: Mapping[str, bool | str]) -> Input:
        """The formula with these events replaced. Only gates that change are copied."""
        gates, houses = self._model.gates, self._model.house_events
        changes = frozenset(
            (name, new) for name, new in replaced.items() if name not in houses or new != houses[name].state
        )
        if not changes:
            return formula
        if changes not in self._under:
            self._under[changes] = {change[0]: frozenset([change]) for change in changes}
        under = self._under[changes]

        def replace(name: str) -> Input:
            if not under[name]:
                return name
            if name not in replaced:
                return self._copies[name, under[name]]
            return self._absent(name) if replaced[name] is False and name not in houses else replaced[name]

        stack = sorted(names_in([formula]))
        while stack:
            name = stack.pop()
            if name in under:
                continue
            inputs = sorted(names_in([gates[name].formula])) if name in gates else []
            if missing := [item for item in inputs if item not in under]:
                stack += [name, *missing]
                continue
            under[name] = relevant = frozenset(change for item in inputs for change in under[item])
            if relevant and (name, relevant) not in self._copies:
                copy = self._copies[name, relevant] = self._additions.add_gate(
                    self._additions.fresh(f"{name}[{self._describe(relevant)}]"),
                    substitute(gates[name].formula, replace),
                    About(gates[name].about.where, gates[name].about.label),
                )
                self._needs[copy] = self.needed_in(self._additions.gates[copy].formula)
        return substitute(formula, replace)

    def needed_in(self, formula: Input) -> frozenset[str]:
        """The other initiators for want of which a formula of a path is false, as far as AND and OR show."""
        if not isinstance(formula, Formula) or formula.op not in ("and", "or"):
            return self._needs.get(formula, frozenset()) if isinstance(formula, str) else frozenset()
        needs = list(map(self.needed_in, formula.inputs))
        return frozenset().union(*needs) if formula.op == "and" or all(needs) else frozenset()

    def _absent(self, initiator: str) -> str:
        """The gate that stands for an initiator on the paths of another one, and is false."""
        key = initiator, frozenset([(initiator, False)])
        if key not in self._copies:
            name, about = self._additions.fresh(f"{initiator}[false]"), self._model.events[initiator].about
            self._copies[key] = self._additions.add_gate(name, False, About(about.where, about.label))
            self._needs[name] = frozenset([initiator])
        return self._copies[key]

    def _describe(self, changes: _Changes) -> str:
        """The changes as part of a name. Initiators that are false are left out, since they may be many."""
        listed = [
            new if isinstance(new, str) else f"{name}={str(new).lower()}"
            for name, new in sorted(changes)
            if new or name in self._model.house_events
        ]
        return ",".join(listed) or "other initiator"
