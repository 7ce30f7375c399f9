"""Contraction: against truth tables, and against the BDD where its tensors are large."""

import random
from array import array
from fractions import Fraction

import pytest

from ftq.budget import MEGABYTE, Budget, OutOfTime
from ftq.engine.contraction import search, slices
from ftq.engine.contraction.network import network_of
from ftq.engine.contraction.planning import find_plan
from ftq.engine.contraction.search import Contraction
from ftq.engine.contraction.slices import Slices
from ftq.kernel import threads
from ftq.kernel.tensors import Contractions
from ftq.problem.fault_tree import FaultTreeProblem
from tests import trees


def tiny(rng):
    return rng.choice([10 ** -rng.uniform(5, 25), 1 - 10 ** -rng.uniform(5, 14), rng.random()])


def sliced(problem, rank, sweeps=50, seed=0):
    network = network_of(problem.logic.graph, problem.budget)
    plan = find_plan(network, rank, sweeps, seed, problem.budget)
    return Slices(network, plan, problem.probabilities, problem.budget)


def wide_problem(budget=None):
    """A tree whose tensors fill the kernel's tiles, and whose BDD is still small."""
    model, _ = trees.tangle(events=22, products=150)
    return FaultTreeProblem(model, "top", budget or Budget())


def rational_probability(problem):
    """From the truth table, without any rounding of the events' own pairs."""
    model = problem.model
    given = {name: (Fraction(p), 1 - Fraction(p)) for name, p in trees.probabilities_of(model).items()}
    given.update(
        (name, tuple(map(Fraction, p))) for name, p in zip(problem.events, problem.probabilities, strict=True)
    )
    total = 0
    for state in trees.failing_states(model):
        weight = 1
        for name, pair in given.items():
            weight *= pair[name not in state]
        total += weight
    return total


@pytest.mark.parametrize("coherent", [True, False])
def test_the_value_is_within_its_proven_error_however_it_is_sliced(coherent):
    counts = set()
    for seed, model in enumerate(trees.random_models(3, coherent, 30, draw=tiny)):
        problem = FaultTreeProblem(model, "top", Budget())
        truth = rational_probability(problem)
        for rank in (4, 20):
            run = sliced(problem, rank, seed=seed)
            if run.count <= 64:
                run.advance(run.count, problem.budget)
                assert abs(Fraction(run.probability[0]) - truth) <= Fraction(run.error) * truth
                assert sum(run.probability) == pytest.approx(1, rel=1e-14)
                assert run.error < 1e-12
                counts.add(run.count)
    assert {1, 2, 4} <= counts


@pytest.mark.parametrize(("rank", "sweeps"), [(22, 20), (22, 300), (14, 300)])
def test_large_tensors_give_the_value_of_the_bdd(rank, sweeps):
    problem = wide_problem()
    run = sliced(problem, rank, sweeps)
    run.advance(run.count, problem.budget)
    expected = problem.diagram().probability(problem.probabilities, problem.budget)
    assert run.probability == pytest.approx(expected, rel=1e-13, abs=0)


def test_the_digits_do_not_depend_on_the_cores(monkeypatch):
    found = set()
    for cores in (1, 3):
        for module in (threads, slices):
            monkeypatch.setattr(module, "cores", lambda cores=cores: cores)
        problem = wide_problem()
        run = sliced(problem, 14, 300)
        assert run.count > 3
        while run.left:
            run.advance(2 * cores, problem.budget)
        found.add(run.probability)
    assert len(found) == 1


def test_annealing_improves_a_plan():
    problem = FaultTreeProblem(trees.tangle(events=90, products=90)[0], "top", Budget())
    network = network_of(problem.logic.graph, problem.budget)
    rough, fine = (find_plan(network, 40, sweeps, 0, problem.budget) for sweeps in (0, 500))
    assert fine.cost < rough.cost / 2


def finish(contraction, budget):
    while not (contraction.probability or contraction.hopeless):
        contraction.turn(budget)
    return contraction


def test_a_small_memory_limit_gives_smaller_slices():
    problem = wide_problem()
    budget = Budget(memory_limit=2 * MEGABYTE)
    budget.memory = account = TensorsOnly(2 * MEGABYTE)
    found = finish(Contraction(problem.logic.graph, problem.probabilities, budget), budget)
    assert found.probability[0] == pytest.approx(problem.narrow().lower, rel=1e-13)
    assert account.largest < account.limit / 2


class TensorsOnly:
    """A memory account that leaves the process out, and notes the largest block."""

    def __init__(self, limit):
        self.limit, self.largest = limit, 0

    def take(self, size):
        self.largest = max(self.largest, size)

    def give(self, size): ...

    def check(self): ...


def test_a_value_with_too_large_an_error_bound_is_not_given(monkeypatch):
    monkeypatch.setattr(search, "MAX_CONTRACTION_ERROR", 1e-16)
    problem = FaultTreeProblem(trees.random_model(random.Random(1), True), "top", Budget())
    found = finish(Contraction(problem.logic.graph, problem.probabilities, problem.budget), problem.budget)
    assert (found.hopeless, found.probability) == (True, None)


def test_a_graph_that_is_far_too_wide_is_given_up():
    problem = FaultTreeProblem(trees.tangle()[0], "top", Budget())
    assert finish(
        Contraction(problem.logic.graph, problem.probabilities, problem.budget), problem.budget
    ).hopeless


def test_the_kernel_stops_with_the_budget_and_refuses_steps_outside_its_array():
    budget, size = Budget(), 1 << 13
    outer = [((1 << i, 0, 0), -1) for i in range(12)] + [((0, 0, 0), -1)] * 14
    kernel = Contractions(budget, [((0, 0, size - 1), 1, outer)], size)
    workspace = kernel.workspace(budget)
    budget.cancel()
    with pytest.raises(OutOfTime):
        kernel.run(budget, workspace, array("d", [0]), [0])
    with pytest.raises(ValueError, match="does not fit"):
        Contractions(budget, [((0, 0, size), 1, outer)], size)
