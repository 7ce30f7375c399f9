"""Both cut-set engines, and truncated BDDs, against truth tables."""

import math
import random

import pytest

import ftq
from ftq.budget import Budget
from ftq.cutsets.native import derive_filtered
from ftq.engine.bdd import module_cutoffs
from ftq.problem.fault_tree import FaultTreeProblem
from tests import trees

CASES = [(seed, coherent) for seed in range(6) for coherent in (True, False)]


def terms(products):
    return [(frozenset(product.events), frozenset(product.negated)) for product in products]


@pytest.mark.parametrize(("seed", "coherent"), CASES)
def test_both_engines_list_what_the_truth_table_gives(seed, coherent):
    for model in trees.random_models(seed, coherent, 8):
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
def test_truncated_diagrams_give_exactly_the_sets_that_pass(seed, coherent, monkeypatch):
    monkeypatch.setattr(module_cutoffs, "SMALL_MODULE_GATES", seed % 2)
    rng = random.Random(seed)
    for model in trees.random_models(
        seed, coherent, draw=lambda rng: rng.choice([0.1, 0.01, 0.5, 0, 1, rng.random()])
    ):
        max_order, cutoff = rng.choice([(rng.randint(0, 3), None), (None, 0.01), (None, 1.0), (3, 1e-3)])
        probability = trees.probabilities_of(model)
        expected = {
            (state, frozenset())
            for state in trees.minimal_sets(trees.failing_states(model))
            if max_order is None or len(state) <= max_order
            if math.prod(probability[name] for name in state) >= (cutoff or 0) * (1 - 1e-12)
        }
        budget = Budget()
        problem = FaultTreeProblem(model, "top", budget, keep=model.events)
        family = derive_filtered(problem.modules, problem.literals, budget, max_order, cutoff)
        assert set(terms(family.ranked(budget))) == expected


def test_filters_work_without_the_whole_diagram():
    model, singles = trees.tangle()
    (sets,) = ftq.cut_sets(model, cutoff=1e-8)
    assert [product.probability for product in sets] == pytest.approx(
        sorted((p for p in singles if p >= 1e-8), reverse=True), rel=1e-12, abs=0
    )
    (partial,) = ftq.cut_sets(model, time_limit=1)
    assert (partial.complete, partial.count) == (False, None)
    assert len(list(partial)) == sum(p >= partial.cutoff for p in singles)
