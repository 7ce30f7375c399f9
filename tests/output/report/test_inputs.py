"""A report states every input, so that the work can be redone without the model's files."""

import math

import pytest

from ftq.model.definitions.parts import Formula
from ftq.output.notation import formula
from tests.conftest import SAMPLES
from tests.output.report.reading import section, titles, words

MODEL = """
mission-time: 1000
top: top
gates:
  top: {or: [pump, both, {and: [tested, bypass, sheet]}], label: No flow}
  both: {and: [v1, v2]}
  spare: {or: [other]}
parameters:
  wear: {value: 2.123456789e-6, unit: hours-1, attributes: {source: Site records}}
events:
  pump: {rate: wear, label: Pump stops, attributes: {source: "Data book, p. 12", system: feed}}
  tested: {periodic-test: {rate: 500 FIT, interval: 1 year}}
  sheet: {iec-61508: {undetected: 100 FIT, proof-test-interval: 2 years}}
  bypass: false
  other: 0.3
common-causes:
  valves: {model: beta-factor, members: [v1, v2], probability: 0.01, factors: [0.1]}
"""


@pytest.fixture
def report(cli, write):
    return lambda *options: cli("report", write("m.yaml", MODEL), "-m exact", *options).out


def test_an_event_has_its_law_units_probability_source_and_attributes(report):
    html, p = report(), -math.expm1(-2.123456789e-3)
    events = section(html, "Basic events")
    law = "exponential(failure rate: wear = 2.12346e-06 /h)"
    assert f"pump {law} {p:.5e} Pump stops Data book, p. 12 system: feed" in events
    assert "periodic test(failure rate: 5.0e-7 /h; test interval: 8760 h;" in events
    assert "IEC 61508(undetected: 1.0e-7 /h; proof-test-interval: 17520 h)" in events
    assert "wear 2.123456789e-6 2.12346e-06 hours-1 Site records" in section(html, "Parameters")
    assert "1 − exp(−λt)" in section(html, "Definitions") and "Weibull" not in html


def test_a_group_has_its_members_factors_and_events(report):
    group = section(report(), "Common-cause groups")
    for part in ("of v1, v2", "Beta: 0.1", "independent failure 9.00000e-03", "of 2 members 1.00000e-03"):
        assert part in group


def test_the_settings_in_force_are_on_the_first_page_and_in_the_tables(report):
    assert "bypass FALSE" in section(report(), "House events")
    html = report("--set bypass=true --set wear=1e-5 --set v1=0.5")
    assert "bypass = true, wear = 1.0e-5, v1 = 0.5" in words(html).partition("Contents")[0]
    assert "bypass TRUE" in section(html, "House events") and "wear 1.0e-5" in section(html, "Parameters")
    assert "v1 0.5 5.00000e-01" in section(html, "Basic events")
    assert "v2 OR(valves[v2], valves[v1,v2])" in section(html, "Gates")


def test_gates_that_the_drawing_leaves_out_are_listed(report):
    html = report("--depth 1")
    assert "v1" not in section(html, "Fault tree")
    assert "top OR(pump, both, AND(tested, bypass, sheet)) No flow both AND(v1, v2)" in section(html, "Gates")


def test_a_named_gate_has_only_its_own_inputs_and_says_so(report):
    html = report("--top spare")
    assert "other 0.3" in section(html, "Basic events") and "pump" not in html
    assert "Parameters" not in titles(html) and "under none of the tops" in words(html)


def test_imprecise_events_dependences_and_matrices_are_stated(cli, write):
    events = "events: {a: {triangle: [0.1, 0.2, 0.4]}, b: 0.5}"
    html = cli("report", write("m.yaml", f"gates: {{top: {{and: [a, b]}}}}\n{events}")).out
    assert "a triangle(0.1, 0.2, 0.4) [1.00000e-01, 4.00000e-01]" in section(html, "Basic events")
    html = cli("report", write("j.yaml", "joint: [[0.3, 0.1], [0.2]]"), "-m kounias").out
    assert "1 0.3, 0.1 2 0.2" in section(html, "Joint probabilities")


def test_initiators_have_their_frequencies(cli):
    initiators = section(cli("report", SAMPLES / "small-plant.yaml", "-m exact").out, "Initiators")
    assert "lognormal(mean: 0.05; error factor: 3; level: 0.95) per year 5.00000e-02 per year" in initiators


def test_an_initiating_event_has_the_frequency_of_its_namesake(cli, write):
    tree = "event-trees: {t: {sequences: [S], start: {do: [{collect-formula: a}], sequence: S}}}"
    events = "events: {a: 0.1, trip: {frequency: 2, per: year}}"
    html = cli(
        "report", write("m.yaml", f"{tree}\n{events}\ninitiating-events: {{trip: {{event-tree: t}}}}")
    ).out
    assert section(html, "Initiators").endswith("Event tree trip 2 per year 2.00000e+00 per year t")


@pytest.mark.parametrize(
    ("given", "text"),
    [
        (Formula("count", ("a", "b", "c"), 2), "AT LEAST 2 OF(a, b, c)"),
        (Formula("count", ("a", "b"), 0, 1), "AT MOST 1 OF(a, b)"),
        (Formula("count", ("a", "b"), 1, 1), "AT LEAST 1 AND AT MOST 1 OF(a, b)"),
        (Formula("or", ("a, b", "TRUE", True)), 'OR("a, b", "TRUE", TRUE)'),
    ],
)
def test_logic_cannot_be_misread(given, text):
    assert formula(given) == text
