"""SCRAM as a peer, to the six digits that it prints."""

import pytest

from ftq.formats.openpsa.writer import write_xml
from ftq.formats.read import read_model
from tests.model.support import SCRAM_SHARE, close, load, needs_scram, probability, scram

pytestmark = needs_scram


@pytest.mark.parametrize(
    "files",
    [
        "BSCU/BSCU",
        "HIPPS/HIPPS",
        "Lift/lift",
        "ThreeMotor/three_motor",
        "ThreeMotor/three_motor ThreeMotor/event_tree",
        "TwoTrain/common_cause",
        "TwoTrain/two_train TwoTrain/event_tree",
        "SmallTree/SmallTree",
        "Theatre/theatre",
        "EventTrees/attack",
        "EventTrees/bcd",
        "EventTrees/gas_leak/gas_leak_reactive",
        "EventTrees/gas_leak/gas_leak EventTrees/gas_leak/gas_leak_reactive",
    ],
)
def test_its_examples(files):
    paths = [str(SCRAM_SHARE / "input" / f"{name}.xml") for name in files.split()]
    model, expected = read_model(paths), scram(*paths)
    assert expected
    for name, value in expected.items():
        # SCRAM names a sequence by its initiating event too, and a private gate without its tree.
        assert any(
            probability(model, top) == close(value, rel=1e-5)
            for top in model.tops
            if name in (top, top.rpartition(".")[2], top.partition("[")[0])
        ), name


def agrees(text, folder):
    model = load(text)
    (folder / "model.xml").write_text(write_xml(model))
    return scram(folder / "model.xml") == close(
        {top: probability(model, top) for top in model.tops}, rel=1e-5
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
