"""A top event's exact probability for many sets of event probabilities at once.

Curves and uncertainty analysis evaluate one tree thousands of times. Its BDD is built once, and compiled to a
program that the kernel runs over arrays, on all cores.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from ftq.analyses.independent import require_independent_points
from ftq.budget import Budget, cores
from ftq.kernel.program import Program
from ftq.kernel.threads import in_parallel
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression
from ftq.model.definitions.traverse import expressions_under
from ftq.model.expressions.probabilities import is_uncertain
from ftq.model.expressions.sweep import Floats, Probabilities
from ftq.problem.fault_tree import FaultTreeProblem

_CHUNK_WORK = 250_000_000  # instructions times points: a fraction of a second
_SHARED_WORK = 2_000_000  # less is not worth a thread
_LANES = 16  # points that the kernel takes at a time
_CHUNK_BYTES, _CELL_BYTES = 100 << 20, 40


def events_with(model: Model, test: Callable[[Expression], bool]) -> set[str]:
    """The basic events whose probability uses an expression that passes the test."""
    return {
        name
        for name, event in model.events.items()
        if isinstance(event.probability, Expression) and any(map(test, expressions_under(model, [name])))
    }


class VectorisedTop:
    """A top event, compiled for evaluation at many points.

    `names` are the events under it that vary; the others keep their point values. `point` is its probability
    with all events at theirs. `chunk` is how many points to evaluate at a time, so that they fit in memory
    and the clock is checked often.
    """

    def __init__(self, model: Model, top: str, varying: set[str], budget: Budget) -> None:
        problem = FaultTreeProblem(model, top, budget, keep=varying)
        require_independent_points(problem)
        numbers = [number for number, name in enumerate(problem.events) if name in varying]
        diagram = problem.diagram()
        self.names = [problem.events[number] for number in numbers]
        self.expressions = list(expressions_under(model, self.names))
        self.point = diagram.probability(problem.probabilities, budget)[0]
        self.uncertain = is_uncertain(model, problem.events)
        self.budget = budget
        self._program = Program(budget, diagram.forest, diagram.places(), problem.probabilities, numbers)
        cells = min(_CHUNK_BYTES, budget.memory.free // 4) // _CELL_BYTES
        points = min(cells // (8 + len(numbers) + len(self.expressions)), _CHUNK_WORK // self._program.length)
        self.chunk = max(points // _LANES, cores()) * _LANES

    def at(self, table: Probabilities) -> Floats:
        """The top's probability at each column of a table that has a row for each of `names`."""
        self.budget.check()
        program, part = self._program, self.budget.within()
        out = np.empty(table.p.shape[1])
        workers = cores() if len(out) * program.length > _SHARED_WORK else 1
        share = -(-len(out) // (workers * _LANES)) * _LANES
        spans = pairwise([*range(0, len(out), share), len(out)])
        in_parallel([partial(program.run, part, table.p, table.q, out, *span) for span in spans], part)
        return out

    def over(self, tabulate: Callable[[Floats], Probabilities], points: Floats) -> Floats:
        """The top's probability at any number of points. `tabulate` gives the table for a chunk of them."""
        starts = range(0, len(points), self.chunk)
        return np.concatenate([self.at(tabulate(points[start : start + self.chunk])) for start in starts])
