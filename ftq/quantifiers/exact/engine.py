"""The exact probability from the BDD, and enclosures where the BDD does not fit."""

from ftq.engine.schedule import Enclosure
from ftq.problem.problem import Problem
from ftq.quantifiers.protocol import Quantifier, Result


def exact(problem: Problem) -> Result:
    """Shannon decomposition, module by module: P(f) = p P(f | x) + (1 - p) P(f | not x)."""
    found = problem.narrow()
    if not found.exact:
        return standing_in(found)
    diagram = problem.known("diagram")
    if diagram is None:  # the enclosure closed
        return Result.exact(found.lower)
    return Result.exact(found.lower, nodes=diagram.forest.size - 1, modules=diagram.forest.modules)


def standing_in(found: Enclosure) -> Result:
    """The row for an enclosure that stands in for the exact value."""
    note = f"no exact value, since {found.reason}; this is the best enclosure found"
    return Result.enclosure(found.lower, found.upper, [note])


def enclosure(problem: Problem) -> Result:
    """BDDs above and below the top, which grow for as long as there are time and memory."""
    found = problem.settling.enclose(problem.budget)
    note = "the two sides met" if found.exact else f"it narrowed until {found.reason}"
    return Result.enclosure(found.lower, found.upper, [note])


EXACT = Quantifier(exact, "exact", "A BDD for each module. Past the limits: the best enclosure.")
ENCLOSURE = Quantifier(enclosure, "both", "Size-limited BDDs above and below the top, narrowing with time.")
