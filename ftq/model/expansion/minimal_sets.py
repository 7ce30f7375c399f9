"""The minimal cut sets of a gate as a decision diagram, for the substitutions that are defined on them.

It builds the gate's BDD, and from that a ZDD of its minimal solutions (Rauzy, "New algorithms for fault trees
analysis", 1993). The engines cannot serve here: they work on the model that this step produces.
"""

from collections.abc import Callable, Iterator
from functools import reduce, wraps
from sys import maxsize
from typing import Any, TypeVar, cast

from ftq.limits.model import MAX_SUBSTITUTION_WORK
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Formula, Input

_Step = TypeVar("_Step", bound=Callable[..., int])


class NoMinimalSets(Exception):
    """The sets cannot be found. The text ends a sentence about the gate."""


def _remembered(step: _Step) -> _Step:
    """Computes a step on nodes only once, and counts it as work."""

    @wraps(step)
    def remembered(self: "Diagrams", *args: Any) -> int:
        key = step, *args
        if (node := self.done.get(key)) is None:
            node = self.done[key] = step(self, *args)
            if len(self.done) > MAX_SUBSTITUTION_WORK:
                raise NoMinimalSets("is too large")
        return node

    return cast(_Step, remembered)


class Diagrams:
    """Functions (BDDs) and families of sets (ZDDs) over one model's events, as numbers of nodes.

    Node 0 is false, and the empty family. Node 1 is true, and the family of the empty set.
    """

    def __init__(self, model: Model) -> None:
        self.done: dict[tuple[Any, ...], int] = {}
        self._model = model
        self._levels: dict[str, int] = {}
        self._nodes = [(maxsize, 0, 0), (maxsize, 1, 1)]  # a level, and the nodes without and with its event
        self._numbers: dict[tuple[int, int, int], int] = {}

    def level(self, event: str) -> int:
        """Events are ordered as they are met."""
        return self._levels.setdefault(event, len(self._levels))

    def function(self, formula: Input, coherent: bool = False) -> int:
        """The BDD of a formula. If it must be `coherent`, only constants may be negated."""
        if isinstance(formula, str):
            return self._named(formula, coherent)
        if not isinstance(formula, Formula):
            return int(formula)
        op, items, least, most = formula
        inputs = [self.function(item, coherent) for item in items]
        if coherent and (op not in ("and", "or", "count") or most is not None) and max(inputs) > 1:
            raise NoMinimalSets("has a negation under it")
        if op == "imply":
            return self.ite(inputs[0], inputs[1], 1)
        if op in ("xor", "iff"):
            chained = reduce(lambda a, b: self.ite(a, self.negation(b), b), inputs)
            return self.negation(chained) if op == "iff" and len(inputs) % 2 == 0 else chained
        if op != "count":
            found = self._at_least(len(inputs) if op in ("and", "nand") else 1, inputs)
            return found if op in ("and", "or") else self.negation(found)
        return self.ite(
            0 if most is None else self._at_least(most + 1, inputs), 0, self._at_least(least, inputs)
        )

    @_remembered
    def _named(self, name: str, coherent: bool) -> int:
        if name in self._model.gates:
            return self.function(self._model.gates[name].formula, coherent)
        if name in self._model.house_events:
            return int(self._model.house_events[name].state)
        return self._node(self.level(name), 0, 1)

    def _at_least(self, least: int, inputs: list[int]) -> int:
        reached = [1] + [0] * least  # by the number of true inputs
        for index, item in enumerate(reversed(inputs)):
            for k in range(min(least, index + 1), max(0, least - len(inputs) + index), -1):
                reached[k] = self.ite(item, reached[k - 1], reached[k])
        return reached[least]

    def negation(self, f: int) -> int:
        return self.ite(f, 0, 1)

    @_remembered
    def ite(self, f: int, g: int, h: int) -> int:
        """If f then g else h."""
        if f <= 1 or g == h:
            return g if f else h
        if (g, h) == (1, 0):
            return f
        nodes = [(x, *self._nodes[x]) for x in (f, g, h)]
        top = min(level for _, level, _, _ in nodes)
        low = self.ite(*[without if level == top else x for x, level, without, _ in nodes])
        high = self.ite(*[within if level == top else x for x, level, _, within in nodes])
        return low if low == high else self._node(top, low, high)

    @_remembered
    def minimal(self, f: int) -> int:
        """The family of the least sets of events that make a function true."""
        if f <= 1:
            return f
        level, low, high = self._nodes[f]
        without = self.minimal(low)
        return self._family(level, without, self._not_above(self.minimal(high), without))

    @_remembered
    def _not_above(self, sets: int, smaller: int) -> int:
        """The sets that contain none of the `smaller` ones."""
        if sets == 0 or smaller <= 1:
            return 0 if smaller else sets
        top = min(self._nodes[sets][0], self._nodes[smaller][0])
        (low, high), (without, within) = self._parted(sets, top), self._parted(smaller, top)
        high = self._not_above(self._not_above(high, within), without)
        return self._family(top, self._not_above(low, without), high)

    @_remembered
    def satisfying(self, sets: int, f: int) -> int:
        """The sets for which a function is true, when all other events are false."""
        if sets == 0 or f <= 1:
            return sets if f else 0
        top = min(self._nodes[sets][0], self._nodes[f][0])
        low, high = self._parted(sets, top)
        without, within = self._nodes[f][1:] if self._nodes[f][0] == top else (f, f)
        return self._family(top, self.satisfying(low, without), self.satisfying(high, within))

    @_remembered
    def union(self, a: int, b: int) -> int:
        if a in (0, b) or b == 0:
            return a or b
        top = min(self._nodes[a][0], self._nodes[b][0])
        return self._family(top, *map(self.union, self._parted(a, top), self._parted(b, top)))

    @_remembered
    def changed(self, sets: int, level: int, present: bool) -> int:
        """The sets, each with or each without the event of this level."""
        top = min(self._nodes[sets][0], level)
        low, high = self._parted(sets, top)
        if top < level:
            return self._family(top, self.changed(low, level, present), self.changed(high, level, present))
        return self._family(level, 0, self.union(low, high)) if present else self.union(low, high)

    def nodes_of(self, sets: int) -> Iterator[tuple[int, str, int, int]]:
        """Each inner node of a family after those below it: its number, its event, and its two branches."""
        events, found, pending = list(self._levels), set(), [sets]
        for node in pending:  # the list grows as it is read
            if node > 1 and node not in found:
                found.add(node)
                pending += self._nodes[node][1:]
        for node in sorted(found):
            level, low, high = self._nodes[node]
            yield node, events[level], low, high

    def _parted(self, sets: int, level: int) -> tuple[int, int]:
        """The sets without the event of this level, and the rest of those with it."""
        return self._nodes[sets][1:] if self._nodes[sets][0] == level else (sets, 0)

    def _family(self, level: int, low: int, high: int) -> int:
        return self._node(level, low, high) if high else low

    def _node(self, level: int, low: int, high: int) -> int:
        node = level, low, high
        if node not in self._numbers:
            self._numbers[node] = len(self._nodes)
            self._nodes.append(node)
        return self._numbers[node]
