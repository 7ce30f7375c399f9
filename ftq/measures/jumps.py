"""How often a top comes about at the very instant of a test.

A test can fail a component or take it out of service, and in a non-coherent tree the repair that it brings
can cause the top too. No frequency shows that, but an average frequency must count it. Several components may
be tested at once, so the count at one test is P(the top is false before it, and true after it).

That is the probability of an ordinary fault tree. In it, an event x that jumps is, afterwards,
(x and not repaired) or (not x and broken), where `repaired` and `broken` are independent events.
"""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from ftq.budget import Budget
from ftq.kernel.program import Program
from ftq.logic.from_model import Logic
from ftq.logic.graph import NEGATIVE, POSITIVE, GraphBuilder, polarities, variable
from ftq.measures.decomposition import with_states
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression, Number
from ftq.model.expressions import sweep
from ftq.model.expressions.probabilities import Probability
from ftq.model.expressions.sweep import Floats
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.structure import Structure

_CELLS = 1 << 20  # events times tests, in one table


def entries_at_steps(
    problem: FaultTreeProblem,
    model: Model,
    names: Sequence[str],
    steps: Floats,
    states: Mapping[str, bool],
    budget: Budget,
) -> float:
    """The expected number of times that a tree becomes true at these steps. `names` vary, as in `model`."""
    number = {name: index for index, name in enumerate(problem.events)}
    names = [name for name in names if name in number]
    signs = np.array(polarities(problem.logic.graph))[[number[name] + 1 for name in names]]
    if not len(steps) or (all(_only_mends(model, name) for name in names) and not np.any(signs & NEGATIVE)):
        return 0.0
    chunks = np.array_split(steps, -(-len(steps) * len(names) // _CELLS))
    jumps = partial(sweep.jumps, model, names)
    breaks, mends = np.any([np.any(jumps(times), axis=2) for times in chunks], axis=0)
    if not np.any((breaks & (signs & POSITIVE > 0)) | (mends & (signs & NEGATIVE > 0))):
        return 0.0
    varying = [number[name] for name in names]
    program = _entry_program(problem, varying, np.flatnonzero(breaks), np.flatnonzero(mends), states, budget)
    total = 0.0
    for times in chunks:
        before, (failing, repairing) = sweep.over_time(model, names, times), jumps(times)
        broken, repaired = _ratio(failing, before.q)[breaks], _ratio(repairing, before.p)[mends]
        p, q = np.vstack([before.p, broken, repaired]), np.vstack([before.q, 1 - broken, 1 - repaired])
        out = np.empty(len(times))
        program.run(budget, p, q, out, 0, len(times))
        total += float(out.sum())
    return total


def _only_mends(model: Model, name: str) -> bool:
    """Whether an event is plainly a component with perfect tests, which saves looking at each of them."""
    given = model.events[name].given
    if not (isinstance(given, Expression) and given.op == "periodic-test" and len(given.args) <= 5):
        return False
    *numbers, clock = given.args
    plain_time = isinstance(clock, Expression) and clock.op == "system-mission-time"
    return plain_time and all(isinstance(number, Number) for number in numbers)


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.minimum(part / np.where(whole > 0, whole, 1.0), 1.0)


def _entry_program(
    problem: FaultTreeProblem,
    varying: Sequence[int],
    breaking: Sequence[int] | np.typing.NDArray[np.intp],
    mending: Sequence[int] | np.typing.NDArray[np.intp],
    states: Mapping[str, bool],
    budget: Budget,
) -> Program:
    """The program for "false before, true after". Its rows: `varying`, then `broken` and `repaired` ones."""
    count, extra = len(problem.events), len(breaking) + len(mending)
    builder = GraphBuilder(count + extra)
    broken = {varying[row]: variable(count + place) for place, row in enumerate(breaking)}
    repaired = {varying[row]: variable(count + len(breaking) + place) for place, row in enumerate(mending)}
    before = [variable(event) for event in range(count)]
    after = list(before)
    for event in {*broken, *repaired}:
        stays = builder.all_of([before[event], repaired.get(event, 0) ^ 1])
        after[event] = builder.any_of([stays, builder.all_of([before[event] ^ 1, broken.get(event, 0)])])
    graph = problem.logic.graph
    root = builder.all_of([builder.copy(graph, before) ^ 1, builder.copy(graph, after)])
    diagram = Structure(Logic((*problem.events, *[""] * extra), builder.graph(root))).diagram(budget)
    probabilities = [*with_states(problem, states), *[Probability(0.0, 1.0)] * extra]
    rows = [*varying, *range(count, count + extra)]
    return Program(budget, diagram.forest, diagram.places(), probabilities, rows)
