"""The exact value: against truth tables, and against derived answers at real sizes."""

import math
from itertools import islice

import pytest

import ftq
from benchmarks import generate
from ftq.budget import Budget, OutOfWork
from ftq.engine.bdd import module_cutoffs, race
from ftq.engine.bdd.orders import levels
from ftq.kernel import threads
from ftq.kernel.builder import Builder
from ftq.logic.circuit import circuit
from ftq.logic.graph import OR, Graph, GraphBuilder, variable
from ftq.logic.modules import Module
from ftq.model.definitions.parts import Formula
from ftq.problem.fault_tree import FaultTreeProblem
from tests import trees

CASES = [(seed, coherent) for seed in range(6) for coherent in (True, False)]


def exact(model, **options):
    return ftq.quantify(model, "exact", **options)[0].results[0]


@pytest.mark.parametrize(("seed", "coherent"), CASES)
def test_exact_value_and_coherence(seed, coherent):
    for model in trees.random_models(seed, coherent, 30):
        states = trees.failing_states(model)
        (top,) = ftq.quantify(model, "exact")
        assert top.results[0].value == pytest.approx(trees.true_probability(model), rel=1e-12, abs=0)
        assert top.coherent == all(state | {name} in states for state in states for name in model.events)


def test_the_race_gives_the_same_digits_on_any_number_of_cores(monkeypatch):
    monkeypatch.setattr(race, "RACE_HEAD_START", 200)
    monkeypatch.setattr(race, "RACE_HEAD_START_PER_STEP", 0)
    model, _ = trees.tangle(events=36, products=50)
    with pytest.raises(OutOfWork):  # so there is a race
        FaultTreeProblem(model, "top", Budget()).diagram(most_work=0)
    rows = []
    for cores in (1, 2, 7):
        monkeypatch.setattr(threads, "cores", lambda cores=cores: cores)
        rows.append(exact(model)._replace(seconds=0))
    assert rows[0] == rows[1] == rows[2]
    assert rows[0].value == pytest.approx(ftq.quantify(model, "pivotal")[0].results[0].value, rel=1e-12)


def test_a_long_chain_needs_no_deep_stack():
    length, expected = 20_000, 0.5
    for i in reversed(range(length)):
        expected = 0.9 * expected if i % 2 else 0.01 + 0.99 * expected
    model = generate.chain(length)
    assert exact(model).value == pytest.approx(expected, rel=1e-12)
    (sets,) = ftq.cut_sets(model)
    assert sets.by_order == dict.fromkeys(range(1, length // 2 + 2), 1)
    assert [product.events for product in islice(sets, 2)] == [("e0",), ("e1", "e2")]


@pytest.mark.parametrize("p", [1e-7, 8.1e-20])
def test_many_equal_events_do_not_drift(p):
    names = tuple(f"e{i}" for i in range(40_000))
    model = trees.model_of({"top": Formula("or", names)}, dict.fromkeys(names, p))
    union, total = (row.value for row in ftq.quantify(model, ["exact", "rare-event"])[0].results)
    assert union == pytest.approx(-math.expm1(len(names) * math.log1p(-p)), rel=1e-14, abs=0)
    assert total == pytest.approx(len(names) * p, rel=1e-14, abs=0)


def test_shuffling_a_large_tree_changes_nothing():
    model = generate.plant(2500)
    assert exact(generate.disguised(model)).value == pytest.approx(exact(model).value, rel=1e-12)


def test_a_wide_vote_takes_work_in_proportion_to_its_diagram(write):
    names = [f"e{i}" for i in range(300)]
    gates = f"gates: {{top: {{atleast: 100, atmost: 200, of: [{', '.join(names)}]}}}}"
    model = ftq.load(write("m.yaml", f"{gates}\nevents: {{{', '.join(f'{name}: 0.25' for name in names)}}}"))
    problem = FaultTreeProblem(model, "top", Budget())
    value, _ = problem.diagram(most_work=1_000_000).probability(problem.probabilities, problem.budget)
    binomial = sum(math.comb(300, k) * 3 ** (300 - k) for k in range(100, 201)) / 4**300
    assert value == pytest.approx(binomial, rel=1e-12)


def test_a_good_order_wins_the_race_from_behind():
    # Bryant's example: x0 x1 + x2 x3 + ... has n nodes in that order, and 2^(n/2) with the evens first.
    size, builder = 60, GraphBuilder(60)
    pairs = [builder.all_of([variable(i), variable(i + 1)]) for i in range(0, size, 2)]
    graph, good = builder.graph(builder.any_of(pairs)), list(range(size))

    def prepare(order, budget):
        _, operands, root = circuit(graph, budget, levels(order))
        return Builder(budget, [variable(level) for level in levels(order)], operands, root)

    rounds = race.race(iter([good[::2] + good[1::2], good]), prepare, Budget(), 200_000)
    with pytest.raises(StopIteration) as finish:
        while True:
            next(rounds)
    assert finish.value.value.order == good


def test_a_module_gets_the_cutoff_that_the_other_failures_leave(monkeypatch):
    monkeypatch.setattr(module_cutoffs, "SMALL_MODULE_GATES", 0)
    either = Module((1, 2), Graph(2, [(OR, (2, 4))], 6))  # e1 or e2
    both = Module((0, 3), Graph(2, [(OR, (3, 5))], 7))  # e0 and that module
    assert module_cutoffs.module_cutoffs([either, both], [60, 10, 20], 96, Budget(), math.inf) == [36, 96]
