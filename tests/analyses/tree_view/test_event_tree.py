"""The event trees of `ftq show`, and the values of gates under other measures."""

import math

import pytest

PLANT = """
initiating-events:
  trip: {event-tree: transient, frequency: 2, per: year}
event-trees:
  transient:
    functional-events: [feed, bleed]
    sequences: {T1: {end-state: safe}, T2: {end-state: safe}, T3: {end-state: damage}}
    start:
      fork: feed
      paths:
        works: {do: [{collect-formula: {not: no-feed}}], sequence: T1}
        fails:
          do: [{collect-formula: no-feed}]
          fork: bleed
          paths:
            works: {do: [{collect-formula: {not: no-bleed}}], sequence: T2}
            fails: {do: [{collect-formula: no-bleed}], sequence: T3}
gates:
  no-feed: {or: [power, pump]}
  no-bleed: {or: [power, valve]}
events: {power: 0.1, pump: 0.2, valve: 0.3}
"""
NO_FEED, BOTH = 1 - 0.9 * 0.8, 0.1 + 0.9 * 0.2 * 0.3


def branches(outcome):
    (tree,) = outcome.json["event_trees"]
    return {(branch["event"], branch["state"]): branch for branch in tree["branches"]}


def test_a_branch_is_conditional_on_its_path_and_a_sequence_has_its_frequency(cli, write):
    found = branches(cli("show --format json", write("m.yaml", PLANT)))
    assert found["feed", "fails"]["probability"] == pytest.approx(NO_FEED)
    last = found["bleed", "fails"]
    assert last["probability"] == pytest.approx(BOTH / NO_FEED)  # not P(no-bleed), since they share the power
    assert (last["sequence"], last["end_states"], last["value"]) == (
        "T3",
        ["damage"],
        pytest.approx(2 * BOTH),
    )


@pytest.mark.parametrize(("options", "factor"), [("--measure probability", 1), ("--per hour", 2 / 8760)])
def test_sequences_follow_the_measure(cli, write, options, factor):
    found = branches(cli("show --format json", write("m.yaml", PLANT), options))
    assert found["bleed", "fails"]["value"] == pytest.approx(factor * BOTH)


def test_a_branch_after_an_impossible_path_has_no_probability(cli, write):
    found = branches(cli("show --format json --set power=0 --set pump=0", write("m.yaml", PLANT)))
    assert (found["bleed", "fails"]["probability"], found["bleed", "fails"]["value"]) == (None, 0)


def test_the_terminal_has_the_event_tree_and_its_fault_trees_but_no_gate_for_a_sequence(cli, write):
    lines = [
        " ".join(line.split()) for line in cli("show --digits 3", write("m.yaml", PLANT)).out.splitlines()
    ]
    assert "└─ bleed fails 5.50e-01 T3 damage 3.08e-01/year" in lines
    assert "m: no-feed" in lines and "m: T3" not in lines


@pytest.mark.parametrize("top", ["transient", "trip", "damage"])
def test_an_event_tree_is_named_by_itself_its_initiator_or_an_end_state(cli, write, top):
    outcome = cli("show --format json --top", top, write("m.yaml", PLANT))
    assert len(branches(outcome)) == 5 and outcome.json["tops"] == []


def test_a_depth_cuts_the_paths_and_says_so(cli, write):
    outcome = cli("show --format json --top transient --depth 1", write("m.yaml", PLANT))
    cut = branches(outcome)["feed", "fails"]
    assert cut["cut"] and cut["value"] == pytest.approx(2 * NO_FEED)
    assert "--depth" in outcome.json["event_trees"][0]["notes"][0]


def nodes(outcome):
    return {node["name"]: node for node in outcome.json["tops"][0]["nodes"]}


def test_gates_above_an_initiator_have_frequencies_and_the_others_probabilities(cli, write):
    model = "gates: {top: {and: [leak, g]}, g: {or: [a, b]}}\n"
    model += "events: {a: 0.5, b: 0.5, leak: {frequency: 3, per: year}}"
    found = nodes(cli("show --format json", write("m.yaml", model)))
    assert [(found[name]["value"], found[name]["unit"]) for name in ("top", "leak", "g")] == [
        (pytest.approx(2.25), "per year"),
        (pytest.approx(3), "per year"),
        (0.75, None),
    ]
    assert found["top"]["probability"] is None


def test_under_an_average_each_node_has_its_own(cli, write):
    model = "measure: average\nmission-time: 1\ngates: {top: {and: [a, b]}}\nevents: {a: {rate: 1}, b: 0.5}"
    found = nodes(cli("show --format json", write("m.yaml", model)))
    mean = math.exp(-1)  # of 1 - exp(-t) from 0 to 1
    assert [found[name]["value"] for name in ("top", "a", "b")] == pytest.approx([mean / 2, mean, 0.5])


def test_a_frequency_with_a_hole_is_no_full_answer(cli, write):
    model = "gates: {top: {or: [leak, a]}}\nevents: {a: 0.5, leak: {frequency: 3, per: year}}"
    outcome = cli("show", write("m.yaml", model))
    assert outcome.code == 3 and "Warning" in outcome.out


def test_an_interval_gives_a_sequence_a_range_of_frequencies(cli, write):
    model = """
initiating-events: {start: {event-tree: t, frequency: 10, per: year}}
event-trees:
  t:
    functional-events: [f]
    sequences: [damage]
    start: {fork: f, paths: {fails: {do: [{collect-formula: a}], sequence: damage}}}
events: {a: {interval: [0.1, 0.5]}}
"""
    (tree,) = cli("show", write("m.yaml", model), "--top t --format json").json["event_trees"]
    end = tree["branches"][-1]
    assert (end["lower"], end["upper"]) == pytest.approx((1, 5))
