"""`--by-modules` and the picture of the methods, as a user gets them."""

from math import exp, expm1
from xml.etree import ElementTree

import pytest
from pytest import approx

from tests.conftest import SAMPLES

TWO_OF_THREE = """
name: a <b> & c
mission-time: 1
gates:
  top: {atleast: 2, of: [a, b, c]}
events: {a: {rate: 1}, b: {rate: 1}, c: {rate: 1}}
"""
# The top holds with probability 1 - 3 exp(-2t) + 2 exp(-3t).
AT_THE_END, AVERAGE = 1 - 3 * exp(-2) + 2 * exp(-3), 1 + 3 / 2 * expm1(-2) - 2 / 3 * expm1(-3)


def texts(path):
    return [element.text for element in ElementTree.parse(path).iterfind(".//{*}text")]


@pytest.fixture
def model(write):
    return write("m.yaml", TWO_OF_THREE)


def test_quantify_and_batch_take_the_option(cli, model):
    (whole,) = cli("quantify", model, "-m rare-event --format json").json["tops"]
    (top,) = cli("quantify", model, "-m rare-event --by-modules --format json").json["tops"]
    (batch,) = cli("batch", model, "-m rare-event --by-modules --jobs 1 --format json").json["models"]
    assert whole["results"][0]["value"] > 1
    assert top["results"][0]["value"] == batch["tops"][0]["results"][0]["value"] == approx(AT_THE_END)


def test_it_works_under_a_mean_over_time(cli, model):
    (top,) = cli("quantify", model, "-m st --by-modules --measure average --format json").json["tops"]
    assert top["results"][0]["upper"] == approx(AVERAGE, rel=1e-9)


def test_a_frequency_from_rates_says_that_it_does_not_apply(cli, model):
    (top,) = cli("quantify", model, "--by-modules --measure frequency --format json").json["tops"]
    assert any("--by-modules does not apply" in note for note in top["notes"])


def test_the_picture_has_a_row_for_each_method(cli, model):
    assert cli("quantify", model, "-m exact -m st -m kounias -m ftaiopt -m minterms -o m.svg").code == 0
    found = texts("m.svg")
    assert {"a <b> & c: top", "Exact probability: 6.93568e-01", "st", "kounias", "ftaiopt", "minterms"} <= {
        *found
    }


def test_the_picture_says_what_it_cannot_draw(cli, write):
    never = write("never.yaml", "gates:\n  top: {and: [a, b]}\nevents: {a: 0, b: 0.1}\n")
    assert cli("quantify", never, "-o never.svg").code == 0
    assert any("no bound or estimate" in line for line in texts("never.svg"))
    assert cli("quantify", SAMPLES / "matrices" / "series-4.yaml", "-o matrix.svg").code == 0
    assert "Skipped: exact, ftaiopt." in texts("matrix.svg")
