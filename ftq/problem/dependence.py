"""Declared dependence between two events, rewritten in terms of independent ones.

The second event b of a pair becomes (a and b1) or (not a and b0). The stand-ins b1 and b0 have b's
probabilities given a and given not a. Whatever is exact for independent events is then exact for the pair.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ftq.logic.from_model import Logic
from ftq.logic.graph import GraphBuilder, variable
from ftq.model.definitions.parts import Dependence
from ftq.model.expressions.probabilities import Probability
from ftq.numbers import difference, natural

if TYPE_CHECKING:
    from ftq.cutsets.family import Product


class Pair(NamedTuple):
    """A dependence whose events are both under a top, and the two events that stand in for the second."""

    first: str
    second: str
    degree: float
    stand_ins: tuple[str, str]  # given the first, and given its negation

    def __str__(self) -> str:
        return f'the dependence of "{self.first}" and "{self.second}"'


def pairs_among(dependences: Sequence[Dependence], events: Collection[str]) -> tuple[Pair, ...]:
    """The dependences with both of their events among these, each with unused names for its stand-ins."""
    present, taken = set(events), set(events)

    def unused(name: str) -> str:
        while name in taken:
            name += "'"
        taken.add(name)
        return name

    return tuple(
        Pair(a, b, degree, (unused(f"{b} given {a}"), unused(f"{b} given not {a}")))
        for a, b, degree, _ in dependences
        if degree and a in present and b in present
    )


def conditioned(logic: Logic, pairs: Sequence[Pair]) -> Logic:
    """The logic with the second event of each pair replaced by its stand-ins."""
    replaced = {pair.second: pair.stand_ins for pair in pairs}
    events = tuple(new for name in logic.events for new in replaced.get(name, (name,)))
    literals = {name: variable(index) for index, name in enumerate(events)}
    builder = GraphBuilder(len(events))
    for pair in pairs:
        first, (present, absent) = literals[pair.first], pair.stand_ins
        cases = ([first, literals[present]], [first ^ 1, literals[absent]])
        literals[pair.second] = builder.any_of([builder.all_of(case) for case in cases])
    return Logic(events, builder.graph(builder.copy(logic.graph, [literals[name] for name in logic.events])))


def stand_in_probabilities(
    pairs: Sequence[Pair], probabilities: Mapping[str, object]
) -> dict[str, Probability]:
    """The probabilities of the stand-ins, for the pairs whose events both have point values."""
    found: dict[str, Probability] = {}
    for first, second, degree, stand_ins in pairs:
        a, b = probabilities[first], probabilities[second]
        if isinstance(a, Probability) and isinstance(b, Probability):
            found[stand_ins[0]] = conditional(b, a, degree)
            found[stand_ins[1]] = conditional(b, Probability(a.q, a.p), -degree)
    return found


def under_dependence(pairs: Sequence[Pair], probabilities: Mapping[str, object], product: Product) -> Product:
    """A product of the modelled events, with the probability that it has under the pairs."""
    if product.probability is None:
        return product
    sides = dict.fromkeys(product.events, 0) | dict.fromkeys(product.negated, 1)
    own = {name: given for name in sides if isinstance(given := probabilities[name], Probability)}
    for pair in pairs:
        if pair.first in own and pair.second in own:
            own[pair.second] = stand_in_probabilities([pair], own)[pair.stand_ins[sides[pair.first]]]
    return product._replace(
        probability=math.prod((own[name][side] for name, side in sides.items()), start=1.0)
    )


def reranked(products: Iterable[Product]) -> list[Product]:
    """The products by falling probability, then by order, then by name."""

    def rank(product: Product) -> tuple[object, ...]:
        names = [(natural(name), name in product.negated) for name in (*product.events, *product.negated)]
        return -float(f"{product.probability or 0:.11e}"), product.order, sorted(names)

    return sorted(products, key=rank)


def conditional(b: Probability, a: Probability, degree: float) -> Probability:
    """P(b | a), where P(a and b) lies `degree` of the way from the product to a Fréchet limit."""
    if a.p == 0:
        return b
    if degree < 0:
        return Probability(*reversed(conditional(Probability(b.q, b.p), a, -degree)))
    a_alone = max(0.0, difference(a.p, b.p) if a.p + b.p < 1 else difference(b.q, a.q))
    limit = Probability(min(a.p, b.p) / a.p, min(1.0, a_alone / a.p))
    rest = difference(1, degree)
    return Probability(rest * b.p + degree * limit.p, rest * b.q + degree * limit.q)
