"""Writing event tables."""

import pytest

from ftq.formats.read import read_model
from tests.formats.support import meaning

LOGIC = 'gates: {top: {or: [a, =A1, 010, "\'-b", fan, trip, both, leak, vague, none, on]}}\n'
EVENTS = """events:
  a: {probability: 0.30000000000000004, label: "Kühler, \\"big\\"\\nsecond <line>",
      attributes: {source: Book, room: 7}}
  =A1: 0.99999999999999999999
  010: {rate: 1e-4}
  "'-b": {probability: 1e-300, label: "_x001B_ \\e."}
  fan: {glm: {rate: 1e-3, repair-rate: 1.125}}
  trip: {periodic-test: {rate: 1e-5, interval: 730}}
  both: {periodic-test: {rate: 1e-5, repair-rate: 0.1, interval: 730}}
  leak: {frequency: 2, per: year}
  vague: {interval: [0.1, 0.2]}
  none: {}
  on: true
"""


@pytest.mark.parametrize("table", ["t.csv", "t.xlsx"])
def test_a_round_trip(cli, write, table):
    write("m.yaml", LOGIC + EVENTS)
    write("logic.yaml", LOGIC)
    assert cli(f"convert m.yaml -o {table}").code == 0
    original = read_model(["m.yaml"])
    for logic in ("logic.yaml", "m.yaml"):
        model = read_model([logic, table])
        assert meaning((model.events, model.house_events)) == meaning(
            (original.events, original.house_events)
        )
        assert not model.warnings


def test_csv_guards_formulas(cli, write):
    write("m.yaml", "gates: {top: =A1}\nevents: {=A1: 0.1}")
    assert cli("convert m.yaml --format csv").out.splitlines() == [
        "name,probability,rate,repair-rate,interval,frequency,per,label,source",
        "'=A1,0.1,,,,,,,",
    ]


@pytest.mark.parametrize(
    ("event", "cells", "note"),
    [
        ("{rate: p}", "a,,0.25,", "only point values"),
        ("{uniform: {min: 0, max: p}}", "a,0.125,", "only point values"),
        ("{weibull: {scale: 1000, shape: p}}", "a,,,", "cannot hold the law"),
        ("{glm: {on-demand: p, rate: 1, repair-rate: 2}}", "a,,,", "cannot hold the law"),
        ("{triangle: [0.1, 0.2, 0.3]}", "a,,,", "fuzzy"),
        ("{probability: 0.1, attributes: {Rate: high}}", "a,0.1,,", "attributes"),
    ],
)
def test_what_is_lost_is_named_and_the_model_keeps_it(cli, write, event, cells, note):
    write("m.yaml", f"gates: {{top: a}}\nevents: {{a: {event}}}\nparameters: {{p: 0.25}}")
    code, out, err = cli("convert m.yaml --format csv")
    assert code == 0 and f"\n{cells}" in out and note in err and '"a"' in err
    write("t.csv", out)
    assert meaning(read_model(["m.yaml", "t.csv"]).events) == meaning(read_model(["m.yaml"]).events)
