"""Numbers that are valid, but look like slips."""

import pytest

from tests.model.support import load, one_event

SHEET = "{iec-61508: {undetected: 500 FIT, proof-test-interval: %s}}"


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("{rate: 100}", '"a" is all but certain to fail within 8760 hours, at a rate of 100'),
        ("{rate: 1e-3}", "all but certain"),
        ("{weibull: {scale: 10, shape: 2}}", "its scale is 10 hours"),
        ("{periodic-test: {rate: 50, interval: 8759.999}}", "in each test interval"),
        ("{periodic-test: {rate: 1e-6, interval: 2}}", "write 2 years"),
        ("{glm: {rate: 500, repair-rate: 0.1}}", "all but certain"),
        ("{glm: {rate: 5, repair-rate: 0.1}}", "fails 5 times an hour"),
        ("{glm: {rate: 1e-6, repair-rate: 8}}", "1 / 8"),
        ("{frequency: 2, per: hour}", "a frequency a year"),
        (SHEET % "5 years", "Set mission-time to 43800 hours"),
        (SHEET % "1 year, proof-test-coverage: 0.9, lifetime: 10 years", "shorter than the lifetime"),
        (SHEET % "1 year, proof-test-coverage: 0.9, lifetime: 25", "write 25 years"),
    ],
)
def test_a_slip_draws_one_warning_at_its_line(expression, words):
    (warning,) = one_event(expression).warnings
    assert warning.where.line == 2
    assert words in warning.text


@pytest.mark.parametrize(
    "expression",
    [
        *("1", "{rate: 1e-4}", "{rate: 100 FIT}", "{frequency: 20, per: year}", SHEET % "1 year"),
        "{glm: {rate: 1e-2, repair-rate: 0.5}}",
        "{glm: {rate: 1e-6, repair-rate: {div: [1, 0.1]}}}",
        "{periodic-test: {rate: 1e-3, interval: 168}}",
    ],
)
def test_ordinary_numbers_draw_none(expression):
    assert one_event(expression).warnings == ()


def test_a_group_draws_one_warning_for_all_its_events():
    (warning,) = load("gates: {top: a}\ncommon-causes: {g: {members: [a, b], beta: 0.1, rate: 3}}").warnings
    assert '"g" is all but certain' in warning.text


@pytest.mark.parametrize("omega", [0, 0.01])
def test_a_bad_restart_draws_a_warning_that_scram_differs(omega):
    law = (
        "rate: 1e-6, rate-in-test: 0, repair-rate: 0.1, interval: 720, failure-by-test: 0, test-duration: 1, "
        f"available-in-test: true, coverage: 1, bad-restart: {omega}"
    )
    texts = [message.text for message in one_event(f"{{periodic-test: {{{law}}}}}").warnings]
    assert ["SCRAM follows the graph" in text for text in texts] == [True] * (omega > 0)
