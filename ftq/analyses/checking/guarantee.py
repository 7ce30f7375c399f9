"""What can be promised of a top: bounds on its probability, and on the order of its smallest cut set."""

from collections.abc import Callable
from itertools import islice
from time import perf_counter
from typing import NamedTuple

from ftq.analyses.checking.evidence import LEADING
from ftq.analyses.cutsets import Request, find
from ftq.budget import Budget
from ftq.cutsets.family import Product
from ftq.errors import LimitReached, NotApplicable
from ftq.model.parts import Imprecise, Model
from ftq.model.values import Chance, chances
from ftq.numbers import at_most
from ftq.problem import Problem
from ftq.quantifiers import registry
from ftq.quantifiers.protocol import Result

SUFFICES = "it was refined no further than the verdicts need"
_SECOND_ORDER = ("st", "kounias", "level:2", "lp")


def probability(problem: Problem, enough: Callable[[float, float], bool]) -> Result:
    """The exact value or an enclosure, refined until `enough(lower, upper)`; else a skipped result.

    The first note of any but an exact result says why it is no tighter. Any others are caveats.
    """
    start, method = perf_counter(), "exact"
    try:
        if problem.model.matrix:
            method = "second-order"
            result = _of_matrix(problem)
        elif any(isinstance(given, Imprecise) for given in problem.modelled.given):
            method = "interval"
            result = _run(method, problem)._replace(details={})
            if result.kind != "skipped":
                result = result._replace(notes=("the events' probabilities are ranges", *result.notes))
        else:
            lower, upper, exact, reason = problem.narrow(enough)
            result = Result.exact(lower) if exact else Result.enclosure(lower, upper, [reason or SUFFICES])
    except (NotApplicable, LimitReached) as error:
        result = Result.skipped(str(error))
    return result._replace(method=method, seconds=perf_counter() - start)


def ends(result: Result | None) -> tuple[float, float]:
    """What a result promises. With no promise, a probability still lies between 0 and 1."""
    if result is None or result.lower is None or result.upper is None:
        return 0.0, 1.0
    return result.lower, result.upper


def _run(method: str, problem: Problem) -> Result:
    try:
        return registry.method(method, by_name=True).run(problem)
    except (NotApplicable, LimitReached) as error:
        return Result.skipped(str(error))


def _of_matrix(problem: Problem) -> Result:
    from ftq.quantifiers.consistency import inconsistency, matrix_notes

    if reason := inconsistency(problem):
        return Result.skipped(f"the matrix is inconsistent, so it promises nothing: {reason}")
    results = [_run(method, problem) for method in _SECOND_ORDER]
    lowers = [row.lower for row in results if row.lower is not None]
    uppers = [row.upper for row in results if row.upper is not None]
    if not (lowers or uppers):
        return results[0]
    lower, upper = max(lowers, default=0.0), min(uppers, default=1.0)
    if not at_most(lower, upper):
        return Result.skipped("the matrix is inconsistent, so it promises nothing: its bounds cross")
    return Result.enclosure(min(lower, upper), upper, ["a matrix gives only bounds", *matrix_notes(problem)])


class Smallest(NamedTuple):
    """No cut set has fewer than `lower` failures. If one was found, `upper` is its order.

    `sets` are the most probable of the `number` sets found at that order.
    """

    lower: int
    upper: int | None = None
    number: int = 0
    sets: tuple[Product, ...] = ()
    reason: str = ""  # why the search ended early


def smallest_sets(model: Model, top: str, below: int, budget: Budget) -> Smallest:
    """Search for minimal cut sets of fewer than `below` failures, the smallest first.

    Negated events and events of probability 1 are no failures. Those of probability 0 are.
    """
    if model.matrix:
        return Smallest(0, reason="a matrix has no cut sets")
    names = list(model.events)
    given = zip(names, chances(model, names), strict=True)
    uncertain = {name for name, chance in given if not (isinstance(chance, Chance) and chance.q == 0)}
    problem = Problem(model, top, budget, keep=uncertain).modelled
    cleared = 0  # no set is smaller than this
    try:
        while cleared < below and cleared <= len(problem.events):
            order = min(below - 1, max(1, cleared + cleared // 4))
            found = find(problem, Request("minimal", "native", order))
            if found.family and (counts := found.family.by_order(budget)):
                least = min(counts)
                sets = islice(found.family.up_to_order(least, budget).ranked(budget), LEADING)
                return Smallest(least if found.complete else cleared, least, counts[least], tuple(sets))
            if not found.complete:
                return Smallest(cleared, reason=f"the limits were reached in the search at order {order}")
            cleared = order + 1
    except LimitReached as error:
        return Smallest(cleared, reason=str(error))
    return Smallest(below)
