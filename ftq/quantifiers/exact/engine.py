"""The methods `exact` and `enclosure`, which turn the answers of `ftq.engine` into rows."""

from ftq.engine.schedule import Enclosure
from ftq.problem.base import Problem
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.protocol import Quantifier, Result


def exact(problem: FaultTreeProblem) -> Result:
    """The probability, from whichever engine first knows it to the tolerance; else the best enclosure."""
    if shared := problem.shared_value:
        return Result.exact(shared.probability, nodes=shared.nodes, modules=shared.modules)
    found = problem.narrow()
    if not found.exact:
        return _instead_of_exact(found)
    schedule, diagram = problem.schedule, problem.structure.known_diagram
    if diagram is not None:
        return Result.exact(found.lower, nodes=diagram.forest.size - 1, modules=diagram.forest.modules)
    lower, upper = schedule.bounds  # they allow for the worst that rounding could do
    return Result.exact(found.lower, engine=schedule.engine)._replace(lower=lower, upper=upper)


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
    "BDDs, tensor contraction or bounds that meet. Past the limits: the best enclosure.",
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
    by_modules=False,  # it works so already
    best_so_far=_interrupted,
)
