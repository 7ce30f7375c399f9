"""What counts as a change, and what does not."""

import gzip

import pytest

from ftq.analyses.diff.changes import DERIVED, DESCRIPTIVE, definitions
from ftq.analyses.diff.compare import diff as compare
from ftq.budget import Budget
from ftq.errors import FtqError
from ftq.formats.read import read_model
from ftq.formats.table import FORMATS
from ftq.model.definitions.model import Model
from tests.analyses.diff.reading import changes
from tests.conftest import SAMPLES

EVERYTHING = """
mission-time: 100
measure: probability
top: [top, damage]
require: {max-probability: 0.5}
dependence: [{between: [a, b], degree: 0.2}]
parameters: {rate: 1e-3}
substitutions:
  never: {hypothesis: {and: [c, d]}, target: false}
alignments:
  year: {phases: {run: 0.75, rest: {time-fraction: 0.25, set-house-event: {on: False}}}}
gates:
  top: {or: [a, b, {and: [p1, p2, on]}]}
  other: {or: [c, d]}
events: {a: 0.1, b: 0.2, c: {rate: rate}, d: 0.3, on: true}
common-causes:
  pumps: {model: beta-factor, members: [p1, p2], probability: 0.01, factors: [0.1]}
initiating-events:
  trip: {event-tree: response, frequency: 2, per: year}
initiating-groups:
  all: {members: [trip]}
rules:
  fail: {do: [{collect-formula: other}]}
end-states:
  damage: {sequences: [S2]}
event-trees:
  response:
    functional-events: [feed]
    sequences: {S1: {}, S2: {}}
    start:
      fork: feed
      paths:
        works: {do: [{collect-formula: {not: other}}], sequence: S1}
        fails: {do: [{rule: fail}], sequence: S2}
"""
# For each field of `Model`: an edit, the change that it is, and its details.
EDITS = {
    "gates": ("or: [c, d]", "and: [c, d, a]", "gate", "other", "OR → AND, gains a"),
    "events": ("d: 0.3", "d: 0.4", "event", "d", "0.3 → 0.4"),
    "house_events": ("on: true", "on: false", "house-event", "on", "true → false"),
    "parameters": ("rate: 1e-3", "rate: 2e-3", "parameter", "rate", "0.001 → 0.002"),
    "common_causes": ("factors: [0.1]", "factors: [0.2]", "common-cause", "pumps", "factors: 0.1 → 0.2"),
    "event_trees": (
        *("{not: other}", "{not: d}", "event-tree", "response"),
        "feed=works: collect NOT(other) → collect NOT(d)",
    ),
    "initiating_events": (
        *("frequency: 2", "frequency: 3", "initiating-event", "trip"),
        "frequency: 2 per year → 3 per year",
    ),
    "initiating_groups": (
        *("members: [trip]", "members: [trip], event-tree: response", "initiating-group", "all"),
        "event-tree: none → response",
    ),
    "rules": ("formula: other", "formula: c", "rule", "fail", "collect other → collect c"),
    "end_states": ("[S2]", "[S1]", "end-state", "damage", "outcomes: gains S1, loses S2"),
    "mission_time": ("time: 100", "time: 200", "mission-time", "mission-time", "100 → 200"),
    "measure": ("measure: probability", "measure: peak", "measure", "measure", "probability → peak"),
    "dependences": ("degree: 0.2", "degree: 0.3", "dependence", "a and b", "0.2 → 0.3"),
    "substitutions": ("target: false", "target: a", "substitution", "never", "target: false → a"),
    "alignments": (
        *("{on: False}", "{on: True}", "alignment", "year"),
        "phases, rest, house-events, on: false → true",
    ),
    "requirements": ("ity: 0.5", "ity: 0.6", "requirement", "max-probability", "0.5 → 0.6"),
}


def test_every_field_of_a_model_is_tested_here_or_has_no_meaning():
    assert {*EDITS, "tops", "matrix", *DESCRIPTIVE, *DERIVED} == set(Model._fields)


@pytest.mark.parametrize("field", EDITS)
def test_an_edit_of_each_kind(diff, field):
    old, new, kind, name, details = EDITS[field]
    assert EVERYTHING.count(old) == 1
    found = diff(EVERYTHING, EVERYTHING.replace(old, new), "--exit-code", code=1)
    assert changes(found) == [(kind, name, "changed")]
    assert found["changes"][0]["details"] == [details]


def test_all_edits_together_each_do_what_they_do_singly(diff):
    edits = [edit for field, edit in EDITS.items() if field != "measure"]
    edited = EVERYTHING
    for old, new, *_ in edits:
        edited = edited.replace(old, new)
    together = diff(EVERYTHING, edited)["tops"]
    for old, new, _, name, _ in edits:
        for top, single in zip(together, diff(EVERYTHING, EVERYTHING.replace(old, new))["tops"], strict=True):
            value = next((one["alone"] for one in top["causes"] if one["name"] == name), top["before"])
            assert value == pytest.approx(single["after"], rel=1e-12), name


def test_a_declared_top(diff):
    found = diff(EVERYTHING, EVERYTHING.replace("[top, damage]", "[top, other]"))
    assert changes(found) == [("top", "other", "added"), ("top", "damage", "removed")]


def test_a_matrix(diff):
    found = diff("joint: [[0.2, 0.1], [0.3]]", "joint: [[0.2, 0.05], [0.3]]")
    assert found["changes"][0]["details"] == ["row 1, column 2: 0.1 → 0.05"]
    (top,) = found["tops"]
    assert (top["before_lower"], top["after_upper"]) == pytest.approx((0.4, 0.45))


def tree(formula, events="a: 0.1, b: 0.2, c: 0.3"):
    return f"gates: {{top: {formula}}}\nevents: {{{events}}}"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (tree("{or: [a, b, c]}"), tree("{or: [c, {or: [b, a]}]}")),
        (tree("{and: [a, b, c]}"), tree("{atleast: 3, of: [b, c, a]}")),
        (tree("{imply: [a, b]}"), tree("{nand: [a, {not: b}]}")),
        (tree("{and: [a, {or: [b, c]}]}"), tree("{or: [{and: [a, b]}, {and: [a, c]}]}")),
        (tree("{or: [a]}", "a: {mul: [0.1, 0.2]}"), tree("{or: [a]}", "a: {mul: [2e-1, 0.10]}")),
        (tree("{or: [a]}", "a: 0.3"), tree("{or: [a]}", "a: 0.30000000000000004")),
        (tree("{or: [a, b]}"), "name: other\ntop: top\nmission-time: 8760\n" + tree("{or: [a, b]}")),
        (EVERYTHING, EVERYTHING.replace("[p1, p2]", "[p2, p1]").replace("[a, b]", "[b, a]")),
    ],
)
def test_what_is_no_change(diff, old, new):
    found = diff(old, new, "--exit-code")
    assert found["changes"] == [] and all(top["change"] is None for top in found["tops"])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (tree("{imply: [a, b]}"), tree("{imply: [b, a]}")),
        (tree("{or: [a]}", "a: {div: [0.1, 1]}"), tree("{or: [a]}", "a: {sub: [1, 0.9]}")),
        (tree("{not: a}", "a: 0.99999999999999"), tree("{not: a}", "a: 0.99999999999998")),
        (tree("{or: [a]}", "a: 0.1"), tree("{or: [a]}", "a: {uniform: {min: 0, max: 0.2}}")),
    ],
)
def test_what_is_a_change_all_the_same(diff, old, new):
    assert len(diff(old, new)["changes"]) == 1


def test_labels_and_attributes_are_listed_apart_and_are_no_change(diff):
    old = tree("{or: [a]}", "a: {probability: 0.1, label: Pump, attributes: {source: guess, room: '1'}}")
    new = tree("{or: [a], label: No flow}", "a: {probability: 0.1, attributes: {room: '1', source: tests}}")
    found = diff(old, new, "--exit-code")
    assert [tuple(one.values()) for one in found["descriptions"]] == [
        ("event", "a", "label", "Pump", None),
        ("event", "a", "source", "guess", "tests"),
        ("gate", "top", "label", None, "No flow"),
    ]


def conversions(path):
    """The model, with itself in each format that takes it."""
    model = read_model([str(path)], mission_time=1000 if path.suffix == ".dft" else None)
    for format in (one for one in FORMATS if one.write and not one.data_only):
        try:
            files = {f"x{format.endings[0]}.gz": gzip.compress(format.write(model).encode())}
        except FtqError:
            continue
        hours = model.mission_time if format.timeless else None
        yield model, read_model(list(files), files=files, mission_time=hours)


def models_in(folder):
    endings = (".yaml", ".xml", ".ftp", ".dft", ".jsinp", ".mard")
    paths = (path for path in sorted(folder.rglob("*")) if path.suffix.lower() in endings)
    return [path for path in paths if b"\nassess:" not in path.read_bytes()]


def assert_no_change(model, converted):
    for pair in ((model, converted), (converted, model)):
        found = compare(*pair, model.tops[:1], Budget())
        assert not found.changes and not found.descriptions and not found.tops[0].change


@pytest.mark.parametrize(
    "path", [*models_in(SAMPLES), *models_in(SAMPLES.parent / "tests/formats/models")], ids=lambda x: x.name
)
def test_converting_a_sample_is_no_change(path):
    pairs = list(conversions(path))
    assert pairs and definitions(pairs[0][0].written)
    for pair in pairs:
        assert_no_change(*pair)


def test_converting_another_tools_model_is_no_change(other_formats):
    compared = 0
    for path in models_in(other_formats):
        try:
            pairs = list(conversions(path)) if path.stat().st_size < 100_000 else []
        except FtqError:  # some are there to be refused
            continue
        for pair in pairs:
            assert_no_change(*pair)
            compared += 1
    assert compared > 20


RICH = """
require: {max-probability: 0.5}
mission-time: 100
parameters: {p: 0.1}
gates:
  top: {or: [{xor: [a, b, c]}, {and: [on, d]}, {constant: false}], label: Lost}
events: {a: p, b: {mul: [2, p]}, c: {probability: 0.3, label: C}, d: 0.4, on: true}
"""


def test_an_edit_of_a_flat_file_is_not_drowned(cli, write, tmp_path):
    cli("convert", write("m.yaml", RICH), "-o m.ftp")
    assert cli("diff m.yaml m.ftp --exit-code").code == 0
    text = (tmp_path / "m.ftp").read_text()
    write("m.ftp", text.replace("0.4 d", "0.5 d").replace("1 on", "0 on"))
    found = cli("diff m.yaml m.ftp --format json").json
    assert changes(found) == [("event", "d", "changed"), ("house-event", "on", "changed")]
    assert found["descriptions"] == [] and "FTAP holds no labels" in found["notes"][0]


def test_galileo_takes_the_other_models_mission_time(cli, write):
    write("m.yaml", "mission-time: 100\n" + tree("{or: [a, b]}", "a: {rate: 1e-3}, b: 0.1"))
    cli("convert m.yaml -o m.dft")
    outcome = cli("diff m.dft m.yaml --exit-code")
    assert outcome.code == 0 and "takes the other model's, 100" in " ".join(outcome.out.split())
    assert "Give --mission-time" in cli("diff m.dft m.dft").err
