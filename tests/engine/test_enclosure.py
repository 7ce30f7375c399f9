"""No enclosure may miss, however little it was given."""

import random

import pytest

import ftq
from ftq.budget import Budget
from ftq.engine.bdd import race
from ftq.engine.enclosure import hard_part, refinement, side
from ftq.engine.enclosure.upper_bound import UpperBound
from ftq.problem.fault_tree import FaultTreeProblem
from tests import trees

CASES = [(seed, coherent) for seed in range(4) for coherent in (True, False)]


def problems(seed, coherent, count):
    rng = random.Random(seed)
    for _ in range(count):
        model = trees.random_model(rng, coherent, rng.randint(5, 9), rng.randint(5, 18))
        yield rng, FaultTreeProblem(model, "top", Budget()), min(1, trees.true_probability(model))


@pytest.mark.parametrize(("seed", "coherent"), CASES)
def test_an_upper_bound_stays_above_at_any_tolerance_and_order(seed, coherent):
    lossy = 0
    for rng, problem, truth in problems(seed, coherent, 25):
        graph = problem.logic.graph
        order = rng.sample(range(graph.variables), graph.variables)
        above = UpperBound(graph, problem.probabilities, order, problem.budget)
        below = UpperBound(graph._replace(root=graph.root ^ 1), problem.probabilities, order, problem.budget)
        for tolerance in (1, 0.1, 0.03, 1e-2, 1e-3, 1e-5):
            upper, lower = above.attempt(tolerance, problem.budget), below.attempt(tolerance, problem.budget)
            assert lower.bound[1] * (1 - 1e-13) <= truth <= upper.bound[0] * (1 + 1e-13)
            lossy += upper.lossy and truth * 1.001 < upper.bound[0] < 1
    assert lossy > 10


@pytest.mark.parametrize(("seed", "coherent"), CASES)
def test_enclosures_nest_and_close_on_the_truth(seed, coherent, monkeypatch):
    monkeypatch.setattr(side, "TRIAL_WORK", 10)
    if seed % 2:  # every module counts as hard
        monkeypatch.setattr(hard_part, "EASY_WORK", -1)
        monkeypatch.setattr(race, "RACE_HEAD_START", 0)
        monkeypatch.setattr(race, "RACE_HEAD_START_PER_STEP", 0)
    for _, problem, truth in problems(seed, coherent, 15):
        enclosure = refinement.Refinement(problem.modules, problem.probabilities, problem.budget)
        rounds = [enclosure.bounds]
        while enclosure.improvable:
            enclosure.step(problem.budget)
            rounds.append(enclosure.bounds)
        lowers, uppers = zip(*rounds, strict=True)
        assert max(lowers) <= truth <= min(uppers)
        assert lowers[-1] == pytest.approx(uppers[-1], rel=2e-12, abs=0)


def test_enclosures_keep_tiny_probabilities():
    rng = random.Random(1)
    for _ in range(10):
        model = trees.random_model(rng, False, 8, 12, lambda rng: 10 ** -rng.uniform(5, 12))
        (row,) = ftq.quantify(model, "enclosure")[0].results
        assert row.lower <= trees.true_probability(model) <= row.upper <= row.lower * (1 + 2e-12)
