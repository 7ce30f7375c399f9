"""Bounds from the Pi and Pij: those of Kounias, Hunter, Ditlevsen, and Ghosh and Bhattacharya.

Upper bounds are S1 less some overlaps, summed exactly, so that a method that takes off more is never higher.
"""

import math
from collections.abc import Iterable, Sequence
from operator import add, sub
from typing import Any

from ftq.budget import Budget, OutOfMemory
from ftq.cutsets.joint import Joint
from ftq.kernel.pairs import Search
from ftq.kernel.threads import with_deep_stack
from ftq.limits.quantifiers import (
    KOUNIAS_FULL_SIZE,
    KOUNIAS_FULL_STEPS,
    KOUNIAS_TRIAL_SIZE,
    KOUNIAS_TRIAL_STEPS,
    LEVEL_STEPS,
    S2_STEPS,
    S2_STEPS_PER_LITERAL,
)
from ftq.numbers import TOLERANCE
from ftq.problem.base import Problem, derived
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.effort import work_share
from ftq.quantifiers.protocol import Argument, Quantifier, Result


def whole_number(text: str) -> int:
    """Parse the K of `bonferroni:K` or the M of `level:M`."""
    if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text) > 0):
        raise ValueError("it must be a whole number from 1 to 999999999.")
    return int(text)


def covering_joint(problem: Problem) -> Joint:
    """The probabilities of products that give upper bounds. Raises NotApplicable if there are none."""
    return problem.for_upper_bound().joint


def sum_less(joint: Joint, overlaps: Iterable[float]) -> float:
    """S1, with the products that are left out, less the overlaps."""
    return math.fsum([*joint.singles, joint.remainder, *(-overlap for overlap in overlaps)])


def _upper(joint: Joint, overlaps: Sequence[float], notes: Sequence[str] = (), **details: Any) -> Result:
    return Result.upper_bound(
        sum_less(joint, overlaps),
        [*joint.notes, *notes],
        products=len(joint.singles),
        overlap=math.fsum(overlaps),
        remainder=joint.remainder,
        **details,
    )


def maximal_sum(problem: Problem) -> Result:
    """Kounias's upper bound: S1 less the heaviest star of pairs (Platz, equation 20)."""
    joint = covering_joint(problem)
    if not joint.singles:
        return _upper(joint, [])
    later = Search(problem.budget, joint.pairs).pair_sums(range(len(joint.singles))[::-1])[::-1]
    weights = list(map(add, earlier_pairs(problem), later))
    heavy = max(weights) * (1 - TOLERANCE)
    centre = next(k for k, weight in enumerate(weights) if weight >= heavy)
    star = joint.pairs[centre]
    return _upper(joint, [*star[:centre], *star[centre + 1 :]], centre=joint.names[centre])


def sum_of_maxima(problem: Problem) -> Result:
    """Vanmarcke's and Ditlevsen's: each product less its greatest pair with an earlier one (Platz, 21)."""
    return level(problem, 1)


def spanning_tree(problem: Problem) -> Result:
    """Hunter's bound: S1 less the maximum spanning tree of the pairs (Platz, equation 23)."""
    joint = covering_joint(problem)
    edges = Search(problem.budget, joint.pairs).spanning_tree()
    tree = [[joint.names[i], joint.names[j]] for i, j in edges]
    return _upper(joint, [joint.pairs[i][j] for i, j in edges], tree=tree)


class Level:
    """The rows of Ghosh and Bhattacharya's bound of one level (their equation 26), in any order.

    A term that is clamped at 0 can be dropped from its tuple, and without clamps the tuple's order does not
    matter. So the best ordered tuple is worth as much as the best subset, which is what the kernel seeks.
    """

    def __init__(self, joint: Joint, m: int, budget: Budget, share: float = 1.0) -> None:
        self.search = Search(budget, joint.pairs)
        self.pruned = False  # whether any row has had to pass over some subsets
        self._m = m
        self._steps = int(share * LEVEL_STEPS) // max(1, len(joint.singles))

    def overlap(self, i: int, predecessors: Sequence[int]) -> float:
        """What row i takes off Pi."""
        overlap, exhaustive = self.search.overlap(i, predecessors, self._m, self._steps)
        self.pruned |= not exhaustive
        return overlap

    def overlaps(self, order: Sequence[int], start: int = 0, stop: int | None = None) -> list[float]:
        """That of each row in an order, or in a stretch of it."""
        return [self.overlap(i, order[:place]) for place, i in enumerate(order[start:stop], start)]

    @property
    def notes(self) -> list[str]:
        return ["only the most promising tuples were tried, which still gives a bound"] * self.pruned


def level(problem: Problem, m: int) -> Result:
    """Ghosh and Bhattacharya's bound: each product less what surely lies within m earlier ones."""
    joint = covering_joint(problem)
    rows = Level(joint, m, problem.budget, work_share(problem))
    overlaps = rows.overlaps(range(len(joint.singles)))
    return _upper(joint, overlaps, rows.notes)


@derived
def earlier_pairs(problem: Problem) -> Sequence[float]:
    """Each product's pairs with all earlier ones, summed. They add up to S2."""
    pairs = problem.joint.pairs
    return Search(problem.budget, pairs).pair_sums(range(len(pairs)))


def margins(problem: Problem) -> Sequence[float]:
    """Each Pi less its pairs with all earlier products. They add up to S1 - S2."""
    return list(map(sub, problem.joint.singles, earlier_pairs(problem)))


@derived
def sums_of_all(problem: Problem) -> tuple[float, float] | None:
    """Where the list had to be cut: S1 and S2 of all the products, if a short walk in the ZDD gives them."""
    if not (isinstance(problem, FaultTreeProblem) and problem.joint.remainder and problem.coherent):
        return None
    from ftq.kernel.pair_sum import sum_of_pairs

    (zdd, literals), first = problem.products.family, problem.listing.total
    steps = max(S2_STEPS, S2_STEPS_PER_LITERAL * len(literals))
    try:
        all_pairs = with_deep_stack(
            lambda part: sum_of_pairs(part, zdd, literals.probabilities, steps), problem.budget, len(literals)
        )
    except OutOfMemory:
        return None
    return (first, max(0.0, all_pairs - first) / 2) if all_pairs and math.isfinite(all_pairs) else None


def ditlevsen(problem: Problem) -> Result:
    """The sum of the margins that are positive (Ditlevsen, 1979)."""
    problem = problem.for_lower_bound()
    joint = problem.joint
    positive = [margin for margin in margins(problem) if margin > 0]
    return Result.lower_bound(
        math.fsum(positive), joint.notes, products=len(joint.singles), contributing=len(positive)
    )


def kounias(problem: Problem) -> Result:
    """S1 - S2 over the subset of the products that makes it greatest (Platz, equation 27)."""
    problem = problem.for_lower_bound()
    joint = problem.joint
    size, search = len(joint.singles), Search(problem.budget, joint.pairs)

    def bound_of(subset: Sequence[int]) -> float:
        return math.fsum(map(sub, [joint.singles[i] for i in subset], search.pair_sums(subset)))

    # The first start keeps it above boole's bound, and the second above ditlevsen's and bonferroni:2.
    starts = [[], [i for i, margin in enumerate(margins(problem)) if margin > 0]]
    value, subset = max(
        (bound_of(found), found) for found in {tuple(search.climb(start)) for start in starts}
    )
    exhaustive = False
    if size <= KOUNIAS_TRIAL_SIZE:
        best, exhaustive = search.best_subset(
            subset, KOUNIAS_FULL_STEPS if size <= KOUNIAS_FULL_SIZE else KOUNIAS_TRIAL_STEPS
        )
        value, subset = bound_of(best), tuple(best)
    if isinstance(problem, FaultTreeProblem) and (sums := sums_of_all(problem)) and sums[0] - sums[1] > value:
        notes = [
            *problem.products.notes,
            "no subset that was tried beats the whole, which is too long to search",
        ]
        return Result.lower_bound(sums[0] - sums[1], notes, products=problem.listing.size, subset="all")
    notes = [] if exhaustive else ["the subset comes from a local search, and may not be the best"]
    names = [joint.names[i] for i in subset]
    return Result.lower_bound(value, [*joint.notes, *notes], products=size, subset=names)


MS = Quantifier(maximal_sum, "upper", "S1 less the heaviest star of pairs, of Kounias.")
SM = Quantifier(sum_of_maxima, "upper", "S1 less each product's greatest pair with an earlier one.")
ST = Quantifier(spanning_tree, "upper", "S1 less the maximum spanning tree of pairs, of Hunter.")
KOUNIAS = Quantifier(kounias, "lower", "S1 - S2 over the best subset of the products.")
DITLEVSEN = Quantifier(ditlevsen, "lower", "Each product less its pairs with all earlier ones, if positive.")
LEVEL = Quantifier(
    level,
    "upper",
    "Each product less its overlap with M earlier ones, of Ghosh and Bhattacharya.",
    Argument("M", whole_number, 2),
)
