"""The engine against truth tables, on seeded random trees."""

import math
import random
from fractions import Fraction

import pytest

import ftq
from ftq.budget import Budget
from ftq.cutsets.native import derive_filtered
from ftq.engine.bdd import module_cutoffs as module_cutoffs
from ftq.problem.problem import Problem
from tests import trees

CASES = [(seed, coherent) for seed in range(6) for coherent in (True, False)]


def models(seed, coherent, count=15, **options):
    rng = random.Random(seed)
    for _ in range(count):
        yield trees.random_model(rng, coherent, rng.randint(4, 9), rng.randint(2, 16), **options)


def terms(products):
    return [(frozenset(product.events), frozenset(product.negated)) for product in products]


@pytest.mark.parametrize(("seed", "coherent"), CASES)
def test_exact_value_and_coherence(seed, coherent):
    for model in models(seed, coherent, 30):
        states = trees.failing_states(model)
        (top,) = ftq.quantify(model, "exact")
        assert top.results[0].value == pytest.approx(trees.true_probability(model), rel=1e-12, abs=0)
        assert top.coherent == all(state | {name} in states for state in states for name in model.events)


@pytest.mark.parametrize(("seed", "coherent"), CASES)
def test_both_engines_list_what_the_truth_table_gives(seed, coherent):
    for model in models(seed, coherent, 8):
        states = trees.failing_states(model)
        expected = {
            "prime": trees.prime_implicants(states, model.events),
            "minimal": {(state, frozenset()) for state in trees.minimal_sets(states)},
        }
        for kind, products in expected.items():
            (native,) = ftq.cut_sets(model, kind=kind, engine="native")
            (pyeda,) = ftq.cut_sets(model, kind=kind, engine="pyeda")
            assert set(terms(native)) == products
            assert list(native) == list(pyeda)
            assert native.count == pyeda.count == len(products)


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


@pytest.mark.parametrize(("seed", "coherent"), CASES)
def test_truncated_diagrams_give_exactly_the_sets_that_pass(seed, coherent, monkeypatch):
    monkeypatch.setattr(module_cutoffs, "_LARGE", seed % 2)
    rng = random.Random(seed)
    for model in models(seed, coherent, draw=lambda rng: rng.choice([0.1, 0.01, 0.5, 0, 1, rng.random()])):
        max_order, cutoff = rng.choice([(rng.randint(0, 3), None), (None, 0.01), (None, 1.0), (3, 1e-3)])
        chance = trees.probabilities_of(model)
        expected = {
            (state, frozenset())
            for state in trees.minimal_sets(trees.failing_states(model))
            if max_order is None or len(state) <= max_order
            if math.prod(chance[name] for name in state) >= (cutoff or 0) * (1 - 1e-12)
        }
        budget = Budget()
        problem = Problem(model, "top", budget, keep=model.events)
        family = derive_filtered(problem.modules, problem.alphabet, budget, max_order, cutoff)
        assert set(terms(family.ranked(budget))) == expected


@pytest.mark.parametrize(("seed", "coherent"), CASES)
def test_first_order_methods_follow_their_definitions(seed, coherent):
    for model in models(seed, coherent):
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
