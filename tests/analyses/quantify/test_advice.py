"""The line under the table that says what would tighten a loose bound."""

import pytest

import ftq
from tests.conftest import SAMPLES
from tests.quantifiers.modular.support import large_module

BRIDGE = """
gates:
  top: {or: [{and: [a, b]}, {and: [d, e]}, {and: [a, c, e]}, {and: [b, c, d]}]}
events: {a: P, b: P, c: P, d: P, e: P}
"""


def advice_for(model, methods=(), **options):
    return ftq.quantify(model, methods, **options)[0].advice


def test_following_the_advice_ends_in_tight_bounds():
    model = large_module(p=0.3)
    assert "--by-modules" in advice_for(model, ["rare-event"])
    method = advice_for(model, ["rare-event"], by_modules=True).split("-m ")[1].split(",")[0]
    (top,) = ftq.quantify(model, ["rare-event", method], by_modules=True)
    assert top.enclosure.upper < 1.01 * top.enclosure.lower
    assert not top.advice


def test_a_wide_eps_is_told_to_shrink():
    assert "smaller EPS" in advice_for(large_module(), ["ftaiopt:0.9"], by_modules=True)


@pytest.mark.parametrize(("p", "lines"), [("0.3", 1), ("1e-4", 0)])
def test_the_table_has_one_line_where_a_bound_is_loose(cli, write, p, lines):
    out = cli("quantify", write("m.yaml", BRIDGE.replace("P", p)), "-m", "st", "-m", "kounias").out
    assert out.count("For tighter bounds") == lines
    assert out.splitlines()[-1 - lines].startswith("Tightest enclosure")


def test_a_loose_bound_beside_a_tight_one_gets_none(write):
    """S1 is 18% high, but five events have few enough states to see them all."""
    model = ftq.load(write("m.yaml", BRIDGE.replace("P", "0.3")))
    assert advice_for(model, ["rare-event"])
    assert not advice_for(model, ["rare-event", "ftaiopt"])


def test_a_range_that_is_wide_by_its_nature_gets_none(write):
    assert not advice_for(ftq.load(write("m.yaml", BRIDGE.replace("P", "0.3"))), ["frechet"])


def test_a_matrix_is_sent_to_the_linear_programme():
    model = ftq.load(SAMPLES / "matrices" / "series-4.yaml")
    assert "-m lp" in advice_for(model)
    assert not advice_for(model, ["rare-event", "lp"])
