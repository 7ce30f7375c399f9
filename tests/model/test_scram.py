"""SCRAM as a peer, to the six digits that it prints."""

from pathlib import Path

import pytest

from ftq.formats.openpsa.writer import write_xml
from tests.model.support import SCRAM_SHARE, close, load, needs_scram, probability, scram, scram_results

pytestmark = needs_scram


EXAMPLES = SCRAM_SHARE / "input"
# The files that an example needs beside it.
COMPANIONS = {
    "ThreeMotor/event_tree": "ThreeMotor/three_motor",
    "TwoTrain/event_tree": "TwoTrain/two_train",
    "EventTrees/attack_alignment": "EventTrees/attack",
    "EventTrees/gas_leak/gas_leak": "EventTrees/gas_leak/gas_leak_reactive",
    **{f"Chinese/{data}": "Chinese/chinese" for data in ("high-prob", "mcs_prob", "mixed_mcs_prob")},
}
# Settings; logic that is tested with its data; one with no exact value in SCRAM; one that it refuses too.
APART = ("config", "chinese", "baobab1", "baobab2", "CEA9601", "nondeclarative_substitutions", "mef_example")


def files_of(path):
    name = path.relative_to(EXAMPLES).with_suffix("").as_posix()
    other = COMPANIONS.get(name, name.removesuffix("-basic-events"))
    return [str(EXAMPLES / f"{part}.xml") for part in dict.fromkeys([other, name])]


@pytest.mark.parametrize(
    "path",
    sorted(path for path in EXAMPLES.rglob("*.xml") if path.stem not in APART),
    ids=lambda path: path.stem,
)
def test_its_examples(path, cli):
    paths = files_of(path)
    tops = cli("quantify", *map(Path, paths), "-m exact --format json").json["tops"]
    expected = scram(*paths)
    assert expected
    for name, value in expected.items():
        # SCRAM names a sequence by its initiating event too, and a private gate without its tree.
        assert any(
            top["results"][0]["value"] == close(value, rel=1e-5)
            for top in tops
            if name in (top["name"], top["name"].rpartition(".")[2], top["name"].partition("[")[0])
        ), name


@pytest.mark.parametrize("name", ["substitutions", "nondeclarative_substitutions"])
def test_the_cut_sets_after_its_substitutions(name, cli):
    path = EXAMPLES / "TwoTrain" / f"{name}.xml"
    products = scram_results("--mocus", "--rare-event", path).iter("product")
    (top,) = cli("cutsets", path, "--kind minimal --format json").json["tops"]
    assert {frozenset(one["events"]) for one in top["sets"]} == {
        frozenset(event.get("name") for event in product) for product in products
    }


def test_an_exchange_among_thousands_of_cut_sets(cli, tmp_path):
    (tmp_path / "rule.xml").write_text(
        """<opsa-mef><define-substitution name="x">
        <hypothesis><and><basic-event name="e1"/><basic-event name="e2"/></and></hypothesis>
        <source><basic-event name="e1"/><basic-event name="e2"/></source>
        <target><basic-event name="z"/></target></define-substitution><model-data>
        <define-basic-event name="z"><float value="0.3"/></define-basic-event></model-data></opsa-mef>"""
    )
    paths = [*EXAMPLES.glob("Baobab/baobab2*.xml"), tmp_path / "rule.xml"]
    (expected,) = scram_results("--mocus", "--rare-event", *paths).iter("sum-of-products")
    (top,) = cli("cutsets", *paths, "--format json").json["tops"]
    assert top["count"] == int(expected.get("products"))


def test_the_mission_time_of_a_phase(tmp_path):
    assert agrees(
        "gates: {top: {or: [a, {and: [b, out]}]}}\n"
        "events: {a: {rate: 1e-5}, b: {weibull: {scale: 3000, shape: 2}}, out: false}\n"
        "alignments: {year: {phases: {x: 0.7, y: {time-fraction: 0.3, set-house-event: {out: true}}}}}",
        tmp_path,
    )


def agrees(text, folder):
    model = load(text)
    (folder / "model.xml").write_text(write_xml(model))
    return scram(folder / "model.xml") == close(
        {top: probability(model, top) for top in model.tops if top in model.gates}, rel=1e-5
    )


@pytest.mark.parametrize(
    ("model", "factors"),
    [
        ("beta-factor", [0.1]),
        ("MGL", [0.1, 0.3, 0.5]),
        ("alpha-factor", [0.8, 0.1, 0.07, 0.03]),
        ("phi-factor", [0.8, 0.1, 0.07, 0.03]),
    ],
)
def test_common_causes(model, factors, tmp_path):
    group = f"{{model: {model}, members: [a, b, c, d], probability: 0.1, factors: {factors}}}"
    assert agrees(
        f"gates: {{top: {{atleast: 3, of: [a, b, c, d]}}}}\ncommon-causes: {{g: {group}}}", tmp_path
    )


@pytest.mark.parametrize("available", ["true", "false"])
def test_periodic_tests_without_bad_restarts(available, tmp_path):
    law = (
        "rate: 1e-3, rate-in-test: 2e-3, repair-rate: 1e-2, interval: 300, first-test: 100, bad-restart: 0, "
        f"failure-by-test: 0.1, test-duration: 20, available-in-test: {available}, coverage: 0.8"
    )
    times = (50, 100, 110, 120, 399, 410, 8750)
    gates = ", ".join(f"g{time}: {{is: e{time}}}" for time in times)
    events = ", ".join(f"e{time}: {{periodic-test: {{{law}, time: {time}}}}}" for time in times)
    assert agrees(f"gates: {{{gates}}}\nevents: {{{events}}}", tmp_path)
