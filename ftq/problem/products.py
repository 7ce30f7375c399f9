"""The products that a problem's bounds are computed from: the true ones, or the next best within reach."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ftq.budget import Budget, OutOfMemory, OutOfWork
from ftq.cutsets.family import Family
from ftq.cutsets.joint import Joint, Listing, joint_of_listing, joint_of_matrix
from ftq.cutsets.native import derive, most_probable
from ftq.errors import LimitReached

if TYPE_CHECKING:
    from ftq.problem.problem import Problem

_BRIEF_WORK = 2_000_000  # kernel steps for prime implicants: a fraction of a second
_LONG_WORK = 15 * _BRIEF_WORK  # when a lower bound is asked for by name
_ENOUGH_PRODUCTS = 100_000  # of a partial list: more add nothing to a lower bound


class Products(NamedTuple):
    """A family, and what its union is to the top event."""

    family: Family
    covers: bool  # it holds whenever the top does, so upper bounds are true
    implies: bool  # the top holds whenever it does, so lower bounds are true
    notes: tuple[str, ...] = ()


def products_of(problem: Problem) -> Products:
    """The minimal cut sets or prime implicants; where those are out of reach, the next best."""

    def compute() -> Products:
        _ = problem.chances  # bounds need them
        problem.require_independence()
        return _of_coherent(problem) if problem.coherent else _of_non_coherent(problem)

    return problem.once("products", compute)


def listing_of(problem: Problem) -> Listing:
    """The most probable of the products."""
    return problem.once("listing", lambda: Listing.of(products_of(problem).family, problem.budget))


def joint_of(problem: Problem) -> Joint:
    if problem.model.matrix:
        return joint_of_matrix(problem.model.matrix)
    _, covers, implies, notes = products_of(problem)
    joint = joint_of_listing(listing_of(problem), problem.alphabet.probabilities, problem.budget)
    return joint._replace(covers=covers, implies=implies, notes=notes + joint.notes)


def from_below(problem: Problem) -> Problem:
    """The problem to take lower bounds from: this one, or its twin with the prime implicants.

    A method that was asked for by name works harder for those. Upper bounds stay with the cut sets:
    where prime implicants abound, their sum is far the larger.
    """

    def with_primes() -> Problem | None:
        try:
            primes = _primes(problem, _LONG_WORK, problem.budget)
        except (OutOfWork, OutOfMemory):
            return None
        twin = problem.twin("logic", "alphabet", "coherent")
        twin.once("products", lambda: primes)
        return twin

    if problem.model.matrix or products_of(problem).implies or not problem.by_name:
        return problem
    found = problem.once("with primes", with_primes) or problem
    found.budget = problem.budget
    return found


def _of_coherent(problem: Problem) -> Products:
    try:
        diagram = problem.diagram(budget=_part(problem, 0.7))
        family = derive(diagram, problem.alphabet, _part(problem, 0.8), coherent=True, prime=False)
        return Products(family, True, True)
    except LimitReached as error:
        kind, reason = type(error), str(error)  # not the error itself, whose traceback holds memory
    part = _part(problem, 0.6)
    family, cutoff = most_probable(problem.modules, problem.alphabet, part, enough=_ENOUGH_PRODUCTS)
    if not family.size(problem.budget):
        raise kind(f"{reason} before any cut set was found")
    return Products(family, False, True, (f"only the cut sets down to {cutoff:g} are known",))


def _of_non_coherent(problem: Problem) -> Products:
    diagram = problem.diagram(budget=_part(problem, 0.7))
    # Prime implicants can outnumber cut sets beyond all measure, so they get a fair try and no more.
    try:
        return _primes(problem, _BRIEF_WORK, _part(problem, 0.5))
    except LimitReached:
        note = "the prime implicants are too many, so it uses cut sets with their negations dropped"
    family = derive(diagram, problem.alphabet, problem.budget, coherent=False, prime=False)
    return Products(family, True, False, (note,))


def _primes(problem: Problem, most_work: int, budget: Budget) -> Products:
    diagram, alphabet = problem.diagram(), problem.alphabet
    return Products(
        derive(diagram, alphabet, budget, coherent=False, prime=True, most_work=most_work), True, True
    )


def _part(problem: Problem, share: float) -> Budget:
    return problem.budget.within(share * problem.budget.seconds_left)
