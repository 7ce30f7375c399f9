"""Copies of gates for the paths of an event tree that set house events.

After a path sets a house event, the gates that it collects must see the new state, while other paths still
see the old one. So each gate above that house event is copied, with the state as a constant.
"""

from collections.abc import Mapping

from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import About, Input
from ftq.model.definitions.traverse import names_in, substitute
from ftq.model.expansion.additions import Additions

_Changes = frozenset[str]  # the house events that are not in their defined state


class HouseEventVariants:
    """Makes the copies, named like `pump[bypass=true]`. Paths that need the same copy share it."""

    def __init__(self, model: Model, additions: Additions) -> None:
        self._model = model
        self._additions = additions
        self._under: dict[_Changes, dict[str, _Changes]] = {}
        self._copies: dict[tuple[str, _Changes], str] = {}

    def apply(self, formula: Input, states: Mapping[str, bool]) -> Input:
        """The formula with these house events in these states. Only gates that change are copied."""
        gates, defined = self._model.gates, self._model.house_events
        changes = frozenset(name for name, state in states.items() if state != defined[name].state)
        if not changes:
            return formula
        under = self._under.setdefault(changes, {name: frozenset([name]) for name in changes})

        def replace(name: str) -> Input:
            return states[name] if name in changes else self._copies.get((name, under[name]), name)

        stack = sorted(names_in([formula]))
        while stack:
            name = stack.pop()
            if name in under:
                continue
            inputs = sorted(names_in([gates[name].formula])) if name in gates else []
            if missing := [item for item in inputs if item not in under]:
                stack += [name, *missing]
                continue
            under[name] = relevant = frozenset(house for item in inputs for house in under[item])
            if relevant and (name, relevant) not in self._copies:
                listed = ",".join(f"{house}={str(states[house]).lower()}" for house in sorted(relevant))
                self._copies[name, relevant] = self._additions.add_gate(
                    self._additions.fresh(f"{name}[{listed}]"),
                    substitute(gates[name].formula, replace),
                    About(gates[name].about.where, gates[name].about.label),
                )
        return substitute(formula, replace)
