"""The methods `exact` and `enclosure`, which turn the answers of `ftq.engine` into rows."""

from ftq.engine.schedule import Enclosure
from ftq.problem.base import Problem
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.protocol import Quantifier, Result


def exact(problem: FaultTreeProblem) -> Result:
    """Shannon decomposition, module by module: P(f) = p P(f | x) + (1 - p) P(f | not x)."""
    found = problem.narrow()
    if not found.exact:
        return _instead_of_exact(found)
    diagram = problem.structure.known_diagram
    if diagram is None:  # the enclosure closed
        return Result.exact(found.lower)
    return Result.exact(found.lower, nodes=diagram.forest.size - 1, modules=diagram.forest.modules)


def _instead_of_exact(found: Enclosure) -> Result:
    """The row for an enclosure that stands in for the exact value."""
    note = f"no exact value, since {found.reason}; this is the best enclosure found"
    return Result.enclosure(found.lower, found.upper, [note])


def enclosure(problem: FaultTreeProblem) -> Result:
    """BDDs above and below the top, which grow for as long as there are time and memory."""
    found = problem.schedule.enclose(problem.budget)
    note = "the two sides met" if found.exact else f"it narrowed until {found.reason}"
    return Result.enclosure(found.lower, found.upper, [note])


def _interrupted(problem: Problem) -> Result | None:
    found = problem.enclosure_so_far("it was interrupted")
    return _instead_of_exact(found) if found else None


EXACT = Quantifier(
    exact,
    "exact",
    "A BDD for each module. Past the limits: the best enclosure.",
    needs_fault_tree=True,
    turn=-1,  # it matters most, and the others reuse its BDD
    is_reference=True,
    best_so_far=_interrupted,
)
ENCLOSURE = Quantifier(
    enclosure,
    "both",
    "Size-limited BDDs above and below the top, narrowing with time.",
    needs_fault_tree=True,
    turn=8,
    best_so_far=_interrupted,
)
