"""The numerator of Fussell-Vesely importance: the probability that some product with a given event holds.

It is exact, and computed module by module. A product of the top that contains an event is made of one product
of each module on the way down to that event. Modules share no event, so the probabilities of the unions
multiply along the way. A module and its negation exclude each other, so where both are used they add.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from ftq.budget import Budget, OutOfWork
from ftq.cutsets.family import Product
from ftq.cutsets.native import derive
from ftq.kernel.cover import Covers
from ftq.kernel.products import Products
from ftq.kernel.threads import with_deep_stack
from ftq.limits.analyses import UNION_PRODUCT_WORK
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.parts import Formula, Input
from ftq.problem.fault_tree import FaultTreeProblem


def find_numerators(
    problem: FaultTreeProblem, names: Iterable[str], most_work: int, found: dict[str, float]
) -> None:
    """Store each event's numerator in `found`, in the order given, for as long as the work lasts.

    `found` is filled in place, so that the caller keeps what is there if a limit is reached.
    """
    diagram, probabilities, coherent = problem.diagram(), problem.probabilities, problem.coherent
    numbers = {name: number for number, name in enumerate(problem.events)}

    def job(part: Budget) -> None:
        unions = _Unions(problem, coherent, most_work, part)
        for name in names:
            part.check()
            with suppress(OutOfWork):  # later events may need no more than is known already
                number = numbers.get(name)
                found[name] = 0.0 if number is None else probabilities[number].p * unions.given(2 * number)

    with_deep_stack(job, problem.budget, 2 * (len(numbers) + len(diagram.orders)))


def find_numerators_over_time(
    top: MeasuredTop, names: Sequence[str], most_work: int, found: dict[str, float]
) -> None:
    """As `find_numerators`, over time: the top is measured with each gate cut down to the union.

    The products are listed, so it finds nothing if they are too many for `most_work`.
    """
    if not names:
        return
    model, products = top.model, {}
    keep = {name for part in top.summands for name in top.problem(part).events}
    for gate in dict.fromkeys(part.gate for part in top.summands):
        problem = FaultTreeProblem(model, gate, top.budget, keep)  # its initiators are events here
        try:
            diagram, literals, coherent = problem.diagram(most_work), problem.literals, problem.coherent
            family = derive(diagram, literals, top.budget, coherent=coherent, prime=True, most_work=most_work)
        except OutOfWork:
            return
        if family.size(top.budget) > most_work // UNION_PRODUCT_WORK:
            return
        products[gate] = list(family.ranked(top.budget))
    for name in names:
        gates = {
            gate: model.gates[gate]._replace(
                formula=_union(product for product in own if name in product.events)
            )
            for gate, own in products.items()
        }
        cut_down = model._replace(gates={**model.gates, **gates})
        union = MeasuredTop(cut_down, top.name, top.measure, top.budget).narrow()
        if union.exact:
            found[name] = union.lower


def _union(products: Iterable[Product]) -> Input:
    inputs = tuple(
        Formula("and", (*events, *(Formula("not", (name,)) for name in negated)))
        for events, negated, _ in products
    )
    return Formula("or", inputs) if inputs else False


class _Unions:
    """The probabilities of the unions, remembered for each literal.

    A leaf is an event or a module. Its literal is 2 * leaf, and that of its negation is 1 more.
    """

    def __init__(self, problem: FaultTreeProblem, coherent: bool, most_work: int, budget: Budget) -> None:
        diagram, probabilities = problem.diagram(), problem.probabilities
        forest = diagram.forest
        self._events, self._coherent, self._places = forest.events, coherent, diagram.places()
        self._signs = (0,) if coherent else (0, 1)  # a coherent top never needs a module negated
        self._products = Products(budget, forest, self._places)
        self._products.table.limit = most_work
        leaves: list[tuple[float, float]] = list(probabilities)
        for module, (p, q) in enumerate(forest.probabilities(budget, probabilities)):
            leaves.append((q, p) if forest.root(module) & 1 else (p, q))
        by_place = sorted(zip(self._places, leaves, strict=True))
        self._covers = Covers(self._products, [side for _, sides in by_place for side in sides])
        self._parents = {
            leaf: module for module, order in enumerate(diagram.orders, self._events) for leaf in order
        }
        top = 2 * (len(leaves) - 1) + (self._products.functions[-1] & 1)
        self._known = {top: 1.0, top ^ 1: 0.0}
        self._families: dict[int, int] = {}

    def given(self, literal: int) -> float:
        """The probability that some product of the top with this literal holds, given that it does."""
        waiting = [literal]
        while waiting:
            last = waiting[-1]
            parent = self._parents.get(last >> 1)
            sides = [] if parent is None else [2 * parent + sign for sign in self._signs]
            if last in self._known:
                waiting.pop()
            elif unknown := [side for side in sides if side not in self._known]:
                waiting += unknown
            else:
                variable = 2 * self._places[last >> 1] + (last & 1)
                self._known[last] = sum(
                    self._known[side] * self._covers.given(self._family(side), variable)
                    for side in sides
                    if self._known[side]
                )
        return self._known[literal]

    def _family(self, literal: int) -> int:
        """The products of a module or its negation, over its own leaves."""
        if literal not in self._families:
            products = self._products
            function = products.functions[(literal >> 1) - self._events] & ~1 | literal & 1
            family = products.minimal(function, True) if self._coherent else products.primes(function)
            self._families[literal] = family
        return self._families[literal]
