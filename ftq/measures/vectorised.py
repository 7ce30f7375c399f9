"""A top's exact probability or frequency for many sets of event data at once.

Integrals, curves and samples evaluate one tree thousands of times. Its BDD is built once, and compiled to a
program that the kernel runs over arrays, on all cores.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from itertools import pairwise
from types import MappingProxyType

import numpy as np

from ftq.budget import Budget, cores
from ftq.engine.bdd.diagram import Diagram
from ftq.errors import NotApplicable
from ftq.kernel.program import Program
from ftq.kernel.threads import in_parallel
from ftq.kernel.transitions import Transitions
from ftq.logic.graph import BOTH, polarities
from ftq.measures.top import MeasuredTop, with_states
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression
from ftq.model.definitions.traverse import expressions_under
from ftq.model.expressions.probabilities import Probability
from ftq.model.expressions.sweep import Floats, Probabilities
from ftq.problem.dependence import conditional
from ftq.problem.fault_tree import FaultTreeProblem

Tabulate = Callable[..., Probabilities]  # (names, points, intensities=...), as `sweep.over_time` of a model
DiagramOf = Callable[[FaultTreeProblem], Diagram]

NO_STATES: Mapping[str, bool] = MappingProxyType({})

_CHUNK_WORK = 250_000_000  # instructions times points: a fraction of a second
_SHARED_WORK = 2_000_000  # less is not worth a thread
_LANES = 16  # points that the kernel takes at a time
_CHUNK_BYTES, _CELL_BYTES = 100 << 20, 40


def events_with(model: Model, test: Callable[[Expression], bool]) -> set[str]:
    """The basic events whose probability or frequency uses an expression that passes the test."""
    return {
        name
        for name, event in model.events.items()
        if isinstance(event.given, Expression) and any(map(test, expressions_under(model, [name])))
    }


class VectorisedTree:
    """One fault tree, compiled. It gives its probability, or with `transitions` its failure frequency.

    `names` are the events that it reads from a table. The others keep their point values, or their `states`.
    """

    def __init__(
        self,
        problem: FaultTreeProblem,
        diagram: Diagram,
        varying: Collection[str],
        states: Mapping[str, bool] = NO_STATES,
        transitions: bool = False,
    ) -> None:
        if problem.pairs and (transitions or states):
            raise NotApplicable(f"it cannot honour {problem.pairs[0]}")
        self._pairs = [pair for pair in problem.pairs if pair.first in varying or pair.second in varying]
        stand_ins = [name for pair in self._pairs for name in pair.stand_ins]
        self._own = [name for name in problem.events if name in varying and name not in states]
        self.names = [*self._own, *(name for pair in self._pairs for name in (pair.first, pair.second))]
        number = {name: index for index, name in enumerate(problem.events)}
        numbers = [number[name] for name in (*self._own, *stand_ins)]
        common = problem.budget, diagram.forest, diagram.places(), with_states(problem, states), numbers
        self._program = Transitions(*common, _binate_leaves(problem)) if transitions else Program(*common)
        self.length = self._program.length

    def at(self, table: Probabilities, rows: Mapping[str, int], budget: Budget) -> Floats:
        """The figure at each column of a table, in which `rows` finds each of `names`."""
        arrays = [table.p, table.q]
        if isinstance(self._program, Transitions):
            assert table.failure is not None and table.repair is not None
            arrays += [table.failure, table.repair]
        own = [rows[name] for name in self._own]
        if own != list(range(len(table.p))):
            arrays = [array[own] for array in arrays]
        if self._pairs:
            arrays = [np.vstack(both) for both in zip(arrays, self._stand_ins(table, rows), strict=True)]
        out, part = np.empty(table.p.shape[1]), budget.within()
        workers = cores() if len(out) * self.length > _SHARED_WORK else 1
        share = -(-len(out) // (workers * _LANES)) * _LANES
        run: Callable[..., None] = self._program.run
        spans = pairwise([*range(0, len(out), share), len(out)])
        in_parallel([partial(run, part, *arrays, out, *span) for span in spans], part)
        return out

    def _stand_ins(self, table: Probabilities, rows: Mapping[str, int]) -> Floats:
        """The probabilities of the dependent pairs' stand-ins at each column, and then their complements."""
        found = []
        for first, second, degree, _ in self._pairs:
            a, b = (
                list(map(Probability, table.p[rows[name]].tolist(), table.q[rows[name]].tolist()))
                for name in (first, second)
            )
            found.append([conditional(y, x, degree) for x, y in zip(a, b, strict=True)])
            found.append([conditional(y, Probability(x.q, x.p), -degree) for x, y in zip(a, b, strict=True)])
        return np.ascontiguousarray(np.moveaxis(np.array(found), 2, 0))


def _binate_leaves(problem: FaultTreeProblem) -> set[int]:
    """The leaves that act on their module both with and without a negation."""
    return {
        leaf
        for module in problem.modules
        for leaf, sign in zip(module.leaves, polarities(module.graph)[1:], strict=False)
        if sign == BOTH
    }


class VectorisedTop:
    """A top's probability or frequency at one instant, in its unit, compiled for evaluation at many points.

    `names` are the events under it that vary, and `initiators` the initiators that do. The top must keep
    them. `chunk` is how many points to evaluate at a time, so that they fit in memory and the clock is
    checked often.
    """

    def __init__(
        self,
        top: MeasuredTop,
        varying: Collection[str],
        budget: Budget,
        states: Mapping[str, bool] = NO_STATES,
        diagram_of: DiagramOf = FaultTreeProblem.diagram,
    ) -> None:
        self.top, self.budget, self.states = top, budget, states
        self.intensities = top.has_transitions
        self._parts = [part for part in top.summands if states.get(part.initiator or "", True)]
        self._trees: dict[tuple[str, str, bool], VectorisedTree] = {}
        for part in self._parts:
            if part.figure not in self._trees:
                problem = top.problem(part).within(budget)
                _ = problem.probabilities  # a range is refused before a BDD is built
                diagram = diagram_of(problem)
                self._trees[part.figure] = VectorisedTree(problem, diagram, varying, states, part.transitions)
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
        self.chunk = max(points // _LANES, cores()) * _LANES

    def at(self, table: Probabilities, frequencies: Floats | None = None) -> Floats:
        """The top at each column of a table of `names`, and of the frequencies per hour of `initiators`."""
        self.budget.check()
        figures = {key: tree.at(table, self._rows, self.budget) for key, tree in self._trees.items()}
        total = np.zeros(table.p.shape[1])
        for part, factor in zip(self._parts, self._factors, strict=True):
            if frequencies is not None and part.initiator in self.initiators:
                total += part.weight * frequencies[self._rows[part.initiator]] * figures[part.figure]
            else:
                total += factor * figures[part.figure]
        return total

    def over(self, tabulate: Tabulate, points: Floats) -> Floats:
        """The top at any number of points, for a chunk of which `tabulate` gives the events' data."""
        chunks: Sequence[Floats] = np.split(points, range(self.chunk, len(points), self.chunk))
        return np.concatenate([self._over_chunk(tabulate, chunk) for chunk in chunks])

    def _over_chunk(self, tabulate: Tabulate, points: Floats) -> Floats:
        frequencies = tabulate(self.initiators, points, intensities=True).failure if self.initiators else None
        return self.at(tabulate(self.names, points, intensities=self.intensities), frequencies)
