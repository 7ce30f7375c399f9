"""What the changes did to the tops. The expected values are derived beside each test."""

import math
from unittest.mock import Mock

import pytest
from pytest import approx

import ftq
from ftq.analyses.diff import causes
from ftq.budget import OutOfTime
from ftq.problem.structure import Structure
from tests.analyses.diff.reading import alone, changes, events, tops

PAIR = "gates: {top: {and: [a, b]}}\nevents: {a: 0.1, b: 0.2}\n"
PLANT = """
initiating-events: {trip: {event-tree: response, frequency: 2, per: year}}
event-trees:
  response:
    functional-events: [feed]
    sequences: {S1: {end-state: safe}, S2: {end-state: damage}}
    start:
      fork: feed
      paths:
        works: {do: [{collect-formula: {not: no-feed}}], sequence: S1}
        fails: {do: [{collect-formula: no-feed}], sequence: S2}
gates: {no-feed: {or: [a]}}
events: {a: 0.1, b: 0.2}
"""


def needs(top):
    return {cause["name"]: [one["name"] for one in cause["needs"]] for cause in top["causes"]}


def test_an_event_that_becomes_a_gate_is_one_cause(diff):
    new = "gates: {top: {and: [a, b]}, a: {or: [x, y]}}\nevents: {x: 0.5, y: p, b: 0.3}\nparameters: {p: 0.5}"
    (top,) = diff(PAIR, new)["tops"]
    assert alone(top) == approx({"a": 0.75 * 0.2, "b": 0.1 * 0.3})
    assert needs(top) == {"a": ["a", "x", "y", "p"], "b": []}


def test_a_common_cause_group_that_comes_or_goes(diff):
    group = "common-causes: {g: {model: beta-factor, members: [a, b], probability: 0.1, factors: [0.5]}}\n"
    old = "gates: {top: {and: [a, b, c]}}\nevents: {a: 0.1, b: 0.1, c: 0.5}"
    new = group + "gates: {top: {and: [a, b, c]}}\nevents: {c: 1}"
    together = 0.05 + 0.95 * 0.05**2
    assert alone(diff(old, new)["tops"][0]) == approx({"g": together * 0.5, "c": 0.01})
    assert alone(diff(new, old)["tops"][0]) == approx({"g": 0.01, "c": together * 0.5})


def test_a_removed_event_is_no_cause_beside_the_gate_that_lost_it(diff):
    (top,) = diff(PAIR, "gates: {top: {and: [a]}}\nevents: {a: 0.1}")["tops"]
    assert alone(top) == approx({"top": 0.1})
    assert (events(top["new_sets"]), events(top["gone_sets"])) == ([["a"]], [["a", "b"]])


def test_alone_is_undefined_where_it_would_close_a_cycle(diff):
    model = "top: top\nevents: {a: 0.1, b: 0.2}\ngates: {top: {and: [g, h]}, "
    (top,) = diff(model + "g: {or: [a, h]}, h: {or: [b]}}", model + "g: {or: [a]}, h: {or: [b, g]}}")["tops"]
    assert alone(top) == {"g": approx(0.02), "h": None}
    assert "would depend on itself" in top["causes"][1]["note"]


def test_a_change_that_acts_only_with_another_is_listed(diff):
    (top,) = diff(PAIR.replace("a, b]", "a]"), PAIR.replace("0.2", "0.5"))["tops"]
    assert alone(top) == approx({"top": 0.02, "b": 0.1})


def test_a_set_that_only_moves_in_rank_is_not_new(diff):
    def model(last, inputs):
        numbers = ", ".join(f"e{i}: 0.01" for i in range(40))
        return f"gates: {{top: {{or: [{inputs}]}}}}\nevents: {{{numbers}, z: {last}, rare: 1e-9}}"

    inputs = ", ".join(f"e{i}" for i in range(40)) + ", z"
    (top,) = diff(model(1e-6, inputs), model(0.5, inputs + ", rare"))["tops"]
    assert (events(top["new_sets"]), top["gone_sets"]) == ([["rare"]], [])


def test_the_few_new_sets_are_found_among_billions(diff):
    def model(more):
        trains = ", ".join(f"{{or: [a{i}, b{i}]}}" for i in range(40))
        numbers = ", ".join(f"a{i}: 0.5, b{i}: 0.5" for i in range(40))
        return f"gates: {{top: {{or: [{{and: [{trains}]}}{more}]}}}}\nevents: {{{numbers}, x: 1e-30}}"

    (top,) = diff(model(""), model(", {and: [x, a0]}"))["tops"]
    assert (events(top["new_sets"]), top["new_sets_count"], top["gone_sets_count"]) == ([["a0", "x"]], 1, 0)


def test_a_plant(diff):
    new = PLANT.replace("frequency: 2", "frequency: 3").replace("or: [a]", "or: [a, b]")
    damage = tops(diff(PLANT, new))["damage"]
    assert (damage["before"], damage["after"], damage["unit"]) == (approx(0.2), approx(0.84), "per year")
    assert alone(damage) == approx({"no-feed": 2 * 0.28, "trip": 0.3})
    (came,) = damage["new_sets"]
    assert (came["events"], came["initiator"], came["sequence"]) == (["b"], "trip", "S2")
    assert (came["probability"], came["frequency"]) == approx((0.2, 0.6))


def test_a_new_initiating_event_brings_all_its_sets(diff):
    new = PLANT.replace("per: year}}", "per: year}, fire: {event-tree: response, frequency: 1, per: year}}")
    damage = tops(diff(PLANT, new))["damage"]
    assert alone(damage) == approx({"fire": 0.3})
    assert [(one["initiator"], one["events"]) for one in damage["new_sets"]] == [("fire", ["a"])]


def test_a_renamed_sequence_takes_its_end_state_along(diff):
    found = tops(diff(PLANT, PLANT.replace("S2", "S3").replace("a: 0.1", "a: 0.3")))
    assert (found["S2"]["change"], found["S2"]["after"]) == ("removed", None)
    assert (found["S3"]["change"], found["S3"]["before"]) == ("added", None)
    assert alone(found["damage"]) == approx({"a": 0.6, "response": 0.2})


def test_a_change_of_unit_is_converted(diff):
    damage = tops(diff(PLANT, PLANT.replace("per: year", "per: hour")))["damage"]
    assert (damage["before"], damage["after"]) == approx((0.2 / 8760, 0.2))
    assert damage["before_unit"] == "per hour" and "the unit was per year" in damage["notes"][0]


def test_a_change_of_measure_is_not_passed_off_as_a_fall(diff, cli):
    old = "mission-time: 10\ngates: {top: {or: [a]}}\nevents: {a: {rate: 0.1}}\n"
    (top,) = diff(old, old + "measure: average")["tops"]
    assert (top["before_measure"], top["measure"]) == ("probability", "average")
    assert (top["before"], top["after"]) == approx((1 - 1 / math.e, 1 / math.e))
    assert "%" not in cli("diff old/m.yaml new/m.yaml").out
    (top,) = diff(old, old + "measure: average", "--measure average")["tops"]
    assert top["before"] == approx(top["after"])


def test_measures_over_time(diff):
    def model(inputs, rate):
        numbers = f"events: {{a: {{rate: {rate}}}, b: {{rate: 0.1}}}}"
        return f"mission-time: 10\ngates: {{top: {{or: [{inputs}]}}}}\n{numbers}"

    def mean(rate):
        return 1 - (1 - math.exp(-10 * rate)) / (10 * rate)

    (top,) = diff(model("a", 0.1), model("a, b", 0.3), "--measure average")["tops"]
    assert alone(top) == approx({"a": mean(0.3), "top": mean(0.2)})
    assert top["after"] == approx(mean(0.4))
    (top,) = diff(model("a", 0.1), model("a, b", 0.3), "--measure frequency")["tops"]
    assert alone(top) == approx({"a": 0.3 * math.exp(-3), "top": 0.2 * math.exp(-2)})
    assert [(one["events"], one["frequency"]) for one in top["new_sets"]] == [(["b"], approx(0.1 / math.e))]


def test_a_hole_in_a_frequency_is_no_full_answer(diff):
    old = "gates: {top: {or: [i]}}\nevents: {i: {frequency: 1, per: year}, a: 0.1}"
    (top,) = diff(old, old.replace("[i]", "[i, a]"), code=3)["tops"]
    assert top["notes"][0].startswith("after, the model has a hole")


def test_ranges_give_bounds_and_no_number(diff):
    (top,) = diff(PAIR, PAIR.replace("0.1", "{interval: [0.3, 0.4]}"))["tops"]
    assert (top["after"], top["after_lower"], top["after_upper"]) == (None, approx(0.06), approx(0.08))
    assert (top["causes"][0]["alone"], top["causes"][0]["alone_upper"]) == (None, approx(0.08))


def test_a_model_without_data_still_has_changes_and_sets(diff):
    found = diff(PAIR, "gates: {top: {or: [a, b]}}\nevents: {a: 0.1, b: {label: Not assessed}}")
    (top,) = found["tops"]
    assert len(changes(found)) == 2 and top["after"] is None and "has no probability" in top["notes"][0]
    assert events(top["new_sets"]) == [["a"], ["b"]]


def test_a_limit_leaves_the_effects_unknown_and_says_so(diff, monkeypatch):
    def late(*_):
        raise OutOfTime("the time limit was reached")

    monkeypatch.setattr(causes, "_values", late)
    (top,) = diff(PAIR, PAIR.replace("0.", "0.0"), code=3)["tops"]
    assert alone(top) == {"a": None, "b": None} and top["after"] == approx(2e-4)
    assert "the effect of 2 changes is unknown" in top["notes"][0]


def test_top_may_be_in_one_model_only(diff, cli):
    (top,) = diff(PAIR, PAIR.replace("top", "lid"), "--top lid")["tops"]
    assert (top["change"], top["before"], top["after"]) == ("added", None, approx(0.02))
    outcome = cli("diff old/m.yaml new/m.yaml --top lix")
    assert outcome.code == 2 and 'Did you mean "lid"' in outcome.err


def test_changes_of_data_solve_each_top_once(diff, monkeypatch):
    made, start = [], Structure.__init__
    monkeypatch.setattr(Structure, "__init__", lambda self, logic: made.append(logic) or start(self, logic))
    old = "gates: {top: {and: [a, b]}, far: {or: [c, d]}}\nevents: {a: 0.1, b: 0.2, c: 0.3, d: 0.4}"
    found = tops(diff(old, old.replace("0.1", "0.5").replace("0.2", "0.6")))
    assert alone(found["top"]) == approx({"a": 0.1, "b": 0.06})
    assert (found["far"]["change"], found["far"]["causes"]) == (None, [])
    assert sorted(logic.events for logic in made) == [("a", "b"), ("c", "d")]


def test_a_substitution_brings_its_event_and_applies_to_an_inner_gate(diff):
    old = "gates: {outer: {or: [top]}, top: {and: [a, b]}}\nevents: {a: 0.1, b: 0.2}"
    rule = "\nsubstitutions: {restart: {hypothesis: {and: [a, b]}, target: late}}"
    (top,) = diff(old, old.replace("0.2", "0.4, late: 0.5") + rule, "--top top")["tops"]
    assert alone(top) == approx({"b": 0.04, "restart": 0.01})
    assert (events(top["new_sets"]), events(top["gone_sets"])) == ([["a", "b", "late"]], [["a", "b"]])


def phases(*alignments):
    model = "top: top\ngates: {top: {or: [a, out]}}\nevents: {a: 0.1, out: false}\nalignments:\n"
    return model + "".join(
        f"  {name}: {{phases: {{{name}1: {1 - share}, {name}2: "
        f"{{time-fraction: {share}, set-house-event: {{out: true}}}}}}}}\n"
        for name, share in alignments
    )


def test_a_phase_that_gets_longer_changes_only_the_mean(diff):
    found = diff(phases(("x", 0.25)), phases(("x", 0.5)))
    assert changes(found) == [("alignment", "x", "changed")]
    assert [(top["change"], top["after"]) for top in found["tops"]] == [
        ("changed", approx(0.55)),
        (None, approx(0.1)),
        (None, 1),
    ]


def test_which_alignment_is_the_first_is_a_change(diff):
    found = diff(phases(("x", 0.25), ("y", 0.5)), phases(("y", 0.5), ("x", 0.25)), "--top top")
    assert changes(found) == [("alignment", "the first", "changed")]
    assert (found["tops"][0]["before"], found["tops"][0]["after"]) == approx((0.325, 0.55))


def test_a_new_alignment_is_one_change(diff):
    found = diff(phases().removesuffix("alignments:\n"), phases(("x", 0.5)))
    assert changes(found) == [("alignment", "x", "added")]
    assert [top["change"] for top in found["tops"]] == ["changed", "added", "added"]


def test_from_python(write):
    path = write("m.yaml", PAIR)
    with pytest.warns(UserWarning, match="`per` has no effect"):
        found = ftq.diff(ftq.load(path), ftq.load(path, settings={"a": 0.5}), tops="top", per="year")
    assert [(one.kind, one.name, one.change) for one in found.changes] == [("event", "a", "changed")]
    assert found.tops[0].causes[0].alone.exact == approx(0.1)


def sets_of(top, key):
    return [(one["events"], one.get("sequence"), approx(one["probability"])) for one in top[key]]


TIMED = "top: top\nmission-time: 100\ngates: {top: {or: [v, {and: [a, {or: [b, out]}]}]}}\n"
TIMED += "events: {v: {rate: 1e-3}, a: 0.1, b: 0.2, out: false}\n"
SERVICE = (
    "alignments: {x: {phases: {run: 0.75, service: {time-fraction: 0.25, set-house-event: {out: true}}}}}"
)


@pytest.mark.parametrize("all_sets", [True, False])
def test_an_alignment_brings_only_the_sets_that_no_phase_had(diff, monkeypatch, all_sets):
    """In service {a} is a cut set. {v} and {a, b} are cut sets with and without phases."""
    if not all_sets:
        monkeypatch.setattr("ftq.analyses.diff.sets._all_sets", Mock(side_effect=OutOfTime("too many")))
    only = [(["a"], "top@service", 0.25 * 0.1)]
    added, removed = diff(TIMED, TIMED + SERVICE, "--top top"), diff(TIMED + SERVICE, TIMED, "--top top")
    assert (sets_of(added["tops"][0], "new_sets"), added["tops"][0]["gone_sets"]) == (only, [])
    assert (sets_of(removed["tops"][0], "gone_sets"), removed["tops"][0]["new_sets"]) == (only, [])


def test_a_law_that_a_phase_copies_brings_no_set(diff):
    """Only an event that changes with time gets a copy for each phase, such as v@run."""
    found = diff(TIMED.replace("{rate: 1e-3}", "0.3") + SERVICE, TIMED + SERVICE)
    assert [(top["new_sets"], top["gone_sets"]) for top in found["tops"]] == [([], [])] * 3


def test_phases_that_both_models_have_are_compared_one_by_one(diff):
    """{a} was a cut set in service already, and is one in the other phase too now."""
    (top,) = diff(TIMED + SERVICE, TIMED.replace("out: false", "out: true") + SERVICE, "--top top")["tops"]
    assert sets_of(top, "new_sets") == [(["a"], "top@run", 0.75 * 0.1)]
    assert sets_of(top, "gone_sets") == [(["a", "b"], "top@run", 0.75 * 0.02)]


def test_an_alignment_brings_no_set_to_a_plant(diff):
    found = diff(PLANT, PLANT + "alignments: {x: {phases: {day: 0.5, night: 0.5}}}", "--top damage --top S2")
    assert [(top["new_sets"], top["gone_sets"]) for top in found["tops"]] == [([], [])] * 2


@pytest.mark.parametrize(("after", "rate"), [("2e-7, unit: hours-1", 2e-7), ("1e-7, unit: hours-1", 1e-7)])
def test_a_parameter_that_changes_its_unit_takes_its_users_along(diff, after, rate):
    model = "gates: {top: {and: [a, b]}}\nevents: {a: {rate: lam}, b: %s}\nparameters: {lam: {value: %s}}"
    (top,) = diff(model % (0.5, "100, unit: fit"), model % (0.25, after))["tops"]
    causes = {cause["name"]: cause["alone"] for cause in top["causes"]}
    expected = {"lam": -0.5 * math.expm1(-rate * 8760), "b": -0.25 * math.expm1(-1e-7 * 8760)}
    assert causes == pytest.approx(expected, rel=1e-12)
