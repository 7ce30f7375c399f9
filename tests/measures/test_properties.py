"""Every measure of random small systems against their Markov chains, and every promise against that."""

import random
from functools import cache

import pytest

import ftq
from ftq.budget import Budget
from ftq.measures.measure import Choice, measure_of
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.parts import MEASURES
from ftq.problem.tops import select
from tests.measures import markov
from tests.model.support import load

MISSION = 100


@cache
def system(seed, coherent):
    rng = random.Random(seed)
    components = {name: markov.random_component(rng, MISSION) for name in "abcd"}
    formula, holds = markov.random_formula(rng, list(components), coherent)
    events = "".join(f"  {name}: {part.law}\n" for name, part in components.items())
    model = load(f"mission-time: {MISSION}\ngates: {{top: {{or: [{formula}]}}}}\nevents:\n{events}")
    return model, components, holds, markov.solve(components, holds, MISSION)


def near(value):
    return pytest.approx(value, rel=1e-9, abs=1e-15)


@pytest.mark.parametrize("coherent", [True, False])
@pytest.mark.parametrize("seed", range(20))
def test_exact_values_are_those_of_the_markov_chain(seed, coherent, monkeypatch):
    if seed % 2:  # as for a large BDD
        monkeypatch.setattr("ftq.measures.programs.MOST_PAIRED_NODES", 0)
    model, _, _, expected = system(seed, coherent)
    for measure in MEASURES:
        (row,) = ftq.quantify(model, "exact", measure=measure)[0].results
        if measure == "peak":  # the chain's grid can only miss some of it
            assert expected[measure] * (1 - 1e-9) <= row.value <= expected[measure] * (1 + 1e-3) + 1e-15
        else:
            assert row.value == near(expected[measure]), measure


@pytest.mark.parametrize("coherent", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_bounds_stay_bounds(seed, coherent):
    model, _, _, expected = system(seed, coherent)
    promises = 0
    for measure in MEASURES:
        (top,) = ftq.quantify(model, ["exact", "rare-event", "mcub", "boole", "st"], measure=measure)
        truth = top.results[0].value if measure == "peak" else expected[measure]
        for row in top.results[1:]:
            assert row.lower is None or row.lower <= truth * (1 + 1e-9) + 1e-15, (measure, row)
            assert row.upper is None or row.upper >= truth * (1 - 1e-9) - 1e-15, (measure, row)
            promises += row.upper is not None
    assert promises >= 11


@pytest.mark.parametrize("coherent", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_an_event_that_is_fixed_neither_fails_nor_is_repaired(seed, coherent):
    model, components, holds, _ = system(seed, coherent)
    model, _ = select(model)
    rest = {name: part for name, part in components.items() if name not in "ab"}
    expected = markov.solve(rest, lambda true: holds(true | {"a"}), MISSION)
    for name in ("probability", "average", "frequency", "average-frequency"):
        top = MeasuredTop(model, "top", measure_of(model, "top", Choice(name)), Budget())
        assert top.with_fixed({"a": True, "b": False}) == near(expected[name]), name


@pytest.mark.parametrize("coherent", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_interpolated_laws_give_the_same_averages(seed, coherent, monkeypatch):
    monkeypatch.setattr("ftq.measures.over_time.INTERPOLATED_TESTS", 0)
    model, _, _, expected = system(seed, coherent)
    for measure in ("average", "average-frequency"):
        assert ftq.quantify(model, "exact", measure=measure)[0].results[0].value == near(expected[measure])


@pytest.mark.parametrize("seed", range(4))
def test_a_curve_has_the_same_averages(seed):
    model, _, _, expected = system(seed, False)
    assert ftq.curve(model)[0].average == near(expected["average"])
    (curve,) = ftq.curve(model, measure="frequency")
    assert (curve.values[-1], curve.average) == (
        near(expected["frequency"]),
        near(expected["average-frequency"]),
    )
