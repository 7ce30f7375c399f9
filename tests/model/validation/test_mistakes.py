"""Plausible mistakes that would give a wrong number, and valid models that look like mistakes."""

import pytest

from ftq.errors import ModelError
from ftq.formats.read import read_model
from tests.model.support import close, load, one_event, probability


def read(text, **overrides):
    return read_model(["m"], files={"m": text.encode()}, **overrides)


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("0, 001", "follows a number and a comma"),
        ("0.000,5", "follows a number and a comma"),
        ("{or: [0.1, 0.2]}", "make it a gate"),
        ("{not: 0.1}", "make it a gate"),
        ("{<<: {probability: 0.1}, <<: {probability: 0.2}}", "given twice"),
        ("{lognormal: {median: 1e-3, error-factor: 3}}", "Give the mean, which is larger"),
        ("{rate: {mul: [yearly, 8760]}}", "divide a yearly rate"),
        ("{rate: {div: [fit, 1e-9]}}", "multiply FIT"),
    ],
)
def test_what_would_be_misread(expression, words):
    with pytest.raises(ModelError, match=f":2: .*{words}"):
        one_event(expression, "parameters: {yearly: {value: 0.1, unit: years-1}, fit: {value: 9, unit: fit}}")


def test_a_repeated_formula_counts_twice_with_a_warning():
    model = load("gates: {top: {atleast: 2, of: [a, {not: b}, {not: b}]}}\nevents: {a: 0.1, b: 0.2}")
    assert probability(model, "top") == close(0.8)
    assert "each copy counts" in model.warnings[0].text


def test_numbers_are_judged_at_the_mission_time_in_force():
    text = "gates: {top: a}\nevents: {a: {mul: [1e-3, mission-time]}}"
    assert probability(read(text, mission_time=24), "top") == close(0.024)
    with pytest.raises(ModelError, match=r"is 8\.76"):
        read(text)


@pytest.mark.parametrize("more", [{}, {"a": 0.5}])
def test_a_setting_cannot_spoil_phi_factors(more):
    text = """
    gates: {top: {and: [a, b]}}
    parameters: {both: 0.1}
    common-causes: {g: {model: phi-factor, members: [a, b], probability: 0.01, factors: [0.9, both]}}"""
    with pytest.raises(ModelError, match="must sum to 1"):
        read(text, settings={"both": 0.5, **more})


def test_many_large_groups_are_refused_before_they_are_expanded():
    groups = {
        f"g{n}": {
            "model": "MGL",
            "members": [f"p{n}-{i}" for i in range(16)],
            "rate": 0,
            "factors": [0.1] * 15,
        }
        for n in range(16)
    }
    with pytest.raises(ModelError, match="limit of 1,000,000 events"):
        load(str({"gates": {"top": "p0-0"}, "common-causes": groups}))


def test_an_untyped_event_before_the_basic_event_that_implies_it():
    text = """<opsa-mef>
    <define-gate name="g"><event name="x"/></define-gate>
    <define-gate name="h"><basic-event name="x"/></define-gate></opsa-mef>"""
    model = read(text)
    assert (list(model.events), len(model.warnings)) == (["x"], 1)
    with pytest.raises(ModelError, match='m:2: gate "g" uses "x", which is not defined'):
        read(text.replace("<basic-event", "<event"))


def test_a_gate_that_shares_the_name_of_a_sequence_keeps_its_requirement():
    model = read("""<opsa-mef>
    <define-event-tree name="t"><define-sequence name="S"/><initial-state>
      <collect-formula><not><gate name="S"/></not></collect-formula><sequence name="S"/>
    </initial-state></define-event-tree>
    <define-gate name="S">
      <attributes><attribute name="ftq-min-order" value="2"/></attributes><event name="a"/>
    </define-gate>
    <define-basic-event name="a"><float value="0.25"/></define-basic-event></opsa-mef>""")
    assert {top: probability(model, top) for top in model.tops} == {"S-gate": 0.25, "S": 0.75}
    assert [need.top for need in model.requirements] == ["S-gate"]


def test_a_member_that_shares_the_name_of_a_sequence():
    model = load("""
    common-causes: {g: {model: beta-factor, members: [S, b], probability: 0.5, factors: 0.5}}
    event-trees: {t: {sequences: [S], start: {do: [{collect-formula: {not: S}}], sequence: S}}}""")
    assert probability(model, "S") == close(0.75**2)
    assert "g[S-event]" in model.events


def test_an_unused_parameter_is_checked_too():
    with pytest.raises(ModelError, match=r":3: .*divides by zero"):
        one_event("0.1", "parameters: {spare: {div: [1, 0]}}")
