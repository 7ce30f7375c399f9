"""What is valid, but has no effect or not the one that was meant."""

import pytest

from tests.conftest import SAMPLES

MODEL = """
gates: {top: {or: [a, b]}, other: {and: [c, h]}}
top: top
events: {a: %s, b: 0.2, c: {probability: spare}, h: true}
parameters:
  spare: 0.1
  lam: {value: 1e-6, unit: hours-1}
  tau: {value: 24, unit: hours}
"""


@pytest.mark.parametrize(
    ("event", "options", "warning"),
    [
        ("0.1", "--mission-time 24", "--mission-time has no effect"),
        ("{rate: lam}", "--mission-time 24", ""),
        ("0.1", "--set c=0.5", 'event "c" is under no top'),
        ("0.1", "--set spare=0.5", 'parameter "spare" is under no top'),
        ("0.1", "--set h=false --set spare=0.5 --top other", ""),
        ("{rate: lam}", "--set lam=1e-5 --set b=true", ""),
        ("{probability: lam}", "", '4: warning: parameter "lam" is a rate, in hours-1, but a probability'),
        ("{rate: tau}", "", '"tau" is a time, in hours, but a rate'),
        ("{periodic-test: {rate: lam, interval: lam}}", "", '"lam" is a rate, in hours-1, but a time'),
        ("{periodic-test: {rate: lam, interval: tau}}", "", ""),
        ("{mul: [lam, tau]}", "", ""),
    ],
)
def test_warnings(cli, write, event, options, warning):
    outcome = cli("quantify -m exact", write("m.yaml", MODEL % event), options)
    assert outcome.code == 0
    assert warning in outcome.err if warning else not outcome.err


@pytest.mark.parametrize(("hours", "warned"), [(24, True), (8760, False)])
def test_a_parameter_does_not_set_the_mission_time(cli, write, hours, warned):
    model = write("m.yaml", f"{MODEL % '{rate: lam}'}  mission-time: {hours}")
    assert ("still use 8760 hours" in cli("quantify -m exact", model).err) == warned


def test_a_second_model_is_not_dropped_in_silence(cli):
    outcome = cli("quantify -m exact", SAMPLES / "cooling.yaml", SAMPLES / "platz.yaml")
    assert "platz.yaml is under a top" in outcome.err


def test_a_batch_shows_a_matrix_by_its_bounds(cli, write):
    model = write("m.yaml", "reference: 0.001\njoint: [[0.3, 0.1], [0.2]]")
    out = cli("batch", model).out
    assert "4.00000e-01" in out and "1.00000e-03" not in out  # 0.3 + 0.2 - 0.1


def test_phi_factors_must_sum_to_1_all_along_a_curve(cli, write):
    group = "{model: phi-factor, members: [a, b], probability: q, factors: [f, 0.1]}"
    text = f"gates: {{t: {{and: [a, b]}}}}\nparameters: {{f: 0.9, q: 0.1}}\ncommon-causes: {{c: {group}}}"
    assert cli("curve", write("m.yaml", text), "--over f --from 0.2 --to 0.9").code == 2
    assert cli("curve m.yaml --over q --from 0.2 --to 0.9").code == 0
