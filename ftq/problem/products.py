"""The products that bounds are computed from: the minimal cut sets or prime implicants, or the next best.

A product is a conjunction of events and negated events. Where the true ones are out of reach, a substitute
still serves one side: a part of the cut sets gives lower bounds, and cut sets without their negations give
upper bounds.
"""

import math
from typing import NamedTuple

from ftq.budget import Budget, OutOfWork
from ftq.cutsets.family import Family, LiteralTable
from ftq.cutsets.native import derive, most_probable
from ftq.errors import LimitReached
from ftq.limits.engine import OPTIONAL_PARTIAL_WORK
from ftq.limits.quantifiers import (
    ALL_CUT_SETS_SHARE,
    PARTIAL_CUT_SETS_COUNT,
    PARTIAL_CUT_SETS_SHARE,
    PRIME_IMPLICANTS_SHARE,
    PRIME_IMPLICANTS_WORK,
    PRODUCTS_BDD_SHARE,
)
from ftq.problem.structure import Structure


class Products(NamedTuple):
    """A family of products, and how their union relates to the top event."""

    family: Family
    covers: bool = True  # the union holds whenever the top does, so upper bounds are true
    implies: bool = True  # the top holds whenever the union does, so lower bounds are true
    notes: tuple[str, ...] = ()


def find_products(structure: Structure, literals: LiteralTable, budget: Budget) -> Products:
    """The minimal cut sets of a coherent tree or the prime implicants of another; else the next best."""
    find = _of_coherent if structure.is_coherent(budget) else _of_non_coherent
    structure.modules(budget)  # with all of the time, since the substitutes need them too
    return find(structure, literals, budget)


def prime_implicants(structure: Structure, literals: LiteralTable, budget: Budget, work: int) -> Products:
    """Raises OutOfWork if they take more than `work` steps."""
    diagram = structure.diagram(budget)
    return Products(derive(diagram, literals, budget, coherent=False, prime=True, most_work=work))


def _of_coherent(structure: Structure, literals: LiteralTable, budget: Budget) -> Products:
    try:
        diagram = structure.diagram(budget.share(PRODUCTS_BDD_SHARE))
        part = budget.share(ALL_CUT_SETS_SHARE)
        return Products(derive(diagram, literals, part, coherent=True, prime=False))
    except LimitReached as error:
        kind, reason = type(error), str(error)  # not the error itself, whose traceback holds memory
    part = budget.share(PARTIAL_CUT_SETS_SHARE)
    # Only a BDD that was forgone ends for its work. What stands in for it is not worth a long wait either.
    work = OPTIONAL_PARTIAL_WORK if kind is OutOfWork else math.inf
    modules = structure.modules(budget)
    family, cutoff = most_probable(modules, literals, part, enough=PARTIAL_CUT_SETS_COUNT, most_work=work)
    if not family.size(budget):
        final = LimitReached if kind is OutOfWork else kind  # OutOfWork would let each method try again
        raise final(f"{reason}, and no cut set was found")
    return Products(family, covers=False, notes=(f"only the cut sets down to {cutoff:g} are known",))


def _of_non_coherent(structure: Structure, literals: LiteralTable, budget: Budget) -> Products:
    diagram = structure.diagram(budget.share(PRODUCTS_BDD_SHARE))
    try:
        return prime_implicants(
            structure,
            literals,
            budget.share(PRIME_IMPLICANTS_SHARE),
            PRIME_IMPLICANTS_WORK,
        )
    except LimitReached:
        note = "the prime implicants are too many, so it uses cut sets with their negations dropped"
    family = derive(diagram, literals, budget, coherent=False, prime=False)
    return Products(family, implies=False, notes=(note,))
