"""Operators and laws, against closed forms and a Markov chain in 60-digit arithmetic."""

import math
import random
import subprocess
import sys
from decimal import Decimal, localcontext

import pytest

from ftq.errors import ModelError, Where
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import About, BasicEvent, Expression, Number, Parameter
from ftq.model.expressions.probabilities import depends_on_time, is_uncertain, point_probabilities
from ftq.model.validation.numeric_checks import numeric_errors
from tests.model.support import close, one_event, point_probability

HERE = Where("model", 1)


def law(op, *args):
    event = BasicEvent(Expression(op, tuple(Number(float(x)) for x in args), HERE), About(HERE))
    return point_probabilities(Model("m", About(HERE), events={"a": event}), ["a"])[0]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("{add: [0.1, 0.2, 0.3]}", 0.6),
        ("{sub: [0.9, 0.2, 0.3]}", 0.4),
        ("{sub: [1, 0.9, 0.1]}", 0),
        ("{mul: [20, 0.1, 0.2]}", 0.4),
        ("{div: [1, 2, 4]}", 0.125),
        ("{neg: -0.5}", 0.5),
        ("{abs: -0.5}", 0.5),
        ("{mod: [7.25, 3.5]}", 0.25),
        ("{pow: [0.5, 3]}", 0.125),
        ("{sqrt: 0.25}", 0.5),
        ("{log: {exp: 0.5}}", 0.5),
        ("{log10: 10}", 1),
        ("{sin: {div: [pi, 6]}}", 0.5),
        ("{cos: {div: [pi, 3]}}", 0.5),
        ("{tan: {div: [pi, 4]}}", 1),
        ("{asin: 0.5}", math.pi / 6),
        ("{acos: {sqrt: 0.75}}", math.pi / 6),
        ("{atan: 1}", math.pi / 4),
        ("{sub: [{cosh: 1}, {sinh: 1}]}", 1 / math.e),
        ("{tanh: {log: 2}}", 0.6),
        ("{ceil: 0.2}", 1),
        ("{floor: 1.8}", 1),
        ("{min: [0.3, 0.1, 0.2]}", 0.1),
        ("{max: [0.1, 0.3, 0.2]}", 0.3),
        ("{mean: [0.1, 0.2, 0.6]}", 0.3),
        ("{and: [{lt: [1, 2]}, {leq: [2, 2]}, {geq: [2, 2]}, {df: [1, 2]}, {not: {gt: [2, 2]}}]}", 1),
        ("{or: [{eq: [1, 2]}, false]}", 0),
        ("{ite: {if: {gt: [mission-time, 1]}, then: 0.1, else: {div: [1, 0]}}}", 0.1),
        ("{switch: {cases: [[false, {log: -1}], [true, 0.2], [{div: [1, 0]}, 0.3]], else: 0.4}}", 0.2),
        ("{uniform: {min: 0.1, max: 0.5}}", 0.3),
        ("{normal: {mean: 0.1, sd: 5}}", 0.1),
        ("{lognormal: {mean: 0.01, error-factor: 3}}", 0.01),
        ("{lognormal: {mu: -3, sigma: 1}}", math.exp(-2.5)),
        ("{gamma: {shape: 2, scale: 0.01}}", 0.02),
        ("{beta: {alpha: 1, beta: 9}}", 0.1),
        ("{histogram: {from: 10, bins: [[11, 0.1], [14, 0.5]]}}", 0.4),
        ("{weibull: {scale: 100, shape: 2, shift: 10, time: 60}}", 1 - math.exp(-0.25)),
        ("{weibull: {scale: 100, shape: 0.5, shift: 10, time: 5}}", 0),
        ("{weibull: {scale: 1e-9, shape: 400}}", 1),
        ("{glm: {on-demand: 0.1, rate: 1, repair-rate: 3, time: 0.5}}", 0.25 - 0.15 * math.exp(-2)),
        ("{glm: {on-demand: 0.1, rate: 0, repair-rate: 0}}", 0.1),
        ("{periodic-test: {rate: 1e-3, interval: 100, first-test: 30, time: 250}}", 1 - math.exp(-0.02)),
        ("{periodic-test: {rate: 1, interval: 0.1, first-test: 0.1, time: 0.4}}", 1 - math.exp(-0.1)),
    ],
)
def test_values(expression, expected):
    p, q = point_probability(expression)
    assert p == close(expected)
    assert q == pytest.approx(1 - expected, abs=1e-14)


@pytest.mark.parametrize(
    ("expression", "p", "q"),
    [
        ("{exponential: {rate: 1e-20, time: 1}}", 1e-20, 1),
        ("{exponential: {rate: 100, time: 1}}", 1, math.exp(-100)),
        ("{sub: [1, {exp: -1e-20}]}", 1e-20, 1),
        ("{sub: [1, 0.999999999999999]}", 1e-15, 1),
        ("{mul: [0.999999999999999, 0.999999999999999]}", 1, 2e-15),
        ("{glm: {rate: 1e-20, repair-rate: 1e-20, time: 1}}", 1e-20, 1),
        ("{glm: {rate: 1, repair-rate: 1e-20, time: 1000}}", 1, 1e-20),
    ],
)
def test_both_ends_keep_their_digits(expression, p, q):
    assert point_probability(expression) == (close(p), close(q))


def markov(rate, test_rate, repair, interval, first, gamma, duration, available, sigma, omega, time):
    """Phase by phase, with the textbook solution of each phase."""

    def serve(up, down, fixing, span):
        alive, unrepaired = (-rate * span).exp(), (-repair * span).exp()
        back = fixing * (1 - omega) * repair * (alive - unrepaired) / (repair - rate)
        new_up, new_fixing = up * alive + back, fixing * unrepaired
        return new_up, up + down + fixing - new_up - new_fixing, new_fixing

    up, down, fixing = serve(1, 0, 0, min(time, first))
    now = first
    while now < time:
        span = min(duration, time - now)
        passed = up * (1 - gamma) * (-test_rate * span).exp()
        back, broke, fixing = serve(0, 0, fixing, span)
        if now + duration >= time:
            return 1 - back - available * passed
        failed = down + up - passed
        up, down = back + passed * (1 - omega), broke + passed * omega + failed * (1 - sigma)
        up, down, fixing = serve(up, down, fixing + failed * sigma, min(interval, time - now) - duration)
        now += interval
    return 1 - up


@pytest.mark.parametrize("seed", range(60))
def test_periodic_tests_follow_their_markov_chain(seed):
    rng = random.Random(seed)
    rate, test_rate, repair = (10 ** rng.uniform(-18, -1) for _ in range(3))
    repair = rng.choice([repair, rate * (1 + 1e-9), 0.1])
    gamma, omega, missed = (rng.choice([0, 0, rng.random()]) for _ in range(3))
    duration, time = rng.choice([0, 5, 60]), rng.uniform(0, 2000)
    args = rate, test_rate, repair, 100, 30, gamma, duration, rng.randint(0, 1), 1 - missed, omega, time
    with localcontext(prec=60):
        full = markov(*map(Decimal, args))
        simple = markov(*map(Decimal, (rate, 0, repair, 100, 30, 0, 0, 1, 1, 0, time)))
        assert law("periodic-test", *args) == (close(float(full)), close(float(1 - full)))
        assert law("periodic-test", rate, repair, 100, 30, time).p == close(float(simple))


def test_a_trillion_tests_settle_to_the_same_cycle():
    early, late = (law("periodic-test", 1e-3, 1e-2, 64, 0, 64 * n + 32) for n in (1000, 2**40))
    assert late.p == close(early.p)


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("1.5", 'the probability of "a" is 1.5'),
        ("{sub: [0.1, 0.6]}", "is -0.5"),
        ("{div: [1, 0]}", "divides by zero"),
        ("{min: [0.5, {log: -1}]}", '"log" of -1'),
        ("{lt: [{exp: 1000}, 1]}", '"exp" of 1000'),
        ("{pow: [-1, 0.5]}", '"pow" of -1, 0.5'),
        ("{rate: -1}", "failure rate"),
        ("{weibull: {scale: 0, shape: 1}}", "scale"),
        ("{periodic-test: {rate: 1, repair-rate: 1, interval: 0}}", "test interval"),
        ("{uniform: {min: 0.2, max: 0.1}}", "lower bound"),
        ("{lognormal: {mean: 0.1, error-factor: 0.5}}", "error factor"),
        ("{lognormal: {mean: 0.1, error-factor: 3, level: 95}}", "level"),
        ("{histogram: {from: 1, bins: [[1, 0.1]]}}", "bounds"),
    ],
)
def test_errors_have_their_line(expression, words):
    with pytest.raises(ModelError) as caught:
        one_event(expression)
    (message,) = caught.value.messages
    assert message.where.line == 2
    assert words in message.text


def test_a_long_chain_of_parameters_each_used_twice():
    parameters = {"0": Parameter(Number(0.25), "", About(HERE))}
    for n in range(1, 5001):
        twice = [Expression("parameter", (), HERE, (str(n - 1),)) for _ in range(2)]
        parameters[str(n)] = Parameter(Expression("mean", tuple(twice), HERE), "", About(HERE))
    event = BasicEvent(parameters["5000"].value, About(HERE))
    model = Model("m", About(HERE), events={"a": event}, parameters=parameters)
    assert numeric_errors(model, {}) == []
    assert point_probabilities(model, ["a"]) == [(0.25, 0.75)]


def test_what_an_event_depends_on():
    timed = one_event("{rate: r}", "parameters: {r: 1e-6}")
    uncertain = one_event("r", "parameters: {r: {uniform: {min: 0, max: 1}}}")
    assert [depends_on_time(model, ["a"]) for model in (timed, uncertain)] == [True, False]
    assert [is_uncertain(model, ["a"]) for model in (timed, uncertain)] == [False, True]


def test_plain_numbers_load_no_evaluator_and_laws_no_numpy():
    script = """
import sys
from ftq.formats.read import read_model
from ftq.model.expressions.probabilities import point_probabilities
for event, unwanted in ("0.1", "ftq.model.expressions.evaluate"), ("{rate: 1e-6}", "numpy"):
    text = "{gates: {top: {is: a}}, events: {a: %s}}" % event
    point_probabilities(read_model(["m"], files={"m": text.encode()}), ["a"])
    assert unwanted not in sys.modules, unwanted
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
