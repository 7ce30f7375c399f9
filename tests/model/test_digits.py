"""Where digits would cancel, they are kept, or the input is refused."""

import pytest

NOT_A = "gates: {top: {not: a}}\nevents: {a: %s}"


def bounds(outcome):
    row = outcome.json["tops"][0]["results"][0]
    return pytest.approx((row["lower"], row["upper"]), rel=1e-12, abs=0)


def test_the_ends_of_a_range_keep_their_complements(cli, write):
    model = write("m.yaml", NOT_A % "{interval: [0.999999999999, 0.9999999999999]}")
    assert bounds(cli("quantify --format json", model)) == (1e-13, 1e-12)
    assert "[1.00000e-13, 1.00000e-12]" in cli("show", model).out


@pytest.mark.parametrize(
    ("a", "degree", "truth"),
    [("1.000000001e-3", 1, 1e-12), ("1e-3", 0.999999, 1e-6 * 1e-3 * 0.999)],
)
def test_a_dependence_near_its_limit(cli, write, a, degree, truth):
    """At degree 1, P(a and not b) is P(a) - P(b), and it moves linearly from there to P(a) P(not b)."""
    gates = "gates: {top: {and: [a, {not: b}]}}"
    text = f"{gates}\nevents: {{a: {a}, b: 1e-3}}\ndependence: [{{between: [a, b], degree: {degree}}}]"
    assert bounds(cli("quantify -m exact --format json", write("m.yaml", text))) == (truth, truth)


@pytest.mark.parametrize(
    ("event", "option"),
    [
        ("{interval: [0.99999999999999999999, 1]}", ""),
        ("0.5", "--set a=0.99999999999999999999"),
        ("0.5", "--set a=1e-400"),
    ],
)
def test_what_would_lose_its_digits_is_refused(cli, write, event, option):
    assert cli("quantify", write("m.yaml", NOT_A % event), option).code == 2
