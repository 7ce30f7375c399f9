"""The minimal cut sets or prime implicants of one gate.

This module chooses the engine, and what to fall back on when the list is out of reach: first minimal cut sets
in place of prime implicants, then only the most probable ones. A note always says which list was given. The
algorithms are in `ftq.cutsets`.
"""

import math
from contextlib import suppress
from typing import NamedTuple

from ftq.analyses.cutsets.request import Request
from ftq.budget import OutOfMemory, OutOfWork
from ftq.cutsets import native
from ftq.cutsets.family import Family
from ftq.errors import LimitReached
from ftq.limits.analyses import FILTERED_PRIME_WORK, FULL_LIST_SHARE, STEPS_PER_SECOND, TURN_GROWTH, TURN_WORK
from ftq.problem.fault_tree import FaultTreeProblem


class Derivation(NamedTuple):
    """The products found, and how. `family` is None if there is no list, and `notes` say why.

    A list that is not `complete` holds exactly the minimal cut sets down to `cutoff`.
    """

    family: Family | None
    kind: str
    engine: str
    cutoff: float | None
    complete: bool = True
    notes: tuple[str, ...] = ()


def find(problem: FaultTreeProblem, request: Request) -> Derivation:
    """The products that were asked for or, if a limit is reached, the best incomplete list."""
    prime = request.kind == "prime" or (request.kind == "auto" and not problem.coherent)
    kind = "prime" if prime else "minimal"
    try:
        if family := _by_pyeda(problem, request, prime):
            return Derivation(family, kind, "pyeda", request.cutoff)
        return _by_native_engine(problem, request, prime)
    except LimitReached as error:
        reason = str(error)
    if request.engine == "pyeda":
        return Derivation(None, kind, "pyeda", request.cutoff, False, (f"No list: {reason}.",))
    if prime and request.kind == "auto" and not request.filters and problem.structure.known_diagram:
        with suppress(LimitReached):
            return _minimal_in_place_of_primes(problem, reason)
    return _partial_list(problem, request, reason)


def _by_pyeda(problem: FaultTreeProblem, request: Request, prime: bool) -> Family | None:
    """The products by pyeda. None if the native engine was asked for, or "auto" finds pyeda too slow."""
    if request.engine == "native":
        return None
    from ftq.cutsets import pyeda_engine

    derive = pyeda_engine.derive if request.engine == "pyeda" else pyeda_engine.derive_if_quick
    budget = problem.budget
    family = derive(problem.logic.graph, problem.literals, budget, coherent=problem.coherent, prime=prime)
    return family and native.filtered(family, budget, request.max_order, request.cutoff)


def _by_native_engine(problem: FaultTreeProblem, request: Request, prime: bool) -> Derivation:
    """The complete list, from the whole BDD or from one that is truncated by the filters."""
    budget = problem.budget.share(FULL_LIST_SHARE)
    literals, coherent = problem.literals, problem.coherent

    def from_whole_bdd(prime: bool, most_work: float) -> Family:
        diagram = problem.diagram(most_work, budget)
        cap = most_work if prime and not coherent else math.inf
        forecast = STEPS_PER_SECOND * budget.time_limit if request.kind == "auto" else math.inf
        family = native.derive(
            diagram, literals, budget, coherent=coherent, prime=prime, most_work=cap, most_forecast=forecast
        )
        return native.filtered(family, budget, request.max_order, request.cutoff)

    derived = Derivation(None, "prime" if prime else "minimal", "native", request.cutoff)
    if not request.filters or (request.kind == "prime" and not problem.coherent):
        return derived._replace(family=from_whole_bdd(prime, math.inf))
    if prime and not problem.coherent:
        with suppress(OutOfWork, OutOfMemory):
            return derived._replace(family=from_whole_bdd(True, FILTERED_PRIME_WORK))
        note = (
            "The prime implicants are out of easy reach, so these are the minimal cut sets, with negations"
            " dropped. --kind prime tries for longer."
        )
        derived = derived._replace(kind="minimal", notes=(note,))
    # A tight filter makes the truncated BDD far smaller than the whole one, and a loose one larger.
    work = TURN_WORK
    while True:
        with suppress(OutOfWork, OutOfMemory):
            return derived._replace(family=from_whole_bdd(False, work))
        work *= TURN_GROWTH
        with suppress(OutOfWork):
            filters = request.max_order, request.cutoff
            family = native.derive_filtered(problem.modules, literals, budget, *filters, work)
            return derived._replace(family=family)


def _minimal_in_place_of_primes(problem: FaultTreeProblem, reason: str) -> Derivation:
    """All minimal cut sets, from the BDD that the prime implicants left. It is not the list asked for."""
    budget = problem.budget.share(FULL_LIST_SHARE)
    family = native.derive(problem.diagram(), problem.literals, budget, coherent=False, prime=False)
    note = (
        f"The prime implicants are out of reach, since {reason}. In their place are all the minimal cut sets,"
        " with negations dropped, which --kind minimal gives sooner. --kind prime tries to the end."
    )
    return Derivation(family, "minimal", "native", 0.0, False, (note,))


def _partial_list(problem: FaultTreeProblem, request: Request, reason: str) -> Derivation:
    """The most probable minimal cut sets that can be proved in the time left."""
    kind = "prime" if request.kind == "prime" else "minimal"
    nothing = Derivation(None, kind, "native", request.cutoff, False, (f"No list: {reason}.",))
    if kind == "prime" and not problem.coherent:
        return nothing._replace(notes=(*nothing.notes, "--kind minimal or --fold-certain needs less."))
    if any(math.isnan(p) for p in problem.literals.probabilities):
        return nothing._replace(notes=(*nothing.notes, "--max-order needs less."))
    try:
        family, cutoff = native.most_probable(
            problem.modules, problem.literals, problem.budget, request.max_order, request.cutoff or 0.0
        )
    except LimitReached:
        return nothing
    return Derivation(family, kind, "native", cutoff, False, (f"The list is partial, since {reason}.",))
