"""Phases and their mean, through the commands, against derivations."""

from math import expm1

import pytest

from ftq.errors import ModelError
from tests.model.expansion.test_substitutions import TREE
from tests.model.support import close, load

PUMPS = """
gates:
  top: {and: [train-a, b]}
  train-a: {or: [a, out]}
events: {a: {rate: r}, b: {rate: 2e-5}, out: false}
parameters: {r: 1e-5}
"""
PHASES = """alignments:
  operation:
    phases:
      normal: 0.9
      service: {time-fraction: 0.1, set-house-event: {out: true}}
"""
STARTS = """initiating-events:
  trip: {event-tree: tree, frequency: 2, per: year}
  fire: {event-tree: tree, frequency: 1, per: year}
"""


def failed(rate, fraction):
    return -expm1(-rate * 8760 * fraction)


NORMAL, SERVICE = failed(1e-5, 0.9) * failed(2e-5, 0.9), failed(2e-5, 0.1)
MEAN = 0.9 * NORMAL + 0.1 * SERVICE


@pytest.fixture
def run(cli, tmp_path):
    def run(command, options="", text=PUMPS + PHASES):
        (tmp_path / "m.yaml").write_text(text)
        return cli(command, tmp_path / "m.yaml", options)

    return run


@pytest.fixture
def values(run):
    def values(options="", text=PUMPS + PHASES):
        tops = run("quantify", f"{options} -m exact --format json", text).json["tops"]
        return {top["name"]: top["results"][0]["value"] for top in tops}

    return values


def test_a_phase_has_its_house_events_and_its_share_of_the_time(values):
    assert values() == close({"top": MEAN, "top@normal": NORMAL, "top@service": SERVICE})


def test_an_inner_gate_has_phases_too(values):
    expected = {"train-a": 0.9 * failed(1e-5, 0.9) + 0.1, "top": MEAN}
    assert values("--top train-a --top top") == close(expected)
    assert values("--top train-a@normal") == close({"train-a@normal": failed(1e-5, 0.9)})


def test_overrides_reach_every_phase(values):
    expected = 0.9 * failed(1e-4, 1.8) * 0.5 + 0.1 * 0.5
    assert values("--top top --set r=1e-4 --set b=0.5 --mission-time 17520") == close({"top": expected})


def test_a_frequency_is_per_hour_of_the_phase_and_the_mean_per_hour_of_the_mission(values, run):
    found = values("--measure average-frequency")
    expected = {"top": (NORMAL + SERVICE) / 8760, "top@normal": NORMAL / 7884, "top@service": SERVICE / 876}
    assert found == close(expected, rel=1e-8)
    text = run("quantify", "--top top@service --measure average-frequency -m exact").out
    assert f"failures in the mission {SERVICE:.6g}" in text


def test_the_frequency_of_tests_in_a_phase_is_refused(run):
    text = PUMPS.replace("{rate: r}", "{periodic-test: {rate: r, interval: 100}}") + PHASES
    outcome = run("quantify", "--measure average-frequency", text)
    assert outcome.code == 2
    assert "within a phase" in outcome.err


def test_a_sequence_has_one_probability_and_the_frequencies_of_its_initiators(values):
    text = PUMPS + PHASES + TREE + STARTS
    assert values("--top lost --top lost@service", text) == close(
        {"lost": 3 * MEAN, "lost@service": 3 * SERVICE}
    )
    assert values("--top lost --measure probability", text) == close({"lost": MEAN})


def test_a_path_that_sets_a_house_event_back_overrules_the_phase(values):
    tree = TREE.replace(
        "[{collect-formula: top}]", "[{set-house-event: {out: false}}, {collect-formula: top}]"
    )
    expected = failed(1e-5, 0.1) * failed(2e-5, 0.1)
    assert values("--top lost@service", PUMPS + PHASES + tree) == close({"lost@service": expected})


def test_substitutions_act_within_each_phase(values):
    text = PUMPS + PHASES + "substitutions: {s: {hypothesis: {and: [a, b]}, target: false}}"
    assert values("--top top", text) == close({"top": 0.1 * SERVICE * (1 - failed(1e-5, 0.1))})


def test_a_second_alignment_has_a_mean_of_its_own(values):
    found = values("", PUMPS + PHASES + "  season: {phases: {normal: 0.5, winter: 0.5}}")
    half = failed(1e-5, 0.5) * failed(2e-5, 0.5)
    expected = {"top": MEAN, "top@operation.normal": NORMAL, "top@service": SERVICE}
    assert found == close(expected | dict.fromkeys(("top@season", "top@season.normal", "top@winter"), half))


def test_the_cut_sets_of_the_mean_are_weighted(run):
    (top,) = run("cutsets", "--top top --format json").json["tops"]
    found = {tuple(one["events"]): one["probability"] for one in top["sets"]}
    assert found == close({("a@normal", "b@normal"): 0.9 * NORMAL, ("b@service",): 0.1 * SERVICE})


def test_nothing_that_a_phase_copies_is_called_unused(run):
    outcome = run("validate")
    assert (outcome.code, outcome.err) == (0, "")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("normal: 0.9", "normal: 0.8", "sum to 0.9"),
        ("normal: 0.9", "normal: 0", "above 0"),
        ("{out: true}", "{a: true}", "no house event"),
        ("time-fraction: 0.1, ", "", 'needs the key "time-fraction"'),
    ],
)
def test_a_wrong_phase_is_refused(old, new, words):
    with pytest.raises(ModelError, match=words):
        load(PUMPS + PHASES.replace(old, new))


@pytest.mark.parametrize(("ending", "code"), [("ftp", 2), ("dft", 2), ("csv", 0)])
def test_a_format_without_phases_and_substitutions_says_so(run, tmp_path, ending, code):
    text = PUMPS + PHASES + "substitutions: {s: {hypothesis: {and: [a, b]}, target: false}}"
    outcome = run("convert", f"-o {tmp_path}/out.{ending}", text)
    assert outcome.code == code
    assert "alignments" in outcome.err and "substitutions" in outcome.err


def test_too_many_phases_are_refused():
    phases = {f"p{number}": 0.004 for number in range(250)}
    with pytest.raises(ModelError, match="at most 200 phases"):
        load(f"{PUMPS}alignments: {{year: {{phases: {phases}}}}}")


def test_a_group_holds_its_events_in_every_phase(run):
    (top,) = run("importance", "--top top --group pumps=b --format json").json["tops"]
    assert top["groups"][0]["criticality"] == close(1)
