"""How a table's rows meet the model."""

import pytest

from tests.formats.tables.support import error, warnings, with_table

MODEL = """gates: {top: {or: [a, b, c, on]}}
events:
  a: {label: Pump, attributes: {room: cellar, make: X}}
  b: 0.2
  c: {lognormal: {mean: 0.3, error-factor: 2}}
  on: false
"""


def test_a_row_completes_an_event_that_has_no_data():
    model = with_table("name,probability,room\na,0.1,roof", MODEL)
    probability, about, _ = model.events["a"]
    assert (probability.value, about.label) == (0.1, "Pump") and not model.warnings
    assert about.attributes == (("make", "X", ""), ("room", "roof", ""))


def test_a_row_replaces_other_data_with_a_warning():
    model = with_table("name,probability\nb,0.25\non,1", MODEL)
    assert model.events["b"].probability.value == 0.25 and model.house_events["on"].state
    assert warnings(model).splitlines() == [
        't.csv:2: "b" gets probability 0.25 from this row, in place of probability 0.2 at m.yaml:4.',
        't.csv:3: "on" gets true from this row, in place of false at m.yaml:6.',
    ]


def test_a_row_that_agrees_or_is_empty_leaves_the_definition():
    model = with_table("name,probability\nb,\nc,0.30000000000000004", MODEL)
    assert model.events["b"].probability.value == 0.2
    assert model.events["c"].probability.op == "lognormal-deviate" and not model.warnings


def test_an_initiating_event_takes_a_frequency():
    logic = "initiating-events: {trip: {event-tree: t}}\n"
    logic += "event-trees: {t: {sequences: {s: {}}, start: {sequence: s}}}"
    model = with_table("name,frequency,per\ntrip,3,year", logic)
    assert model.written.initiating_events["trip"].frequency.value.value == 3
    assert "only a frequency" in error("name,probability\ntrip,0.1", logic)


def test_rows_that_name_no_event_get_one_warning():
    model = with_table("name,probability\npunp,0.1\n01-Mar,0.1", "gates: {top: pump}\nevents: {pump: 0.2}")
    (warning,) = map(str, model.warnings)
    assert warning.startswith('t.csv:2: the model has no event "punp", "01-Mar"')
    assert 'Did you mean "pump"?' in warning and "for a date" in warning


@pytest.mark.parametrize(
    ("row", "logic", "words"),
    [
        ("B,0.1", MODEL, '"b" is: letter case counts'),
        ("10,0.1", "gates: {top: 010}", "took it for a number"),
        ("1.00E+05,0.1", "gates: {top: 1E5}\nevents: {1E5: 0.2}", "took it for a number"),
        ("top,0.1", MODEL, "is the gate at m.yaml:1"),
        ("on,0.5", MODEL, "true or false"),
        ("b,true", MODEL, "0 or 1"),
    ],
)
def test_a_row_that_cannot_be_meant(row, logic, words):
    assert words in error(f"name,probability\n{row}", logic)


def test_shared_data_and_stray_tables_in_a_folder(cli, write):
    write("models/m.yaml", "gates: {top: a}")
    write("models/data.csv", "name,probability\na,0.25")
    write("models/stray.csv", "name,rate\nAnn,a lot")
    data, model, stray = cli("batch models --with models/data.csv -m exact --format json").json["models"]
    assert model["tops"][0]["results"][0]["value"] == 0.25
    assert data["status"] == stray["status"] == "skipped"


def test_a_table_is_no_model(cli, write):
    code, _, err = cli("quantify", write("t.csv", "name,probability\na,0.25"))
    assert code == 2 and "name the file with the logic" in err


def test_the_warning_says_that_a_distribution_is_lost():
    model = with_table(
        "name,probability\na,0.3", "gates: {top: {or: [a]}}\nevents: {a: {uniform: {min: 0, max: 1}}}"
    )
    assert "in place of the parameters, formulas or distributions that gave probability 0.5" in warnings(
        model
    )
