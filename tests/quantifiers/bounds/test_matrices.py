"""Matrix models: the bounds, consistency, and `ftq orderings`."""

import json
import random
import statistics
from itertools import combinations_with_replacement, permutations

import pytest
from scipy.optimize import linprog

import ftq
from ftq.analyses import orderings
from ftq.budget import Budget
from tests.conftest import SAMPLES
from tests.quantifiers.bounds.support import (
    MATRICES,
    broken,
    kounias_bound,
    level_bound,
    matrix_model,
    random_matrix,
    rows_of,
)

METHODS = ["rare-event", "boole", "bonferroni:2", "ms", "sm", "st", "kounias", "ditlevsen", "level:3", "lp"]


@pytest.mark.parametrize("scale", [1, 1e-13, 1e-200])
def test_real_events_are_consistent_and_within_the_bounds(scale):
    rng = random.Random(3)
    for size in (1, 2, 3, 4, 5, 6, 7, 8, 9):
        pairs, truth = random_matrix(rng, size, scale)
        (top,) = ftq.quantify(matrix_model(pairs, truth), METHODS)
        assert top.warnings == ()
        assert all(row.kind not in ("skipped", "approximation") for row in top.results)
        assert not any(broken(row, truth) for row in top.results)


def test_a_large_matrix_is_taken_in_part():
    pairs, truth = random_matrix(random.Random(4), 30, 1e-3)
    (top,) = ftq.quantify(matrix_model(pairs), METHODS)
    assert not any(broken(row, truth) or row.kind == "approximation" for row in top.results)
    assert "only in part" in top.notes[0]
    assert "may not be the best" in top.results[-1].notes[0]


def test_searches_find_what_the_definitions_give():
    rng = random.Random(5)
    for _ in range(12):
        pairs, _ = random_matrix(rng, 7)
        rows = rows_of(matrix_model(pairs), ["kounias", *(f"level:{m}" for m in (1, 2, 3, 6))])
        assert rows["kounias"].value == pytest.approx(kounias_bound(pairs), rel=1e-12)
        for m in (1, 2, 3, 6):
            assert rows[f"level:{m}"].value == pytest.approx(level_bound(pairs, range(7), m), rel=1e-12)


@pytest.mark.parametrize("scale", [1, 1e-12])
def test_lp_is_the_whole_programmes_optimum(scale):
    rng = random.Random(6)
    for size in (3, 5, 7, 8):
        pairs, _ = random_matrix(rng, size, scale)
        cells, outcomes = list(combinations_with_replacement(range(size), 2)), range(1, 1 << size)
        equations = [[s >> i & s >> j & 1 for s in outcomes] for i, j in cells]
        totals, ones = [pairs[i][j] / scale for i, j in cells], [1] * len(outcomes)
        least = linprog(ones, A_eq=equations, b_eq=totals).fun * scale
        most = -linprog([-1] * len(ones), A_eq=equations, b_eq=totals).fun * scale
        row = rows_of(matrix_model(pairs), "lp")["lp"]
        assert (row.lower, row.upper) == pytest.approx((least, min(1, most)), rel=1e-7, abs=0)


def uniform(size, single, pair):
    return [[single if i == j else pair for j in range(size)] for i in range(size)]


@pytest.mark.parametrize(
    ("pairs", "reason"),
    [
        (uniform(3, 0.4, 0), "exceeds an upper one"),
        ([[0.2, 0.15, 0.15], [0.15, 0.2, 0.09], [0.15, 0.09, 0.2]], "must overlap each other by 0.1,"),
        # With X the number that occur, E (X - 2)(X - 3) = 20 * 0.19 - 4 * 2.5 + 6 would be negative.
        (uniform(5, 0.5, 0.19), "linear programme"),
    ],
)
def test_inconsistency_is_found_whatever_is_asked_for(cli, write, pairs, reason):
    path = write("m.yaml", f"name: m\njoint: {json.dumps(pairs)}")
    outcome = cli("quantify", path, "-m rare-event -m boole --format json")
    assert outcome.code == 0
    assert outcome.err.startswith(f"{path}:2: warning: the matrix is inconsistent")
    assert reason in outcome.err
    (top,) = outcome.json["tops"]
    assert {(row["kind"], row["lower"], row["upper"]) for row in top["results"]} == {
        ("approximation", None, None)
    }
    assert top["results"][0]["value"] == pytest.approx(sum(row[i] for i, row in enumerate(pairs)))
    assert top["enclosure"] is None
    assert cli("quantify", path, "-m lp").code == 3
    ordered = cli("orderings", path, "--format json")
    assert "inconsistent" in ordered.err
    assert ordered.json["tops"][0]["bound"] is False


def test_a_matrix_on_the_edge_is_consistent():
    """Two or three of the five events occur, always."""
    (top,) = ftq.quantify(matrix_model(uniform(5, 0.5, 0.2)), "lp")
    assert top.warnings == ()
    assert (top.results[0].lower, top.results[0].upper) == pytest.approx((1, 1), rel=1e-8)


def test_the_reference(cli, write):
    inside = cli("quantify", MATRICES / "series-4.yaml")
    assert (inside.code, inside.err) == (0, "")
    assert "given reference value, 3.49120e-01" in inside.out
    outside = cli("quantify", write("m.yaml", "reference: 0.3\njoint: [[0.2, 0.05], [0.1]]"), "-m st")
    assert outside.code == 0
    assert "m.yaml:2: warning: the reference 0.3 lies outside" in outside.err


def test_mcub_of_a_matrix_promises_nothing():
    row = rows_of(matrix_model(uniform(2, 0.5, 0)), "mcub")["mcub"]
    assert (row.kind, row.value) == ("approximation", 0.75)


@pytest.mark.parametrize("level", [1, 2, 4])
def test_orderings_against_every_permutation(monkeypatch, level):
    pairs, _ = random_matrix(random.Random(8), 5)
    values = [level_bound(pairs, order, level) for order in permutations(range(5))]
    (top,) = orderings.orderings(matrix_model(pairs), level, [], Budget())
    expected = min(values), max(values), statistics.mean(values), statistics.median(values)
    assert top.spread[:6] == pytest.approx((120, *expected, statistics.pstdev(values)))
    assert top.spread.best_count == sum(value < min(values) * (1 + 1e-12) for value in values)
    monkeypatch.setattr(orderings, "MOST_ENUMERATED", 4)
    monkeypatch.setattr(orderings, "ORDERING_SAMPLES", 1)
    (searched,) = orderings.orderings(matrix_model(pairs), level, [], Budget())
    assert searched.spread.worst == pytest.approx(max(values))
    for found in (top, searched):
        order = [number - 1 for number in found.spread.best_order]
        assert level_bound(pairs, order, level) == pytest.approx(min(values))


def test_a_search_says_so_and_does_no_worse_than_the_spanning_tree(monkeypatch):
    monkeypatch.setattr(orderings, "ORDERING_SAMPLES", 20)
    pairs, truth = random_matrix(random.Random(9), 15, 0.01)
    model = matrix_model(pairs)
    first, second = (orderings.orderings(model, level, [], Budget())[0] for level in (1, 2))
    assert not first.exhaustive
    assert "this was a search" in first.notes[0]
    assert first.spread.best == pytest.approx(rows_of(model, "st")["st"].value, rel=1e-12)
    assert truth <= second.spread.best <= first.spread.best
    order = [number - 1 for number in second.spread.best_order]
    assert level_bound(pairs, order, 2) == pytest.approx(second.spread.best)


def test_orderings_in_each_format(cli, write):
    table = cli("orderings", SAMPLES / "matrices" / "truss-7.yaml", "--level 1").out
    assert "all 5,040 orderings of 7 products" in table
    assert "█" in table
    assert max(map(len, table.splitlines())) <= 80
    tree = write("t.yaml", "gates: {top: {atleast: 2, of: [a, b, c]}}\nevents: {a: 0.1, b: 0.2, c: 0.3}")
    assert "| b &amp; c |" in cli("orderings", tree, "--format markdown").out
    assert cli("orderings", tree, "--format csv").out.splitlines()[1].startswith("top,2,true,true,6,")
    ranged = cli("orderings", write("r.yaml", "gates: {top: {or: [a]}}\nevents: {a: {interval: [0.1, 0.2]}}"))
    assert ranged.code == 3
    assert "needs point values" in ranged.err


def test_details_name_the_products(cli):
    lines = cli("quantify", SAMPLES / "platz.yaml", "-m st -m kounias --details").out.splitlines()
    assert any(line.split()[:2] == ["tree", "e1"] for line in lines)
    assert "e5 & e8 & e9 & e12" in map(str.strip, lines)
