"""Guaranteed bounds on a top event's probability, for a check.

Point values give the exact value or an enclosure, intervals give their range, and a matrix gives second-order
bounds. No approximation is used.
"""

from collections.abc import Callable
from time import perf_counter

from ftq.errors import LimitReached, NotApplicable
from ftq.numbers import at_most
from ftq.problem.base import Problem
from ftq.problem.fault_tree import FaultTreeProblem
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
        if not isinstance(problem, FaultTreeProblem):
            method = "second-order"
            result = _of_matrix(problem)
        elif problem.imprecise_event is not None:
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


def bounds_of(*results: Result | None) -> tuple[float, float]:
    """The tightest bounds that these results give together: 0 and 1 if they guarantee nothing."""
    lowers = [row.lower for row in results if row and row.lower is not None]
    uppers = [row.upper for row in results if row and row.upper is not None]
    return max(lowers, default=0.0), min(uppers, default=1.0)


def _run(method: str, problem: Problem) -> Result:
    try:
        return registry.method(method, by_name=True).run(problem)
    except (NotApplicable, LimitReached) as error:
        return Result.skipped(str(error))


def _of_matrix(problem: Problem) -> Result:
    from ftq.quantifiers.bounds.consistency import inconsistency
    from ftq.quantifiers.bounds.matrix_checks import matrix_notes

    if reason := inconsistency(problem):
        return Result.skipped(f"the matrix is inconsistent, so it promises nothing: {reason}")
    results = [_run(method, problem) for method in _SECOND_ORDER]
    if all(row.lower is None and row.upper is None for row in results):
        return results[0]
    lower, upper = bounds_of(*results)
    if not at_most(lower, upper):
        return Result.skipped("the matrix is inconsistent, so it promises nothing: its bounds cross")
    return Result.enclosure(min(lower, upper), upper, ["a matrix gives only bounds", *matrix_notes(problem)])
