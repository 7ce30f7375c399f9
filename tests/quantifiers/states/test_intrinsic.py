"""The intrinsic order and the count of states, against González's paper."""

import math
from fractions import Fraction
from itertools import product

import pytest

import ftq
from ftq.budget import Budget
from ftq.quantifiers.states.intrinsic import plan


def edges(n):
    def number(state):
        return int("".join(map(str, state)), 2)

    return {(number(u), number(v)) for u in product((0, 1), repeat=n) for v in ftq.intrinsic_covers(u)}


def probability(state, probabilities):
    return math.prod(p if bit else 1 - p for bit, p in zip(state, probabilities, strict=True))


def test_examples_3_1_and_3_2():
    u, v = (0, 1, 1), (1, 0, 0)
    assert [probability(state, (0.1, 0.2, 0.3)) for state in (u, v)] == pytest.approx([0.054, 0.056])
    assert [probability(state, (0.2, 0.3, 0.4)) for state in (u, v)] == pytest.approx([0.096, 0.084])
    assert not ftq.intrinsic_dominates(u, v) and not ftq.intrinsic_dominates(v, u)


def test_example_3_3():
    assert ftq.intrinsic_dominates((0, 0, 1, 1), (1, 1, 0, 0))
    assert not ftq.intrinsic_dominates((1, 1, 0, 0), (0, 0, 1, 1))


def test_theorem_3_1():
    """The log of a ratio of states is linear in the log odds, so the corners of their range decide."""
    corners = [[Fraction(1, 10)] * i + [Fraction(1, 2)] * (4 - i) for i in range(5)]
    for u, v in product(product((0, 1), repeat=4), repeat=2):
        assert ftq.intrinsic_dominates(u, v) == all(probability(u, p) >= probability(v, p) for p in corners)


def test_figure_2():
    assert edges(1) == {(0, 1)}
    assert edges(2) == {(0, 1), (1, 2), (2, 3)}
    assert edges(3) == edges(2) | {(2, 4), (3, 5), (4, 5), (5, 6), (6, 7)}
    joining = {(4, 8), (5, 9), (6, 10), (7, 11)}
    lower = {(8, 9), (9, 10), (10, 11), (10, 12), (11, 13), (12, 13), (13, 14), (14, 15)}
    assert edges(4) == edges(3) | joining | lower


@pytest.mark.parametrize("n", range(2, 9))
def test_theorem_3_2(n):
    half, quarter = 2 ** (n - 1), 2 ** (n - 2)
    copy = {(u + half, v + half) for u, v in edges(n - 1)}
    assert edges(n) == edges(n - 1) | copy | {(u, u + quarter) for u in range(quarter, half)}


def test_covering_has_nothing_between():
    states = list(product((0, 1), repeat=5))
    below = {u: {v for v in states if v != u and ftq.intrinsic_dominates(u, v)} for u in states}
    for u in states:
        assert ftq.intrinsic_covers(u) == sorted(below[u].difference(*(below[w] for w in below[u])))


def test_the_645_states_of_section_6_2():
    """The paper does not print its 83 probabilities. These are chosen to stop where it does, at (2, 34)."""
    p, q = 2.65e-5, 1 - 2.65e-5

    def left_out(k):
        return 1 - q**83 - 83 * p * q**82 - math.comb(k, 2) * p**2 * q**81

    assert left_out(34) < 2e-6 < left_out(33)
    assert plan([p] * 83, 2e-6, Budget()) == (2, 34, 645)
    assert ftq.ftaiopt_states([p] * 80 + [q] * 3, 2e-6) == 645


def test_the_count_is_exact_where_every_state_underflows():
    """At p = 1/2 all states weigh the same, and the layers below the middle hold half of them."""
    assert ftq.ftaiopt_states([0.5] * 2001, 0.5 + 1e-9) == 2**2000


@pytest.mark.parametrize(
    "call",
    [
        lambda: ftq.intrinsic_dominates((0, 1), (0, 1, 1)),
        lambda: ftq.intrinsic_covers("011"),
        lambda: ftq.ftaiopt_states([1.5], 0.1),
        lambda: ftq.ftaiopt_states([0.5], 0),
        lambda: ftq.ftaiopt_states([0.5], 0.1, top="top"),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(ftq.UsageError):
        call()
