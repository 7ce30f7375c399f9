"""Units that are mixed, converted or out of place."""

import math

import pytest

from ftq.errors import ModelError
from tests.model.support import close, one_event, point_probability

UNITS = """parameters:
  yearly: {value: 0.1, unit: years-1}
  years: {value: 2, unit: years}
  fit: {value: 100, unit: fit}
"""


@pytest.mark.parametrize(
    "expression",
    [
        "{rate: yearly}",
        "{rate: {mul: [0.5, yearly]}}",
        "{mul: [1e-4, 1e-2, yearly, mission-time]}",
        "{exponential: {rate: fit, time: 10}}",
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
    assert [words in warning.text for warning in model.warnings] == ([True] if words else [])
