"""Guaranteed bounds on a top's measure, for a check.

Point values give the exact value or an enclosure, intervals give their range, and a matrix gives second-order
bounds. No approximation is used.
"""

import math
from collections.abc import Callable
from time import perf_counter
from typing import TYPE_CHECKING

from ftq.budget import Budget
from ftq.errors import LimitReached, NotApplicable
from ftq.measures.measure import Measure
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.model import Model
from ftq.numbers import at_most
from ftq.problem.base import Problem
from ftq.problem.matrix import MatrixProblem
from ftq.quantifiers import registry
from ftq.quantifiers.protocol import Result

if TYPE_CHECKING:
    from ftq.problem.sharing import Sharing

SUFFICES = "it was refined no further than the verdicts need"
_SECOND_ORDER = ("st", "kounias", "level:2", "lp")

Top = MeasuredTop | MatrixProblem


def top_of(model: Model, name: str, measure: Measure, budget: Budget, sharing: "Sharing | None") -> Top:
    """A top of an expanded model, under a measure."""
    if model.matrix:
        return MatrixProblem(model, model.matrix, budget)
    return MeasuredTop(model, name, measure, budget, sharing=sharing)


def value(top: Top, enough: Callable[[float, float], bool]) -> Result:
    """The exact value or an enclosure, refined until `enough(lower, upper)`; else a skipped result.

    The first note of any but an exact result says why it is no tighter. Any others are caveats.
    """
    start, method = perf_counter(), "exact"
    try:
        if isinstance(top, MatrixProblem):
            method = "second-order"
            result = _of_matrix(top)
        elif any(top.problem(part).imprecise_event is not None for part in top.summands):
            method = "interval"
            result = _of_ranges(top)
        else:
            lower, upper, exact, reason = top.narrow(enough)
            result = result_between(lower, upper, reason or SUFFICES, exact)
    except (NotApplicable, LimitReached) as error:
        result = Result.skipped(str(error))
    return result._replace(method=method, seconds=perf_counter() - start)


def result_between(lower: float, upper: float, why: str, exact: bool | None = None) -> Result:
    """An exact result, or an enclosure that says `why` it is no tighter. A frequency may exceed 1."""
    if lower == upper if exact is None else exact:
        return Result("exact", lower, lower, lower, (), {})
    return Result("enclosure", None, lower, upper, (why,), {})


def bounds_of(*results: Result | None) -> tuple[float, float]:
    """The tightest bounds that these results give together: 0 and infinity if they guarantee nothing."""
    lowers = [row.lower for row in results if row and row.lower is not None]
    uppers = [row.upper for row in results if row and row.upper is not None]
    return max(lowers, default=0.0), min(uppers, default=math.inf)


def _of_ranges(top: MeasuredTop) -> Result:
    from ftq.measures.methods import run_method

    result = run_method(top, registry.method("interval", by_name=True))._replace(details={})
    if result.kind == "skipped":
        return result
    return result._replace(notes=("the events' probabilities are ranges", *result.notes))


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
