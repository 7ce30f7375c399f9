"""Bounds from the products' own probabilities. They take passes over the ZDD, and no list."""

import math
from itertools import count

from ftq.budget import Budget
from ftq.cutsets.family import Family
from ftq.errors import NotApplicable
from ftq.problem import Problem, Products
from ftq.quantifiers.protocol import Quantifier, Result

_CERTAIN_FROM = 40  # where the sum of the Pi is larger, the product of the 1 - Pi is below 1e-17
_NEAR_ONE = 0.05  # products above it are taken singly, so that the series for the rest falls fast


def covering(problem: Problem) -> Products:
    """The products, if an upper bound can be had from them."""
    products = problem.products
    if not products.covers:
        raise NotApplicable(f"{products.notes[0]}, and a partial list bounds nothing from above")
    return products


def rare_event(problem: Problem) -> Result:
    """S1, the sum of the products' probabilities (Platz, equation 1)."""
    products = covering(problem)
    return Result.upper_bound(products.family.total(problem.budget), products.notes)


def mcub(problem: Problem) -> Result:
    """The minimal cut upper bound 1 - prod(1 - Pi), of Esary and Proschan (Platz, equation 7).

    It is a bound only if the products are associated, which those without negations are.
    """
    products = covering(problem)
    value = _union_if_independent(products.family, problem.budget)
    if problem.coherent or not products.implies:
        return Result.upper_bound(value, products.notes)
    return Result.approximation(value, ["no bound, since the tree is not coherent"])


def _union_if_independent(family: Family, budget: Budget) -> float:
    """-log prod(1 - Pi) is the sum over k of (sum of Pi^k) / k."""
    total = family.total(budget)
    if total > _CERTAIN_FROM:
        return 1.0
    terms = []
    if total >= _NEAR_ONE and (large := family.at_least(_NEAR_ONE, budget)).total(budget):
        probabilities = [product.probability or 0.0 for product in large.ranked(budget)]
        if max(probabilities) == 1:
            return 1.0
        terms = [-math.log1p(-p) for p in probabilities]
        family = family.below(_NEAR_ONE, budget)
    for k in count(1):
        terms.append(family.total(budget, power=k) / k)
        if terms[-1] <= 1e-17 * total:
            break
    return -math.expm1(-math.fsum(terms))


RARE_EVENT = Quantifier(rare_event, "upper", "The sum of the products' probabilities.")
MCUB = Quantifier(mcub, "upper if coherent", "The minimal cut upper bound, of Esary and Proschan.")
