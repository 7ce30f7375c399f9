"""The values of tops in one version of a model. A version that differs only in data reuses the BDDs."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from ftq.analyses.diff.impact import Impact, Tracer
from ftq.analyses.diff.result import Value
from ftq.analyses.quantify import quantify
from ftq.budget import Budget
from ftq.errors import LimitReached, ModelError, NotApplicable
from ftq.measures.measure import Choice, Measure, measure_of
from ftq.measures.summands import Summand
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Imprecise
from ftq.model.definitions.traverse import names_under
from ftq.model.expressions.probabilities import Probability, point_probabilities
from ftq.problem.fault_tree import FaultTreeProblem

_Given = Probability | Imprecise | None
_Key = tuple[str, str, frozenset[str]]  # a gate, its trigger, and the events that are never folded


class Version:
    """An expanded model, with the fault trees that have been solved in it, which all its tops share.

    One that is `derived` from it takes over those that its differences do not reach.
    """

    def __init__(self, model: Model, budget: Budget, origin: tuple[Version, Impact] | None = None) -> None:
        self.model, self._budget, self._origin = model, budget, origin
        self._problems: dict[_Key, FaultTreeProblem] = {}

    def derived(self, model: Model) -> Version:
        return Version(model, self._budget, (self, self._tracer.impact(model)))

    def may_differ(self, top: str) -> bool:
        """Whether a top of the origin may have another value here."""
        return not self._origin or self._origin[1].reaches(top)

    @property
    def reshaped(self) -> frozenset[str]:
        """The origin's gates that may have other cut sets here."""
        return self._origin[1].reshaped if self._origin else frozenset()

    @cached_property
    def _tracer(self) -> Tracer:
        return Tracer(self.model, self._budget)

    def top(self, name: str, choice: Choice, budget: Budget) -> MeasuredTop:
        return _Top(self, name, measure_of(self.model, name, choice), budget)

    def value(self, name: str, choice: Choice, budget: Budget) -> Value:
        """The exact value, or else the best bounds, or else the reason why there are none."""
        measure = measure_of(self.model, name, choice)
        try:
            budget.check()
            if self.model.matrix:
                return _bounds(self.model, name, choice, budget, "a matrix gives only bounds")
            try:
                found = self.top(name, choice, budget).narrow()
            except NotApplicable as error:
                return _bounds(self.model, name, choice, budget, f"there is no exact value: {error}")
        except LimitReached as error:
            return Value(measure, note=str(error), complete=False)
        except ModelError as error:
            return Value(measure, note=error.messages[0].text.partition(". ")[0].removesuffix("."))
        return Value(measure, found.lower, found.upper, "" if found.exact else found.reason)

    @cached_property
    def _touched_events(self) -> dict[str, _Given]:
        """The probabilities that may differ from the origin's."""
        assert self._origin
        names = [name for name in self._origin[1].touched - self.reshaped if name in self.model.events]
        return dict(zip(names, point_probabilities(self.model, names), strict=True))

    @cached_property
    def _newly_folded(self) -> frozenset[str]:
        """The events that became certain, or ceased to be. Those are folded into the logic, and change it."""
        assert self._origin
        after = self._touched_events
        before = point_probabilities(self._origin[0].model, list(after))
        return frozenset(
            name for name, old in zip(after, before, strict=True) if _state(old) != _state(after[name])
        )

    def problem(self, key: _Key, budget: Budget) -> FaultTreeProblem:
        if key not in self._problems:
            gate, trigger, keep = key
            inherited = self._inherited(key, budget)
            self._problems[key] = inherited or FaultTreeProblem(self.model, gate, budget, keep, trigger)
        return self._problems[key].within(budget)

    def _inherited(self, key: _Key, budget: Budget) -> FaultTreeProblem | None:
        """The origin's problem with this version's probabilities, if both have the same BDDs."""
        if not self._origin:
            return None
        (origin, impact), (gate, _, keep) = self._origin, key
        if key not in origin._problems or gate in impact.reshaped:
            return None
        problem = origin.problem(key, budget)
        if gate not in impact.touched:
            return problem
        if self.model.dependences or origin.model.dependences:
            return None
        if (folded := self._newly_folded - keep) and not folded.isdisjoint(names_under(self.model, [gate])):
            return None
        given = self._touched_events
        inherited = problem.with_given(
            [given.get(*one) for one in zip(problem.events, problem.given, strict=True)]
        )
        inherited.model = self.model
        return inherited


class _Top(MeasuredTop):
    """A top that gets its fault trees from its version."""

    def __init__(self, version: Version, name: str, measure: Measure, budget: Budget) -> None:
        super().__init__(version.model, name, measure, budget)
        self._version = version

    def problem(self, part: Summand) -> FaultTreeProblem:
        return self._version.problem((part.gate, part.trigger, self.timed), self.budget)


def shares(budget: Budget, count: int, hard: bool = False) -> Iterator[Budget]:
    """A budget for each of so many jobs in turn.

    Most jobs take far less than an equal share, so each may have more, unless they have proved `hard`.
    """
    for left in range(count, 0, -1):
        part = budget.share(1 / left if hard else left**-0.5)
        yield part
        hard = hard or not part.seconds_left


def _state(given: _Given) -> bool | None:
    """Whether an event is certain to occur or certain not to; else None."""
    return given.p > 0 if isinstance(given, Probability) and 0 in given else None


def _bounds(model: Model, name: str, choice: Choice, budget: Budget, note: str) -> Value:
    """What the default methods of `quantify` promise, for a top that has no exact value."""
    (found,) = quantify(model, (), [name], budget, choice=choice)
    bounds = found.enclosure if found.matrix else found.reference or found.enclosure
    if bounds is None:
        budget.check()
        return Value(found.measure, note=note)
    return Value(found.measure, *bounds, note if bounds.lower < bounds.upper else "")
