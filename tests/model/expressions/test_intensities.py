"""Failure and repair intensities, against closed forms and against the balance dp/dt = w - v."""

from math import exp

import numpy as np
import pytest

from ftq.errors import ModelError
from ftq.model.expressions import sweep
from ftq.model.expressions.frequencies import has_rate, point_intensities
from ftq.model.expressions.sampling import sample
from tests.model.support import close, load, one_event

GLM = "{glm: {rate: 0.01, repair-rate: 0.04}}"
DOWN = 0.2 * (1 - exp(-5))  # that component at 100 hours
FULL = (
    "{periodic-test: {rate: 1e-3, rate-in-test: 5e-3, repair-rate: 0.05, interval: 40, failure-by-test: 0.1,"
    " test-duration: 5, available-in-test: %s, coverage: 0.8, bad-restart: 0.05}}"
)


def timed(expression, time=100):
    return one_event(expression, f"mission-time: {time}")


@pytest.mark.parametrize(
    ("expression", "failure", "repair"),
    [
        ("0.1", 0, 0),
        ("{exponential: {rate: 0.01, time: 24}}", 0, 0),
        ("{frequency: 876, per: year}", 0.1, 0.1),
        ("{rate: 0.01}", 0.01 * exp(-1), 0),
        ("{exponential: {rate: 0.01, time: {mul: [0.5, mission-time]}}}", 0.005 * exp(-0.5), 0),
        ("{rate: {mul: [1e-4, mission-time]}}", 0.02 * exp(-1), 0),
        ("{weibull: {scale: 50, shape: 2, shift: 50}}", 0.04 * exp(-1), 0),
        ("{weibull: {scale: 50, shape: 0.5, shift: 200}}", 0, 0),
        (GLM, 0.01 * (1 - DOWN), 0.04 * DOWN),
        (f"{{mul: [0.1, {GLM}]}}", 0.001 * (1 - DOWN), 0.004 * DOWN),
        (f"{{sub: [1, {GLM}]}}", 0.04 * DOWN, 0.01 * (1 - DOWN)),
        (
            f"{{ite: {{if: true, then: {GLM}, else: {{floor: mission-time}}}}}}",
            0.01 * (1 - DOWN),
            0.04 * DOWN,
        ),
        ("{periodic-test: {rate: 0.01, interval: 30}}", 0.01 * exp(-0.1), 0),
        ("{sub: [1, {exp: {mul: [-0.01, mission-time]}}]}", 0.01 * exp(-1), 0),
        ("{exp: {mul: [-0.01, mission-time]}}", 0, 0.01 * exp(-1)),
    ],
)
def test_closed_forms(expression, failure, repair):
    model = timed(expression)
    assert point_intensities(model, ["a"]) == [(close(failure), close(repair))]
    table = sweep.over_time(model, ["a"], np.array([50.0, 100.0]), intensities=True)
    assert (table.failure[0, 1], table.repair[0, 1]) == (close(failure), close(repair))
    assert has_rate(model, "a") == bool(failure or repair or "weibull" in expression)


X = "{div: [mission-time, 400]}"
FORMULAS = [
    *(f"{{{op}: {X}}}" for op in ("abs", "sqrt", "sin", "cos", "tan", "asin", "atan", "sinh", "tanh")),
    *(f"{{div: [0.5, {{{op}: {X}}}]}}" for op in ("cosh", "acos", "exp")),
    *(f"{{div: [-0.1, {{{op}: {X}}}]}}" for op in ("log", "log10")),
    *(f"{{{op}: [{X}, 0.2]}}" for op in ("add", "min", "max", "mean", "pow")),
    f"{{pow: [0.5, {X}]}}",
    f"{{neg: {{sub: [{X}, 1]}}}}",
]
LAWS = [
    FULL % "true",
    FULL % "false",
    "{periodic-test: {rate: 1e-3, repair-rate: 0.05, interval: 40}}",
    "{iec-61508: {undetected: 1e-3, detected: 2e-3, mttr: 8, proof-test-interval: 40,"
    " proof-test-coverage: 0.7}}",
]


@pytest.mark.parametrize("expression", FORMULAS + LAWS)
def test_the_intensities_balance_the_slope(expression):
    model, times, step = timed(expression), np.array([7.0, 42.0, 61.0, 83.0, 99.0]), 1e-4
    table = sweep.over_time(model, ["a"], times, intensities=True)
    slope = (
        sweep.over_time(model, ["a"], times + step).p - sweep.over_time(model, ["a"], times - step).p
    ) / (2 * step)
    assert table.failure - table.repair == pytest.approx(slope, rel=1e-6, abs=1e-11)
    assert table.failure.min() >= 0 and table.repair.min() >= 0


@pytest.mark.parametrize("expression", LAWS[2:])
def test_a_working_component_fails_at_its_rate(expression):
    table = sweep.over_time(timed(expression), ["a"], np.array([7.0, 42.0, 99.0]), intensities=True)
    assert table.failure == close((3e-3 if "iec" in expression else 1e-3) * table.q)


@pytest.mark.parametrize(
    ("expression", "down", "up"),
    [
        ("{periodic-test: {rate: 1e-3, interval: 40}}", [0, 0], [1 - exp(-0.04), 0]),
        (LAWS[2], [0, 0], [0, 0]),
        (FULL % "true", [0.1 * exp(-0.04), 0.05 * 0.9 * exp(-0.065)], [0, 0]),
        (FULL % "false", [exp(-0.04), 0], [0, 0.95 * 0.9 * exp(-0.065)]),
        (GLM, [0, 0], [0, 0]),
    ],
)
def test_jumps_at_the_start_and_end_of_a_test(expression, down, up):
    jumps = sweep.jumps(timed(expression), ["a"], np.array([40.0, 45.0]))
    assert (list(jumps.down[0]), list(jumps.up[0])) == (close(down, 1e-9), close(up, 1e-9))


def test_common_cause_events_share_the_intensity_of_their_total():
    group = f"{{members: [a, b], beta: 0.1, probability: {GLM}}}"
    model = load(f"mission-time: 100\ngates: {{top: a}}\ncommon-causes: {{g: {group}}}")
    alone, both = point_intensities(model, ["g[a]", "g[a,b]"])
    assert (alone.failure, both.repair) == (close(0.009 * (1 - DOWN)), close(0.004 * DOWN))


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("{ite: {if: {gt: [mission-time, 50]}, then: 0.2, else: 0.1}}", "may jump"),
        ("{mul: [1e-3, {floor: mission-time}]}", '"floor" of the time'),
        ("{glm: {rate: {mul: [1e-5, mission-time]}, repair-rate: 0.1}}", "changes with time"),
        ("{sqrt: {sub: [1, {div: [mission-time, 100]}]}}", "slope"),
    ],
)
def test_what_has_no_intensity_is_refused(expression, words):
    model = timed(expression)
    with pytest.raises(ModelError, match=f'model.yaml:2: "a" has no failure frequency.*{words}'):
        point_intensities(model, ["a"])
    with pytest.raises(ModelError, match=words):
        sweep.over_time(model, ["a"], np.array([100.0]), intensities=True)


def test_sweeps_of_a_parameter_and_of_an_initiator():
    model = one_event("{frequency: f, per: year}", "parameters: {f: 1}")
    values = np.array([0.0, 8760.0])
    assert sweep.over_parameter(model, ["a"], "f", values, intensities=True).failure.tolist() == [[0, 1]]
    table = sweep.over_event(model, ["a"], "a", values, intensities=True)
    assert (table.failure.tolist(), table.p.tolist()) == ([[0, 1]], [[0, 0]])
    with pytest.raises(ModelError, match="is an initiator"):
        sweep.over_time(model, ["a"], values)


def test_a_sample_keeps_its_draws_over_time():
    model, times = timed("{rate: {uniform: {min: 0, max: 0.01}}}"), np.array([0.0, 100.0])
    (plain,) = sample(model, ["a"], samples=50, seed=1)
    (both,) = sample(model, ["a"], samples=50, seed=1, intensities=True, times=times)
    assert both.p[0, 1::2] == close(plain.p[0])
    assert both.failure[0, ::2] == close(-np.log(plain.q[0]) / 100, 1e-9)
