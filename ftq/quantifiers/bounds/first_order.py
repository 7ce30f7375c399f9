"""Bounds from the Pi alone: the rare-event sum, Boole's bounds and the minimal cut upper bound.

For a tree they are summed over the ZDD of the products, so they cover billions without listing any.
"""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from ftq.cutsets.joint import spelled
from ftq.errors import NotApplicable
from ftq.problem.base import Problem
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.protocol import Quantifier, Result


def whichever_hold(lower: float | None, upper: float | None, notes: Iterable[str], **details: Any) -> Result:
    """An enclosure, or the one side of it that the products allow."""
    if lower is None:
        assert upper is not None
        return Result.upper_bound(upper, notes, **details)
    if upper is None:
        return Result.lower_bound(lower, notes, **details)
    return Result.enclosure(lower, upper, notes, **details)


def rare_event(problem: Problem) -> Result:
    """S1, the sum of the products' probabilities (Platz, equation 1)."""
    if not isinstance(problem, FaultTreeProblem):
        return Result.upper_bound(math.fsum(problem.joint.singles))
    products = problem.for_upper_bound().products
    return Result.upper_bound(products.family.total(problem.budget), products.notes)


def boole(problem: Problem) -> Result:
    """The union is at least its most probable product, and at most S1 (Platz, equation 1)."""
    if not isinstance(problem, FaultTreeProblem):
        singles = problem.joint.singles
        return Result.enclosure(
            max(singles), math.fsum(singles), most_probable=singles.index(max(singles)) + 1
        )
    family, covers, _, notes = below = problem.products
    with suppress(NotApplicable):
        below = problem.for_lower_bound().products
    first = next(below.family.ranked(problem.budget), None)
    return whichever_hold(
        ((first and first.probability) or 0.0) if below.implies else None,
        family.total(problem.budget) if covers else None,
        notes,
        **({"most_probable": spelled(first.events, first.negated)} if first else {}),
    )


def mcub(problem: Problem) -> Result:
    """The minimal cut upper bound 1 - prod(1 - Pi), of Esary and Proschan (Platz, equation 7).

    It is a bound only if the products are associated, which those without negations are.
    """
    if not isinstance(problem, FaultTreeProblem):
        value = _union_of(problem.joint.singles)
        return Result.approximation(value, ["no bound, since a matrix's events need not be associated"])
    products = problem.for_upper_bound().products
    value = products.family.min_cut_upper_bound(problem.budget)
    if problem.coherent or not products.implies:
        return Result.upper_bound(value, products.notes)
    doubt = "" if problem.coherence is False else "known to be "
    return Result.approximation(value, [f"no bound, since the tree is not {doubt}coherent"])


def _union_of(probabilities: Sequence[float]) -> float:
    """That one of some independent events occurs."""
    if 1 in probabilities:
        return 1.0
    return -math.expm1(-math.fsum(-math.log1p(-p) for p in probabilities))


RARE_EVENT = Quantifier(rare_event, "upper", "The sum of the products' probabilities.", frequency="sum")
BOOLE = Quantifier(boole, "both", "From the most probable product up to the sum of them all.")
MCUB = Quantifier(
    mcub, "upper if coherent", "The minimal cut upper bound, of Esary and Proschan.", frequency="union"
)
