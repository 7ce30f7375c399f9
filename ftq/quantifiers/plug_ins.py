"""Running a plug-in safely: whatever it raises, prints or returns spoils only its own row."""

import json
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from functools import partial
from typing import Any

from ftq.budget import enforced
from ftq.errors import LimitReached, NotApplicable
from ftq.numbers import at_most
from ftq.problem.base import Problem
from ftq.quantifiers.protocol import Argument, Quantifier, Result

# Whether each kind of result has a value, a lower bound and an upper bound.
_SHAPES = {
    "exact": (True, True, True),
    "upper": (True, False, True),
    "lower": (True, True, False),
    "enclosure": (False, True, True),
    "approximation": (True, False, False),
    "skipped": (False, False, False),
}


@contextmanager
def contained(*let_through: type[Exception]) -> Iterator[None]:
    """Turn a plug-in's failure into NotApplicable, and send what it prints to standard error."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except BaseException as error:
        if isinstance(error, (KeyboardInterrupt, NotApplicable, LimitReached, *let_through)):
            raise
        raise NotApplicable(f"the plug-in failed: {type(error).__name__}: {error}") from None


def checked_quantifier(found: object) -> Quantifier:
    if not isinstance(found, Quantifier):
        raise TypeError(f"its entry point is a {type(found).__name__}, not an ftq.Quantifier")
    argument = found.argument
    if argument is not None:
        name, parse, default = argument

        def parse_contained(text: str) -> Any:
            with contained(ValueError):
                return parse(text)

        argument = Argument(str(name), parse_contained, default)
    wants_more_time, best_so_far = found.wants_more_time, found.best_so_far
    return found._replace(
        run=_guarded(found.run),
        gives=str(found.gives),
        summary=str(found.summary),
        argument=argument,
        turn=int(found.turn),
        is_reference=False,  # a plug-in is checked against the reference, so it cannot be one
        wants_more_time=wants_more_time and partial(_ask, wants_more_time, bool),
        best_so_far=best_so_far and partial(_ask, best_so_far, _checked_result),
    )


def _ask(hook: Callable[[Any], object], check: Callable[[object], Any], subject: object) -> Any:
    """The checked answer of one of a plug-in's optional functions, or None if that fails."""
    with suppress(NotApplicable, LimitReached), contained():
        return check(hook(subject))
    return None


def _guarded(run: Callable[..., Result]) -> Callable[..., Result]:
    def guarded(problem: Problem, *argument: Any) -> Result:
        with contained(), enforced(problem.budget):
            return _checked_result(run(problem, *argument))

    return guarded


def _checked_result(result: object) -> Result:
    """The result in plain Python types, if it makes sense and every output can carry it."""
    if not isinstance(result, Result):
        raise TypeError(f"it returned {type(result).__name__}, not an ftq.Result")
    numbers = [None if x is None else float(x) for x in (result.value, result.lower, result.upper)]
    value, lower, upper = numbers
    if _SHAPES.get(result.kind) != tuple(number is not None for number in numbers):
        raise ValueError(f'its numbers do not fit the kind "{result.kind}"; use the class methods of Result')
    if value is not None and math.isnan(value):
        raise ValueError("its value is not a number")
    bounds = [bound for bound in (lower, upper) if bound is not None]
    if not all(0 <= bound <= 1 for bound in bounds) or (len(bounds) == 2 and not at_most(*bounds)):
        raise ValueError(f"its bounds {bounds} are not rising probabilities")
    notes = tuple(map(str, result.notes)) or ("it gave no reason",) * (result.kind == "skipped")
    details = json.loads(json.dumps(dict(result.details), default=_plain))
    return Result(str(result.kind), value, lower, upper, notes, details)


def _plain(value: Any) -> Any:
    if not hasattr(value, "tolist"):  # as numpy's arrays and numbers have
        raise TypeError(f"its details hold a {type(value).__name__}, which JSON cannot carry")
    return value.tolist()
