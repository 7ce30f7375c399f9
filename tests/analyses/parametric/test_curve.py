"""Curves and averages against closed forms and truth tables."""

import math
import random
from xml.etree import ElementTree

import numpy as np
import pytest

import ftq
from ftq.analyses.parametric.compiled import compiled
from ftq.budget import Budget
from ftq.measures import programs as varying
from ftq.measures.measure import PROBABILITY
from ftq.measures.sil import sil_of
from ftq.model.expressions.sweep import Probabilities
from tests.conftest import SAMPLES
from tests.model.support import load
from tests.trees import failing_states, mass, probabilities_of, random_model


def near(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def single(law, **options):
    return ftq.curve(load(f"gates: {{top: {{is: a}}}}\nevents: {{a: {law}}}"), **options)[0]


def mean_failure(x):
    """The mean of 1 - exp(-s) over [0, x]."""
    return sum((-1) ** (n + 1) * x**n / math.factorial(n + 1) for n in range(1, 30))


@pytest.mark.parametrize("coherent", [True, False])
def test_any_events_may_vary(coherent):
    rng = random.Random(7)
    for _ in range(40):
        model = random_model(rng, coherent, events=7)
        states, given = failing_states(model), probabilities_of(model)
        top = compiled(model, "top", PROBABILITY, set(rng.sample(sorted(given), rng.randint(0, 7))), Budget())
        draws = [rng.choice([0, 1, 1e-12, rng.random()]) for _ in range(19 * len(top.names))]
        p = np.array(draws, float).reshape(-1, 19)
        expected = [mass(states, given | dict(zip(top.names, column, strict=True))) for column in p.T]
        assert list(top.at(Probabilities(p, 1 - p, p < 0))) == near(expected, 1e-12)


def test_the_digits_do_not_depend_on_the_cores(monkeypatch):
    model, results = ftq.load(SAMPLES / "pressure-trip.yaml"), []
    monkeypatch.setattr(varying, "_SHARED_WORK", 0)
    for count in (1, 3):
        monkeypatch.setattr(varying, "cores", lambda count=count: count)
        results.append((ftq.curve(model), ftq.uncertainty(model, samples=1001)))
    assert results[0] == results[1]


def test_average_without_tests():
    result = single("{rate: 1e-4}")
    assert result.average == near(mean_failure(0.876))
    assert (result.peak, result.peak_time, result.sil) == (near(-math.expm1(-0.876)), 8760, 0)


@pytest.mark.parametrize("interval", [730, 7.3, 0.73])
def test_no_test_is_missed_between_two_points(interval):
    law = f"{{periodic-test: {{rate: 1e-6, interval: {interval}, first-test: {interval}}}}}"
    result = single(law, points=2)
    assert result.average == near(mean_failure(1e-6 * interval), 1e-7)
    assert (result.peak, result.peak_time) == (near(-math.expm1(-1e-6 * interval)), near(interval))
    assert sum(p < 1e-6 * result.peak * 1e3 for p in result.probability) >= round(8760 / interval)


def test_staggered_one_out_of_two():
    """5/24 (rate T)^2 to first order, against 1/3 when both are tested together."""
    events = ", ".join(
        f"{name}: {{periodic-test: {{rate: 1e-10, interval: 1000, first-test: {first}}}}}"
        for name, first in (("a", 1000), ("b", 500), ("c", 1000))
    )
    model = load(f"gates: {{apart: {{and: [a, b]}}, together: {{and: [a, c]}}}}\nevents: {{{events}}}")
    apart, together = ftq.curve(model, start=1000, stop=9000, points=3)
    assert (apart.average, together.average) == (near(5e-14 / 24, 1e-6), near(1e-14 / 3, 1e-6))


def test_a_quick_transient():
    rate, total, time = 1e-6, 1e-6 + 5, 87600
    result = single("{glm: {rate: 1e-6, repair-rate: 5}}", stop=time, points=2)
    assert result.average == near(rate / total * (1 - 1 / (total * time)))


def test_a_weibull_law_with_an_infinite_slope():
    result = single("{weibull: {scale: 1e4, shape: 0.5}}", stop=1e4)
    assert result.average == near(4 / math.e - 1, 1e-8)


def test_a_peak_between_points():
    model = load("gates: {top: {and: [a, {not: b}]}}\nevents: {a: {rate: 1e-3}, b: {rate: 1e-3}}")
    (result,) = ftq.curve(model, points=2)
    assert (result.peak, result.peak_time) == (near(0.25, 1e-12), near(1000 * math.log(2), 1e-6))


def test_an_event_that_is_certain_at_the_mission_time_still_varies():
    result = single("{weibull: {scale: 1000, shape: 1, shift: 9000}}", stop=10_000)
    assert result.probability[-1] == near(1 - 1 / math.e)


@pytest.mark.parametrize(
    ("average", "band"),
    [(0.5, 0), (0.1, 0), (0.099, 1), (0.1 * 0.1, 1), (9e-3, 2), (1e-4, 3), (9e-5, 4), (0, 4)],
)
def test_sil_bands(average, band):
    assert sil_of(PROBABILITY.mean, average) == band


MODEL = """
gates: {top: {and: [a, b]}}
parameters: {rate: 0}
events: {a: {rate: rate}, b: 0.5}
"""


def test_over_a_parameter_and_an_event(cli, write):
    path = write("m.yaml", MODEL)
    points = cli("curve", path, "--over rate --from 1e-8 --to 1e-4 --points 5 --log --format json")
    rates = [1e-8, 1e-7, 1e-6, 1e-5, 1e-4]
    assert points.json["tops"][0]["points"] == [
        {"x": rate, "probability": near(-math.expm1(-8760 * rate) / 2)} for rate in rates
    ]
    table = cli("curve", path, "--over a --from 0 --to 1 --points 3 --format csv")
    assert table.out.splitlines() == ["top,a,probability", "top,0.0,0.0", "top,0.5,0.25", "top,1.0,0.5"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--over rate", "--from and --to"),
        ("--over rat --from 0 --to 1", 'Did you mean "rate"'),
        ("--over b --from 0 --to 2", "from 0 to 1"),
        ("--over rate --from -1 --to 1", "m.yaml:4"),
        ("--log", "above 0"),
        ("--from 9000", "--to must be above"),
    ],
)
def test_bad_ranges(options, message, cli, write):
    result = cli("curve", write("m.yaml", MODEL), options)
    assert (result.code, result.out) == (2, "")
    assert message in result.err


def test_a_flat_curve_says_so():
    result = single("0.003")
    assert (result.average, result.sil) == (near(0.003, 1e-14), 2)
    assert "depends on time" in result.notes[0]


@pytest.mark.parametrize("command", ["curve", "uncertainty"])
def test_names_stay_text_in_a_picture(command, cli, write, tmp_path):
    path = write("m.yaml", "name: '<b>&'\ngates: {top: {is: a}}\nevents: {a: {beta: {alpha: 1, beta: 9}}}")
    assert cli(command, path, "-o out.svg").code == 0
    assert "<b>&: top" in list(ElementTree.parse(tmp_path / "out.svg").getroot().itertext())
