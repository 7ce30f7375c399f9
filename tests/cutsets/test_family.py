"""Counting, summing and ranking a family of products."""

import math
import random
from fractions import Fraction
from itertools import combinations, islice

import pytest

import ftq
from ftq.model.definitions.parts import Formula
from tests import trees

CASES = [(seed, coherent) for seed in range(6) for coherent in (True, False)]


@pytest.mark.parametrize(("seed", "coherent"), CASES)
def test_lists_fall_by_probability_then_order_then_name(seed, coherent):
    rng = random.Random(seed)
    for _ in range(6):
        model = trees.random_model(
            rng, coherent, 22, 24, lambda rng: rng.choice([0.1, 0.1, 0.01, 0.2, 0.05, 0, 1])
        )
        chance = {name: Fraction(str(p)) for name, p in trees.probabilities_of(model).items()}

        def key(product, chance=chance):
            literals = [(name, False) for name in product.events] + [(name, True) for name in product.negated]
            probability = math.prod(
                1 - chance[name] if negated else chance[name] for name, negated in literals
            )
            return -probability, len(literals), sorted((int(name[1:]), negated) for name, negated in literals)

        (top,) = ftq.cut_sets(model, engine="native", max_order=6)
        listed = list(top)
        assert listed == sorted(set(listed), key=key)
        assert len(listed) == top.count


def test_counts_are_exact_beyond_64_bits_and_ties_are_listed_by_name():
    names = tuple(f"e{i}" for i in range(200))
    model = trees.model_of({"top": Formula("count", names, 100)}, dict.fromkeys(names, 0.5))
    (sets,) = ftq.cut_sets(model)
    assert sets.by_order == {100: math.comb(200, 100)}
    assert [product.events for product in islice(sets, 3)] == [(*names[:99], last) for last in names[99:102]]


@pytest.mark.parametrize(("seed", "coherent"), CASES)
def test_first_order_methods_follow_their_definitions(seed, coherent):
    for model in trees.random_models(seed, coherent):
        chance = trees.probabilities_of(model)
        singles = [
            math.prod(chance[name] for name in on) * math.prod(1 - chance[name] for name in off)
            for on, off in trees.prime_implicants(trees.failing_states(model), model.events)
        ]
        rare_event, mcub = ftq.quantify(model, ["rare-event", "mcub"])[0].results
        assert rare_event.value == pytest.approx(math.fsum(singles), rel=1e-12, abs=0)
        assert mcub.value == pytest.approx(
            float(1 - math.prod(1 - Fraction(p) for p in singles)), rel=1e-12, abs=0
        )


@pytest.mark.parametrize("percent", range(1, 9))
def test_a_product_that_equals_the_cutoff_passes_it(percent):
    names = ("a", "b", "c", "d")
    model = trees.model_of({"top": Formula("and", names)}, dict.fromkeys(names, percent / 100))
    (sets,) = ftq.cut_sets(model, engine="native", cutoff=percent**4 / 1e8)
    assert [product.events for product in sets] == [names]


@pytest.mark.parametrize("p", [1e-30, 1e-9, 1e-4, 4e-4])
def test_the_min_cut_bound_of_billions_of_sets(p):
    names = tuple(f"e{i}" for i in range(1000))
    model = trees.model_of({"top": Formula("count", names, 4)}, dict.fromkeys(names, p))
    expected = -math.expm1(math.comb(1000, 4) * math.log1p(-(p**4)))
    assert ftq.cut_sets(model)[0].mcub == pytest.approx(expected, rel=1e-12, abs=0)


def test_the_min_cut_bound_of_likely_sets():
    for model in trees.random_models(1, True, draw=lambda rng: rng.choice([1, 0.9, 0.3, 0.04])):
        (top,) = ftq.cut_sets(model)
        assert top.mcub == pytest.approx(1 - math.prod(1 - one.probability for one in top), rel=1e-11)


def test_a_cut_off_among_many_different_probabilities():
    rng = random.Random(7)
    given = {
        f"e{i}": rng.choice([0.0, 1.0, *(10 ** -rng.uniform(0, 3) for _ in range(20))]) for i in range(30)
    }
    model = trees.model_of({"top": Formula("count", tuple(given), 4)}, given)
    every = [math.prod(four) for four in combinations(given.values(), 4)]
    for cutoff in rng.sample([p for p in every if p], 5):
        assert ftq.cut_sets(model, cutoff=cutoff)[0].count == sum(p >= cutoff * (1 - 1e-12) for p in every)
