"""One top event, and all that methods may want to know of it, each computed once and on first use."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Hashable, Sequence
from copy import copy
from typing import TYPE_CHECKING, Any, TypeVar

from ftq.budget import Budget, OutOfWork
from ftq.engine.bdd.diagram import Diagram, solve
from ftq.engine.bdd.orders import ranked_as_modelled
from ftq.engine.schedule import Enclosure, Enough, Schedule
from ftq.errors import LimitReached, Message, ModelError, NotApplicable, UsageError, suggest
from ftq.logic.from_model import Logic, fold, logic_of
from ftq.logic.graph import NEGATIVE, polarities
from ftq.logic.modules import Module, split
from ftq.logic.simplify import simplify
from ftq.model.expand import expand
from ftq.model.model import Model
from ftq.model.parts import Imprecise
from ftq.model.probabilities import Probability, chances

if TYPE_CHECKING:
    from ftq.cutsets.family import LiteralTable
    from ftq.cutsets.joint import Joint
    from ftq.problem.dependence import Pair

T = TypeVar("T")

MATRIX_TOP = "union"
_FEW_EVENTS = 64  # up to here, a tree with negations is tested for coherence on its BDD
_BRIEF_WORK = 1_000_000  # kernel steps: about a tenth of a second


def select(model: Model, names: Sequence[str] = ()) -> tuple[Model, tuple[str, ...]]:
    """The model expanded, and the tops to analyse: those named, or else its own."""
    if model.matrix:
        known: Collection[str] = (MATRIX_TOP,)
        model = model._replace(tops=(MATRIX_TOP,))
    else:
        model = expand(model)
        known = model.gates
    for name in names:
        if name not in known:
            raise UsageError(f'the model has no gate or sequence "{name}".{suggest(name, known)}')
    if not (names or model.tops):
        raise ModelError([Message(model.about.where, "the model has no gates. Is a file missing?")])
    return model, tuple(dict.fromkeys(names)) or model.tops


class Problem:
    """A top event of an expanded model.

    Plug-ins may rely on `name`, `events`, `chances`, `coherent`, `joint` and `budget.check()`
    (docs/plug-ins.md). The constructor and every other member are internal, and may change in any release.

    What does not apply, such as a matrix's graph or an interval's point value, raises NotApplicable.
    What passes the budget raises LimitReached. Events of probability 0 or 1 are folded in as constants,
    except those in `keep`.

    Where the top has dependent `pairs`, `logic`, `events` and `chances` hold independent stand-ins, so that
    probabilities computed from them are right. Whatever names events to the user must read `modelled`.
    """

    def __init__(self, model: Model, name: str, budget: Budget, keep: Collection[str] = ()) -> None:
        self.model = model
        self.name = name
        self.budget = budget  # whoever runs a method narrows it to that method's share
        self.seed = 0  # for methods that draw random numbers
        self.by_name = True  # the method was asked for, so it may use all of its time
        self._keep = keep
        self._memo: dict[Hashable, Any] = {}

    def once(self, key: Hashable, compute: Callable[[], T]) -> T:
        """What `compute` gave the first time that `key` was asked for. A limit that it reached counts too."""
        if key not in self._memo:
            try:
                self._memo[key] = compute()
            except OutOfWork:
                raise
            except LimitReached as error:
                self._memo[key] = type(error)(*error.args)  # without the traceback, which holds memory
        if isinstance(known := self._memo[key], LimitReached):
            raise type(known)(*known.args)
        result: T = known
        return result

    def known(self, key: Hashable) -> Any:
        """What `once` has computed for a key, or None."""
        found = self._memo.get(key)
        return None if isinstance(found, LimitReached) else found

    def twin(self, *keys: Hashable) -> Problem:
        """The same top, knowing only what `once` has computed for these keys."""
        twin = Problem(self.model, self.name, self.budget, self._keep)
        twin._memo = {key: self._memo[key] for key in keys}
        return twin

    def within(self, budget: Budget) -> Problem:
        """The same problem under another budget. The two share all that either derives."""
        view = copy(self)
        view.budget = budget
        return view

    @property
    def modelled(self) -> Problem:
        """The same top with the model's own events, all taken as independent."""
        if not self.model.dependences:
            return self
        plain = self.once(
            "modelled",
            lambda: Problem(self.model._replace(dependences=()), self.name, self.budget, self._keep),
        )
        plain.budget = self.budget
        return plain

    @property
    def pairs(self) -> Sequence[Pair]:
        """The dependences whose events are both under the top."""
        if not self.model.dependences:
            return ()
        from ftq.problem.dependence import pairs_among

        return self.once("pairs", lambda: pairs_among(self.model.dependences, self.modelled.events))

    def require_independence(self) -> None:
        """Raise NotApplicable if the top has a dependent pair."""
        if self.pairs:
            raise NotApplicable(f"it cannot honour {self.pairs[0]}")

    @property
    def logic(self) -> Logic:
        """The events under the top and its graph, as modelled but for constants."""
        return self._read()[0]

    @property
    def events(self) -> tuple[str, ...]:
        return self.logic.events

    @property
    def certain(self) -> int:
        """How many events of probability 0 or 1 were folded in."""
        return self._read()[2]

    @property
    def given(self) -> Sequence[Probability | Imprecise | None]:
        """What the model says of each event's probability."""
        return self._read()[1]

    def require_data(self) -> None:
        """Raise ModelError for the events under the top that have no probability."""
        own = self.modelled
        missing = [name for name, given in zip(own.events, own.given, strict=True) if given is None]
        if missing:
            hint = "Give it one, or add the file that holds it."
            raise ModelError(
                sorted(
                    Message(self.model.events[name].about.where, f'event "{name}" has no probability. {hint}')
                    for name in missing
                )
            )

    @property
    def chances(self) -> Sequence[Probability]:
        """Each event's probability and its complement."""
        return self.once("chances", self._chances)

    @property
    def coherent(self) -> bool:
        """Whether no event's occurring can end the top event. A large tree with negations counts as not."""
        return self.once("coherent", self._coherent)

    @property
    def modules(self) -> Sequence[Module]:
        graph = self.logic.graph
        return self.once("modules", lambda: ranked_as_modelled(split(simplify(graph, self.budget)), graph))

    def diagram(self, most_work: float = math.inf, budget: Budget | None = None) -> Diagram:
        """The BDDs of the modules. Raises OutOfWork if one of them takes more than `most_work` steps."""
        modules = self.modules
        return self.once(
            "diagram", lambda: solve(modules, len(self.events), budget or self.budget, most_work)
        )

    def narrow(self, enough: Enough | None = None) -> Enclosure:
        """The exact probability, or the best enclosure that the budget allows, or one that is `enough`."""

        def race(budget: Budget, pause: Callable[[], None]) -> Diagram:
            return self.once("diagram", lambda: solve(self.modules, len(self.events), budget, pause=pause))

        return self.settling.settle(race, self.budget, enough)

    @property
    def settling(self) -> Schedule:
        return self.once("settling", lambda: Schedule(self.chances, self.modules))

    @property
    def alphabet(self) -> LiteralTable:
        from ftq.cutsets.family import LiteralTable

        points = (given if isinstance(given, Probability) else None for given in self.given)
        return self.once("alphabet", lambda: LiteralTable(self.events, list(points)))

    @property
    def joint(self) -> Joint:
        """The probabilities of the most probable products, or of a matrix's rows, singly and in pairs."""
        from ftq.problem.products import joint_of

        return self.once("joint", lambda: joint_of(self))

    def _read(self) -> tuple[Logic, list[Probability | Imprecise | None], int]:
        if self.model.matrix:
            raise NotApplicable("it needs a fault tree, and this model is a matrix")
        return self.once("logic", self._condition if self.pairs else self._fold)

    def _condition(self) -> tuple[Logic, list[Probability | Imprecise | None], int]:
        from ftq.problem.dependence import conditioned, stand_in_chances

        own = self.modelled
        given = dict(zip(own.events, own.given, strict=True))
        stand_ins = stand_in_chances(self.pairs, given)
        given.update(stand_ins)
        states = {name: chance.p > 0 for name, chance in stand_ins.items() if 0 in chance and not self._keep}
        logic = fold(conditioned(own.logic, self.pairs), states)
        return logic, [given.get(name, Imprecise((0.0, 1.0))) for name in logic.events], own.certain

    def _fold(self) -> tuple[Logic, list[Probability | Imprecise | None], int]:
        logic = logic_of(self.model, self.name, self.budget)
        given = dict(zip(logic.events, chances(self.model, logic.events), strict=True))
        states = {
            name: chance.p > 0
            for name, chance in given.items()
            if isinstance(chance, Probability) and 0 in chance and name not in self._keep
        }
        logic = fold(logic, states)
        return logic, [given[name] for name in logic.events], len(states)

    def _chances(self) -> list[Probability]:
        self.require_data()
        if self.pairs:
            _ = self.modelled.chances  # so that a refusal names one of the model's own events
        points = [given for given in self.given if isinstance(given, Probability)]
        if len(points) < len(self.given):
            name = next(
                n for n, given in zip(self.events, self.given, strict=True) if isinstance(given, Imprecise)
            )
            raise NotApplicable(f'it needs point values, and "{name}" has a range')
        return points

    def _coherent(self) -> bool:
        if self.model.matrix:
            return True
        if self.pairs:
            return self.modelled.coherent
        graph = self.logic.graph
        if not any(sign & NEGATIVE for sign in polarities(graph)[1 : graph.first]):
            return True
        if graph.variables > _FEW_EVENTS:
            return False
        from ftq.cutsets.native import is_monotone

        try:
            return is_monotone(self.diagram(_BRIEF_WORK), self.budget)
        except LimitReached:
            return False
