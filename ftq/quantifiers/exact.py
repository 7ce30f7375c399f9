"""The exact probability from the BDD, and enclosures where the BDD does not fit."""

from ftq.problem import Problem
from ftq.quantifiers.protocol import Quantifier, Result


def exact(problem: Problem) -> Result:
    """Shannon decomposition, module by module: P(f) = p P(f | x) + (1 - p) P(f | not x)."""
    chances = problem.chances
    diagram = problem.diagram()
    value, _ = diagram.chance(chances, problem.budget)
    return Result.exact(value, nodes=diagram.forest.size - 1, modules=diagram.forest.modules)


EXACT = Quantifier(exact, "exact", "A BDD for each module. Past the limits: the best enclosure.")
