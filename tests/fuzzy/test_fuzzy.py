import math
import random
from xml.etree import ElementTree

import pytest
from pytest import approx

from ftq.budget import OutOfTime
from ftq.fuzzy.propagate import constrained
from ftq.model.definitions.parts import Formula
from tests.conftest import SAMPLES
from tests.quantifiers.imprecise.support import problem_of, range_over_corners, with_ranges
from tests.trees import model_of, random_model

HOIST = SAMPLES / "imprecise/hoist.yaml"


@pytest.fixture
def core(cli, write):
    """The value of a formula over a = 0.6, b = 0.7 and c = 0.2, under a rule."""

    def call(formula, rule):
        path = write("m.yaml", f"gates: {{top: {formula}}}\nevents: {{a: 0.6, b: 0.7, c: 0.2, lit: true}}")
        return cli("fuzzy", path, f"--rule {rule} --format json").json["tops"][0]["results"][0]["centroid"]

    return call


def test_cuts_nest_and_are_the_ranges_over_the_events_cuts():
    rng = random.Random(9)
    for _ in range(15):
        model = random_model(rng, False, events=5, gates=6)
        shapes = {name: sorted(rng.random() for _ in range(4)) for name in model.events}
        number, reason = constrained(problem_of(with_ranges(model, shapes)), 4)
        assert not reason
        last = (0, 1)
        for alpha, lower, upper in number.cuts(4):
            cuts = {n: (a + alpha * (b - a), d - alpha * (d - c)) for n, (a, b, c, d) in shapes.items()}
            assert (lower, upper) == approx(range_over_corners(with_ranges(model, cuts)), abs=1e-13)
            assert last[0] <= lower <= upper <= last[1]
            last = lower, upper


def test_cuts_that_time_does_not_reach_keep_the_last_bounds(monkeypatch):
    def expire():
        raise OutOfTime("the time is up")

    problem = problem_of(with_ranges(model_of({"top": Formula("not", ("a",))}, {}), {"a": (0.25, 0.5, 0.75)}))
    problem.diagram()
    monkeypatch.setattr(problem.budget, "check", expire)
    number, reason = constrained(problem, 2)
    assert (number.cuts(1), reason) == ([(0, 0.25, 0.75), (1, 0.25, 0.75)], "the time is up")


def test_the_centroid_of_a_product_of_triangles(cli, write):
    """The cuts are [t^2, (2 - t)^2] / 4. The area is 1/2 and the moment 3/16, so the centroid is 3/8."""
    path = write("m.yaml", "gates: {top: {and: [a, b]}}\nevents: {a: &x {triangle: [0, 0.5, 1]}, b: *x}")
    (result,) = cli("fuzzy", path, "--levels 2 --format json").json["tops"][0]["results"]
    assert [tuple(cut.values()) for cut in result["cuts"]] == [
        (0, 0, 1),
        (0.5, 1 / 16, 9 / 16),
        (1, 0.25, 0.25),
    ]
    assert result["centroid"] == approx(3 / 8)


@pytest.mark.parametrize(
    ("formula", "probabilistic", "zadeh", "lukasiewicz"),
    [
        ("{and: [a, b, lit]}", 0.42, 0.6, 0.3),
        ("{or: [a, c]}", 0.68, 0.6, 0.8),
        ("{nor: [a, c]}", 0.32, 0.4, 0.2),
        ("{imply: [a, c]}", 0.52, 0.4, 0.6),
        ("{atleast: 2, of: [a, b, c]}", 0.512, 0.6, 0.5),
        ("{atleast: 1, atmost: 1, of: [a, b]}", 0.46, 0.4, 0.7),
        ("{xor: [a, b]}", 0.46, 0.4, 0.1),
        ("{iff: [a, b]}", 0.54, 0.6, 0.9),
        ("{or: [a, lit]}", 1, 1, 1),
        ("{and: [a, {or: [a, c]}]}", 0.408, 0.6, 0.4),  # the true probability is 0.6
    ],
)
def test_the_three_norms(core, formula, probabilistic, zadeh, lukasiewicz):
    found = [core(formula, rule) for rule in ("probabilistic", "zadeh", "lukasiewicz")]
    assert found == approx([probabilistic, zadeh, lukasiewicz])


def test_soft_gates_follow_equations_5_and_7(core):
    assert core("{and: [a, b]}", "soft") == approx(1.3 * (1 - math.exp(-1.3 / 2)) / (2 * (1 - 1 / math.e)))
    assert core("{or: [a, c]}", "soft") == approx((1 - math.exp(-8)) / (1 - math.exp(-20)), rel=1e-12)
    assert core("{atleast: 2, of: [a, b, c]}", "soft") is None


def test_ordered_weighted_averages(core):
    assert core("{or: [a, b, c]}", "owa:0.5,0.3,0.2") == approx(0.5 * 0.7 + 0.3 * 0.6 + 0.2 * 0.2)
    assert core("{and: [a, b, c]}", "owa:0.5,0.3,0.2") == approx(0.5 * 0.2 + 0.3 * 0.6 + 0.2 * 0.7)
    assert core("{or: [a, b]}", "owa:0.5,0.3,0.2") == approx(0.65 * 0.7 + 0.35 * 0.6)


@pytest.mark.parametrize(
    ("rule", "hint"), [("owa:0.5,0.4", "sum to 1"), ("owa", "sum to 1"), ("zade", "zadeh")]
)
def test_bad_rules(cli, rule, hint):
    outcome = cli("fuzzy", HOIST, "--rule", rule)
    assert outcome.code == 2 and hint in outcome.err


def test_norms_are_labelled_as_no_bounds_in_every_format(cli):
    table = cli("fuzzy", HOIST, "--rule norms").out
    assert "not bounds" in " ".join(table.split()) and max(map(len, table.splitlines())) <= 80
    assert "zadeh,gate-by-gate" in cli("fuzzy", HOIST, "--rule norms --format csv").out
    picture = ElementTree.fromstring(cli("fuzzy", HOIST, "--rule norms --format svg").out)
    assert "zadeh (no bound)" in picture.itertext()


def test_a_reversed_interval_is_an_error_with_its_line(cli, write):
    outcome = cli("fuzzy", write("m.yaml", "gates: {top: {not: a}}\nevents:\n  a: {interval: [0.2, 0.1]}"))
    assert outcome.code == 2 and "m.yaml:3: " in outcome.err
