"""A top's probability or frequency for many sets of event data at once.

Integrals, curves and samples evaluate one tree thousands of times. Its BDD is built once, and compiled. Where
it does not fit, BDDs below and above it give bounds at every point.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from copy import copy
from typing import Self

import numpy as np

from ftq.budget import Budget, cores
from ftq.engine.bounding import BoundingDiagrams
from ftq.limits.measures import BOUNDING_NODES, BOUNDING_SHARE
from ftq.measures.bounding import BoundingPrograms
from ftq.measures.decomposition import Decomposition
from ftq.measures.programs import LANES, NO_STATES, TreeProgram, binate_leaves
from ftq.measures.summands import Summand
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression
from ftq.model.definitions.traverse import expressions_under
from ftq.model.expressions.probabilities import Probability
from ftq.model.expressions.sweep import Floats, Probabilities, over_time
from ftq.problem.fault_tree import FaultTreeProblem

Tabulate = Callable[..., Probabilities]  # (names, points, intensities=...), as `sweep.over_time` of a model

LOWER, MIDDLE, UPPER = 0.0, 0.5, 1.0  # places between two bounds

_CHUNK_WORK = 250_000_000  # instructions times points: a fraction of a second
_CHUNK_BYTES, _CELL_BYTES = 100 << 20, 40
_TYPICAL_TIMES = np.arange(1, 33) * (5**0.5 - 1) / 2 % 1  # of the mission: even, and out of step with tests


def events_with(model: Model, test: Callable[[Expression], bool]) -> set[str]:
    """The basic events whose probability or frequency uses an expression that passes the test."""
    return {
        name
        for name, event in model.events.items()
        if isinstance(event.given, Expression) and any(map(test, expressions_under(model, [name])))
    }


class VectorisedTop:
    """A top's probability or frequency at one instant, in its unit, compiled for evaluation at many points.

    `names` are the events under it that vary, and `initiators` the initiators that do. The top must keep
    them. `chunk` is how many points to evaluate at a time, so that they fit in memory and the clock is
    checked often.

    A top that may be `bounded` has a `reason` if it is. Its values are then the middle of their bounds, and
    `error` is the most by which any so far can be off.
    """

    def __init__(
        self,
        top: Decomposition,
        varying: Collection[str],
        budget: Budget,
        states: Mapping[str, bool] = NO_STATES,
        bounded: bool = False,
    ) -> None:
        self.top, self.budget, self.states = top, budget, states
        self.intensities = top.has_transitions
        self._parts = [part for part in top.summands if states.get(part.initiator or "", True)]
        self.reason, self.error, self.place = "", 0.0, MIDDLE
        self._trees: dict[tuple[str, str, bool], TreeProgram | BoundingPrograms] = {}
        self.diagrams: dict[tuple[str, str, bool], BoundingDiagrams] = {}  # by figure, if it may be bounded
        distinct = list({part.figure: part for part in self._parts}.values())
        for done, part in enumerate(distinct):
            share = budget.share(BOUNDING_SHARE * (len(distinct) - done) ** -0.5) if bounded else None
            self._trees[part.figure] = self._compile(part, varying, share)
        self._factors = [top.factor(part) for part in self._parts]
        self.names = list(dict.fromkeys(name for tree in self._trees.values() for name in tree.names))
        initiators = dict.fromkeys(part.initiator or "" for part in self._parts)
        self.initiators = [name for name in initiators if name in varying]
        self.expressions = list(expressions_under(top.model, [*self.names, *self.initiators]))
        self._rows = {name: row for names in (self.names, self.initiators) for row, name in enumerate(names)}
        cells = min(_CHUNK_BYTES, budget.memory.free // 4) // _CELL_BYTES // (1 + self.intensities)
        length = 1 + sum(tree.length for tree in self._trees.values())
        points = min(
            cells // (8 + len(self._trees) + len(self._rows) + len(self.expressions)), _CHUNK_WORK // length
        )
        self.chunk = max(points // LANES, cores()) * LANES

    def _compile(
        self, part: Summand, varying: Collection[str], bounding: Budget | None
    ) -> TreeProgram | BoundingPrograms:
        problem = self.top.problem(part).within(self.budget)
        _ = problem.probabilities  # a range is refused before a BDD is built
        found = _diagrams(problem, self.top, bounding) if bounding else None
        if found:
            self.diagrams[part.figure] = found
        if found and not found.exact:
            self.reason = found.reason
            return BoundingPrograms(problem, found, varying, part.transitions)
        diagram = found.lower if found else problem.diagram()
        binate = binate_leaves(problem, diagram) if part.transitions else ()
        return TreeProgram(problem, diagram, varying, self.states, part.transitions, binate)

    def side(self, place: float) -> Self:
        """The same top, giving its LOWER or its UPPER bounds."""
        other = copy(self)
        other.place = place
        return other

    def at(self, table: Probabilities, frequencies: Floats | None = None) -> Floats:
        """The top at each column of a table of `names`, and of the frequencies per hour of `initiators`."""
        self.budget.check()
        figures = {key: tree.at(table, self._rows, self.budget) for key, tree in self._trees.items()}
        total = np.zeros((2 if self.reason else 1, table.p.shape[1]))
        for part, factor in zip(self._parts, self._factors, strict=True):
            if frequencies is not None and part.initiator in self.initiators:
                total += part.weight * frequencies[self._rows[part.initiator]] * figures[part.figure]
            else:
                total += factor * figures[part.figure]
        if not self.reason:
            return np.asarray(total[0])
        self.error = max(self.error, float(np.max(total[1] - total[0])) / 2)
        return np.asarray((1 - self.place) * total[0] + self.place * total[1])

    def over(self, tabulate: Tabulate, points: Floats) -> Floats:
        """The top at any number of points, for a chunk of which `tabulate` gives the events' data."""
        chunks: Sequence[Floats] = np.split(points, range(self.chunk, len(points), self.chunk))
        return np.concatenate([self._over_chunk(tabulate, chunk) for chunk in chunks])

    def _over_chunk(self, tabulate: Tabulate, points: Floats) -> Floats:
        frequencies = tabulate(self.initiators, points, intensities=True).failure if self.initiators else None
        return self.at(tabulate(self.names, points, intensities=self.intensities), frequencies)


def _diagrams(problem: FaultTreeProblem, top: Decomposition, budget: Budget) -> BoundingDiagrams:
    """A tree's BDD, or else bounding ones. Those are tightest at the events' mean probabilities."""
    if top.varies and not problem.pairs:
        names = [name for name in problem.events if name in top.timed]
        table = over_time(top.model, names, top.model.mission_time * _TYPICAL_TIMES)
        means = dict(zip(names, map(Probability, table.p.mean(axis=1), table.q.mean(axis=1)), strict=True))
        problem = problem.with_given(
            [means.get(*own) for own in zip(problem.events, problem.given, strict=True)]
        )
    return problem.schedule.diagrams(budget, BOUNDING_NODES)
