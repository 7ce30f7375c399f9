"""Importance from a function below the top and one above it: the bounds must hold the true factors."""

import csv
import random

import pytest

import ftq
from ftq.budget import OutOfWork
from ftq.engine.bounding import BoundingDiagrams
from ftq.engine.rivals import EnclosureRival
from ftq.logic.from_model import Logic
from ftq.logic.graph import GraphBuilder, variable
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.structure import Structure
from tests import trees
from tests.analyses.plants import random_plant, random_system
from tests.engine.support import stall_race
from tests.model.support import load


class Bounded:
    """Stands in for a schedule. It gives `top and not x` and `top or x`, where x is that two events occur."""

    def __init__(self, problem):
        self.logic = problem.logic

    def diagrams(self, budget, *_):
        events, graph = self.logic
        builder, literals = GraphBuilder(len(events)), [variable(index) for index in range(len(events))]
        top, x = builder.copy(graph, literals), builder.all_of(literals[:2])
        roots = builder.all_of([top, x ^ 1]), builder.any_of([top, x])
        sides = (Structure(Logic(events, builder.graph(root))).diagram(budget) for root in roots)
        return BoundingDiagrams(*sides, "it is too large")


@pytest.fixture
def no_bdd(monkeypatch):
    monkeypatch.setattr(FaultTreeProblem, "schedule", property(Bounded))


def check_bounds(top, measure):
    """`measure` gives the true value, with some events fixed."""
    assert top.complete
    assert "estimates" in " ".join(top.notes)
    for row in top.events if measure() else ():
        (low, high), raw = top.bounds[row.name]
        assert low - 1e-7 <= 1 - measure(**{row.name: 0}) / measure() <= high + 1e-7
        assert raw is None or raw[0] * (1 - 1e-7) <= measure(**{row.name: 1}) / measure() <= raw[1] * (
            1 + 1e-7
        )
        assert row.fussell_vesely is None


@pytest.mark.parametrize("coherent", [True, False])
def test_an_end_state(coherent, no_bdd):
    rng = random.Random(12)
    for _ in range(15):
        plant = random_plant(rng, coherent, lambda rng: rng.choice([0.0, 1.0, 0.1, 0.01, 0.3, rng.random()]))
        check_bounds(ftq.importance(plant.model)[0], plant.frequency)


@pytest.mark.parametrize("measure", ["average", "peak"])
def test_over_time(measure, no_bdd):
    rng = random.Random(13)
    for _ in range(4):
        system = random_system(rng, True)
        (top,) = ftq.importance(system.model, measure=measure)
        check_bounds(top, lambda system=system, **fixed: system.measure(measure, **fixed))
        assert min(row.birnbaum for row in top.events) >= 0


def test_a_frequency_from_failure_rates_has_estimates_and_no_bounds(no_bdd):
    model = load("gates: {top: {or: [a, b]}}\nevents: {a: {rate: 1e-9}, b: {rate: 3e-9}}")
    (top,) = ftq.importance(model, measure="frequency")
    assert [row.criticality for row in top.events] == pytest.approx([0.75, 0.25], rel=1e-3)
    assert (top.complete, top.exact, top.bounds) == (True, False, {})
    assert "no bound" in " ".join(top.notes)


def test_the_output_says_that_the_figures_are_estimates(cli, write, no_bdd):
    path = write("m.yaml", "gates: {top: {or: [a, b, c]}}\nevents: {a: 1e-3, b: 1e-3, c: 0.1}")
    result = cli("importance", path, "--group ab=a,b --format json")
    (top,) = result.json["tops"]
    assert (result.code, top["exact"]) == (0, False)
    assert top["groups"][0]["rrw"] == pytest.approx((1 - 0.999**2 * 0.9) / 0.1, rel=1e-4)
    row = next(csv.DictReader(cli("importance", path, "--format csv").out.splitlines()))
    assert [float(row["raw_lower"]), float(row["raw_upper"])] == top["events"][0]["bounds"]["raw"]
    assert "Probability about" in cli("importance", path).out


@pytest.mark.parametrize("coherent", [True, False])
def test_contraction_gives_the_factors_of_the_bdd(coherent, monkeypatch):
    models = list(trees.random_models(4, coherent, 12))
    expected = [ftq.importance(model)[0] for model in models]
    stall_race(monkeypatch, lambda _: True)
    monkeypatch.setattr(EnclosureRival, "ready", False)
    monkeypatch.setattr(FaultTreeProblem, "diagram", too_large)
    for model, bdd in zip(models, expected, strict=True):
        (top,) = ftq.importance(model)
        assert (top.exact, top.complete, top.bounds) == (True, True, {})
        assert not top.value or "Fussell-Vesely is missing" in " ".join(top.notes)
        rows = {row.name: row for row in top.events}
        for row in bdd.events if bdd.value else ():
            for field in ("birnbaum", "criticality", "diagnostic", "raw", "rrw"):
                assert getattr(rows[row.name], field) == pytest.approx(
                    getattr(row, field), rel=1e-9, abs=1e-13
                )


def too_large(*_):
    raise OutOfWork("its decision diagram is large")
