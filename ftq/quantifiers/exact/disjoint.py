"""The exact probability as a sum of disjoint products, in plain Python and without a BDD.

A product is an integer with a bit for each literal: 2i for the i-th event by name, 2i + 1 for its negation.
"""

import math
from collections import Counter
from collections.abc import Collection, Generator, Iterable, Iterator, Sequence
from itertools import chain, islice

from ftq.errors import NotApplicable
from ftq.limits.quantifiers import (
    DISJOINT_EVENTS,
    DISJOINT_PRODUCTS,
    DISJOINT_STEP_RATE,
    DISJOINT_STEPS,
    MAX_DETAILS,
)
from ftq.logic.graph import NEGATIVE, OR, POSITIVE, XOR, Graph, polarities
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.effort import Effort
from ftq.quantifiers.exact.recursion import recurse
from ftq.quantifiers.protocol import Quantifier, Result

Remainders = frozenset[int]  # what is left of the earlier products; a term must make every one false


def disjoint(problem: FaultTreeProblem) -> Result:
    """Sigma-Pi: the sum over i of P(Ci and no earlier product), in disjoint terms (Cooper, chapter 13).

    It multiplies out the gates to get the products, with absorption; for a coherent tree they are the minimal
    cut sets. They are taken by falling probability, and made disjoint by negating one event at a time. Terms
    that end alike are summed and counted together, so there may be billions. The time grows at least as the
    square of the number of products: a few thousand are the most that it can do.

    Details: products, count (of the terms), and the first thousand terms, each with its events, its negated
    events and its probability.
    """
    if len(problem.probabilities) > DISJOINT_EVENTS:
        raise NotApplicable(f"it would not finish with more than {DISJOINT_EVENTS:,} events")
    literals = problem.literals
    sums = _SumsOfProducts(literals.probabilities, Effort(problem, DISJOINT_STEPS, DISJOINT_STEP_RATE))
    products = sums.multiply_out(problem.logic.graph, literals.label_of_event)
    # Rounded, so that products tie which differ only in the order of their factors.
    products.sort(key=lambda c: (-float(f"{sums.probability(c):.12e}"), c.bit_count(), list(_labels(c))))
    disjointing = _Disjointing(sums, products)
    value, count = disjointing.total()
    terms = [
        literals.product(tuple(_labels(term)))._asdict() for term in islice(disjointing.terms(), MAX_DETAILS)
    ]
    notes = [f"the details list the first {MAX_DETAILS:,} of {count:,} terms"] * (count > MAX_DETAILS)
    return Result.exact(min(1.0, value), notes, products=len(products), count=count, terms=terms)


def _labels(product: int) -> Iterator[int]:
    while product:
        lowest = product & -product
        yield lowest.bit_length() - 1
        product ^= lowest


class _SumsOfProducts:
    """Boolean algebra on sums of products, each a list of bit masks."""

    def __init__(self, probabilities: Sequence[float], effort: Effort) -> None:
        self.probabilities = probabilities
        self.effort = effort
        self.positive = (1 << len(probabilities)) // 3  # binary 0101...01

    def probability(self, product: int) -> float:
        return math.prod(map(self.probabilities.__getitem__, _labels(product)), start=1.0)

    def opposites(self, product: int) -> int:
        return (product & self.positive) << 1 | (product >> 1) & self.positive

    def multiply_out(self, graph: Graph, label_of_event: Sequence[int]) -> list[int]:
        """Products whose sum is the graph's function, none of which holds another."""
        sums: dict[int, list[int]] = {0: [], 1: [0]}

        def of(literal: int) -> list[int]:
            return sums[literal] if literal in sums else [1 << label_of_event[literal // 2 - 1] + literal % 2]

        signs = polarities(graph)
        for node, (k, inputs) in enumerate(graph.gates, graph.first):
            if k == XOR:
                odd, even = sums[0], sums[1]
                for literal in inputs:
                    true, false = of(literal), of(literal ^ 1)
                    odd, even = (
                        self._absorb(self._times(odd, false) + self._times(even, true)),
                        self._absorb(self._times(odd, true) + self._times(even, false)),
                    )
                sums[2 * node], sums[2 * node + 1] = odd, even
                continue
            self._spend(len(inputs))
            if signs[node] & POSITIVE:
                sums[2 * node] = self._at_least(k, [of(literal) for literal in inputs])
            if signs[node] & NEGATIVE:
                negations = [of(literal ^ 1) for literal in inputs]
                sums[2 * node + 1] = self._at_least(len(inputs) - k + 1, negations)
        return of(graph.root)

    def _at_least(self, k: int, inputs: list[list[int]]) -> list[int]:
        if k == OR:
            return self._absorb(chain.from_iterable(inputs))
        reached: list[list[int]] = [[0]] + [[] for _ in range(k)]  # at least so many of the inputs so far
        for seen, products in enumerate(sorted(inputs, key=len), 1):
            for j in range(min(k, seen), max(0, k - 1 - (len(inputs) - seen)), -1):
                reached[j] = self._absorb(reached[j] + self._times(reached[j - 1], products))
        return reached[k]

    def _times(self, left: Sequence[int], right: Sequence[int]) -> list[int]:
        # (a + b)(a + c) = a + bc
        common = set(left).intersection(right)
        left, right = [a for a in left if a not in common], [b for b in right if b not in common]
        if len(left) * len(right) > DISJOINT_PRODUCTS:
            raise NotApplicable(f"a gate multiplies out to more than {DISJOINT_PRODUCTS:,} products")
        self.effort.require(10 * len(left) * len(right), "multiplying out the gates")
        products = list(common)
        for a in left:
            self._spend(len(right))
            against = self.opposites(a)
            products += [a | b for b in right if not b & against]
        return products

    def _absorb(self, products: Iterable[int]) -> list[int]:
        """a + ab = a. Each product that is kept is filed under one of its literals, a rare one."""
        kept: list[int] = []
        filed: dict[int, list[int]] = {}
        load: Counter[int] = Counter()
        for product in sorted(set(products), key=int.bit_count):
            if not product:
                return [0]
            labels, lacking = list(_labels(product)), ~product
            candidates = [other for label in labels for other in filed.get(label, ())]
            self._spend(10 + len(labels) + len(candidates) / 4)
            if all(other & lacking for other in candidates):
                kept.append(product)
                load.update(labels)
                filed.setdefault(min(labels, key=load.__getitem__), []).append(product)
        return kept

    def _spend(self, steps: float) -> None:
        self.effort.spend(steps, "multiplying out the gates")


class _Disjointing:
    """Rewrites a sum of products as a sum of disjoint ones, the terms, whose probabilities simply add."""

    def __init__(self, sums: _SumsOfProducts, products: Sequence[int]) -> None:
        self.sums, self.effort, self.products = sums, sums.effort, products
        self.what = f"making {len(products):,} products disjoint"
        self.known: dict[Remainders, tuple[float, int]] = {frozenset(): (1.0, 1)}

    def total(self) -> tuple[float, int]:
        """The sum of the terms' probabilities, and their number."""
        effort, products = self.effort, self.products
        effort.require(len(products) ** 2 / 2, self.what)
        masses, count, start = [], 0, effort.spent
        for i, product in enumerate(products):
            # Later products have more to deny, so half the mean cost so far is a low guess at theirs.
            effort.require((effort.spent - start) / (i + 1) * (len(products) - i) / 2, self.what)
            mass, ways = recurse(self._given(product, products[:i]), self._probability, self.known)
            masses.append(self.sums.probability(product) * mass)
            count += ways
        return math.fsum(masses), count

    def terms(self) -> Iterator[int]:
        for i, product in enumerate(self.products):
            waiting = [(product, self._given(product, self.products[:i]))]
            while waiting:
                term, remainders = waiting.pop()
                if not remainders:
                    yield term
                elif recurse(remainders, self._probability, self.known)[1]:
                    waiting += [(term | more, rest) for more, rest in reversed(self._branches(remainders))]

    def _given(self, term: int, products: Collection[int]) -> Remainders:
        """What is left of each product once the term holds, but for those that it contradicts."""
        self.effort.spend(10 + len(products), self.what)
        against, lacking = self.sums.opposites(term), ~term
        return frozenset([product & lacking for product in products if not product & against])

    def _branches(self, remainders: Remainders) -> list[tuple[int, Remainders]]:
        """The disjoint ways to make the shortest remainder false, each with the remainders that it leaves."""
        if 0 in remainders:
            return []
        if single := sum(product for product in remainders if not product & (product - 1)):
            denial = self.sums.opposites(single)
            return [] if denial & single else [(denial, self._given(denial, remainders))]
        # not (a b c) = not a + a not b + a b not c
        shortest = min(remainders, key=lambda product: (product.bit_count(), product))
        ways = (shortest & (1 << label) - 1 | 1 << (label ^ 1) for label in _labels(shortest))
        return [(way, self._given(way, remainders)) for way in ways]

    def _probability(self, remainders: Remainders) -> Generator[Remainders, None, tuple[float, int]]:
        """The probability of the terms that make all the remainders false, and their number."""
        self.effort.spend(20 + len(remainders), self.what)
        no_single_literal = all(product & (product - 1) for product in remainders)
        if no_single_literal and (linked := self._linked(remainders)) != remainders:
            others = remainders - linked
            yield from (linked, others)
            (mass, ways), (other_mass, other_ways) = self.known[linked], self.known[others]
            return mass * other_mass, ways * other_ways
        mass, ways = 0.0, 0
        for more, rest in self._branches(remainders):
            yield rest
            mass += self.sums.probability(more) * self.known[rest][0]
            ways += self.known[rest][1]
        return mass, ways

    def _linked(self, remainders: Remainders) -> Remainders:
        """One remainder, and all that shared events tie to it. The others are independent of these."""
        reach, before = min(remainders), 0
        while reach != before:
            self.effort.spend(len(remainders), self.what)
            before = reach = reach | self.sums.opposites(reach)
            for product in remainders:
                if product & reach:
                    reach |= product
        return frozenset([product for product in remainders if product & reach])


DISJOINT = Quantifier(
    disjoint,
    "exact",
    "A sum of disjoint products, without a BDD. The details list them.",
    needs_fault_tree=True,
    turn=5,
)
