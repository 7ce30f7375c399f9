"""A tree compiled for evaluation state by state, and running it on all cores in repeatable pieces."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple, TypeVar

from ftq.budget import Budget, cores
from ftq.kernel.states import BLOCK, Evaluator
from ftq.kernel.threads import in_parallel
from ftq.logic.circuit import circuit
from ftq.logic.graph import variable
from ftq.problem.base import derived
from ftq.problem.fault_tree import FaultTreeProblem

T = TypeVar("T")

# Work is reckoned in nominal seconds of one core, from the circuit's size and never from the clock, so that
# it is cut into the same pieces, and gives the same digits, on any machine.
_ROW_SECONDS = 5e-9 / BLOCK  # for one state, at one event or step
_CACHED_ROWS, _UNCACHED = 4096, 8  # an event beyond the processor's cache costs so many rows more
_PIECE_SECONDS = 0.01
_PIECES_PER_CORE = 8  # in a batch


class CompiledTree(NamedTuple):
    """A tree over events that are complemented where p > 1/2, and sorted by falling p."""

    evaluator: Evaluator
    probabilities: list[float]

    def seconds(self, extra: float) -> float:
        """The nominal time for a state, of which `extra` goes to making and weighing it."""
        return extra + state_seconds(self.evaluator.events, self.evaluator.steps)


def state_seconds(events: int, steps: int = 0) -> float:
    """The nominal time to evaluate one state."""
    return _ROW_SECONDS * (1 + events + steps + _UNCACHED * max(0, events - _CACHED_ROWS))


@derived
def compiled_tree(problem: FaultTreeProblem) -> CompiledTree:
    """Kept, since several methods share it."""
    probabilities = problem.probabilities
    rare = [min(probability.p, probability.q, 0.5) for probability in probabilities]
    labels = problem.literals.label_of_event  # ties go by name
    order = sorted(range(len(rare)), key=lambda event: (-rare[event], labels[event]))
    literals = [0] * len(rare)
    for rank, event in enumerate(order):
        literals[event] = variable(rank) + (probabilities[event].p > 0.5)
    ranked = [rare[event] for event in order]
    steps = circuit(problem.logic.graph, problem.budget)
    return CompiledTree(Evaluator(problem.budget, steps, literals, ranked), ranked)


def pieces(start: int, end: int, seconds: float) -> Iterator[tuple[int, int]]:
    """The first state and the size of each piece of a range, where a state takes so many seconds."""
    size = BLOCK * max(4, int(_PIECE_SECONDS / seconds / BLOCK))
    return ((first, min(size, end - first)) for first in range(start, end, size))


def on_all_cores(
    job: Callable[[Budget, int, int], T], work: Iterable[tuple[int, int]], budget: Budget
) -> Iterator[tuple[int, T]]:
    """For each piece in turn, where it ends and what `job(budget, first, size)` gave."""
    waiting = iter(work)
    while batch := list(islice(waiting, _PIECES_PER_CORE * cores())):
        part = budget.within()
        results = in_parallel([partial(job, part, *piece) for piece in batch], part)
        yield from zip(map(sum, batch), results, strict=True)
