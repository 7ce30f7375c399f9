"""The analysis `quantify`: running methods on each top of a model, and comparing them with the exact value.

It knows no method by name. What it must know of one is declared in that method's `Quantifier`.
"""

from collections.abc import Callable, Sequence
from functools import partial
from time import perf_counter
from typing import NamedTuple, TypeVar

from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget, OutOfTime
from ftq.errors import LimitReached, Message, ModelError, NotApplicable
from ftq.limits.quantifiers import METHOD_SHARE, REFERENCE_BDD_WORK
from ftq.model.definitions.model import Model
from ftq.model.expressions.probabilities import is_uncertain
from ftq.numbers import at_most
from ftq.problem.base import Problem
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.matrix import MatrixProblem
from ftq.problem.tops import problem_of, select
from ftq.quantifiers import registry
from ftq.quantifiers.protocol import Result
from ftq.quantifiers.registry import Method

T = TypeVar("T")


class Interval(NamedTuple):
    lower: float
    upper: float


class Comparison(NamedTuple):
    """The results for one top, in the order asked for.

    `reference` is what they are compared with: the exact value at both ends, or its enclosure, or None.
    `enclosure` is the tightest that the other methods' bounds give together.
    `complete` is false if a method that was asked for by name was skipped, or if none answered.
    For a `matrix`, `reference` is the value given with it, and `warnings` say what does not fit.
    """

    name: str
    label: str
    coherent: bool | None
    results: tuple[Result, ...]
    reference: Interval | None
    enclosure: Interval | None
    notes: tuple[str, ...]
    complete: bool
    matrix: bool = False
    warnings: tuple[Message, ...] = ()

    def error(self, number: float) -> float | None:
        """How far a number lies from the reference, relative to it; from its middle, for an enclosure."""
        if self.reference is None:
            return None
        truth = (self.reference.lower + self.reference.upper) / 2
        if at_most(number, truth) and at_most(truth, number):
            return 0.0
        return number / truth - 1 if truth else float("inf") * number


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the results up to then."""

    def __init__(self, comparisons: Sequence[Comparison]) -> None:
        self.comparisons = comparisons


def quantify(
    model: Model, methods: Sequence[str], tops: Sequence[str], budget: Budget, seed: int | None = None
) -> list[Comparison]:
    """Compare methods, or the default ones, on the tops named, or on the model's own."""
    chosen = [method for typed in methods for method in registry.choose(typed)]
    model, names = select(model, tops)
    require_data(model, names, budget)
    done: dict[str, Comparison] = {}

    def job(name: str, part: Budget) -> _Run:
        run = _Run(problem_of(model, name, part).within(part, seed=seed), chosen)
        try:
            run.finish()
        except KeyboardInterrupt:
            run.keep_best_so_far()
            done.setdefault(name, run.comparison())  # a first pass that ended beats a second that did not
            raise
        else:
            done[name] = run.comparison()
        finally:
            del run.problem  # its diagrams must go before the next top's are built
        return run

    try:
        share_time(names, job, lambda run: run.timed_out, budget)
    except KeyboardInterrupt:
        raise Interrupted(list(done.values())) from None
    return list(done.values())


def require_data(model: Model, tops: Sequence[str], budget: Budget) -> None:
    """Raise one ModelError for every event without a probability under any of the tops."""
    if all(event.probability is not None for event in model.events.values()):
        return
    messages: set[Message] = set()
    for name in tops:
        try:
            FaultTreeProblem(model, name, budget).require_data()
        except ModelError as error:
            messages.update(error.messages)
    if messages:
        raise ModelError(sorted(messages))


class _Run:
    """The methods for one top. What has been found can be read at any time, after Ctrl-C too."""

    def __init__(self, problem: Problem, methods: Sequence[Method]) -> None:
        self.problem = problem
        self.methods = methods or _defaults(registry.DEFAULT)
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
            self._record(method, self._attempt(partial(_run, method, problem.within(part, by_name=by_name))))
        if isinstance(problem, FaultTreeProblem):
            self._compare_with_exact(problem)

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
        self.coherent = self.problem.coherent
        if isinstance(self.problem, FaultTreeProblem):
            self._describe_tree(self.problem)
        elif isinstance(self.problem, MatrixProblem):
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
            self.methods = _defaults(registry.DEFAULT_FOR_RANGES)
            note(f'the default methods are skipped: they need point values, and "{name}" has a range')
        if pairs := problem.pairs:
            note(f"these results honour {pairs[0]}{', among others' * (len(pairs) > 1)}")
        if is_uncertain(problem.model, problem.modelled.events):
            note("some events have distributions: these results are for their point values")

    def _reference_rows(self) -> list[Result]:
        names = {method.name for method in self.methods if method.quantifier.is_reference}
        return [row for name, row in self.results.items() if name in names]

    def _compare_with_exact(self, problem: FaultTreeProblem) -> None:
        """Set the reference, and withdraw each promise of a plug-in that it refutes."""
        rows = self._reference_rows()
        self.reference = reference = tightest(rows) if rows else _quick_exact_value(problem)
        for name in {method.name for method in self.methods if method.plug_in}:
            if reference and _contradicts(self.results[name], reference):
                self.results[name] = self.results[name].without_promise("the exact value refutes it")
        if reference is None or reference.lower < reference.upper:
            self.timed_out |= problem.enclosure_so_far("") is not None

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


def _run(method: Method, problem: Problem) -> Result:
    """A method's row. Of a matrix that no events can have, nothing is promised."""
    if isinstance(problem, MatrixProblem):
        from ftq.quantifiers.bounds.consistency import inconsistency

        if inconsistency(problem):
            return method.run(problem).without_promise("the matrix is inconsistent")
    return method.run(problem)


def _quick_exact_value(problem: FaultTreeProblem) -> Interval | None:
    """The exact value, where no method was asked for it and a small BDD gives it."""
    try:
        probabilities = problem.probabilities
        value, _ = problem.diagram(REFERENCE_BDD_WORK).probability(probabilities, problem.budget)
    except (NotApplicable, LimitReached):
        return None
    return Interval(value, value)


def tightest(results: Sequence[Result]) -> Interval | None:
    """The tightest interval that the rows' bounds give together."""
    lowers = [row.lower for row in results if row.lower is not None]
    uppers = [row.upper for row in results if row.upper is not None]
    if not (lowers or uppers):
        return None
    return Interval(*sorted((max(lowers, default=0.0), min(uppers, default=1.0))))


def _contradicts(result: Result, reference: Interval) -> bool:
    lower, upper = result.lower or 0.0, 1.0 if result.upper is None else result.upper
    return not (at_most(lower, reference.upper) and at_most(reference.lower, upper))
