"""Initiators, sequences and end states; units; and the cut sets that add nothing."""

import math

import pytest

import ftq
from ftq.analyses.quantify.method_runs import Run
from ftq.budget import Budget
from ftq.measures.measure import measure_of
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.parts import BasicEvent, Formula, Frequency, Gate, Number
from ftq.problem.tops import select
from tests import trees
from tests.conftest import SAMPLES
from tests.model.support import load

EVENTS = """
events:
  leak: {frequency: 3, per: year}
  surge: {frequency: 1e-4, per: hour}
  alarm: 0.1
  relief: 0.02
  never: 0
  pump: {glm: {rate: 1e-3, repair-rate: 0.1}}
"""
PUMP_DOWN = 1e-3 / 0.101  # at the end of a year
TWO_STARTS = """
initiating-events:
  often: {event-tree: t, frequency: FREQUENCY, per: year}
  seldom: {event-tree: u, frequency: 0.5, per: year}
event-trees:
  t:
    functional-events: [f]
    sequences: {T1: {end-state: safe}, T2: {end-state: harm}}
    start:
      fork: f
      paths:
        works: {do: [{collect-formula: {not: lost}}], sequence: T1}
        fails: {do: [{collect-formula: lost}], sequence: T2}
  u:
    sequences: {U: {end-state: harm}}
    start: {do: [{collect-formula: a}], sequence: U}
gates: {lost: {or: [a, b]}}
events: {a: PROBABILITY, b: 0.2}
"""


def near(value, rel=1e-12):
    return pytest.approx(value, rel=rel, abs=0)


def tree(formula):
    return f"gates: {{top: {formula}}}{EVENTS}"


def plant(frequency="4", probability="0.1"):
    return load(TWO_STARTS.replace("FREQUENCY", frequency).replace("PROBABILITY", probability))


def top_of(formula, methods="exact", **options):
    return ftq.quantify(load(tree(formula)), methods, **options)[0]


@pytest.mark.parametrize(
    ("formula", "options", "value", "unit"),
    [
        ("{and: [leak, alarm]}", {}, 0.3, "per year"),
        ("{or: [leak]}", {}, 3, "per year"),
        ("{and: [surge, alarm]}", {}, 1e-5, "per hour"),
        ("{and: [surge, alarm]}", {"per": "year"}, 0.0876, "per year"),
        ("{and: [{or: [leak, surge]}, alarm]}", {}, 0.3876, "per year"),
        ("{and: [leak, {not: alarm}]}", {}, 2.7, "per year"),
        ("{and: [leak, pump]}", {}, 3 * PUMP_DOWN, "per year"),
        ("{or: [surge, pump]}", {}, (1e-4 + 1e-3) * (1 - PUMP_DOWN), "per hour"),
        ("{and: [alarm, {not: pump}]}", {"measure": "frequency"}, 0.1 * 0.1 * PUMP_DOWN, "per hour"),
        ("{and: [alarm, {xor: [pump, relief]}]}", {"measure": "frequency"}, 0.01 * PUMP_DOWN, "per hour"),
        ("{and: [leak, never]}", {}, 0, "per year"),
        ("{and: [alarm, {not: alarm}]}", {"measure": "frequency"}, 0, "per hour"),
    ],
)
def test_frequencies_and_their_units(formula, options, value, unit):
    top = top_of(formula, **options)
    (row,) = top.results
    assert (row.value, row.lower, row.upper, top.measure.unit) == (*[near(value)] * 3, unit)
    assert top.complete and not top.warnings


@pytest.mark.parametrize(
    ("formula", "complete", "named"),
    [
        ("{or: [{and: [leak, alarm]}, {and: [leak, surge]}]}", True, "{leak, surge}"),
        ("{atleast: 2, of: [leak, surge, alarm]}", True, "{leak, surge}"),
        ("{and: [leak, surge, alarm]}", False, "{alarm, leak, surge}"),
        ("{or: [leak, {and: [alarm, relief]}]}", False, "nothing has a rate in {alarm, relief}"),
        ("{or: [pump, relief]}", False, "nothing has a rate in {relief}"),
        ("{or: [{and: [relief, pump]}, {and: [relief, {not: pump}]}]}", False, "a rate in {relief}"),
    ],
)
def test_sets_that_add_nothing_are_named(formula, complete, named, cli, write):
    path = write("m.yaml", tree(formula))
    for command in ("quantify", "curve", "uncertainty --samples 2"):
        outcome = cli(command, path, "--measure frequency")
        assert outcome.code == (0 if complete else 3)
        assert "m.yaml:1: warning" in outcome.err and named in outcome.err


def test_a_frequency_with_a_hole_has_no_sil():
    assert top_of("{and: [alarm, relief]}", measure="average-frequency").sil is None


def test_a_probability_that_misses_an_initiator_gets_a_warning():
    top = top_of("{and: [{or: [leak, surge]}, alarm]}", measure="average")
    assert (top.results[0].value, top.sil) == (0, None)
    assert "no duration" in top.warnings[0].text


def test_the_probability_of_a_gate_that_needs_its_one_initiator_is_given_that():
    top = top_of("{and: [leak, alarm]}", measure="probability")
    assert top.results[0].value == near(0.1) and 'given its initiator "leak"' in top.warnings[0].text
    assert top_of("{or: [leak, alarm]}", measure="probability").results[0].value == near(0.1)


def test_a_small_frequency_keeps_its_digits_beside_a_large_probability():
    text = "gates: {top: {or: [{and: [a, {not: b}]}, {and: [c, d]}, {and: [b, c, d, e]}]}}\n"
    text += "events: {a: 0.3, b: {rate: 0}, c: {rate: 1e-6}, d: 1e-14, e: 0.5}\nmission-time: 1"
    (top,) = ftq.quantify(load(text), "exact", measure="frequency")
    assert top.results[0].value == near(0.7 * 1e-14 * 1e-6 * math.exp(-1e-6))


def test_the_option_wins_over_the_gate_and_the_gate_over_the_model():
    model = load(f"measure: peak\ngates: {{g: {{or: [pump]}}, h: {{or: [pump], measure: average}}}}{EVENTS}")
    assert [top.measure.name for top in ftq.quantify(model, "exact")] == ["peak", "average"]
    assert {top.measure.name for top in ftq.quantify(model, "exact", measure="frequency")} == {"frequency"}


def test_a_choice_that_cannot_apply_is_not_ignored(cli):
    assert "--per has no effect" in cli("quantify", SAMPLES / "cooling.yaml", "-m exact --per year").err
    with pytest.warns(UserWarning, match="no effect"):
        top_of("{or: [alarm]}", per="year")
    with pytest.raises(ftq.UsageError, match='Did you mean "average"'):
        top_of("{or: [alarm]}", measure="averag")
    with pytest.raises(ftq.UsageError, match="needs a fault tree"):
        ftq.quantify(load("joint: [[0.1, 0.01], [0.1]]"), measure="average")


def test_an_end_state_adds_up_its_sequences_and_their_bounds():
    harm, safe = ftq.quantify(plant(), ["exact", "rare-event", "mcub", "boole"], tops=["harm", "safe"])
    exact, total, union, both = harm.results
    assert (exact.upper, total.upper, union.upper) == (
        near(4 * 0.28 + 0.05),
        near(4 * 0.3 + 0.05),
        near(1.17),
    )
    assert (both.lower, both.upper) == (near(4 * 0.2 + 0.05), near(1.25))
    assert [row.upper for row in safe.results[:2]] == [near(4 * 0.72), 4]  # its one cut set is empty
    assert ftq.quantify(plant(), "exact", tops="T2", measure="probability")[0].results[0].value == near(0.28)


def test_an_end_state_is_not_solved_again(monkeypatch):
    finish, solved = Run.finish, []
    monkeypatch.setattr(Run, "finish", lambda run: solved.append(run.problem.name) or finish(run))
    ftq.quantify(plant(), "exact", tops=["T2", "U", "harm"])
    assert solved == ["T2", "U"]


def test_the_average_frequency_of_an_end_state():
    (top,) = ftq.quantify(
        plant(probability="{rate: 1e-4}"), ["exact", "rare-event"], tops="harm", measure="average-frequency"
    )
    mean = 1 - (1 - math.exp(-0.876)) / 0.876
    assert [row.upper for row in top.results] == [
        near(4 * (0.2 + 0.8 * mean) + 0.5 * mean, 1e-9),
        near(0.8 + 4.5 * mean, 1e-9),
    ]


def test_an_initiator_before_a_tree_without_a_bdd_gets_an_enclosure():
    model, singles = trees.tangle(events=150, products=300)
    start = BasicEvent(None, trees.ABOUT, Frequency(Number(1e6), "year"))
    hazard = Gate(Formula("and", ("start", "top")), trees.ABOUT)
    model = model._replace(events={**model.events, "start": start}, gates={**model.gates, "hazard": hazard})
    model, _ = select(model)
    top = MeasuredTop(model, "hazard", measure_of(model, "hazard"), Budget())
    found = top.narrow(lambda lower, upper: upper < 1.5 * lower)
    assert 1 < found.lower <= 1e6 * sum(singles) and 0.99e6 * sum(singles) <= found.upper < 1.5 * found.lower


def test_sequences_share_their_samples_and_frequencies_are_sampled():
    """With one draw of `a` for both trees, the end state is linear in it, and has its quantiles."""
    uniform = "{uniform: {min: 0, max: 1}}"
    (harm,) = ftq.uncertainty(plant(probability=uniform), tops="harm", sampling="latin-hypercube")
    assert harm.quantiles[95] == near(0.8 + (3.2 + 0.5) * 0.95, 1e-3)
    (harm,) = ftq.uncertainty(plant(frequency=uniform), tops="harm", sampling="latin-hypercube")
    assert (harm.quantiles[95], harm.point) == (near(0.95 * 0.28 + 0.05, 1e-3), near(0.19))


def test_a_curve_over_an_initiating_frequency():
    (curve,) = ftq.curve(plant(), "often", start=0, stop=10, points=2, tops="harm")
    assert curve.values == (near(0.05), near(2.85))


def test_json_and_csv_name_the_measure(cli, write):
    path = write("m.yaml", tree("{and: [leak, alarm]}"))
    for command in ("quantify", "curve", "uncertainty --samples 2"):
        (top,) = cli(command, path, "--format json").json["tops"]
        assert (top["measure"], top["unit"]) == ("frequency", "per year")
        assert "per year" in cli(command, path, "--format csv").out
        assert "Frequency per year" in cli(command, path).out


@pytest.mark.parametrize("command", ["orderings", "fuzzy"])
def test_a_command_on_single_gates_takes_the_sequences_of_an_end_state(command, cli):
    path = SAMPLES / "small-plant.yaml"
    assert [top["name"] for top in cli(command, path, "--format json").json["tops"]] == ["B2", "B3", "C2"]
    named = cli(command, path, "--top core-damage")
    assert named.code == 2 and '--top "B2"' in named.err


def test_the_studies_of_the_manual():
    """The plant's frequency is from its truth table. The function's PFDavg is near IEC 61508-6's formulas."""
    injection = 1 - (1 - 5e-5) * (1 - 1e-4)
    (plant,) = ftq.quantify(ftq.load(SAMPLES / "small-plant.yaml"), "exact")
    assert plant.results[0].value == near(0.05 * (4e-4 + (1 - 4e-4) * injection) + 2e-3 * injection)
    valve = 1.5e-6 * (0.9 * 8760 + 0.1 * 87600) / 2
    logic, sensors = 1e-8 * 43800 / 2 + 9e-7 * 8, 0.05 * 1.5e-7 * 8760 / 2
    (trip,) = ftq.quantify(ftq.load(SAMPLES / "level-trip.yaml"), "exact")
    assert trip.results[0].value == near(0.1 * valve + 4 / 3 * (0.9 * valve) ** 2 + logic + sensors, 0.02)
    assert trip.sil == 2


STARTED_BY_A_GATE = """
initiating-events: {start: {event-tree: t, event: cause}}
event-trees: {t: {sequences: {S: {end-state: damage}}, start: {do: [{collect-formula: relief}], sequence: S}}}
gates: {cause: CAUSE}
"""


@pytest.mark.parametrize("top", ["S", "damage"])
def test_a_sequence_whose_initiator_is_in_its_fault_tree_has_its_probability_given_that(top):
    model = load(STARTED_BY_A_GATE.replace("CAUSE", "{and: [leak, alarm]}") + EVENTS)
    for measure, expected in (("probability", 0.1 * 0.02), ("frequency", 3 * 0.1 * 0.02)):
        (found,) = ftq.quantify(model, ["exact"], tops=[top], measure=measure)
        assert found.results[0].value == near(expected) and not found.warnings


def test_a_sequence_with_several_initiators_in_its_fault_tree_warns_of_its_probability(cli, write):
    path = write("m.yaml", STARTED_BY_A_GATE.replace("CAUSE", "{or: [leak, surge]}") + EVENTS)
    assert "no duration" in cli(f"quantify {path} --top S --measure probability").err
    assert cli(f"check {path} --top S --measure probability --max-probability 1e-9").code == 2


@pytest.mark.parametrize(("held", "added", "complete"), [("", 0, False), (", event: pump", 1, True)])
def test_an_initiating_event_without_a_frequency_is_a_hole_though_its_systems_have_rates(
    held, added, complete
):
    text = f"""
initiating-events: {{x: {{event-tree: t, frequency: 2, per: year}}, y: {{event-tree: u{held}}}}}
event-trees:
  t: {{sequences: {{T: {{end-state: damage}}}}, start: {{do: [{{collect-formula: alarm}}], sequence: T}}}}
  u: {{sequences: {{U: {{end-state: damage}}}}, start: {{do: [{{collect-formula: pump}}], sequence: U}}}}
"""
    (top,) = ftq.quantify(load(text + EVENTS), ["exact"], tops=["damage"])
    assert top.results[0].value == near(2 * 0.1 + added * 8760 * 1e-3 * (1 - PUMP_DOWN))
    assert top.complete == complete == (not any('"y" has no frequency' in x.text for x in top.warnings))
