"""Trees with no exact BDD, for which BDDs below and above the top stand in."""

import random

import pytest

import ftq
from ftq.engine.bounding import BoundingDiagrams
from ftq.logic.from_model import Logic
from ftq.logic.graph import GraphBuilder, variable
from ftq.measures import vectorised
from ftq.problem.structure import Structure
from tests.measures.test_properties import system
from tests.model.support import load

RARE = """
gates: {top: {or: [a, b, {and: [c, d]}]}}
events:
  a: {rate: {uniform: {min: 1e-7, max: 3e-7}}}
  b: {periodic-test: {rate: 1e-6, interval: 1000}}
  c: {rate: 1e-8}
  d: {rate: 1e-8}
"""
REPAIRED = """
gates: {top: {or: [{and: [a, b]}, {and: [c, d]}]}}
events:
  a: {glm: {rate: 1e-5, repair-rate: 0.1}}
  b: {glm: {rate: 1e-5, repair-rate: 0.1}}
  c: {glm: {rate: 2e-5, repair-rate: 0.1}}
  d: {glm: {rate: 1e-8, repair-rate: 0.1}}
"""


@pytest.fixture
def bound_with(monkeypatch):
    """Make the engine answer with `top and not x` and `top or x`, where x is that these events all occur."""

    def install(choose):
        def diagrams(problem, top, budget):
            found = []
            for upper in (False, True):
                builder, every = GraphBuilder(len(problem.events)), range(len(problem.events))
                own = builder.copy(problem.logic.graph, [variable(index) for index in every])
                x = builder.all_of([variable(problem.events.index(name)) for name in choose(problem.events)])
                root = builder.any_of([own, x]) if upper else builder.all_of([own, x ^ 1])
                found.append(Structure(Logic(problem.events, builder.graph(root))).diagram(budget))
            return BoundingDiagrams(*found, "the test says so")

        monkeypatch.setattr(vectorised, "_diagrams", diagrams)

    return install


@pytest.mark.parametrize("coherent", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_the_enclosure_holds_the_value_of_the_markov_chain(seed, coherent, bound_with):
    model, _, _, expected = system(seed, coherent)
    bound_with(lambda events: random.Random(seed).sample(events, min(2, len(events))))
    for measure in ("average", "peak", "frequency", "average-frequency"):
        (row,) = ftq.quantify(model, "exact", measure=measure)[0].results
        slack = 1e-3 if measure == "peak" else 1e-9
        assert row.lower <= expected[measure] * (1 + slack) + 1e-15, measure
        assert row.upper >= expected[measure] * (1 - 1e-9) - 1e-15, measure


def test_each_analysis_says_how_good_its_values_are(bound_with):
    model = load(RARE)
    (curve,), (samples,) = ftq.curve(model), ftq.uncertainty(model, samples=50, measure="frequency")
    bound_with(lambda _: "cd")
    row, other = ftq.quantify(model, ["exact", "st"], measure="average")[0].results
    assert row.kind == "enclosure" and curve.average * 0.999 < row.lower < curve.average <= row.upper * 1.001
    assert other.kind == "skipped" and "the test says so" in other.notes[0]
    (rough,), (drawn,) = ftq.curve(model), ftq.uncertainty(model, samples=50, measure="frequency")
    for result, value, truth in ((rough, rough.peak, curve.peak), (drawn, drawn.mean, samples.mean)):
        assert result.complete and 0 < abs(value - truth) <= float(result.notes[-1].split()[-1]) < truth / 1e3


def test_rare_products_are_bounded_closely_whatever_the_upper_bdd(bound_with):
    model = load(REPAIRED)
    measures = ("average", "frequency")
    truths = [ftq.quantify(model, "exact", measure=measure)[0].results[0].value for measure in measures]
    bound_with(lambda _: "ac")  # the upper BDD is then three times the top
    for measure, truth in zip(measures, truths, strict=True):
        (row,) = ftq.quantify(model, "exact", measure=measure)[0].results
        assert 0.99 * truth < row.lower <= truth <= row.upper
        assert measure == "frequency" or row.upper < 1.01 * truth
