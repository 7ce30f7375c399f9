"""Failure frequencies under a substitution without a source."""

import math

import pytest

import ftq
from tests.model.support import close, load

REPAIRED = "{glm: {rate: 2e-3, repair-rate: 0.1}}"
TESTED = "{periodic-test: {rate: 2e-3, interval: 100}}"
BOTH = "{and: [m, n]}"


def frequency(event, hypothesis=BOTH, gate="{or: [x, y]}", more=""):
    model = load(f"""
mission-time: 1000
top: top
gates: {{top: {gate}}}
events: {{x: {{rate: 5e-5}}, y: {{rate: 2e-5}}, n: 0.5, demand: {{frequency: 1e-3, per: hour}}, {event}}}
substitutions: {{rule: {{type: delete-terms, hypothesis: {hypothesis}, target: false}}}}
{more}""")
    return ftq.quantify(model, "exact", measure="frequency")[0].results[0].value


@pytest.mark.parametrize(
    "arguments",
    [
        {"event": f"m: {REPAIRED}"},
        {"event": f"m: {TESTED}"},
        {"event": "m: {iec-61508: {undetected: 500 FIT, proof-test-interval: 300}}"},
        {"event": "m: {rate: 1e-3}", "hypothesis": "{and: [{not: m}, n]}"},
        {"event": f"m: {REPAIRED}", "more": "alignments: {year: {phases: {a: 0.5, b: 0.5}}}"},
        {
            "event": "",
            "more": f"common-causes: {{g: {{members: [m, k], beta: 0.1, probability: {REPAIRED}}}}}",
        },
    ],
)
def test_a_hypothesis_that_can_end_is_refused(arguments):
    with pytest.raises(ftq.ModelError, match='cannot honour substitution "rule"'):
        frequency(**arguments)


def test_a_hypothesis_that_lasts_only_scales_the_frequency():
    m = -math.expm1(-1.0)
    assert frequency("m: {rate: 1e-3}") == close(7e-5 * math.exp(-0.07) * (1 - m / 2))


def test_a_frequency_from_an_initiator_is_not_affected():
    x, m = -math.expm1(-0.05), 2e-3 / 0.102
    assert frequency(f"m: {REPAIRED}", gate="{and: [demand, x]}") == close(1e-3 * x * (1 - m / 2))
