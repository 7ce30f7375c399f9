"""The sums S1 to SK over the products, with enough digits for their alternating sum to survive.

A set of literals is a bit mask of their labels.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from functools import cache

from ftq.budget import Budget, OutOfWork
from ftq.limits.quantifiers import BONFERRONI_FIRST_PRODUCTS, BONFERRONI_STEPS
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.effort import work_share

_SPARE_DIGITS = 30


def alternating_sum(problem: FaultTreeProblem, degree: int) -> tuple[int, float, Sequence[float]]:
    """How many of the most probable products the work allows, S1 - S2 + ... over those, and each Sk."""
    listed, probabilities = problem.listing.labels, problem.literals.probabilities
    used = min(len(listed), BONFERRONI_FIRST_PRODUCTS)
    found = _evaluate(listed[:used], probabilities, degree, problem.budget, BONFERRONI_STEPS)
    steps = BONFERRONI_STEPS * work_share(problem)
    while used < len(listed):
        more = min(len(listed), used * 3 // 2)
        try:
            used, found = more, _evaluate(listed[:more], probabilities, degree, problem.budget, steps)
        except OutOfWork:
            break
    return used, *found


def _evaluate(
    products: Sequence[Sequence[int]],
    probabilities: Sequence[float],
    degree: int,
    budget: Budget,
    most: float,
) -> tuple[float, list[float]]:
    size, degree = len(products), min(degree, len(products))
    # No Sk exceeds the union's probability by more than its number of terms, so no more digits can cancel.
    digits = _SPARE_DIGITS + int(math.log10(math.comb(size, min(degree, size // 2))))
    with localcontext(Context(digits, Emin=MIN_EMIN, Emax=MAX_EMAX)):
        sums = _sums(products, probabilities, degree, budget, most)
        return float(sum(sums[::2]) - sum(sums[1::2])), [float(term) for term in sums]


def _sums(
    products: Sequence[Sequence[int]],
    probabilities: Sequence[float],
    degree: int,
    budget: Budget,
    most: float,
) -> list[Decimal]:
    """S1 to SK, product by product. Choices that differ only in events that are past are merged."""
    events = sorted({label >> 1 for labels in products for label in labels})
    place = {event: 2 * rank for rank, event in enumerate(events)}
    factors = [Decimal(probabilities[2 * event + negated]) for event in events for negated in (0, 1)]

    def mask(labels: Iterable[int]) -> int:
        return sum(1 << (place[label >> 1] + (label & 1)) for label in labels)

    @cache
    def probability(literals: int) -> Decimal:
        result = Decimal(1)
        while literals:
            highest = literals.bit_length() - 1
            result *= factors[highest]
            literals ^= 1 << highest
        return result

    masks = [(mask(labels), mask(label ^ 1 for label in labels)) for labels in products]
    ahead = [0]  # the literals that matter to the last 0, 1, 2, ... products
    for literals, opposites in reversed(masks):
        ahead.append(ahead[-1] | literals | opposites)

    sums, steps = [Decimal(0)] * degree, 0
    # chosen[k] has the summed probability of the choices of k products so far, by the literals they fix.
    chosen: list[dict[int, Decimal]] = [defaultdict(Decimal) for _ in range(degree)]
    chosen[0][0] = Decimal(1)
    for number, (literals, opposites) in enumerate(masks):
        before, live = ahead.pop(), ahead[-1]
        for k in reversed(range(min(degree, number + 1))):
            budget.check()
            steps += len(chosen[k]) + 1
            if steps > most:
                raise OutOfWork("the sums have too many terms")
            grown = [
                (fixed, weight * probability(literals & ~fixed))
                for fixed, weight in chosen[k].items()
                if not fixed & opposites
            ]
            sums[k] += sum(weight for _, weight in grown)
            if live != before:
                merged: dict[int, Decimal] = defaultdict(Decimal)
                for fixed, weight in chosen[k].items():
                    merged[fixed & live] += weight
                chosen[k] = merged
            if k + 1 < degree:
                for fixed, weight in grown:
                    chosen[k + 1][(fixed | literals) & live] += weight
    return sums
