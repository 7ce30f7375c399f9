"""Data sheets, against the simplified formulas of IEC 61508-6, annex B, and against exact integrals."""

from math import exp, expm1

import pytest

import ftq
from ftq.errors import ModelError
from tests.model.support import close, load, one_event, point_probability

YEAR, REPAIR, BETA, BETA_D = 8760, 8, 0.1, 0.05
PAIRS = {"1oo2": 2, "2oo3": 6}  # ordered pairs of channels whose failure defeats the vote


def system(vote, undetected, detected, coverage=1):
    sheet = f"undetected: {undetected}, detected: {detected}, mttr: {REPAIR}, proof-test-interval: 1 year"
    sheet = f"iec-61508: {{{sheet}, proof-test-coverage: {coverage}, lifetime: 10 years}}"
    if vote == "1oo1":
        return load(f"mission-time: 10 years\ngates: {{top: a}}\nevents: {{a: {{{sheet}}}}}")
    members = "[a, b]" if vote == "1oo2" else "[a, b, c]"
    return load(
        f"mission-time: 10 years\ngates: {{top: {{atleast: 2, of: {members}}}}}\n"
        f"common-causes: {{g: {{members: {members}, beta: {BETA}, beta-detected: {BETA_D}, {sheet}}}}}"
    )


def exact(model, measure="average"):
    (top,) = ftq.quantify(model, ["exact"], measure=measure)
    return top.results[0].value


def down_time(undetected, detected, coverage, divisor):
    """The channel's equivalent down time tCE for a divisor of 2, and the group's tGE for 3."""
    hidden = coverage * YEAR / divisor + (1 - coverage) * 10 * YEAR / divisor + REPAIR
    return (undetected * hidden + detected * REPAIR) / (undetected + detected)


def simplified_pfd(vote, undetected, detected, coverage=1):
    channel, group = (down_time(undetected, detected, coverage, divisor) for divisor in (2, 3))
    if vote == "1oo1":
        return (undetected + detected) * channel
    own = (1 - BETA) * undetected + (1 - BETA_D) * detected
    common = BETA_D * detected * REPAIR + BETA * undetected * down_time(1, 0, coverage, 2)
    return PAIRS[vote] * own**2 * channel * group + common


@pytest.mark.parametrize(
    ("vote", "peer"), [("1oo1", 4.181e-3), ("1oo2", 4.379439249808e-4), ("2oo3", 4.792317749424e-4)]
)
def test_the_simplified_formulas_are_those_of_a_peer(vote, peer):
    """The values are from PyPFD 2026.0.0.4."""
    assert simplified_pfd(vote, 5e-7, 2e-6, 0.9) == close(peer, 1e-12)


@pytest.mark.parametrize("vote", ["1oo1", "1oo2", "2oo3"])
@pytest.mark.parametrize(
    ("undetected", "detected", "coverage", "tolerance"),
    [(5e-8, 4.5e-7, 1, 2e-3), (5e-7, 2e-6, 1, 1e-2), (5e-7, 2e-6, 0.9, 3e-2)],
)
def test_the_average_agrees_with_the_simplified_formulas(vote, undetected, detected, coverage, tolerance):
    expected = simplified_pfd(vote, undetected, detected, coverage)
    assert exact(system(vote, undetected, detected, coverage)) == close(expected, tolerance)


@pytest.mark.parametrize("vote", ["1oo1", "1oo2", "2oo3"])
def test_the_average_frequency_agrees_with_the_simplified_formulas(vote):
    rate = 5e-7
    pairs = PAIRS.get(vote, 0) * ((1 - BETA) * rate) ** 2 * down_time(rate, 0, 1, 2)
    expected = rate if vote == "1oo1" else pairs + BETA * rate
    assert exact(system(vote, rate, 0), "average-frequency") == close(expected, 5e-3)


def test_one_out_of_two_against_its_integral():
    """It works with probability 2 exp(-rate t) - exp(-(2 - beta) rate t), at the time t since a test."""
    sheet = "iec-61508: {undetected: 1e-4, proof-test-interval: 1 year}"
    model = load(
        f"gates: {{top: {{and: [a, b]}}}}\ncommon-causes: {{g: {{members: [a, b], beta: 0.1, {sheet}}}}}"
    )
    one, both = 0.876, 1.9 * 0.876
    assert exact(model) == close(1 + 2 * expm1(-one) / one - expm1(-both) / both, 1e-9)


@pytest.mark.parametrize(("lifetime", "age"), [("", 8760), (", lifetime: 5000", 3760)])
def test_what_the_proof_test_misses_stays(lifetime, age):
    sheet = f"undetected: 1e-5, proof-test-interval: 1000, proof-test-coverage: 0.7{lifetime}"
    assert point_probability(f"{{iec-61508: {{{sheet}}}}}").q == close(exp(-7e-6 * 760 - 3e-6 * age))


def test_detected_failures_last_as_long_as_their_repair():
    assert point_probability("{iec-61508: {detected: 1e-3, mttr: 10}}").p == close(1e-3 / (1e-3 + 0.1))


def test_a_small_unavailability_keeps_its_digits():
    sheet = "undetected: 1e-20, detected: 1e-20, mttr: 8, mrt: 0, proof-test-interval: 1 year"
    assert point_probability(f"{{iec-61508: {{{sheet}}}}}").p == close(8768e-20)


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("mttr: 8", "needs a rate of dangerous failures"),
        ("undetected: 1e-6", 'needs "proof-test-interval"'),
        ("detected: 1e-6", 'needs "mttr"'),
        ("detected: 1e-6, mttr: 0", '"mttr" is 0, but must be above 0'),
        ("undetected: 1e-6, proof-test-interval: 99, lifetime: 999", 'needs "proof-test-coverage"'),
        (
            "undetected: 1e-6, proof-test-interval: 99, proof-test-coverage: 90",
            "is 90, but must be from 0 to 1",
        ),
        ("undetected: 1e-6, proof-test-interval: 99, coverage: 0.9", 'Give "proof-test-coverage"'),
        ("undetected: 1e-6, proof-test-interval: 99, beta: 0.1", "common-causes"),
    ],
)
def test_mistakes(sheet, words):
    with pytest.raises(ModelError, match=words):
        one_event(f"{{iec-61508: {{{sheet}}}}}")


def test_the_other_coverage_points_to_the_data_sheet():
    with pytest.raises(ModelError, match="proof-test-coverage"):
        one_event("{periodic-test: {rate: 1e-6, interval: 8760, coverage: 0.9}}")


def test_a_beta_for_detected_failures_needs_them():
    with pytest.raises(ModelError, match='"detected" rate'):
        load("gates: {top: a}\ncommon-causes: {g: {members: [a, b], rate: 0, beta: 0.1, beta-detected: 0.1}}")
