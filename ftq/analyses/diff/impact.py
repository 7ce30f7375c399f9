"""Which tops a change can reach, so that the others are not solved again, and which keep their BDDs.

It compares expanded models. Invariant: a gate is the same in both unless one of the definitions under it in
the old model differs.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ftq.analyses.diff.changes import DERIVED, DESCRIPTIVE
from ftq.analyses.diff.equivalence import same
from ftq.budget import Budget
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression
from ftq.model.definitions.tops import chosen_measure, terms_of
from ftq.model.definitions.traverse import expressions_under, names_above, parents_of

# A difference in any other field is taken to reach everything.
_TRACED = ("gates", "events", "house_events", "parameters", "mission_time", "dependences", "measure")
_WITHOUT_EFFECT = ("tops", "requirements", *DESCRIPTIVE, *DERIVED)
_OTHERS = [field for field in Model._fields if field not in _TRACED + _WITHOUT_EFFECT]


class Impact(NamedTuple):
    """The gates and events of the `old` model that are `touched` in the `new` one, in data or in logic.

    Those that are `reshaped` may be another Boolean function, or have other initiators.
    """

    old: Model
    new: Model
    touched: frozenset[str]
    reshaped: frozenset[str]
    everything: bool

    def reaches(self, top: str) -> bool:
        """Whether a top of the old model may have another value in the new one."""
        old, new = self.old, self.new
        if self.everything or not has_top(new, top):
            return True
        if old.matrix:
            return False
        terms = terms_of(old, top)
        if set(terms) != set(terms_of(new, top)) or chosen_measure(old, top) != chosen_measure(new, top):
            return True
        return any(term.gate in self.touched or term.initiator in self.touched for term in terms)


class Tracer:
    """Follows differences upward through one expanded model."""

    def __init__(self, old: Model, budget: Budget) -> None:
        self._old, self._budget = old, budget
        self._parents = parents_of(old.gates)

    def impact(self, new: Model) -> Impact:
        old = self._old
        if not all(same(getattr(old, field), getattr(new, field), self._budget) for field in _OTHERS):
            names = frozenset([*old.gates, *old.events])
            return Impact(old, new, names, names, True)
        data = self._differing(old.events, new.events)
        logic = self._differing(old.house_events, new.house_events)
        logic |= {
            name
            for name in self._differing(old.gates, new.gates)
            if name not in new.gates
            or not same(old.gates[name].formula, new.gates[name].formula, self._budget)
        }
        logic |= {
            name
            for name in data
            if name not in new.events or bool(old.events[name].frequency) != bool(new.events[name].frequency)
        }
        pairs = [{(frozenset(x[:2]), x.degree) for x in model.dependences} for model in (old, new)]
        data |= {name for names, _ in pairs[0] ^ pairs[1] for name in names}
        reshaped = self._above(logic)
        return Impact(old, new, self._above(data | self._recomputed(new)) | reshaped, reshaped, False)

    def _differing(self, old: Mapping[str, Any], new: Mapping[str, Any]) -> set[str]:
        if old is new:
            return set()
        unequal = (name for name, part in old.items() if part != new.get(name))
        return {name for name in unequal if not same(old[name], new.get(name), self._budget)}

    def _recomputed(self, new: Model) -> set[str]:
        """The events whose expressions use a parameter that differs, or a mission time that does."""
        old = self._old
        inputs = {("parameter", (name,)) for name in self._differing(old.parameters, new.parameters)}
        changed: set[tuple[str, tuple[str, ...]]] = {*inputs, *(("alias", names) for _, names in inputs)}
        if old.mission_time != new.mission_time:
            changed.add(("system-mission-time", ()))
        return {
            name
            for name, event in (old.events.items() if changed else ())
            if isinstance(event.given, Expression)
            and any((node.op, node.names) in changed for node in expressions_under(old, [name]))
        }

    def _above(self, names: Iterable[str]) -> frozenset[str]:
        return frozenset(names_above(self._parents, names))


def has_top(model: Model, name: str) -> bool:
    """Whether a name can be analysed in an expanded model, be it one of its tops or not."""
    return name in model.tops if model.matrix else name in model.gates or name in model.sums
