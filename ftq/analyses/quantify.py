"""Running methods on each top of a model, and comparing them with the exact value."""

from collections.abc import Callable, Sequence
from functools import partial
from time import perf_counter
from typing import NamedTuple

from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget, OutOfTime
from ftq.errors import LimitReached, Message, ModelError, NotApplicable
from ftq.model.model import Model
from ftq.model.parts import Imprecise
from ftq.model.probabilities import is_uncertain
from ftq.numbers import at_most
from ftq.problem.problem import Problem, select
from ftq.quantifiers import registry
from ftq.quantifiers.exact.engine import standing_in
from ftq.quantifiers.protocol import Result
from ftq.quantifiers.registry import Method

_SHARE = 0.8  # of the time left, for a method that others follow
_REFERENCE_WORK = 2_000_000  # kernel steps for an exact value that was not asked for
# On a hard tree these take whatever time they get, so the other methods go before them.
_HUNGRY = ("lp", "frechet", "monte-carlo", "minterms", "disjoint", "pivotal", "interval", "enclosure")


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
        run = _Run(Problem(model, name, part), chosen)
        run.problem.seed = seed or 0
        try:
            run.finish()
        except KeyboardInterrupt:
            run.salvage()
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
            Problem(model, name, budget).require_data()
        except ModelError as error:
            messages.update(error.messages)
    if messages:
        raise ModelError(sorted(messages))


class _Run:
    """The methods for one top. What has been found can be read at any time, after Ctrl-C too."""

    def __init__(self, problem: Problem, methods: Sequence[Method]) -> None:
        self.problem = problem
        self.methods = methods or [registry.method(name, by_name=False) for name in registry.DEFAULT]
        self.by_default = not methods
        self.results: dict[str, Result] = {}
        self.reference: Interval | None = None
        self.coherent: bool | None = None
        self.notes: list[str] = []
        self.warnings: list[Message] = []
        self.timed_out = False
        self._started = perf_counter()  # the latest method

    def finish(self) -> None:
        problem, budget = self.problem, self.problem.budget
        self._attempt(self._describe)
        order = sorted({method.name: method for method in self.methods}.values(), key=_turn)
        for method in order:
            last = method is order[-1]
            problem.budget = budget.within(budget.seconds_left * (1 if last else _SHARE))
            problem.by_name = any(other.by_name for other in self.methods if other.name == method.name)
            budget.report(method.name)
            self._started = perf_counter()
            result = self._attempt(partial(self._run, method))
            self.timed_out |= result.details.get("exact_range") is False
            self.results[method.name] = self._timed(result, method.name)
        problem.budget = budget
        self.reference = reference = self._reference()
        for method in order:
            row = self.results[method.name]
            if method.plug_in and reference and not problem.model.matrix and _contradicts(row, reference):
                self.results[method.name] = row.without_promise("the exact value refutes it")
        if self.reference is None or self.reference.lower < self.reference.upper:
            self.timed_out |= problem.known("settling") is not None

    def salvage(self) -> None:
        """After Ctrl-C, make the most of an enclosure that was under way."""
        settling = self.problem.known("settling")
        if settling and (found := settling.so_far("it was interrupted")):
            for name in {"exact", "enclosure"} - self.results.keys():
                self.results[name] = self._timed(standing_in(found), name)
        self.reference = _together([self.results[name] for name in self.results.keys() & {"exact"}])

    def _timed(self, result: Result, name: str) -> Result:
        return result._replace(method=name, seconds=perf_counter() - self._started)

    def _attempt(self, step: Callable[[], Result]) -> Result:
        try:
            return step()
        except (NotApplicable, LimitReached) as error:
            self.timed_out |= isinstance(error, OutOfTime)
            return Result.skipped(str(error))

    def _run(self, method: Method) -> Result:
        if not self.problem.model.matrix:
            return method.run(self.problem)
        from ftq.quantifiers.bounds.consistency import inconsistency

        inconsistent = inconsistency(self.problem)
        result = method.run(self.problem)
        return result.without_promise("the matrix is inconsistent") if inconsistent else result

    def _describe_matrix(self) -> Result:
        from ftq.quantifiers.bounds.consistency import matrix_notes, matrix_warnings

        self.warnings = matrix_warnings(self.problem)
        self.notes += matrix_notes(self.problem)
        return Result.skipped("")

    def _describe(self) -> Result:
        problem = self.problem
        self.coherent = problem.coherent
        if problem.model.matrix:
            return self._describe_matrix()
        if count := problem.certain:
            self.notes.append(
                f"{count} event{'s' * (count > 1)} of probability 0 or 1 folded in as constants"
            )
        own = problem.modelled
        ranged = (
            name for name, given in zip(own.events, own.given, strict=True) if isinstance(given, Imprecise)
        )
        if self.by_default and (name := next(ranged, None)) is not None:
            self.methods = [registry.method("interval", by_name=False)]
            self.notes.append(
                f'the default methods are skipped: they need point values, and "{name}" has a range'
            )
        if pairs := problem.pairs:
            self.notes.append(f"these results honour {pairs[0]}{', among others' * (len(pairs) > 1)}")
        if is_uncertain(problem.model, own.events):
            self.notes.append("some events have distributions: these results are for their point values")
        return Result.skipped("")

    def _reference(self) -> Interval | None:
        problem = self.problem
        if (matrix := problem.model.matrix) and matrix.reference is not None:
            return Interval(matrix.reference, matrix.reference)
        if "exact" in self.results:
            return _together([self.results["exact"]])
        try:
            chances = problem.chances
            value, _ = problem.diagram(_REFERENCE_WORK).chance(chances, problem.budget)
        except (NotApplicable, LimitReached):
            return None
        return Interval(value, value)

    def comparison(self) -> Comparison:
        model, name = self.problem.model, self.problem.name
        interrupted = Result.skipped("interrupted")
        results = [self.results.get(m.name) or interrupted._replace(method=m.name) for m in self.methods]
        skipped = [method for method, row in zip(self.methods, results, strict=True) if row.kind == "skipped"]
        return Comparison(
            name=name,
            label=(model.gates[name].about if name in model.gates else model.about).label,
            coherent=self.coherent,
            results=tuple(results),
            reference=self.reference,
            enclosure=_together([row for row in results if row.kind != "exact"]),
            notes=tuple(self.notes),
            complete=len(skipped) < len(results) and not any(method.by_name for method in skipped),
            matrix=model.matrix is not None,
            warnings=tuple(self.warnings),
        )


def _turn(method: Method) -> tuple[bool, bool, int]:
    """The exact value first: it matters most, and the others reuse its BDD. Plug-ins last."""
    name = method.name.partition(":")[0]
    return name != "exact", method.plug_in, _HUNGRY.index(name) if name in _HUNGRY else -1


def _together(results: Sequence[Result]) -> Interval | None:
    lowers = [row.lower for row in results if row.lower is not None]
    uppers = [row.upper for row in results if row.upper is not None]
    if not (lowers or uppers):
        return None
    return Interval(*sorted((max(lowers, default=0.0), min(uppers, default=1.0))))


def _contradicts(result: Result, reference: Interval) -> bool:
    lower, upper = result.lower or 0.0, 1.0 if result.upper is None else result.upper
    return not (at_most(lower, reference.upper) and at_most(reference.lower, upper))
