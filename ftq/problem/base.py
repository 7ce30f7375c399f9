"""What every quantifier is given: one top event, whether it comes from a fault tree or from a matrix."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from copy import copy
from functools import wraps
from typing import TYPE_CHECKING, Final, Self, TypeVar, cast

from ftq.budget import Budget
from ftq.model.definitions.model import Model
from ftq.model.expressions.probabilities import Probability
from ftq.problem.lazy import Lazy

if TYPE_CHECKING:
    from ftq.cutsets.joint import Joint
    from ftq.engine.schedule import Enclosure

P = TypeVar("P", bound="Problem")
T = TypeVar("T")

NEEDS_FAULT_TREE = "it needs a fault tree, and this model is a matrix"


class Problem(ABC):
    """One top event of a model, and the terms on which it is being solved.

    Plug-ins may rely on `name`, `events`, `probabilities`, `coherent`, `joint` and `budget.check()`
    (docs/plug-ins.md). The constructor and every other member are internal, and may change in any release.

    What does not apply, such as a matrix's events or an interval's point value, raises NotApplicable. What
    passes the budget raises LimitReached. A problem is never changed: `within` gives one on other terms.
    """

    def __init__(self, model: Model, name: str, budget: Budget) -> None:
        self.model = model
        self.name = name
        self.budget: Final = budget
        self.seed: Final[int] = 0  # for methods that draw random numbers
        self.by_name: Final[bool] = True  # the user named the method, so it may use all of its time
        self._derived: dict[object, object] = {}  # see `derived`

    def within(self, budget: Budget, *, by_name: bool | None = None, seed: int | None = None) -> Self:
        """The same problem under another budget. The two share all that either derives."""
        view = copy(self)
        vars(view).update(
            budget=budget,
            by_name=self.by_name if by_name is None else by_name,
            seed=self.seed if seed is None else seed,
        )
        return view

    @property
    @abstractmethod
    def label(self) -> str:
        """The top event's description in the model."""

    @property
    @abstractmethod
    def events(self) -> tuple[str, ...]:
        """The names of the basic events under the top."""

    @property
    @abstractmethod
    def probabilities(self) -> Sequence[Probability]:
        """Each event's probability and its complement."""

    @property
    def chances(self) -> Sequence[Probability]:
        """Another name for `probabilities`, which plug-ins may use."""
        return self.probabilities

    @property
    @abstractmethod
    def coherent(self) -> bool:
        """Whether no event's occurring can end the top event."""

    @property
    @abstractmethod
    def joint(self) -> Joint:
        """The probabilities of the most probable products, or of a matrix's rows, singly and in pairs."""

    def for_upper_bound(self) -> Self:
        """The problem whose products cover the top event. Raises NotApplicable if there is none."""
        return self

    def for_lower_bound(self) -> Self:
        """The problem whose products each imply the top event. Raises NotApplicable if there is none."""
        return self

    def enclosure_so_far(self, reason: str) -> Enclosure | None:
        """The bounds that the search for the exact value had reached when it ended for this reason."""
        return None


def derived(compute: Callable[[P], T]) -> Callable[[P], T]:
    """Decorate a function of a problem, so that it runs once for that problem and all its `within` views."""

    @wraps(compute)
    def cached(problem: P) -> T:
        lazy = cast("Lazy[T]", problem._derived.setdefault(compute, Lazy()))
        return lazy.get(lambda: compute(problem))

    return cached
