"""The worked examples of Platz (1982), and of Ghosh and Bhattacharya (2022)."""

import pytest

import ftq
from tests.conftest import SAMPLES
from tests.quantifiers.bounds.support import MATRICES, rows_of


def test_platz_table_1():
    printed = {"rare-event": 6.31, "ms": 6.07, "sm": 6.05, "st": 6.05, "mcub": 6.14}
    printed |= {"kounias": 5.75, "bonferroni:2": 5.75, "bonferroni:10": 5.80}
    rows = rows_of(ftq.load(SAMPLES / "platz.yaml"), list(printed))
    assert {name: round(100 * row.value, 2) for name, row in rows.items()} == printed
    assert rows["bonferroni:10"].kind == "exact"
    assert "e5 & e8 & e9 & e12" in rows["kounias"].details["subset"]


def test_platz_equations_28_to_33():
    printed = {"rare-event": 1.41, "ms": 0.948, "sm": 0.969, "st": 0.918, "kounias": 0.578}
    printed["bonferroni:2"] = 0.068
    rows = rows_of(ftq.load(MATRICES / "platz-10.yaml"), list(printed))
    assert {name: row.value for name, row in rows.items()} == pytest.approx(printed)
    assert rows["rare-event"].upper == 1
    assert rows["ms"].details["centre"] == 6
    assert rows["kounias"].details["subset"] == [1, 4, 5, 6]
    assert rows["st"].details["overlap"] == pytest.approx(0.492)
    assert {row for edge in rows["st"].details["tree"] for row in edge} == set(range(1, 11))


def spread(cli, name, level):
    outcome = cli("orderings", MATRICES / name, f"--level {level} --format json")
    assert outcome.code == 0
    return outcome.json["tops"][0]


@pytest.mark.parametrize(("level", "count", "mean", "percent"), [(1, 12, 0.379, 4.7), (2, 18, 0.367, 1.7)])
def test_ghosh_example_1(cli, level, count, mean, percent):
    top = spread(cli, "series-4.yaml", level)
    assert (top["orderings"], top["best_count"]) == (24, count)
    assert (round(top["best"], 6), round(top["mean"], 3)) == (0.363288, mean)
    # The paper divides by n - 1, as for a sample.
    assert round(100 * top["standard_deviation"] * (24 / 23) ** 0.5 / top["mean"], 1) == percent


def test_ghosh_example_2(cli):
    tops = [spread(cli, "independent-4.yaml", level) for level in (1, 2, 3)]
    assert [top["best"] for top in tops] == pytest.approx([tops[0]["best"]] * 3, rel=1e-12)
    assert tops[0]["worst"] > tops[1]["worst"] > tops[2]["worst"]


@pytest.mark.parametrize("level", range(1, 7))
def test_ghosh_table_2(cli, level):
    top = spread(cli, "truss-7.yaml", level)
    printed = [912e-6, 961e-6, 925e-6, 924e-6] if level == 1 else [912e-6, 944e-6, 919e-6, 917e-6]
    # The paper used more digits of the matrix than it prints.
    assert [top[key] for key in ("best", "worst", "mean", "median")] == pytest.approx(printed, abs=1e-6)
    assert top["orderings"] == sum(top["histogram"]["counts"]) == 5040


def test_ghosh_example_5(cli):
    best = [round(spread(cli, "random-6.yaml", level)["best"], 6) for level in range(1, 6)]
    assert best == [0.012324, 0.010669, 0.010281, 0.010247, 0.010247]
