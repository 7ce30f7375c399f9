"""The exact probability as a sum of disjoint products, in plain Python and without a BDD.

A product is an integer with a bit for each literal: 2i for the i-th event by name, 2i + 1 for its negation.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from ftq.logic.graph import NEGATIVE, OR, POSITIVE, XOR, Graph, polarities
from ftq.problem import Problem
from ftq.quantifiers.effort import Effort
from ftq.quantifiers.protocol import Quantifier, Result

_BRIEF_STEPS = 4_000_000  # products visited: about a second
_FASTEST = 3e7  # steps in a second
_MOST_TERMS = 1000  # that the details list
_SUM_EVERY = 1 << 16  # terms


def disjoint(problem: Problem) -> Result:
    """Sigma-Pi: the sum over i of P(Ci, and none of C1 to Ci-1), each as disjoint products (Cooper, chapter 13).

    It multiplies out the gates to get the products, with absorption; for a coherent tree they are the minimal
    cut sets. They are taken by falling probability, and made disjoint by negating one event at a time. The
    time grows at least as the square of their number, so a few thousand are the most that it can do.

    Details: products, count (of the terms), and the first thousand terms, each with its events, its negated
    events and its probability.
    """
    _ = problem.chances  # a range or a matrix ends here
    alphabet = problem.alphabet
    algebra = _Algebra(alphabet.probabilities, Effort(problem, _BRIEF_STEPS, _FASTEST))
    products = algebra.multiply_out(problem.logic.graph, alphabet.label_of_event)
    algebra.effort.foresee(len(products) ** 2 / 2, f"making {len(products):,} products disjoint")
    # Rounded, so that products tie which differ only in the order of their factors.
    products.sort(key=lambda c: (-float(f"{algebra.probability(c):.12e}"), c.bit_count(), list(_labels(c))))
    masses: list[float] = []
    terms: list[dict[str, Any]] = []
    count = 0
    for count, (term, probability) in enumerate(algebra.disjoint_terms(products), 1):
        masses.append(probability)
        if count <= _MOST_TERMS:
            events, negated, _ = alphabet.product(tuple(_labels(term)))
            terms.append({"events": list(events), "negated": list(negated), "probability": probability})
        elif count % _SUM_EVERY == 0:
            masses = [math.fsum(masses)]
    notes = [f"the details list the first {_MOST_TERMS:,} of {count:,} terms"] * (count > _MOST_TERMS)
    return Result.exact(min(1.0, math.fsum(masses)), notes, products=len(products), count=count, terms=terms)


def _labels(product: int) -> Iterator[int]:
    while product:
        lowest = product & -product
        yield lowest.bit_length() - 1
        product ^= lowest


class _Algebra:
    """Sums of products, as lists."""

    def __init__(self, probabilities: Sequence[float], effort: Effort) -> None:
        self.probabilities = probabilities
        self.effort = effort
        self.positive = (1 << len(probabilities)) // 3  # binary 0101...01
        self.weight = 1 + len(probabilities) // 2000  # of a step: long integers are slower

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
        self.effort.foresee(10 * len(left) * len(right) * self.weight, "multiplying out the gates")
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
            rivals = [other for label in labels for other in filed.get(label, ())]
            self._spend(10 + len(labels) + len(rivals) / 4)
            if all(other & lacking for other in rivals):
                kept.append(product)
                load.update(labels)
                filed.setdefault(min(labels, key=load.__getitem__), []).append(product)
        return kept

    def _spend(self, steps: float) -> None:
        self.effort.spend(steps * self.weight, "multiplying out the gates")

    def disjoint_terms(self, products: Sequence[int]) -> Iterator[tuple[int, float]]:
        """Disjoint products with the same sum, and their probabilities."""
        what = f"making {len(products):,} products disjoint"
        for i, product in enumerate(products):
            self.effort.spend(i * self.weight, what)
            waiting = [(product, self.probability(product), products[:i])]
            while waiting:
                term, probability, earlier = waiting.pop()
                self.effort.spend((10 + len(earlier)) * self.weight, what)
                # What each earlier product still needs in order to hold. The term must deny every one.
                against, lacking = self.opposites(term), ~term
                needs = {other & lacking for other in earlier if not other & against}
                if not needs:
                    yield term, probability
                elif single := sum(need for need in needs if not need & (need - 1)):
                    denial = self.opposites(single)
                    if 0 not in needs and not denial & single:
                        waiting.append((term | denial, probability * self.probability(denial), list(needs)))
                else:
                    # not (a b c) = not a + a not b + a b not c
                    branches, rest = [], list(needs)
                    for label in _labels(min(needs, key=lambda need: (need.bit_count(), need))):
                        branches.append(
                            (term | 1 << (label ^ 1), probability * self.probabilities[label ^ 1], rest)
                        )
                        term, probability = term | 1 << label, probability * self.probabilities[label]
                    waiting += reversed(branches)


DISJOINT = Quantifier(disjoint, "exact", "A sum of disjoint products, without a BDD. The details list them.")
