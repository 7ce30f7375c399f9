"""The contract of a method, built in or plug-in: a `Quantifier` takes a problem and returns a `Result`."""

import math
from collections.abc import Callable, Iterable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple, Self

from ftq.problem.base import Problem


class Result(NamedTuple):
    """One method's answer for one top. Make it with one of the class methods.

    `kind` is exact, upper, lower, enclosure, approximation or skipped. `value` is the formula's own number.
    `lower` and `upper` are promises: the true probability lies between them. `details` holds the evidence,
    as JSON values. ftq fills in `method` and `seconds`.
    """

    kind: str
    value: float | None = None
    lower: float | None = None
    upper: float | None = None
    notes: tuple[str, ...] = ()
    details: Mapping[str, Any] = MappingProxyType({})
    method: str = ""
    seconds: float = 0.0

    @classmethod
    def exact(cls, value: float, notes: Iterable[str] = (), **details: Any) -> Self:
        return cls("exact", float(value), _clip(value), _clip(value), tuple(notes), details)

    @classmethod
    def upper_bound(cls, value: float, notes: Iterable[str] = (), **details: Any) -> Self:
        return cls("upper", float(value), None, _clip(value), tuple(notes), details)

    @classmethod
    def lower_bound(cls, value: float, notes: Iterable[str] = (), **details: Any) -> Self:
        return cls("lower", float(value), _clip(value), None, tuple(notes), details)

    @classmethod
    def enclosure(cls, lower: float, upper: float, notes: Iterable[str] = (), **details: Any) -> Self:
        return cls("enclosure", None, _clip(lower), _clip(upper), tuple(notes), details)

    @classmethod
    def approximation(cls, value: float, notes: Iterable[str] = (), **details: Any) -> Self:
        return cls("approximation", float(value), None, None, tuple(notes), details)

    @classmethod
    def skipped(cls, reason: str) -> Self:
        return cls("skipped", notes=(reason,), details={})

    def without_promise(self, reason: str) -> Self:
        """The same as an approximation. An enclosure has no value to keep, so its ends go in a note."""
        if self.lower is None and self.upper is None:
            return self
        notes = [*self.notes, f"no bound, since {reason}"]
        if self.value is None:
            notes.append(f"its formulas give {self.lower:.6g} and {self.upper:.6g}")
        return self._replace(kind="approximation", lower=None, upper=None, notes=tuple(notes))


def _clip(bound: float) -> float:
    if math.isnan(bound):
        raise ValueError("a bound is not a number")
    return min(1.0, max(0.0, float(bound)))


class Argument(NamedTuple):
    """The ARG of `-m NAME:ARG`. `parse` raises ValueError, saying what is allowed, for a bad one."""

    name: str
    parse: Callable[[str], Any]
    default: Any = None


class Quantifier(NamedTuple):
    """A method, with what it needs and gives. The runner knows no more of any method than this.

    `run(problem)`, or `run(problem, argument)` if it takes one, returns a Result. It raises NotApplicable to
    be skipped, and calls `problem.budget.check()` in long loops. `gives` and `summary` are for `ftq methods`.
    """

    run: Callable[..., Result]
    gives: str
    summary: str
    argument: Argument | None = None
    needs_fault_tree: bool = False  # it is skipped for a matrix, and so may take a FaultTreeProblem
    uses_seed: bool = False  # it draws random numbers
    turn: int = 0  # lower turns run first; a method that takes all the time it gets belongs late
    is_reference: bool = False  # the other rows are compared with its row
    wants_more_time: Callable[[Result], bool] | None = None  # whether a second run could improve this row
    best_so_far: Callable[[Problem], Result | None] | None = None  # its row, if Ctrl-C comes first
    by_modules: bool = True  # --by-modules may run it on each module, and take the modules as independent
    frequency: str = ""  # how it combines the cut sets' failure frequencies: "sum", "union", or not at all
