"""One fault tree, compiled to a program that the kernel runs over arrays of event data, on all cores."""

from collections.abc import Callable, Collection, Mapping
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
from ftq.limits.measures import MOST_PAIRED_NODES
from ftq.logic.graph import BOTH, polarities
from ftq.measures.decomposition import with_states
from ftq.model.expressions.probabilities import Probability
from ftq.model.expressions.sweep import Floats, Probabilities
from ftq.problem.dependence import conditional
from ftq.problem.fault_tree import FaultTreeProblem

NO_STATES: Mapping[str, bool] = MappingProxyType({})
LANES = 16  # points that the kernel takes at a time

_SHARED_WORK = 2_000_000  # instructions times points: less is not worth a thread


class TreeProgram:
    """One fault tree, compiled. It gives its probability, or with `transitions` its failure frequency.

    `names` are the events that it reads from a table. The others keep their point values, or their `states`.
    A frequency is exact if `binate` holds every leaf in which the diagram is not monotone, and else too low.
    """

    def __init__(
        self,
        problem: FaultTreeProblem,
        diagram: Diagram,
        varying: Collection[str],
        states: Mapping[str, bool] = NO_STATES,
        transitions: bool = False,
        binate: Collection[int] = (),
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
        self._program = Transitions(*common, binate) if transitions else Program(*common)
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
        share = -(-len(out) // (workers * LANES)) * LANES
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


def binate_leaves(problem: FaultTreeProblem, diagram: Diagram) -> Collection[int]:
    """The leaves in which a diagram of a problem's top may not be monotone."""
    # Taking every leaf as binate subtracts nothing, but may cost the square of the size.
    if diagram.forest.size <= MOST_PAIRED_NODES or diagram is not problem.structure.known_diagram:
        return range(len(diagram.places()))
    return {
        leaf
        for module in problem.modules
        for leaf, sign in zip(module.leaves, polarities(module.graph)[1:], strict=False)
        if sign == BOTH
    }
