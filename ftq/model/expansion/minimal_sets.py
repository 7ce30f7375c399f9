"""Lists the minimal cut sets of a small coherent gate, for the substitutions that are defined on them.

It works bottom-up, as MICSUP does (Pande, Spector and Chatterjee, 1975). The cut-set engines cannot serve
here: they work on the model that this step produces.
"""

from collections.abc import Iterable, Iterator

from ftq.limits.model import MAX_SUBSTITUTION_WORK
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Input
from ftq.model.definitions.traverse import names_in

Sets = list[frozenset[str]]

_WORK_OF_A_SET = 25  # making one, in comparisons of two


class NoMinimalSets(Exception):
    """The sets cannot be listed. The text ends a sentence about the gate."""


class MinimalSets:
    """The sets of one model's gates, within one cap on work."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._known: dict[str, Sets] = {}
        self._work = 0

    def of(self, top: str) -> Sets:
        gates, stack = self._model.gates, [top]
        while stack:
            name = stack.pop()
            if name not in self._known:
                inputs = names_in([gates[name].formula])
                if missing := [item for item in inputs if item in gates and item not in self._known]:
                    stack += [name, *missing]
                else:
                    self._known[name] = self._of_formula(gates[name].formula)
        return self._known[top]

    def minimal(self, sets: Iterable[frozenset[str]]) -> Sets:
        """Those that contain no other, by order and then by name."""
        kept: Sets = []
        by_first: dict[str, Sets] = {}
        for events in sorted(set(sets), key=lambda events: (len(events), sorted(events))):
            if not events:
                return [events]
            candidates = [by_first[name] for name in events if name in by_first]
            self._spend(_WORK_OF_A_SET + sum(map(len, candidates)))
            if not any(any(map(events.issuperset, smaller)) for smaller in candidates):
                kept.append(events)
                by_first.setdefault(min(events), []).append(events)
        return kept

    def _of_formula(self, formula: Input) -> Sets:
        if isinstance(formula, str):
            if formula not in self._model.house_events:
                return self._known.get(formula, [frozenset([formula])])
            formula = self._model.house_events[formula].state
        if isinstance(formula, bool):
            return [frozenset()] if formula else []
        inputs = list(map(self._of_formula, formula.inputs))
        if formula.op == "not" and inputs[0] in ([], [frozenset()]):  # of a house event
            return [] if inputs[0] else [frozenset()]
        if formula.op == "or":
            return self.minimal(events for sets in inputs for events in sets)
        if formula.op not in ("and", "count") or formula.most is not None:
            raise NoMinimalSets("has a negation under it")
        return self._at_least(len(inputs) if formula.op == "and" else formula.least, inputs)

    def _at_least(self, least: int, inputs: list[Sets]) -> Sets:
        reached: list[Sets] = [[frozenset()], *([] for _ in range(least))]  # by the number of true inputs
        for index, sets in enumerate(inputs):
            for k in range(min(least, index + 1), max(0, least - len(inputs) + index), -1):
                reached[k] = self.minimal([*reached[k], *self._products(reached[k - 1], sets)])
        return reached[least]

    def _products(self, first: Sets, second: Sets) -> Iterator[frozenset[str]]:
        self._spend(_WORK_OF_A_SET * len(first) * len(second))
        return (a | b for a in first for b in second)

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > MAX_SUBSTITUTION_WORK:
            raise NoMinimalSets("has too many to list")
