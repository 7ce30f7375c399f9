"""Units that are mixed, converted or out of place."""

import math

import pytest

from ftq.errors import ModelError
from tests.model.support import close, one_event, point_probability

UNITS = """parameters:
  yearly: {value: 0.1, unit: years-1}
  years: {value: 2, unit: years}
  fit: {value: 100, unit: fit}
  hours-a-year: {value: 8760, unit: hours}
  day: {value: 24, unit: hours}
"""


@pytest.mark.parametrize(
    "expression",
    [
        "{rate: yearly}",
        "{rate: {div: [yearly, mission-time]}}",
        "{rate: {div: [yearly, day]}}",
        "{mul: [yearly, hours-a-year, 1e-6]}",
        "{rate: {mul: [0.5, yearly]}}",
        "{mul: [1e-4, 1e-2, yearly, mission-time]}",
        "{exponential: {rate: {mul: [2, fit]}, time: 10}}",
        "{periodic-test: {rate: 1e-6, interval: years}}",
    ],
)
def test_mixed_units_are_refused(expression):
    with pytest.raises(ModelError, match="mixes"):
        one_event(expression, UNITS)


@pytest.mark.parametrize(
    ("expression", "hazard"),
    [
        ("{exponential: {rate: yearly, time: years}}", 0.2),
        ("{rate: {div: [yearly, 8760]}}", 0.1),
        ("{rate: {div: [yearly, hours-a-year]}}", 0.1),
        ("{rate: {div: [yearly, {mul: [365, day]}]}}", 0.1),
        ("{rate: {mul: [yearly, {div: [1, hours-a-year]}]}}", 0.1),
        ("{exponential: {rate: 1e-6, time: {mul: [years, hours-a-year]}}}", 0.01752),
        ("{exponential: {rate: yearly, time: {div: [mission-time, hours-a-year]}}}", 0.1),
        ("{rate: fit}", 8.76e-4),
        ("{rate: 100 FIT}", 8.76e-4),
        ("{rate: 100FIT}", 8.76e-4),
        ("{rate: {lognormal: {mean: 100 fit, error-factor: 3}}}", 8.76e-4),
        ("{rate: 0.1/year}", 0.1),
        ("{exponential: {rate: 1e-3 per hour, time: 2 days}}", 0.048),
        ("{weibull: {scale: 24 months, shape: 1}}", 0.5),
        ("{iec-61508: {undetected: yearly, proof-test-interval: years}}", 0.1),
        ("{rate: {mul: [fit, 1e-9]}}", 8.76e-4),
    ],
)
def test_units_that_agree_or_are_converted(expression, hazard):
    assert point_probability(expression, UNITS).p == close(-math.expm1(-hazard))


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("r", "is a rate, in hours-1, but a probability is due"),
        ("{rate: t}", "is a time, in hours, but a rate is due"),
        ("{weibull: {scale: r, shape: 2}}", "is a rate, in hours-1, but a time is due"),
        ("{exponential: {rate: r, time: t}}", ""),
    ],
)
def test_a_unit_that_does_not_fit_its_place_draws_a_warning(expression, words):
    model = one_event(expression, "parameters: {r: {value: 0.1, unit: hours-1}, t: {value: 2, unit: hours}}")
    assert [words in w.text for w in model.warnings if "certain" not in w.text] == ([True] if words else [])


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("100 FIT", "is a rate, but a number with no unit is due"),
        ("{rate: 2 years}", "is a time, but a rate is due"),
        ("{periodic-test: {rate: 1e-6, interval: 1/year}}", "is a rate, but a time is due"),
        ("{exponential: {rate: 1e-6, time: 1e308 years}}", "not a number"),
        ("{rate: 3 furlongs}", "furlongs"),
    ],
)
def test_a_number_with_the_wrong_unit_is_refused(expression, words):
    with pytest.raises(ModelError, match=words):
        one_event(expression)
