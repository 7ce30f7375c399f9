"""Running a method on each part of a top, and carrying the results up through the closed forms."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ftq.budget import Budget
from ftq.errors import LimitReached, NotApplicable
from ftq.limits.quantifiers import MAX_DETAILS, MODULE_LEAST_SHARE, MODULE_SHARE
from ftq.logic.from_model import Logic
from ftq.logic.graph import FLIPPED, NEGATIVE, POSITIVE, Graph, variable
from ftq.model.expressions.probabilities import Probability
from ftq.numbers import at_most
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.structure import Structure
from ftq.quantifiers.modular.decomposition import Part, closed_form, span_of, spans_of
from ftq.quantifiers.modular.parts import Parts
from ftq.quantifiers.modular.problem import ModuleProblem, Shares
from ftq.quantifiers.modular.spans import HIGH, LOW, Pair, Span, between, bound_over
from ftq.quantifiers.protocol import Result

Run = Callable[[ModuleProblem], Result]

_COUNTS = ("products", "states", "samples")  # the details that add up over the modules


class _NoPromise(Exception):
    """The method gave an approximation for a part."""


class _NoSuchSide(Exception):
    """The method's bound for a part is on the other side."""


def carry(top: FaultTreeProblem, parts: Parts, run: Run, *, share_time: bool = False) -> Result:
    """The top's result, of the kind that `run` gives for its parts.

    `share_time` is for a method that takes all the time it gets. Another may use nearly all on any one part.
    """
    return _Carry(top, parts, run, share_time).result()


class _Carry:
    """One method's way up through the modules."""

    def __init__(self, top: FaultTreeProblem, parts: Parts, run: Run, share_time: bool) -> None:
        self.top, self.parts, self.tree, self.run = top, parts, parts.tree, run
        self.rows: dict[int, dict[tuple[Pair, ...], Result]] = {}  # for each part, at each point tried
        self.missing: set[tuple[int, int]] = set()  # the parts and sides that the method did not bound
        self.unfinished: dict[int, tuple[type[LimitReached], str]] = {}  # the parts where it met a limit
        self.side = HIGH  # that of its last bound, which is tried first and saves a one-sided method a run
        self.least_share = MODULE_LEAST_SHARE if share_time else MODULE_SHARE
        self.size_left = sum(part.size for part in parts.parts.values())

    def result(self) -> Result:
        try:
            span = self._up(self._bounded)
        except _NoPromise:
            estimate = self._up(self._estimated).middle[0]
            return Result.approximation(estimate, self._notes(), **self._details())
        if self.unfinished and not any(self.rows.values()):
            error, reason = next(iter(self.unfinished.values()))
            raise error(reason)
        lower, upper = span.low[0], span.high[0]
        rows = [row for own in self.rows.values() for row in own.values()] or [self._of_one_event()]
        has_lower, has_upper = (all(_ends(row)[side] is not None for row in rows) for side in (LOW, HIGH))
        sides = (HIGH,) if has_upper > has_lower else (LOW,) if has_lower > has_upper else (LOW, HIGH)
        notes, details = [*self._notes(), *self._note_on_other_side(sides)], self._details()
        if sides == (HIGH,):
            return Result.upper_bound(upper, notes, **details)
        if sides == (LOW,):
            return Result.lower_bound(lower, notes, **details)
        if rows[0].kind == "approximation":
            return Result.approximation(span.middle[0], notes, **details)
        if all(row.kind == "exact" for row in rows) and at_most(upper, lower):
            return Result.exact(span.middle[0], notes, **details)
        return Result.enclosure(min(lower, upper), max(lower, upper), notes, **details)

    def _up(self, of_part: Callable[[int, Part, Sequence[Span]], Span]) -> Span:
        spans = list(self.tree.rough)  # right for the events; a module's is replaced before it is read
        untimed = self.top.budget.without_deadline()  # what was found by then must still reach the top
        for node in self.parts.order:
            module = self.tree.nodes[node]
            inputs = spans_of(module, spans)
            if isinstance(module, Part):
                spans[node] = of_part(node, module, inputs)
            else:
                spans[node] = closed_form(module, inputs, untimed)
        return span_of(self.tree.root, spans)

    def _bounded(self, node: int, part: Part, inputs: Sequence[Span]) -> Span:
        ends, signs = [end[0] for end in self.tree.rough[node]], part.signs
        for side in (self.side, 1 - self.side):
            try:
                ends[side] = bound_over(inputs, signs, side, partial(self._bound_at, node, side))
            except _NoSuchSide:
                self.missing.add((node, side))
                self.side = 1 - side
            except LimitReached as error:
                self.unfinished[node] = type(error), str(error)  # not the error, whose traceback holds memory
                break
        return between(*ends)

    def _bound_at(self, node: int, side: int, point: Sequence[Pair]) -> float:
        if any(_ends(row)[side] is None for row in self.rows.get(node, {}).values()):
            raise _NoSuchSide  # as a run at another point has shown
        row = self._row(node, tuple(point))
        if row.kind == "approximation":
            raise _NoPromise
        if (bound := _ends(row)[side]) is None:
            raise _NoSuchSide
        return bound

    def _estimated(self, node: int, _: Part, inputs: Sequence[Span]) -> Span:
        row = self._row(node, tuple(span.middle for span in inputs))
        numbers = [row.value] if row.value is not None else [x for x in _ends(row) if x is not None]
        if not numbers:
            raise NotApplicable(row.notes[0])
        p = min(1.0, max(0.0, sum(numbers) / len(numbers)))
        return Span((p, 1 - p), (p, 1 - p))

    def _row(self, node: int, point: tuple[Pair, ...]) -> Result:
        if node not in self.rows:
            self.rows[node] = {}
            self.size_left -= self.parts.parts[node].size
        if point not in self.rows[node]:
            size = self.parts.parts[node].size
            share = max(self.least_share, 2 * size / (2 * size + self.size_left))
            problem = self.parts.problem(self.top, node, point)
            self.rows[node][point] = self._run(problem, self.top.budget.share(share))
        return self.rows[node][point]

    def _run(self, problem: ModuleProblem, budget: Budget) -> Result:
        row = self.run(problem.within(budget, by_name=self.top.by_name, seed=self.top.seed))
        if row.kind == "skipped":
            raise NotApplicable(row.notes[0])
        return row

    def _of_one_event(self) -> Result:
        """Where closed forms do it all, a tree of one event shows what kind of result the method gives."""
        structure = Structure(Logic((self.top.name,), Graph(1, (), variable(0))))
        problem = ModuleProblem(self.top, structure, [Probability(0.5, 0.5)], Shares(1.0, 1.0))
        return self._run(problem, self.top.budget)

    # What the row says of itself.

    def _notes(self) -> list[str]:
        """How the top was split, and the notes of the part that matters most among those with any."""
        pivots = len(self.parts.pivots())
        how = f", with {pivots} pivot{'s' * (pivots > 1)}" if pivots else ""
        notes = [f"by modules{how}" if self.parts.parts else "by modules, which all have a closed form"]
        for _, reason in list(self.unfinished.values())[:1]:
            count = f"{len(self.unfinished)} of {len(self.parts.parts)} modules"
            notes.append(f"{reason}, so for {count} it takes bounds from the most probable states")
        noted = [(node, row) for node, own in self.rows.items() for row in own.values() if row.notes]
        if noted:
            _, row = max(noted, key=lambda x: (x[1].kind == "approximation", self.parts.shares[x[0]].work))
            notes += (f"in one module: {note}" for note in row.notes)
        return notes

    def _note_on_other_side(self, sides: Sequence[int]) -> list[str]:
        """Whether these sides of the top rest on a side of a part that the method did not give."""
        signs = self._polarities() if self.missing else {}
        for node, side in self.missing:
            if any(signs[node] & (POSITIVE if side == wanted else NEGATIVE) for wanted in sides):
                return ["where it needs a module's other bound, that comes from the most probable states"]
        return []

    def _polarities(self) -> dict[int, int]:
        """How each module acts on the top."""
        root = self.tree.root
        signs = {root >> 1: NEGATIVE if root & 1 else POSITIVE}
        for node in reversed(self.parts.order):
            module = self.tree.nodes[node]
            for literal, sign in zip(module.inputs, module.signs, strict=True):
                sign = FLIPPED[sign] if literal & 1 else sign
                through = sign * bool(signs[node] & POSITIVE) | FLIPPED[sign] * bool(signs[node] & NEGATIVE)
                signs[literal >> 1] = signs.get(literal >> 1, 0) | through
        return signs

    def _details(self) -> dict[str, Any]:
        largest = sorted(self.rows, key=lambda node: -self.parts.shares[node].work)[:MAX_DETAILS]
        rows = [row for own in self.rows.values() for row in own.values()]
        counts = {key: [n for row in rows if type(n := row.details.get(key)) is int] for key in _COUNTS}
        return {
            **{key: sum(own) for key, own in counts.items() if own},
            "modules": len(self.parts.order),
            "pivots": list(dict.fromkeys(self.parts.pivots())),
            "bounded": [self._evidence(node) for node in largest],
        }

    def _evidence(self, node: int) -> dict[str, Any]:
        rows = self.rows[node].values()
        lowers, uppers = ([x for row in rows if (x := _ends(row)[side]) is not None] for side in (LOW, HIGH))
        return {
            "name": self.tree.title(node),
            "inputs": len(self.parts.parts[node].inputs),
            **({"lower": min(lowers)} if lowers else {}),
            **({"upper": max(uppers)} if uppers else {}),
        }


def _ends(row: Result) -> tuple[float | None, float | None]:
    return row.lower, row.upper
