"""`ftq cutsets`: the minimal cut sets or prime implicants of each top event.

This module chooses the engine, and what to fall back on when the list is out of reach: first minimal cut sets
in place of prime implicants, then only the most probable ones. A note always says which list was given. The
algorithms are in `ftq.cutsets`.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget, OutOfMemory, OutOfWork
from ftq.cutsets import native
from ftq.cutsets.family import Family, Product
from ftq.errors import LimitReached, NotApplicable, UsageError
from ftq.limits.analyses import (
    FILTERED_PRIME_WORK,
    FULL_LIST_SHARE,
    MOST_RERANKED,
    SEARCH_SHARE,
    TURN_GROWTH,
    TURN_WORK,
)
from ftq.model.definitions.model import Model
from ftq.problem.dependence import reranked
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.tops import select_fault_tree

KINDS = ("auto", "minimal", "prime")
ENGINES = ("auto", "pyeda", "native")


class Request(NamedTuple):
    """Which products to list, and with which engine.

    The kind "auto" means prime implicants for a non-coherent top, and else minimal cut sets. With
    `fold_certain`, events of probability 0 or 1 are constants, and appear in no product.
    """

    kind: str = "auto"
    engine: str = "auto"
    max_order: int | None = None
    cutoff: float | None = None
    fold_certain: bool = False

    @property
    def filters(self) -> bool:
        return self.max_order is not None or bool(self.cutoff)


class Derivation(NamedTuple):
    """The products found, and how. `family` is None if there is no list, and `notes` say why."""

    family: Family | None
    kind: str
    engine: str
    cutoff: float | None
    complete: bool = True
    notes: tuple[str, ...] = ()


class CutSets:
    """The products of one top that pass the filters. Iterate to get them, the most probable first.

    If the list is not `complete`, it holds those down to `cutoff`, and `count` is None.
    `total` is the sum of their probabilities, or None if one has none.
    """

    def __init__(self, problem: FaultTreeProblem, derived: Derivation, budget: Budget) -> None:
        self.name = problem.name
        self.coherent = problem.coherent
        self.kind = derived.kind
        self.engine = derived.engine
        self.complete = derived.complete
        self.cutoff = derived.cutoff
        self.notes = derived.notes
        self.by_order: Mapping[int, int] = derived.family.by_order(budget) if derived.family else {}
        self.count = sum(self.by_order.values()) if derived.complete else None
        total = derived.family.total(budget) if derived.family else math.nan
        self.total = None if math.isnan(total) else total
        self._family = derived.family
        self._budget = budget
        self._with_dependences = problem.dependent_probability() if problem.pairs else None
        self._reranked: list[Product] | None = None
        if self._with_dependences:
            self._apply_dependences(budget)

    def _apply_dependences(self, budget: Budget) -> None:
        """The family ranks and sums as if all events were independent, so a short list is sorted afresh."""
        note = "The probabilities honour the dependent pairs."
        if self.complete and sum(self.by_order.values()) <= MOST_RERANKED:
            self._reranked = reranked(self._ranked(budget))
            if self.total is not None:
                self.total = math.fsum(product.probability or 0.0 for product in self._reranked)
        else:
            self.total = None
            note += " The order, and any cut-off, are those of independent events. --max-order may help."
        self.notes = (*self.notes, note)

    def __iter__(self) -> Iterator[Product]:
        return self._ranked(self._budget.without_deadline())

    def share(self, product: Product) -> float | None:
        """A product's part of `total`."""
        return product.probability / self.total if self.total and product.probability is not None else None

    def _ranked(self, budget: Budget) -> Iterator[Product]:
        if self._reranked is not None:
            return iter(self._reranked)
        products = self._family.ranked(budget) if self._family else iter(())
        return map(self._with_dependences, products) if self._with_dependences else products


def listed(top: CutSets, budget: Budget) -> Iterator[Product]:
    """A top's products, for as long as the budget lasts. Iterating over the top itself has no deadline."""
    return top._ranked(budget)


def cutsets(model: Model, request: Request, tops: Sequence[str], budget: Budget) -> list[CutSets]:
    """The products of each top named, or of the model's own tops."""
    _validate(request)
    model, names = select_fault_tree(model, tops, "a matrix has no cut sets: its rows are the failure modes.")

    def job(name: str, part: Budget) -> CutSets:
        problem = FaultTreeProblem(model, name, part, keep=() if request.fold_certain else model.events)
        if request.cutoff:
            try:
                _ = problem.probabilities
                problem.require_independence()
            except NotApplicable as error:
                raise UsageError(f"--cutoff does not apply: {error}.") from None
        # Counting and listing come after all tops are derived, so some time is held back for them.
        problem = problem.within(part.share(SEARCH_SHARE))
        return CutSets(problem, find(problem.modelled, request), budget)

    return share_time(names, job, lambda result: not result.complete, budget)


def _validate(request: Request) -> None:
    for option, value, choices in (("kind", request.kind, KINDS), ("engine", request.engine, ENGINES)):
        if value not in choices:
            raise UsageError(f'the {option} must be one of {", ".join(choices)}, not "{value}".')
    if request.max_order is not None and request.max_order < 0:
        raise UsageError(f"the highest order must be 0 or more, not {request.max_order}.")
    if request.cutoff is not None and not 0 <= request.cutoff <= 1:
        raise UsageError(f"the cut-off must be a probability, not {request.cutoff:g}.")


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
        family = native.derive(diagram, literals, budget, coherent=coherent, prime=prime, most_work=cap)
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
        " with negations dropped, which --kind minimal gives sooner."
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
    which = "minimal cut sets" if problem.coherent else "minimal cut sets, with negations dropped,"
    note = f"The list is partial, since {reason}. It holds exactly the {which} down to {cutoff:g}."
    return Derivation(family, kind, "native", cutoff, False, (note,))
