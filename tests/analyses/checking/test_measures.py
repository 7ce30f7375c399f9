"""Checks under measures. The expected values are derived from the models, beside each."""

import csv
import io
import json
import math
import random
import warnings

import pytest

import ftq
from ftq.model.definitions.parts import BasicEvent, Frequency, Number
from tests.analyses.checking.test_check import first_top, tree
from tests.trees import failing_states, minimal_sets, probabilities_of, random_model

# Two valves that are tested together. The mission ends 876 hours after a test.
TRIP = """
mission-time: 44676
gates: {top: {and: [a, b]}}
events:
  a: {periodic-test: {rate: 2e-6, interval: proof}}
  b: {periodic-test: {rate: 2e-6, interval: proof}}
parameters: {proof: {value: 8760, unit: hours}}
"""
RARELY = "--set proof=43800"
# 0.2 * 0.1 * 0.01 + 0.005 * 0.01 = 2.5e-4 a year.
LAYERS = """
top: top
gates:
  top: {or: [{and: [blocked, alarm, relief]}, {and: [runaway, relief]}]}
  together: {and: [blocked, runaway]}
  unprovoked: {or: [blocked, relief]}
  direct: {or: [blocked, {and: [runaway, relief]}]}
events:
  blocked: {frequency: 0.2, per: year}
  runaway: {frequency: 5e-3, per: year}
  alarm: 0.1
  relief: 1e-2
"""
# damage = 2 * 0.1 * 0.01 + 0.05 * 0.01 = 2.5e-3 a year.
PLANT = """
initiating-events:
  trip: {event-tree: T, frequency: 2, per: year}
  leak: {event-tree: L, frequency: 0.05, per: year}
event-trees:
  T:
    sequences: {T1: {end-state: damage}}
    start: {do: [{collect-formula: {and: [feed, pump]}}], sequence: T1}
  L:
    sequences: {L1: {end-state: damage}}
    start: {do: [{collect-formula: pump}], sequence: L1}
events: {feed: 0.1, pump: 0.01}
"""
# A rate of 1e-3 for 1000 hours: the frequency then is 1e-3 / e, and its mean 1e-3 (1 - 1/e).
WEARING = "mission-time: 1000\ngates: {top: {or: [a]}}\nevents: {a: {rate: 1e-3}}\n"


def mean_of_trip(interval):
    def area(hours):  # of (1 - exp(-rate t))^2
        return hours + 2 * math.expm1(-2e-6 * hours) / 2e-6 - math.expm1(-4e-6 * hours) / 4e-6

    return (44676 // interval * area(interval) + area(44676 % interval)) / 44676


@pytest.fixture
def check(cli, write):
    return lambda text, options="": cli("check", write("m.yaml", text), options)


def verdicts(outcome):
    return {need["kind"]: need for need in first_top(outcome)["requirements"]}


@pytest.mark.parametrize(
    ("model", "options", "code"),
    [
        (TRIP, "--measure average --max-probability 1e-3", 0),
        (TRIP, f"--measure average --max-probability 1e-3 {RARELY}", 1),
        (TRIP, "--measure peak --max-probability 2e-4", 1),  # (1 - exp(-0.01752))^2 = 3.0e-4
        (TRIP, "--sil 4", 0),  # 9.9e-5
        (TRIP, f"--sil 3 {RARELY}", 1),
        (TRIP, f"--sil 3 {RARELY} --measure probability", 1),
        (TRIP, f"--sil 2 {RARELY}", 0),
        (
            TRIP,
            "--sil 3 --measure average-frequency --per year",
            0,
        ),  # about rate^2 * interval = 3.5e-8 an hour
        (TRIP, "--sil 4 --measure average-frequency", 1),
        (TRIP + "require: {sil: 3}", RARELY, 1),
        ("gates: {top: {or: [a]}}\nevents: {a: 1e-3}", "--sil 3", 1),  # the band's end is SIL 2
        (LAYERS, "--max-frequency 2.5e-4/year", 0),
        (LAYERS, "--max-frequency 2.4e-4/year --per hour", 1),
        (LAYERS, "--max-frequency 2.9e-8/hour", 0),
        (LAYERS, "--max-frequency 2.8e-8/hour", 1),
        (LAYERS + "require: {max-frequency: 1e-4/year}", "", 1),
        (LAYERS, "--min-order 1", 0),
        (LAYERS, "--min-order 2", 1),
        (LAYERS, "--min-order 1 --top direct", 1),
        (LAYERS.replace("alarm: 0.1", "alarm: {interval: [0.05, 0.2]}"), "--max-frequency 4.5e-4/year", 0),
        (LAYERS.replace("alarm: 0.1", "alarm: {interval: [0.05, 0.2]}"), "--max-frequency 4e-4/year", 3),
        (LAYERS.replace("0.2,", "5000,"), "--max-frequency 2/year", 1),  # 5 a year is not cut to 1
        (PLANT, "--top damage --max-frequency 2.5e-3/year --min-order 1", 0),
        (PLANT, "--top damage --max-frequency 2.1e-3/year", 1),
        (PLANT, "--top damage --min-order 2", 1),
        (PLANT, "--top T1 --min-order 2 --max-frequency 2e-3/year", 0),
        (PLANT, "--top L1 --measure probability --max-probability 1e-3", 1),
        (WEARING, "--max-frequency 3.7e-4/hour", 0),
        (WEARING, "--max-frequency 3.6e-4/hour", 1),
        (WEARING, "--max-frequency 6e-4/hour --measure average-frequency", 1),
    ],
)
def test_verdicts(check, model, options, code):
    assert check(model, options).code == code


@pytest.mark.parametrize(
    ("model", "options", "said"),
    [
        (LAYERS, "--max-frequency 1e-4", "1e-4/year"),
        (LAYERS, "--max-frequency -1/year", "0 or more"),
        (LAYERS, "--max-probability 1 --measure probability", "no duration"),
        (LAYERS, "--sil 1", "no duration"),
        (LAYERS + "require: {sil: 1}", "", "m.yaml:13: sil"),
        (TRIP, "--max-frequency 1/hour --measure average", "average-frequency"),
        ("joint: [[0.1, 0.01], [0.1]]", "--sil 1", "matrix"),
    ],
)
def test_a_limit_of_the_wrong_sort_is_an_error(check, model, options, said):
    outcome = check(model, options)
    assert outcome.code == 2 and said in outcome.err


@pytest.mark.parametrize(
    ("model", "options", "code"),
    [
        (LAYERS, "--max-probability 2e-4", 1),
        (LAYERS, "--max-probability 3e-4", 0),
        (LAYERS, "--max-probability 2e-4 --measure frequency", 1),
        (LAYERS + "require: {max-probability: 2e-4}", "", 1),
    ],
)
def test_max_probability_is_held_against_a_frequency_with_a_warning(check, model, options, code):
    outcome = check(model, options)
    assert outcome.code == code and "frequency per year" in outcome.err and "max-frequency" in outcome.err


@pytest.mark.parametrize(("limit", "code"), [(1e-3, 0), (9e-4, 1)])
def test_a_gate_after_one_initiator_is_judged_by_its_probability_given_that(check, limit, code):
    model = LAYERS.replace("gates:", "gates:\n  after: {and: [blocked, alarm, relief]}")
    outcome = check(model, f"--top after --measure probability --max-probability {limit}")
    assert outcome.code == code and 'given its initiator "blocked"' in outcome.err


def test_a_probability_that_leaves_out_an_initiator_says_so(check):
    outcome = check(LAYERS, "--top unprovoked --measure probability --max-probability 1e-2")
    assert outcome.code == 0 and '"blocked" adds nothing' in outcome.err


def test_a_sil_for_an_end_state_draws_a_warning(check):
    assert "a SIL is for a safety function" in check(PLANT, "--top damage --sil 1").err


def test_an_option_does_not_change_what_the_model_limits(check):
    outcome = check(WEARING + "require: {max-probability: 0.5}", "--measure frequency --format json")
    assert outcome.code == 1 and verdicts(outcome)["max-probability"]["lower"] == pytest.approx(
        1 - 1 / math.e
    )


def test_in_a_mixed_folder_each_top_takes_its_own_limit(cli, write):
    write("m/layers.yaml", LAYERS)
    write("m/tree.yaml", tree())
    for probability, frequency, code in ((0.03, 3e-4, 0), (0.02, 3e-4, 1), (0.03, 2e-4, 1)):
        outcome = cli(f"check m --max-probability {probability} --max-frequency {frequency}/year")
        assert outcome.code == code and outcome.err.count("held to its other limits") == 2


@pytest.mark.parametrize(("model", "top"), [(LAYERS, "together"), (LAYERS, "unprovoked"), (tree(), "top")])
def test_a_hole_never_passes(check, model, top):
    outcome = check(model, f"--top {top} --max-frequency 100/year --format json")
    verdict = verdicts(outcome)["max-frequency"]
    assert (outcome.code, verdict["upper"]) == (3, None) and "hole" in verdict["reason"]
    assert "incomplete" in outcome.err


def test_a_plants_frequency_limit_is_not_for_its_fault_trees(check):
    plant = (
        PLANT.replace("collect-formula: pump", "collect-formula: system") + "gates: {system: {or: [pump]}}\n"
    )
    outcome = check(plant, "--max-frequency 1/year")
    assert outcome.code == 0 and 'not their fault trees: "system"' in outcome.err
    assert check(plant, "--max-frequency 1/year --top system").code == 3
    assert check(plant, "--max-frequency 1/year -o old.json").code == 0
    assert check(plant, "--max-frequency 1/year --baseline old.json").code == 0
    assert (
        check(plant.replace("gates: {", "gates: {other: {or: [feed]}, "), "--max-frequency 1/year").code == 3
    )


@pytest.mark.parametrize("seed", range(40))
def test_verdicts_on_trees_with_initiators_agree_with_truth_tables(seed):
    rng = random.Random(seed)
    model = random_model(rng, coherent=True)
    given, failing = probabilities_of(model), set(failing_states(model))
    starts = {name: rng.choice([0.1, 30]) for name in rng.sample(sorted(given), 2)}
    events = {
        name: BasicEvent(None, model.events[name].about, Frequency(Number(f), "year"))
        for name, f in starts.items()
    }
    model = model._replace(events={**model.events, **events})
    truth = math.fsum(
        frequency
        * math.prod(p if name in state else 1 - p for name, p in given.items() if name not in starts)
        for start, frequency in starts.items()
        for state in failing
        if state & starts.keys() == {start} and state - {start} not in failing
    )
    sets = [found for found in minimal_sets(failing) if len(found & starts.keys()) < 2]
    whole = all(found & starts.keys() for found in sets) and (sets or not failing)
    certain = {name for name, p in given.items() if p == 1}
    least = min((len(found - starts.keys() - certain) for found in sets), default=100)

    def verdict(**limit):
        with warnings.catch_warnings(action="ignore"):
            return ftq.check(model, **limit)[0].verdict

    assert verdict(max_frequency=f"{truth * (1 + 1e-9)!r}/year") == ("pass" if whole else "undecided")
    assert not truth or verdict(max_frequency=f"{truth * (1 - 1e-9) / 8760!r}/hour") == "fail"
    assert [verdict(min_order=k) for k in (1, 2, 3)] == ["pass" if least >= k else "fail" for k in (1, 2, 3)]


def test_a_hole_may_fail(check):
    assert check(LAYERS, "--top unprovoked --max-frequency 0.1/year").code == 1


def test_the_last_instant_is_not_left_to_mislead(check):
    outcome = check(TRIP, f"--max-probability 1e-3 {RARELY}")
    peak = math.expm1(-2e-6 * 43800) ** 2
    assert (
        outcome.code == 0
        and f"average is {mean_of_trip(43800):.3g} and its peak is {peak:.3g}" in outcome.err
    )
    assert "average frequency is 0.000632 per hour" in check(WEARING, "--max-frequency 5e-4/hour").err
    assert not check(TRIP, "--max-probability 1e-3").err
    assert not check(TRIP, f"--max-probability 1e-3 {RARELY} --measure probability").err


def test_each_requirement_names_its_measure(check):
    outcome = check(TRIP, "--sil 3 --max-probability 1e-3 --max-frequency 1/year --min-order 2 --format json")
    found = verdicts(outcome)
    assert {kind: (need["measure"], need["unit"]) for kind, need in found.items()} == {
        "max-probability": ("probability", None),
        "max-frequency": ("frequency", "per hour"),
        "sil": ("average", None),
        "min-order": (None, None),
    }
    assert found["max-frequency"]["limit"] == 1 / 8760
    assert found["sil"]["margin"] == pytest.approx(1e-3 - mean_of_trip(8760))


@pytest.mark.parametrize("format", ["table", "markdown", "csv", "json", "junit", "github"])
def test_every_format_shows_measure_and_unit(check, format):
    out = " ".join(check(LAYERS, f"--max-frequency 1e-8/hour --format {format}").out.split())
    assert "frequency" in out.replace("max-frequency", "") and "per year" in out
    assert "average" in check(TRIP, f"--sil 3 {RARELY} --format {format}").out


def test_csv_rows_fit_their_header(cli, write):
    write("m/a.yaml", LAYERS)
    write("m/broken.yaml", "gates: {")
    header, *rows = csv.reader(io.StringIO(cli("check m --max-frequency 1/year --format csv").out))
    assert header[-2:] == ["measure", "unit"] and [len(row) for row in rows] == [len(header)] * 2


def test_an_end_state_is_explained_by_initiator_and_sequence(check):
    options = "--top damage --max-frequency 1e-3/year"
    top = first_top(check(PLANT, f"{options} --format json"))
    sets = [(one["initiator"], one["events"], one["sequence"], one["frequency"]) for one in top["cut_sets"]]
    assert sets == [
        ("trip", ["feed", "pump"], "T1", pytest.approx(2e-3)),
        ("leak", ["pump"], "L1", pytest.approx(5e-4)),
    ]
    assert [(one["initiator"], one["events"]) for one in top["smallest"]["sets"]] == [("leak", ["pump"])]
    assert "trip, then feed, pump (T1): 2.00000e-03" in check(PLANT, options).out


@pytest.mark.parametrize("make", ["check --max-frequency 1/year", "quantify -m exact", "batch -m exact"])
@pytest.mark.parametrize("per", ["hour", "year"])
def test_a_baseline_in_another_unit_is_converted(cli, write, check, make, per):
    often = LAYERS.replace("0.2,", "5000,")
    cli(make, write("m.yaml", often), f"--per {per} -o old.json")
    assert check(often, "--baseline old.json").code == 0
    outcome = check(often.replace("5000", "6000"), "--baseline old.json --max-increase 19% --format json")
    assert outcome.code == 1 and first_top(outcome)["baseline"]["lower"] == pytest.approx(5.00005)
    if make.startswith("check"):
        changes = first_top(outcome)["changes"]
        found = [
            (one["initiator"], one["before"], one["after"]) for one in changes["events"] + changes["cut_sets"]
        ]
        assert found == [("blocked", pytest.approx(a), pytest.approx(b)) for a, b in ((5000, 6000), (5, 6))]


@pytest.mark.parametrize("baseline", ["old.json", "old.yaml"])
def test_a_baseline_in_another_measure_is_an_error(cli, write, check, baseline):
    cli("quantify", write("old.yaml", TRIP + "measure: average"), "-m exact -o old.json")
    outcome = check(TRIP, f"--baseline {baseline}")
    assert outcome.code == 2 and "measure average, not probability" in outcome.err
    assert check(TRIP, f"--baseline {baseline} --measure average").code == 0


def test_under_a_sil_the_average_is_what_must_not_rise(cli, write, check):
    """At the mission's end, 876 hours after a test, the two models are equally likely to have failed."""
    write("old.yaml", TRIP)
    cli("check old.yaml --sil 2 -o old.json")
    worse = TRIP.replace("8760", "43800")
    for baseline, old in (("old.yaml", "old.yaml"), ("old.json", "REVISION:m.yaml")):
        outcome = check(worse, f"--sil 2 --baseline {baseline} --format github")
        assert outcome.code == 1 and f"ftq diff {old} " in outcome.out


def test_a_baseline_from_before_measures_holds_probabilities(write, check):
    def top(name, value):
        return {"name": name, "results": [{"kind": "exact", "lower": value, "upper": value}]}

    write("old.json", json.dumps({"format": 1, "tops": [top("T1", 1e-3), top("L1", 1e-2)]}))
    outcome = check(PLANT, "--baseline old.json --measure probability")
    assert outcome.code == 0 and 'has no "damage"' in outcome.err
    assert check(PLANT, "--baseline old.json").code == 2


def test_from_python(write):
    (verdict,) = ftq.check(ftq.load(write("m.yaml", LAYERS)), max_frequency="1e-4/year")
    assert (verdict.verdict, verdict.measure.unit, verdict.margin) == (
        "fail",
        "per year",
        pytest.approx(-1.5e-4),
    )
    with pytest.warns(UserWarning, match="not throughout"):
        ftq.check(ftq.load(write("trip.yaml", TRIP)), max_probability=1e-5)


def test_initiating_events_without_a_frequency_do_not_repeat_a_set(check):
    starts = "initiating-events: {one: {event-tree: T}, two: {event-tree: T}}"
    trees = "event-trees: {T: {sequences: [S], start: {do: [{collect-formula: a}], sequence: S}}}"
    outcome = check(f"{starts}\n{trees}\nevents: {{a: 0.1}}", "--min-order 2 --format json")
    assert first_top(outcome)["smallest"]["count"] == 1


def test_the_rounding_bounds_of_an_exact_baseline_are_no_increase(write, check):
    row = {"kind": "exact", "value": 0.0298, "lower": 0.0298 * (1 - 1e-11), "upper": 0.0298 * (1 + 1e-11)}
    write("old.json", json.dumps({"format": 1, "tops": [{"name": "top", "results": [row]}]}))
    assert check(tree(), "--baseline old.json").code == 0


def test_a_models_own_limit_does_not_excuse_one_on_the_command_line(check):
    model = "measure: average\nrequire: {sil: 1}\ngates: {top: {or: [a]}}\nevents: {a: {rate: 1e-6}}"
    outcome = check(model, "--max-frequency 1e-9/hour")
    assert outcome.code == 2 and "--max-frequency does not fit" in outcome.err
