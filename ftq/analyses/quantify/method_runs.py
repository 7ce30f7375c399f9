"""Running the methods on one problem, each in its turn and with its share of the time.

It knows no method by name. What it must know of one is declared in that method's `Quantifier`.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from time import perf_counter
from typing import TypeVar

from ftq.analyses.quantify.comparison import Comparison, Interval, tightest
from ftq.budget import OutOfTime
from ftq.errors import LimitReached, Message, NotApplicable
from ftq.limits.quantifiers import METHOD_SHARE, REFERENCE_BDD_WORK
from ftq.numbers import at_most
from ftq.problem.base import Problem
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.matrix import MatrixProblem
from ftq.quantifiers import registry
from ftq.quantifiers.protocol import Result
from ftq.quantifiers.registry import Method

T = TypeVar("T")


class Run:
    """The methods for one top. What has been found can be read at any time, after Ctrl-C too."""

    tolerance = 0.0  # by which a promise may miss the reference, beyond rounding

    def __init__(self, problem: Problem, methods: Sequence[Method], by_modules: bool = False) -> None:
        self.problem, self.by_modules = problem, by_modules
        self.methods = self._prepared(methods or _defaults(registry.DEFAULT))
        self.by_default = not methods
        self.results: dict[str, Result] = {}
        self.reference: Interval | None = None
        self.coherent: bool | None = None
        self.notes: list[str] = []
        self.warnings: list[Message] = []
        self.timed_out = False
        self._started = perf_counter()  # the latest method

    def finish(self) -> None:
        """Run each method in its turn, and find the reference to compare them with."""
        problem, budget = self.problem, self.problem.budget
        self._attempt(self._describe)
        # Plug-ins go last, so that one that hangs costs no other row.
        unique = {method.name: method for method in self.methods}.values()
        order = sorted(unique, key=lambda method: (method.plug_in, method.quantifier.turn))
        for method in order:
            part = budget.share(1 if method is order[-1] else METHOD_SHARE)
            by_name = any(other.by_name for other in self.methods if other.name == method.name)
            budget.report(method.name)
            self._started = perf_counter()
            self._record(
                method, self._attempt(partial(self._row, method, problem.within(part, by_name=by_name)))
            )
        if isinstance(problem, FaultTreeProblem):
            self._find_reference()
            self._withdraw_refuted_promises()

    def release(self) -> None:
        """Let go of the problem, whose diagrams must go before the next one's are built."""
        del self.problem

    def keep_best_so_far(self) -> None:
        """After Ctrl-C, take what the methods that did not finish have found so far."""
        for method in self.methods:
            best_so_far = method.quantifier.best_so_far
            if best_so_far and method.name not in self.results and (row := best_so_far(self.problem)):
                self._record(method, row)
        if rows := self._reference_rows():
            self.reference = tightest(rows)
        elif found := self.problem.enclosure_so_far(""):
            self.reference = Interval(found.lower, found.upper)

    def _prepared(self, methods: Sequence[Method]) -> Sequence[Method]:
        if not self.by_modules:
            return methods
        from ftq.quantifiers.modular.method import by_modules

        return [by_modules(method) for method in methods]

    def _row(self, method: Method, problem: Problem) -> Result:
        """A method's row. Of a matrix that no events can have, nothing is promised."""
        if isinstance(problem, MatrixProblem):
            from ftq.quantifiers.bounds.consistency import inconsistency

            if inconsistency(problem):
                return method.run(problem).without_promise("the matrix is inconsistent")
        return method.run(problem)

    def _record(self, method: Method, row: Result) -> None:
        wants_more_time = method.quantifier.wants_more_time
        self.timed_out |= bool(wants_more_time and wants_more_time(row))
        self.results[method.name] = row._replace(method=method.name, seconds=perf_counter() - self._started)

    def _attempt(self, step: Callable[[], T]) -> T | Result:
        try:
            return step()
        except (NotApplicable, LimitReached) as error:
            self.timed_out |= isinstance(error, OutOfTime)
            return Result.skipped(str(error))

    def _describe(self) -> None:
        """Note what the user should know of the top, whatever the methods."""
        if isinstance(self.problem, FaultTreeProblem):
            self.coherent = self.problem.coherence
            self._describe_tree(self.problem)
        elif isinstance(self.problem, MatrixProblem):
            self.coherent = self.problem.coherent
            self._describe_matrix(self.problem)

    def _describe_matrix(self, problem: MatrixProblem) -> None:
        from ftq.quantifiers.bounds.matrix_checks import matrix_notes, matrix_warnings

        if (given := problem.matrix.reference) is not None:
            self.reference = Interval(given, given)
        self.warnings = matrix_warnings(problem)
        self.notes += matrix_notes(problem)

    def _describe_tree(self, problem: FaultTreeProblem) -> None:
        note = self.notes.append
        if count := problem.certain:
            note(f"{count} event{'s' * (count > 1)} of probability 0 or 1 folded in as constants")
        if self.by_default and (name := problem.imprecise_event) is not None:
            self.methods = self._prepared(_defaults(registry.DEFAULT_FOR_RANGES))
            note(f'the default methods are skipped: they need point values, and "{name}" has a range')
        if pairs := problem.pairs:
            note(f"these results honour {pairs[0]}{', among others' * (len(pairs) > 1)}")
        if problem.is_uncertain:
            note("some events have distributions: these results are for their point values")

    def _reference_rows(self) -> list[Result]:
        names = {method.name for method in self.methods if method.quantifier.is_reference}
        return [row for name, row in self.results.items() if name in names]

    def _find_reference(self) -> None:
        problem, rows = self.problem, self._reference_rows()
        assert isinstance(problem, FaultTreeProblem)
        self.reference = reference = tightest(rows) if rows else _quick_exact_value(problem)
        if reference is None or reference.lower < reference.upper:
            self.timed_out |= problem.enclosure_so_far("") is not None

    def _withdraw_refuted_promises(self) -> None:
        for name in {method.name for method in self.methods if method.plug_in}:
            if self.reference and _contradicts(self.results[name], self.reference, self.tolerance):
                self.results[name] = self.results[name].without_promise("the exact value refutes it")

    def comparison(self) -> Comparison:
        interrupted = Result.skipped("interrupted")
        results = [self.results.get(m.name) or interrupted._replace(method=m.name) for m in self.methods]
        skipped = [method for method, row in zip(self.methods, results, strict=True) if row.kind == "skipped"]
        return Comparison(
            name=self.problem.name,
            label=self.problem.label,
            coherent=self.coherent,
            results=tuple(results),
            reference=self.reference,
            enclosure=tightest([row for row in results if row.kind != "exact"]),
            notes=tuple(self.notes),
            complete=len(skipped) < len(results) and not any(method.by_name for method in skipped),
            matrix=isinstance(self.problem, MatrixProblem),
            warnings=tuple(self.warnings),
        )


def _defaults(names: Sequence[str]) -> Sequence[Method]:
    return [registry.method(name, by_name=False) for name in names]


def _quick_exact_value(problem: FaultTreeProblem) -> Interval | None:
    """The exact value, where no method was asked for it and a small BDD gives it."""
    try:
        probabilities = problem.probabilities
        value, _ = problem.diagram(REFERENCE_BDD_WORK).probability(probabilities, problem.budget)
    except (NotApplicable, LimitReached):
        return None
    return Interval(value, value)


def _contradicts(result: Result, reference: Interval, tolerance: float) -> bool:
    lower = (result.lower or 0.0) * (1 - tolerance)
    upper = math.inf if result.upper is None else result.upper * (1 + tolerance)
    return not (at_most(lower, reference.upper) and at_most(reference.lower, upper))
