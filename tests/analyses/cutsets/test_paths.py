"""The cut sets of sequences, end states and trees with initiators, against truth tables and derivations."""

import csv
import math
import random

import pytest

import ftq
from ftq.analyses.cutsets import derivation, leading
from ftq.budget import Budget, OutOfTime
from tests import trees
from tests.analyses.plants import model_from, random_plant
from tests.model.support import close, load

LAYERS = """
top: overpressure
gates:
  overpressure: {or: [{and: [blocked, alarm, relief]}, {and: [runaway, relief]}]}
  together: {and: [blocked, runaway]}
  partly: {or: [together, {and: [blocked, relief]}]}
  unprovoked: {or: [blocked, relief]}
events:
  blocked: {frequency: 0.2, per: year, label: The outlet is blocked}
  runaway: {frequency: 5e-3, per: year}
  alarm: 0.1
  relief: {probability: 1e-2, label: The relief valve sticks}
"""
TWO_CAUSES = """
initiating-events: {start: {event-tree: t}}
event-trees:
  t:
    functional-events: [cause]
    sequences: [damage]
    start:
      fork: cause
      paths:
        trip: {do: [{collect-expression: 0.9}, {collect-formula: both}], sequence: damage}
        leak: {do: [{collect-expression: 1e-4}, {collect-formula: a}], sequence: damage}
gates: {both: {and: [a, b]}}
events: {a: 1e-2, b: 1e-3}
top: damage
"""


def scenarios_of(plant):
    """The frequency of each minimal cut set, by initiator, sequence and events."""
    return {
        (initiator, sequence, events): plant.frequencies[initiator]
        * math.prod(map(plant.probabilities.get, events))
        for initiator, sequence, states in plant.ways
        for events in trees.minimal_sets(states)
    }


def sometimes_certain(rng):
    return rng.choice([0.0, 1.0, 0.1, rng.random(), 10 ** -rng.uniform(0, 4)])


@pytest.mark.parametrize("coherent", [True, False])
@pytest.mark.parametrize("engine", ["auto", "native"])
def test_an_end_state_against_its_truth_table(coherent, engine):
    rng = random.Random(3)
    for _ in range(12):
        plant = random_plant(rng, coherent, sometimes_certain)
        every = scenarios_of(plant)
        cutoff, order = rng.choice([None, *filter(None, sorted(every.values()))]), rng.choice([None, 1, 2])
        expected = {
            key: value
            for key, value in every.items()
            if value >= (cutoff or 0) * (1 - 1e-12) and len(key[2]) <= (order or 9)
        }
        (top,) = ftq.cut_sets(plant.model, engine=engine, cutoff=cutoff, max_order=order)
        found = {(one.initiator, one.sequence, frozenset(one.events)): one.frequency for one in top}
        assert found == close(expected)
        assert list(found.values()) == close(sorted(expected.values(), reverse=True))
        assert (top.kind, top.count, top.total) == ("minimal", len(expected), close(sum(expected.values())))
        bound = 0.0
        for initiator, sequence, _ in plant.ways:
            rate = plant.frequencies[initiator]
            bound += rate * (1 - math.prod(1 - f / rate for key, f in expected.items() if key[1] == sequence))
        assert (top.mcub, top.exact) == (close(bound, 1e-7), close(plant.frequency()))


def test_initiators_in_a_fault_tree_against_its_truth_table():
    rng = random.Random(4)
    for _ in range(25):
        tree, rates = trees.random_model(rng, True, 7, 6), {"e1": 3.0, "e2": 1e-2}
        given = trees.probabilities_of(tree) | rates
        events = given | {name: {"frequency": rate, "per": "year"} for name, rate in rates.items()}
        sets = trees.minimal_sets(trees.failing_states(tree))
        (top,) = ftq.cut_sets(model_from(tree, events=events, top="top"), measure="frequency", per="year")
        expected = {one: math.prod(map(given.get, one)) for one in sets if len(one & rates.keys()) == 1}
        assert {frozenset([one.initiator, *one.events]): one.frequency for one in top} == close(expected)
        assert top.coherent
        assert top.has_holes == (not expected or any(not one & rates.keys() for one in sets))


def test_sets_of_different_paths_are_never_merged():
    (top,) = ftq.cut_sets(load(TWO_CAUSES), kind="minimal")
    assert [one.probability for one in top] == close([0.9 * 1e-2 * 1e-3, 1e-4 * 1e-2])
    assert top.mcub == close(top.exact)


def test_nor_are_they_where_they_stand_in_for_prime_implicants(monkeypatch):
    def no_primes(*args, prime, derive=derivation.native.derive, **options):
        if prime:
            raise OutOfTime("time ran out")
        return derive(*args, prime=prime, **options)

    monkeypatch.setattr(derivation.native, "derive", no_primes)
    (top,) = ftq.cut_sets(load(TWO_CAUSES), engine="native")
    assert [one.probability for one in top] == close([9e-6, 1e-6])
    assert (top.kind, top.complete) == ("minimal", False)


def test_a_partial_list_of_one_path_cuts_off_all(monkeypatch):
    def partly(problem, request, find=derivation.find):
        if "alarm" in problem.events:
            return find(problem, request._replace(cutoff=5e-4))._replace(complete=False)
        return find(problem, request)

    monkeypatch.setattr("ftq.analyses.cutsets.one_path.find", partly)
    (top,) = ftq.cut_sets(load(LAYERS))
    assert (top.complete, top.count, top.cutoff) == (False, None, close(0.2 * 5e-4))
    assert [one.initiator for one in top] == ["blocked"]


def test_the_unit_applies_to_the_cut_off_too():
    (top,) = ftq.cut_sets(load(LAYERS), per="hour", cutoff=1e-4 / 8760)
    assert [(one.probability, one.frequency) for one in top] == [close((1e-3, 2e-4 / 8760))]


def test_a_cut_off_above_1_is_for_frequencies_only(cli, write):
    path = write("m.yaml", LAYERS)
    assert cli("cutsets", path, "--cutoff 2 --format json").json["tops"][0]["count"] == 0
    assert cli("cutsets", path, "--cutoff 2 --measure probability").code == 2


@pytest.mark.parametrize(
    ("top", "code", "count", "named"),
    [
        ("partly", 0, 1, "{blocked, runaway}"),
        ("together", 3, 0, "{blocked, runaway}"),
        ("unprovoked", 3, 1, "{relief}"),
    ],
)
def test_sets_that_add_nothing_are_named(top, code, count, named, cli, write):
    result = cli("cutsets", write("m.yaml", LAYERS), "--format json --top", top)
    assert (result.code, result.json["tops"][0]["count"]) == (code, count)
    assert named in result.err


def test_every_format_has_initiator_share_and_labels(cli, write):
    path = write("m.yaml", LAYERS)
    (top,) = cli("cutsets", path, "--format json").json["tops"]
    assert (top["measure"], top["unit"], top["total"]) == ("frequency", "per year", close(2.5e-4))
    assert (top["sets"][0]["initiator"], top["sets"][0]["share"]) == ("blocked", close(0.8))
    assert top["labels"] == {"blocked": "The outlet is blocked", "relief": "The relief valve sticks"}
    row = list(csv.DictReader(cli("cutsets", path, "--format csv").out.splitlines()))[1]
    assert (row["initiator"], float(row["frequency"]), row["unit"]) == ("runaway", close(5e-5), "per year")
    assert row["labels"] == "relief: The relief valve sticks"
    table = " ".join(cli("cutsets", path).out.split())
    assert "2.00000e-04 80% blocked alarm, relief" in table
    assert "relief: The relief valve sticks" in table


def test_the_files_own_cut_off_is_reported_and_not_applied():
    (top,) = ftq.cut_sets(load(LAYERS)._replace(source_cutoff=1e-4), per="hour")
    assert (top.count, top.cutoff, top.source_cutoff) == (2, None, close(1e-4 / 8760))


def test_the_leading_sets_of_an_end_state():
    plant = random_plant(random.Random(1), True)
    found = leading(plant.model, "damage", 2, Budget())
    assert [one.frequency for one in found] == close(sorted(scenarios_of(plant).values(), reverse=True)[:2])


def test_saphires_published_counts_and_frequencies(other_formats):
    folder = other_formats / "saphsolve"
    for row in csv.DictReader((folder / "published.tsv").read_text().splitlines(), delimiter="\t"):
        *sequences, whole = ftq.cut_sets(ftq.load(folder / row["file"]), cutoff=float(row["cutoff"]))
        assert sum(top.count for top in sequences) == whole.count == close(int(row["cut_sets"]), 1e-4)
        assert sum(top.mcub for top in sequences) == close(float(row["frequency"]), 1e-3)


def test_paths_with_negations_can_make_a_coherent_sequence():
    """`a or (not a and b)` is `a or b`."""
    model = load("""
initiating-events: {start: {event-tree: t}}
event-trees:
  t:
    functional-events: [first]
    sequences: [damage]
    start:
      fork: first
      paths:
        fails: {do: [{collect-formula: a}], sequence: damage}
        works: {do: [{collect-formula: {and: [{not: a}, b]}}], sequence: damage}
events: {a: 0.1, b: 0.2}
top: damage
""")
    assert [ftq.cut_sets(model, kind=kind)[0].coherent for kind in ("auto", "minimal")] == [True, True]


def test_a_repair_that_brings_the_top_about_is_listed_or_said_to_be_left_out(cli, write):
    """The top occurs when a fails while b works, and when b is repaired while a has failed."""
    events = "{a: {rate: 1e-4}, b: {glm: {rate: 1e-2, repair-rate: 0.1}}}"
    write("m.yaml", f"measure: frequency\ngates: {{top: {{and: [a, {{not: b}}]}}}}\nevents: {events}")
    a, b = -math.expm1(-0.876), 1e-2 / 0.11
    (top,) = cli("cutsets m.yaml --format json").json["tops"]
    assert (top["kind"], top["total"]) == ("prime", close(1e-4 * (1 - a) * (1 - b) + a * 0.1 * b))
    said = " ".join(cli("cutsets m.yaml --kind minimal").out.split())
    assert "the repairs that bring the top about" in said and "upper bound" not in said
