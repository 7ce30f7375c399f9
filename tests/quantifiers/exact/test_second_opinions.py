"""The exact methods that use no BDD, against truth tables."""

import math
import random
from itertools import combinations

import pytest

import ftq
from ftq.model.definitions.parts import Formula
from ftq.quantifiers.exact import disjoint, pivotal
from tests.conftest import SAMPLES
from tests.trees import failing_states, minimal_sets, model_of, random_model, true_probability

METHODS = ["pivotal", "disjoint", "minterms"]


def rows(model, methods=METHODS, **options):
    return ftq.quantify(model, methods, **options)[0].results


def extreme(rng):
    return rng.choice([1e-20, 1e-20, 0.3, 1 - 2**-50, 0.0, 1.0, rng.random()])


@pytest.mark.parametrize("seed", range(150))
def test_random_trees(seed):
    rng = random.Random(seed)
    events = rng.choice([4, 6, 8, 8, 12 if seed % 5 == 0 else 5])
    model = random_model(rng, seed % 2, events, rng.randint(1, 14), extreme if seed % 3 == 0 else None)
    truth = true_probability(model)
    assert [row.value for row in rows(model)] == pytest.approx([truth] * 3, rel=1e-13, abs=0)


def test_a_tiny_number_survives_two_negations():
    gates = {
        "none": Formula("nor", ("a", "b")),
        "other": Formula("nor", ("a", "c")),
        "top": Formula("nand", ("none", "other")),
    }
    model = model_of(gates, dict.fromkeys("abc", 1e-20))
    assert [row.value for row in rows(model)] == pytest.approx([3e-20] * 3, rel=1e-14, abs=0)


def test_platz_tree():
    values = [row.value for row in rows(ftq.load(SAMPLES / "platz.yaml"))]
    assert values == pytest.approx([0.0579709639] * 3, rel=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_the_terms_are_disjoint(seed):
    model = random_model(random.Random(seed), coherent=seed % 2)
    [row] = rows(model, "disjoint")
    terms = [(set(term["events"]), set(term["negated"])) for term in row.details["terms"]]
    assert len(terms) == row.details["count"]
    assert all(a[0] & b[1] or a[1] & b[0] for a, b in combinations(terms, 2))
    assert math.fsum(term["probability"] for term in row.details["terms"]) == pytest.approx(row.value)
    if seed % 2:
        assert row.details["products"] == len(minimal_sets(failing_states(model)))


def test_terms_are_counted_without_being_listed():
    """Denying each of i earlier pairs takes one of two terms, so the i-th pair has 2^i."""
    gates = {f"g{i}": Formula("and", (f"a{i}", f"b{i}")) for i in range(40)}
    events = {name: 0.1 for formula in gates.values() for name in formula.inputs}
    [row] = rows(model_of({**gates, "top": Formula("or", tuple(gates))}, events), "disjoint")
    assert (row.value, row.details["count"]) == (pytest.approx(1 - 0.99**40, rel=1e-13), 2**40 - 1)


def test_the_list_of_terms_is_capped(monkeypatch):
    monkeypatch.setattr(disjoint, "MAX_DETAILS", 2)
    [row] = rows(model_of({"top": Formula("or", tuple("abc"))}, dict.fromkeys("abc", 0.5)), "disjoint")
    assert (row.value, len(row.details["terms"])) == (0.875, 2)
    assert row.notes == ("the details list the first 2 of 3 terms",)


def test_a_repeated_module_is_one_pivot():
    gates = {
        "power": Formula("and", ("grid", "diesel")),
        "left": Formula("or", ("a", "power")),
        "right": Formula("or", ("b", "power")),
        "top": Formula("and", ("left", "right")),
    }
    [row] = rows(model_of(gates, dict.fromkeys(["a", "b", "grid", "diesel"], 0.5)), "pivotal")
    assert (row.value, row.details["pivots"]) == (0.25 + 0.75 * 0.25, ["module of grid, diesel"])


def test_factoring_deeper_than_the_recursion_limit():
    """A chain of 2,000 gates, alternately x + g and y g, whose foot shares an event with its head."""
    gates, probabilities, truth = {"g0": Formula("or", ("shared",))}, {"shared": 0.5}, 1.0
    for i in range(1, 2001):
        gates[f"g{i}"] = Formula("or" if i % 2 else "and", (f"e{i}", f"g{i - 1}"))
        probabilities[f"e{i}"] = 0.001 if i % 2 else 0.999
        truth = 0.001 + 0.999 * truth if i % 2 else 0.999 * truth
    gates["top"] = Formula("and", ("shared", "g2000"))
    assert rows(model_of(gates, probabilities), "pivotal")[0].value == pytest.approx(truth / 2, rel=1e-12)


def test_what_would_not_finish_is_skipped_at_once():
    names = [f"e{i}" for i in range(46)]
    gates = {"left": Formula("or", tuple(names[:23])), "right": Formula("or", tuple(names[23:]))}
    model = model_of({**gates, "top": Formula("and", ("left", "right"))}, dict.fromkeys(names, 0.1))
    [row] = rows(model, "minterms", time_limit=2)
    assert row.kind == "skipped" and "46 events would not finish" in row.notes[0]


def test_only_a_method_asked_for_by_name_gets_all_the_time(monkeypatch):
    monkeypatch.setattr(disjoint, "DISJOINT_STEPS", 1)
    monkeypatch.setattr(pivotal, "PIVOTAL_STEPS", -(10**6))
    model = ftq.load(SAMPLES / "platz.yaml")
    among_all = {row.method: row for row in rows(model, "all")}
    for method in ("pivotal", "disjoint"):
        assert "ask for it by name" in among_all[method].notes[0]
        assert rows(model, method)[0].kind == "exact"
