"""The problem of a fault tree: a structure function, and a probability for each of its events."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Sequence
from copy import copy
from functools import partial
from typing import TYPE_CHECKING, Self

from ftq.budget import Budget, OutOfMemory, OutOfWork
from ftq.engine.bdd.diagram import Diagram
from ftq.engine.enclosure.first_bounds import first_bounds
from ftq.engine.schedule import Enclosure, Enough, Schedule
from ftq.errors import LimitReached, ModelError, NotApplicable
from ftq.limits.quantifiers import PRIME_IMPLICANTS_WORK_BY_NAME, PRODUCTS_BDD_SHARE
from ftq.logic.from_model import Logic
from ftq.logic.modules import Module
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Imprecise
from ftq.model.expressions.probabilities import Probability, is_uncertain
from ftq.problem.base import Problem, derived
from ftq.problem.dependence import Pair, pairs_among, under_dependence
from ftq.problem.lazy import Lazy
from ftq.problem.reading import Given, Tree, no_probability, read_tree, with_stand_ins
from ftq.problem.structure import Structure

if TYPE_CHECKING:
    from ftq.cutsets.family import LiteralTable, Product
    from ftq.cutsets.joint import Joint, Listing
    from ftq.problem.products import Products
    from ftq.problem.sharing import Facts, SharedValue, Sharing


class FaultTreeProblem(Problem):
    """A gate of an expanded model, taken as the top event.

    Events of probability 0 or 1 are folded in as constants, except those in `keep`.

    Where the top has dependent `pairs`, `logic`, `events` and `probabilities` hold independent stand-ins, so
    that results computed from them are right. Whatever names events to the user must read `modelled`.

    An initiator has no probability, so one under the gate is an error unless a `trigger` is given. With
    NO_INITIATOR they are all false. With the name of one, the top event is that it would make the gate true.

    With `sharing`, the exact value may come from work that the model's tops have in common.
    """

    def __init__(
        self,
        model: Model,
        name: str,
        budget: Budget,
        keep: Collection[str] = (),
        trigger: str | None = None,
        sharing: Sharing | None = None,
    ) -> None:
        super().__init__(model, name, budget)
        self.keep, self.trigger = keep, trigger
        self._sharing = None if keep or trigger else sharing  # it knows only the gate as it stands
        self._origin: FaultTreeProblem | None = None  # see `with_given`
        self._tree = Lazy[Tree]()
        self._schedule = Lazy[Schedule]()
        self._literals: Lazy[LiteralTable] = Lazy()
        self._products: Lazy[Products] = Lazy()

    # The events and their probabilities.

    @property
    def label(self) -> str:
        return self.model.gates[self.name].about.label

    @property
    def events(self) -> tuple[str, ...]:
        return self.logic.events

    @property
    def certain(self) -> int:
        """How many events of probability 0 or 1 were folded in."""
        return facts.certain if (facts := self._shared_facts) else self._read().certain

    @property
    def is_uncertain(self) -> bool:
        """Whether the probability of any event has a distribution."""
        facts = self._shared_facts
        return facts.uncertain if facts else is_uncertain(self.model, self.modelled.events)

    @property
    def given(self) -> Sequence[Given]:
        """What the model says of each event's probability: a point value, a range, or nothing."""
        return self._read().given

    @property
    def imprecise_event(self) -> str | None:
        """The first of the model's own events whose probability is an interval or a fuzzy number."""
        own = self.modelled
        return next((n for n, p in zip(own.events, own.given, strict=True) if isinstance(p, Imprecise)), None)

    @property
    @derived
    def probabilities(self) -> Sequence[Probability]:
        self.require_data()
        if (name := self.imprecise_event) is not None:
            raise NotApplicable(f'it needs point values, and "{name}" has a range')
        return [given for given in self.given if isinstance(given, Probability)]

    def require_data(self) -> None:
        """Raise ModelError for the events under the top that have no probability."""
        own = self.modelled
        if missing := [name for name, given in zip(own.events, own.given, strict=True) if given is None]:
            raise ModelError(sorted(no_probability(self.model, name) for name in missing))

    def with_given(self, given: Sequence[Given]) -> Self:
        """The same top with other probabilities for its events. It shares the BDDs and the products."""
        other = copy(self)
        other._derived, other._origin, other._sharing = {}, self, None
        other._tree, other._schedule, other._literals, other._products = Lazy(), Lazy(), Lazy(), Lazy()
        other._tree.get(lambda: self._read()._replace(given=given))
        return other

    # Dependence between events.

    @property
    def modelled(self) -> FaultTreeProblem:
        """The same top with the model's own events, all taken as independent."""
        return self._independent().within(self.budget) if self.model.dependences else self

    @derived
    def _independent(self) -> FaultTreeProblem:
        model = self.model._replace(dependences=())
        return FaultTreeProblem(model, self.name, self.budget, self.keep, self.trigger)

    @property
    @derived
    def pairs(self) -> Sequence[Pair]:
        """The declared dependences whose events are both under the top."""
        return pairs_among(self.model.dependences, self.modelled.events) if self.model.dependences else ()

    def require_independence(self) -> None:
        """Raise NotApplicable if the top has a dependent pair."""
        if self.pairs:
            raise NotApplicable(f"it cannot honour {self.pairs[0]}")

    def dependent_probability(self) -> Callable[[Product], Product]:
        """A function that gives a product of the modelled events its probability under the pairs."""
        own = self.modelled
        return partial(under_dependence, self.pairs, dict(zip(own.events, own.given, strict=True)))

    # The structure function, under this problem's budget.

    @property
    def structure(self) -> Structure:
        return self._read().structure

    @property
    def logic(self) -> Logic:
        """The events under the top and its graph, as modelled but for constants."""
        return self.structure.logic

    @property
    def coherent(self) -> bool:
        return bool(self.coherence)

    @property
    def coherence(self) -> bool | None:
        if (facts := self._shared_facts) and facts.coherent is not None:
            return facts.coherent
        return (self.modelled if self.pairs else self).structure.coherence(self.budget)

    @property
    def modules(self) -> Sequence[Module]:
        return self.structure.modules(self.budget)

    def diagram(self, most_work: float = math.inf, budget: Budget | None = None) -> Diagram:
        """The BDDs of the modules. `most_work` and `budget` limit only the building of the BDDs."""
        self.structure.modules(self.budget)
        return self.structure.diagram(budget or self.budget, most_work)

    # The top event's probability.

    @property
    def schedule(self) -> Schedule:
        """The search for the exact value, which keeps its progress from one method to the next."""
        return self._schedule.get(lambda: Schedule(self.probabilities, self.modules, self.structure))

    @property
    def shared_value(self) -> SharedValue | None:
        """The exact probability, if it is found together with those of other tops."""
        return self._sharing.value(self.name) if self._sharing else None

    def narrow(self, enough: Enough | None = None) -> Enclosure:
        """The exact probability, or the best enclosure that the budget allows, or one that is `enough`."""
        if shared := self.shared_value:
            return Enclosure(shared.probability, shared.probability, exact=True)
        graph, probabilities = self.logic.graph, self.probabilities
        try:
            schedule = self.schedule
        except LimitReached as error:  # the graph could not even be simplified
            return Enclosure(*first_bounds(graph, probabilities), reason=str(error))
        return schedule.run(self.budget, enough)

    def enclosure_so_far(self, reason: str) -> Enclosure | None:
        schedule = self._schedule.value
        return schedule.so_far(reason) if schedule else None

    # The products. Their modules are imported late, since the exact value needs none of them.

    @property
    def literals(self) -> LiteralTable:
        from ftq.cutsets.family import LiteralTable

        points = (given if isinstance(given, Probability) else None for given in self.given)
        return self._literals.get(lambda: LiteralTable(self.events, list(points)))

    @property
    def products(self) -> Products:
        """The minimal cut sets or prime implicants; where those are out of reach, the next best."""
        from ftq.problem.products import find_products

        _ = self.probabilities  # bounds need them
        self.require_independence()
        if self._origin:
            shared = self._origin.within(self.budget).products
            return shared._replace(family=shared.family._replace(literals=self.literals))
        if not self.by_name and (schedule := self._schedule.value) and schedule.outran_bdd:
            # The BDD is then seldom worth the wait.
            self.structure.forgo_large_diagram(self.budget.share(PRODUCTS_BDD_SHARE))
        return self._products.get(lambda: find_products(self.structure, self.literals, self.budget))

    @property
    @derived
    def listing(self) -> Listing:
        """The most probable of the products."""
        from ftq.cutsets.joint import Listing

        return Listing.of(self.products.family, self.budget)

    @property
    @derived
    def joint(self) -> Joint:
        from ftq.cutsets.joint import joint_of_listing

        _, covers, implies, notes = self.products
        joint = joint_of_listing(self.listing, self.literals.probabilities, self.budget)
        return joint._replace(covers=covers, implies=implies, notes=notes + joint.notes)

    def for_upper_bound(self) -> Self:
        if not self.products.covers:
            raise NotApplicable(f"{self.products.notes[0]}, and a partial list bounds nothing from above")
        return self

    def for_lower_bound(self) -> Self:
        """A method that was asked for by name works harder for the prime implicants.

        Upper bounds stay with the cut sets: where prime implicants abound, their sum is far the larger.
        """
        if self.products.implies:
            return self
        if self.by_name and (twin := self._with_prime_implicants()):
            return twin.within(self.budget)
        hint = "" if self.by_name else "; asked for by name, it tries harder"
        raise NotApplicable(f"the prime implicants are too many, and cut sets give no lower bound here{hint}")

    @derived
    def _with_prime_implicants(self) -> Self | None:
        from ftq.problem.products import prime_implicants

        try:
            primes = prime_implicants(
                self.structure, self.literals, self.budget, PRIME_IMPLICANTS_WORK_BY_NAME
            )
        except (OutOfWork, OutOfMemory):
            return None
        return self.with_products(primes)

    def with_products(self, products: Products) -> Self:
        """The same top, with these as the products that its bounds are computed from."""
        twin = copy(self)
        twin._derived, twin._products, twin._origin = {}, Lazy(), None
        twin._products.get(lambda: products)
        return twin

    # Reading the model.

    @property
    def _shared_facts(self) -> Facts | None:
        return self._sharing.facts(self.name) if self._sharing else None

    def _read(self) -> Tree:
        if pairs := self.pairs:
            return self._tree.get(lambda: with_stand_ins(self.modelled._read(), pairs, bool(self.keep)))
        return self._tree.get(lambda: read_tree(self.model, self.name, self.budget, self.keep, self.trigger))
