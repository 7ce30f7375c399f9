"""No promise breaks by modules: with negations, voting gates, dependent pairs and two-way modules."""

import math
import random
from itertools import product

import pytest
from pytest import approx

import ftq
from ftq.budget import Budget
from ftq.logic.graph import BOTH, NEGATIVE, POSITIVE
from ftq.quantifiers.modular import decomposition, pivoting
from ftq.quantifiers.modular.implied_states import most_probable_states
from ftq.quantifiers.modular.parts import with_pivots
from ftq.quantifiers.modular.spans import HIGH, LOW, between, bound_over
from tests import trees
from tests.quantifiers.bounds.support import broken
from tests.quantifiers.imprecise.support import dependent_mass, with_pairs
from tests.quantifiers.modular.support import method_of, modular_row, nested_model, problem_of

BOUNDS = [
    "rare-event",
    "boole",
    "mcub",
    "bonferroni:2",
    "bonferroni:3",
    "st",
    "kounias",
    "level:2",
    "ftaiopt",
]


def extreme(rng):
    return rng.choice([1e-3, 1e-9, 0.5, 1 - 2**-30, 0.9])


def loose(rng, lower=True, upper=True):
    """A method whose bounds are true but far out, so that a side carried the wrong way shows."""

    def run(problem):
        truth = problem.narrow().lower
        low, high = truth * rng.choice([0, 0.5, 1]), truth + (1 - truth) * rng.choice([0, 0.3, 1])
        if lower and upper:
            return ftq.Result.enclosure(low, high)
        return ftq.Result.lower_bound(low) if lower else ftq.Result.upper_bound(high)

    return method_of(run)


@pytest.fixture(params=[0, 3], ids=["no pivots", "pivots"])
def pivots(request, monkeypatch):
    """Small trees that behave as large ones do: pivoted on in part, and with inexact rough bounds."""
    monkeypatch.setattr(pivoting, "PIVOTS", request.param)
    monkeypatch.setattr(pivoting, "PIVOT_FROM_INPUTS", 2)
    monkeypatch.setattr(pivoting, "PIVOT_WIDTH", 0)
    monkeypatch.setattr(decomposition, "ROUGH_WORK", 0)
    return request.param


@pytest.mark.parametrize("coherent", [True, False])
def test_every_kind_of_method_on_nested_modules(pivots, coherent):
    rng, pivoted, two_way = random.Random(pivots), 0, 0
    for number in range(24):
        gates, events, truth = nested_model(rng, coherent, 2, [None, None, extreme][number % 3])
        problem = problem_of(trees.model_of(gates, events))
        for method in [*BOUNDS, loose(rng), loose(rng, lower=False), loose(rng, upper=False)]:
            assert not broken(modular_row(problem, method), float(truth)), (number, method)
        row = modular_row(problem, "minterms")
        assert not broken(row, float(truth))
        assert row.upper == approx(float(truth), rel=1e-3)
        parts = with_pivots(problem)
        pivoted += bool(parts.pivots())
        two_way += any(
            sign == BOTH and literal >> 1 in parts.parts
            for node in parts.order
            for literal, sign in zip(parts.tree.nodes[node].inputs, parts.tree.nodes[node].signs, strict=True)
        )
    assert bool(pivoted) == bool(pivots)
    assert bool(two_way) != coherent


@pytest.mark.parametrize("coherent", [True, False])
def test_the_default_table(pivots, coherent):
    """Its methods are not asked for by name, and the top's BDDs are known before they run."""
    rng = random.Random(pivots + 10)
    for number in range(10):
        gates, events, truth = nested_model(rng, coherent, 2, [None, extreme][number % 2])
        (top,) = ftq.quantify(trees.model_of(gates, events), tops=["top"], by_modules=True)
        assert not [row.method for row in top.results if row.kind == "skipped" or broken(row, float(truth))]


def test_dependent_pairs(pivots):
    rng = random.Random(pivots)
    for number in range(16):
        model = trees.random_model(rng, number % 2, 7, 9)
        names = rng.sample(list(model.events), 4)
        pairs = [(*pair, rng.choice([-1, 1, rng.uniform(-1, 1)])) for pair in (names[:2], names[2:])]
        truth = dependent_mass(trees.failing_states(model), trees.probabilities_of(model), pairs)
        problem = problem_of(with_pairs(model, pairs))
        for method in [*BOUNDS, loose(rng)]:
            row = modular_row(problem, method)
            assert (row.lower or 0) - 1e-14 <= truth <= (1 if row.upper is None else row.upper) + 1e-14


def test_a_bound_over_spans_holds_at_every_corner():
    """More inputs act both ways than are tried at both ends."""
    rng = random.Random(2)
    for _ in range(60):
        table = {state: rng.random() < 0.5 for state in product((0, 1), repeat=4)}

        def probability(point, table=table):
            *rest, (up, _), (_, down) = point
            masses = (math.prod(x[1 - on] for x, on in zip(rest, s, strict=True)) for s in table if table[s])
            return up * down * math.fsum(masses)

        lows = [rng.choice([0, 0.01, 0.5]) for _ in range(6)]
        spans = [between(low, low + rng.choice([0, 1e-3, 0.1, 0.5])) for low in lows]
        corners = [probability(corner) for corner in product(*spans)]
        signs = [BOTH] * 4 + [POSITIVE, NEGATIVE]
        assert bound_over(spans, signs, LOW, probability) <= min(corners) * (1 + 1e-12)
        assert bound_over(spans, signs, HIGH, probability) >= max(corners) * (1 - 1e-12)


@pytest.mark.parametrize("coherent", [True, False])
def test_the_most_probable_states_enclose_the_truth_however_early_they_stop(coherent):
    for model in trees.random_models(4, coherent, 40):
        truth, problem = trees.true_probability(model), problem_of(model)
        for work in (0, 300, 2000, 1e9):
            found = most_probable_states(
                problem.logic.graph, problem.probabilities, lambda _: 0, work, Budget()
            )
            assert not broken(found, truth)
        assert found.close_enough
        assert found.lower == approx(found.upper, rel=1e-12, abs=0)
