"""Inclusion and exclusion, stopped after K terms: S1 - S2 + ... (Platz, equations 9 to 12)."""

import math
from collections.abc import Sequence
from itertools import accumulate

from ftq.errors import NotApplicable
from ftq.problem.base import Problem
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.bounds.first_order import rare_event
from ftq.quantifiers.bounds.second_order import earlier_pairs, margins, sums_of_all, whole_number
from ftq.quantifiers.protocol import Argument, Quantifier, Result


def bonferroni(problem: Problem, degree: int) -> Result:
    """An upper bound for an odd degree, a lower bound for an even one, and exact once no term is left."""
    problem = problem.for_upper_bound() if degree % 2 else problem.for_lower_bound()
    tree = problem if isinstance(problem, FaultTreeProblem) else None
    size = tree.listing.size if tree else len(problem.joint.singles)
    if degree == 1 and size > 1:
        return rare_event(problem)
    if min(degree, size) <= 2:
        used, value, sums = _second_degree(problem, size)
    elif not tree:
        raise NotApplicable("a matrix gives only S1 and S2, so K can be 2 at most")
    else:
        from ftq.quantifiers.bounds.inclusion_exclusion import alternating_sum

        used, value, sums = alternating_sum(tree, degree)

    whole, notes, remainder = True, [], 0.0
    if tree:
        products, listing = tree.products, tree.listing
        whole = products.covers and products.implies and used == size
        notes, remainder = [*products.notes, *listing.notes(used)], listing.remainder(used)
    if whole and degree >= size:
        return Result.exact(value, notes, products=used, sums=sums)
    if degree % 2:
        return Result.upper_bound(value + remainder, notes, products=used, sums=sums, remainder=remainder)
    return Result.lower_bound(value, notes, products=used, sums=sums)


def _second_degree(problem: Problem, size: int) -> tuple[int, float, Sequence[float]]:
    """How many products are used, S1 - S2, and those two sums."""
    terms = margins(problem)
    if len(terms) < size:  # the list is cut anyway, so it may as well be cut where the bound is highest
        running = list(accumulate(terms))
        terms = terms[: max(range(len(terms)), key=lambda i: (running[i], i)) + 1]
    if (sums := sums_of_all(problem)) and sums[0] - sums[1] >= math.fsum(terms):
        return size, sums[0] - sums[1], list(sums)
    used, joint = len(terms), problem.joint
    return used, math.fsum(terms), [math.fsum(joint.singles[:used]), math.fsum(earlier_pairs(problem)[:used])]


BONFERRONI = Quantifier(
    bonferroni,
    "upper or lower",
    "S1 - S2 + ... to SK: upper for an odd K, lower for an even one.",
    Argument("K", whole_number, 2),
)
