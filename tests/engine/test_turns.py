"""Small trees through every engine and the schedule between them, against truth tables."""

import math
import random
from unittest.mock import Mock

import pytest

import ftq
from ftq.budget import Budget, OutOfMemory
from ftq.engine import bounding, rivals
from ftq.engine.contraction import search
from ftq.engine.enclosure import refinement, side
from ftq.kernel import threads
from ftq.limits import engine as limits
from ftq.problem import products
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.exact.engine import exact
from tests import trees
from tests.engine.support import stall_race


def extreme(rng):
    return rng.choice([10 ** -rng.uniform(5, 25), 1 - 2.0 ** -rng.randint(15, 45), rng.random()])


@pytest.mark.parametrize("coherent", [True, False])
@pytest.mark.parametrize("engine", ["bdd", "enclosure", "contraction"])
def test_each_engine_gives_the_value_and_keeps_its_promise(engine, coherent, monkeypatch):
    stall_race(monkeypatch, lambda _: engine != "bdd")
    for name, rival in (("enclosure", rivals.EnclosureRival), ("contraction", rivals.ContractionRival)):
        if name != engine:
            monkeypatch.setattr(rival, "ready", False)
    for model in trees.random_models(7, coherent, 40, draw=extreme):
        row, truth = exact(FaultTreeProblem(model, "top", Budget())), min(1, trees.true_probability(model))
        assert (row.kind, row.details.get("engine", "bdd")) == ("exact", engine)
        assert row.value == pytest.approx(truth, rel=1e-12, abs=0)
        assert row.lower <= row.value <= row.upper <= row.lower * (1 + 1e-11)
        assert row.lower * (1 - 1e-14) <= truth <= row.upper * (1 + 1e-14)


@pytest.mark.parametrize("ending", [None, OutOfMemory("no room")])
def test_the_engines_share_the_modules_of_one_top(ending, monkeypatch):
    stall_race(monkeypatch, lambda module: len(module.leaves) % 2, ending)
    monkeypatch.setattr(rivals.EnclosureRival, "ready", False)
    mixed = 0
    for model in trees.random_models(8, False, 60, draw=extreme):
        problem = FaultTreeProblem(model, "top", Budget())
        assert problem.narrow().lower == pytest.approx(trees.true_probability(model), rel=1e-12, abs=0)
        mixed += {len(module.leaves) % 2 for module in problem.modules} == {0, 1}
    assert mixed > 10


def test_the_enclosure_finishes_what_contraction_began(monkeypatch):
    stall_race(monkeypatch, lambda _: True)
    monkeypatch.setattr(
        rivals.EnclosureRival, "due", lambda self, _: 0 if self._remainder.error else math.inf
    )
    both = 0
    for model in trees.random_models(9, False, 40, draw=extreme):
        problem, truth = FaultTreeProblem(model, "top", Budget()), min(1, trees.true_probability(model))
        assert problem.narrow().lower == pytest.approx(truth, rel=1e-12, abs=0)
        lower, upper = problem.schedule.bounds
        assert lower <= truth * (1 + 1e-15) and truth * (1 - 1e-15) <= upper
        both += problem.schedule.engine == "enclosure"
    assert both > 10


def rare_tangle():
    """Its BDD explodes, but the triples are so rare that their sum is the value to twelve digits."""
    model, _ = trees.tangle(events=50, products=90)
    gates = {name: gate.formula for name, gate in model.gates.items()}
    triples = {frozenset(gate.inputs) for name, gate in gates.items() if name != "top"}
    return trees.model_of(gates, dict.fromkeys(model.events, 1e-15)), 1e-45 * len(triples)


def test_bounds_that_meet_end_the_search_with_the_same_digits_on_any_cores(monkeypatch):
    monkeypatch.setattr(limits, "RACE_ALONE_WORK", 0)
    monkeypatch.setattr(rivals.ContractionRival, "ready", False)
    model, truth = rare_tangle()
    rows = []
    for cores in (1, 3):
        monkeypatch.setattr(threads, "cores", lambda cores=cores: cores)
        (top,) = ftq.quantify(model, "exact")
        rows.append(top.results[0]._replace(seconds=0))
        assert top.reference.lower == top.reference.upper
    assert rows[0] == rows[1]
    assert (rows[0].kind, rows[0].details) == ("exact", {"engine": "enclosure"})
    assert rows[0].value == pytest.approx(truth, rel=1e-12, abs=0)


@pytest.mark.parametrize("coherent", [True, False])
def test_bounding_diagrams_hold_at_any_probabilities(coherent, monkeypatch):
    stall_race(monkeypatch, lambda _: True)
    monkeypatch.setattr(bounding, "BOUNDING_GAP", 0.5)
    monkeypatch.setattr(bounding, "EXACT_DIAGRAM_WORK", 0)
    for module in (side, refinement):  # coarse rounds, or trees this small come out exact at once
        monkeypatch.setattr(module, "STRIDE", 2)
    rng, inexact = random.Random(1), 0
    for _ in range(40):
        model = trees.random_model(rng, coherent, 9, 14, lambda rng: 10 ** -rng.uniform(0.3, 1.5))
        problem, states = FaultTreeProblem(model, "top", Budget()), trees.failing_states(model)
        found = problem.schedule.diagrams(problem.budget)
        assert found.exact != bool(found.reason)
        inexact += not found.exact
        for _ in range(5):
            point = {name: rng.choice([0, 1, rng.random()]) for name in model.events}
            pairs = [(point[name], 1 - point[name]) for name in problem.events]
            lower, upper = (end.probability(pairs, problem.budget)[0] for end in found[:2])
            assert lower - 1e-14 <= trees.mass(states, point) <= upper + 1e-14
    assert inexact > 3


def test_bounding_diagrams_keep_to_their_size_and_are_exact_where_they_can_be(monkeypatch):
    small = FaultTreeProblem(trees.random_model(random.Random(1), True), "top", Budget())
    assert small.schedule.diagrams(small.budget) == (small.diagram(), small.diagram(), "")
    stall_race(monkeypatch, lambda _: True, OutOfMemory("no room"))
    model, singles = trees.tangle(events=80, products=150)
    problem = FaultTreeProblem(model, "top", Budget())
    found = problem.schedule.diagrams(problem.budget, most_nodes=3000)
    lower, upper = (end.probability(problem.probabilities, problem.budget)[0] for end in found[:2])
    assert max(singles) <= lower <= sum(singles) <= upper / 0.9
    assert max(found.lower.forest.size, found.upper.forest.size) < 3100
    assert found.reason == "no room"


@pytest.mark.parametrize("rank", [4, 22])
def test_a_contracted_top_gives_each_events_conditionals(rank, monkeypatch):
    stall_race(monkeypatch, lambda module: len(module.leaves) > 2)
    monkeypatch.setattr(rivals.EnclosureRival, "ready", False)
    monkeypatch.setattr(search, "MAX_TENSOR_RANK", rank)
    compared = 0
    for model in trees.random_models(10, False, 30, draw=extreme):
        problem, states = FaultTreeProblem(model, "top", Budget()), trees.failing_states(model)
        problem.narrow()
        for name, found in zip(
            problem.events, problem.schedule.conditionals(problem.budget) or (), strict=False
        ):
            true, false = (trees.mass(states, {**trees.probabilities_of(model), name: p}) for p in (1, 0))
            assert found[:2] == pytest.approx((true, false), rel=1e-12, abs=0)
            assert found.difference == pytest.approx(true - false, abs=1e-12 * (true + false))
            compared += 1
    assert compared > 60


@pytest.mark.parametrize("could_meet", [True, False])
def test_close_bounds_that_will_not_meet_are_given_at_once(could_meet, monkeypatch):
    stall_race(monkeypatch, lambda _: True)
    monkeypatch.setattr(rivals.ContractionRival, "ready", False)
    monkeypatch.setattr(limits, "SETTLED_ROUND_SHARE", 0)
    monkeypatch.setattr(refinement.Refinement, "could_meet", lambda *_: could_meet)
    problem = FaultTreeProblem(trees.tangle(events=30, products=40)[0], "top", Budget())
    found = problem.narrow()
    assert found.exact == could_meet != ("would not meet" in found.reason)
    assert found.upper <= found.lower * (1 + 1e-7)
    assert problem.schedule.enclose(problem.budget).exact  # asked for by name, it goes on


def test_default_methods_do_not_search_long_where_close_bounds_outran_the_bdd(monkeypatch):
    stall_race(monkeypatch, lambda _: True)
    monkeypatch.setattr(rivals.ContractionRival, "ready", False)
    monkeypatch.setattr(limits, "SETTLED_ROUND_SHARE", 0)
    monkeypatch.setattr(refinement.Refinement, "could_meet", lambda *_: False)
    monkeypatch.setattr(products, "most_probable", searches := Mock(wraps=products.most_probable))
    ftq.quantify(trees.tangle(events=30, products=40)[0])
    assert [call.kwargs["most_work"] for call in searches.call_args_list] == [limits.OPTIONAL_PARTIAL_WORK]


def test_a_contraction_keeps_its_module_when_the_race_passes_it_and_fails(monkeypatch):
    def rounds(construction, modules):
        yield 10**7  # contraction starts on the first module
        yield 10**7
        construction.complete(modules[0])
        if len(modules) > 1:
            raise OutOfMemory("no room")

    monkeypatch.setattr(rivals.RaceRival, "_all_rounds", staticmethod(rounds))
    monkeypatch.setattr(rivals.EnclosureRival, "ready", False)
    monkeypatch.setattr(rivals.ContractionRival, "due", lambda self, _: math.inf if self.contraction else 0)
    for model in trees.random_models(8, False, 20):
        found = FaultTreeProblem(model, "top", Budget()).narrow()
        assert found.lower == pytest.approx(trees.true_probability(model), rel=1e-12, abs=0)
