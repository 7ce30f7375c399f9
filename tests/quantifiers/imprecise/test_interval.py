import math
import random

import pytest
from pytest import approx

from ftq.budget import OutOfTime
from ftq.formats.read import read_model
from ftq.model.definitions.parts import Formula
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.imprecise.interval import interval
from tests.conftest import SAMPLES
from tests.quantifiers.imprecise.support import (
    dependent_mass,
    ends_of,
    problem_of,
    range_over_corners,
    with_ranges,
)
from tests.trees import failing_states, model_of, probabilities_of, random_model

# Cooper and Ross, section 13: the opening example, then examples 1 to 6.
EXAMPLES = [
    ("{or: [a, b]}", [[0.1, 0.8], [0.2, 0.9]], (0.28, 0.98)),
    ("{and: [{or: [a, c]}, {not: b}]}", [[0.2, 0.4], [0.7, 0.9], [0.4, 0.6]], (0.052, 0.228)),
    (
        "{or: [{and: [a, {not: c}]}, {and: [b, d]}, {nor: [b, c]}]}",
        [[0.1, 0.3], [0.7, 0.9], [0.4, 0.6], [0.6, 0.8]],
        (0.5512, 0.8124),
    ),
    ("{xor: [a, {not: b}, c]}", [[0.1, 0.2], [0.6, 0.8], [0.6, 0.7]], (0.512, 0.596)),
    ("{xor: [a, b, {not: c}, d]}", [[0.1, 0.2], [0.3, 0.6], [0.2, 0.6], [0.6, 0.7]], (0.4616, 0.5192)),
    (
        "{and: [{xor: [a, b]}, {or: [{and: [c, d]}, {nor: [d, e]}]}]}",
        [[0.6, 0.7], [0.4, 0.6], [0.3, 0.5], [0.5, 0.6], [0.1, 0.3]],
        (0.2116, 0.378),
    ),
    (
        "{or: [{and: [a, b]}, {and: [{not: a}, c]}, {nor: [a, b]}]}",
        [[0.2, 0.4], [0.7, 0.8], [0.6, 0.8]],
        (0.704, 0.832),
    ),
]


def random_ranged(rng, coherent=False):
    model = random_model(rng, coherent, events=6, gates=rng.randint(2, 9))
    draw = rng.choice([rng.random, lambda: 10 ** -rng.uniform(0, 9), lambda: rng.choice([0, 0.3, 0.5, 1])])
    return with_ranges(
        model, {name: sorted((draw(), draw())) for name in model.events if rng.random() < 0.85}
    )


@pytest.mark.parametrize(("formula", "ranges", "expected"), EXAMPLES)
def test_the_papers_examples_by_default(cli, write, formula, ranges, expected):
    events = ", ".join(f"{name}: {{interval: {ends}}}" for name, ends in zip("abcde", ranges, strict=False))
    outcome = cli(
        "quantify", write("m.yaml", f"gates: {{y: {formula}}}\nevents: {{{events}}}"), "--format json"
    )
    first = outcome.json["tops"][0]["results"][0]
    assert (outcome.code, first["method"]) == (0, "interval")
    assert (first["lower"], first["upper"]) == approx(expected, rel=1e-12)


@pytest.mark.parametrize("coherent", [False, True])
def test_it_matches_a_search_of_all_corners(coherent):
    rng = random.Random(7)
    for _ in range(30 if coherent else 150):
        model = random_ranged(rng, coherent)
        result = interval(problem_of(model))
        assert result.details["exact_range"]
        assert (result.lower, result.upper) == approx(range_over_corners(model), rel=1e-11, abs=0)
        lows = {name: ends[0] for name, ends in ends_of(model).items()}
        for end, key in ((result.lower, "lower_corner"), (result.upper, "upper_corner")):
            attained = dependent_mass(failing_states(model), lows | result.details[key])
            assert attained == approx(end, rel=1e-11, abs=0)


def test_out_of_time_it_gives_outer_bounds_and_values_attained(monkeypatch):
    def expire():
        raise OutOfTime("the time is up")

    rng, unsettled = random.Random(3), 0
    for _ in range(60):
        model = random_ranged(rng)
        problem = problem_of(model)
        problem.diagram()
        monkeypatch.setattr(problem.budget, "check", expire)
        result, (lower, upper) = interval(problem), range_over_corners(model)
        assert result.lower <= lower * (1 + 1e-12) and upper <= result.upper * (1 + 1e-12)
        if not result.details["exact_range"]:
            unsettled += 1
            assert "outer bounds" in result.notes[0]
            assert all(lower - 1e-15 <= value <= upper + 1e-15 for value in result.details["attained"])
    assert unsettled


def test_without_a_bdd_a_unate_top_is_still_enclosed(monkeypatch):
    def too_large(*_, **__):
        raise OutOfTime("the time is up")

    monkeypatch.setattr(FaultTreeProblem, "diagram", too_large)
    rng = random.Random(5)
    for _ in range(5):
        model = random_ranged(rng, coherent=True)
        result = interval(problem_of(model))
        assert (result.lower, result.upper) == approx(range_over_corners(model), rel=1e-9, abs=1e-30)
        assert "outer bounds" in result.notes[0]


@pytest.mark.parametrize("shared", [False, True])
def test_a_wide_exclusive_or(shared):
    names = [f"e{i}" for i in range(1000)]
    gates = {"top": Formula("xor", tuple(names))}
    if shared:  # e0 xor ... or (e0 and never), where "never" is all but impossible
        gates = {"odd": gates["top"], "top": Formula("or", ("odd", Formula("and", ("e0", "never"))))}
    model = model_of(gates, {"never": 1e-30})
    result = interval(problem_of(with_ranges(model, dict.fromkeys(names, (1e-4, 2e-3)))))
    assert result.details["exact_range"]
    assert (result.lower, result.upper) == approx([(1 - (1 - 2 * p) ** 1000) / 2 for p in (1e-4, 2e-3)])


def test_small_complements_survive():
    either = Formula("xor", (Formula("nor", ("a", "b")), Formula("not", ("c",))))
    model = with_ranges(model_of({"top": either}, {}), dict.fromkeys("abc", (1e-20, 2e-20)))
    result = interval(problem_of(model))
    assert (result.lower, result.upper) == approx((3e-20, 6e-20), rel=1e-12, abs=0)


def test_point_methods_say_why_they_are_skipped(cli):
    outcome = cli("quantify", SAMPLES / "imprecise/hoist.yaml", "-m exact -m interval --format json")
    exact, ranged = outcome.json["tops"][0]["results"]
    assert outcome.code == 3
    assert "has a range" in exact["notes"][0]
    assert "support" in ranged["notes"][0]


def test_das9601_with_every_event_widened(aralia):
    model = read_model([str(aralia / "das9601.xml")])
    ranges = {name: (p / 2, 2 * p) for name, p in probabilities_of(model).items()}
    problem = problem_of(with_ranges(model, ranges))
    result, rng = interval(problem), random.Random(1)
    assert result.details["exact_range"]

    def value(corner):
        probabilities = [(corner[name], 1 - corner[name]) for name in problem.events]
        return problem.diagram().probability(probabilities, problem.budget)[0]

    for key, end in (("lower_corner", result.lower), ("upper_corner", result.upper)):
        corner = result.details[key]
        assert math.isclose(value(corner), end, rel_tol=1e-12)
        for name in corner:
            assert result.lower <= value(corner | {name: rng.uniform(*ranges[name])}) * (1 + 1e-12)
            assert result.upper >= value(corner | {name: rng.uniform(*ranges[name])}) * (1 - 1e-12)
