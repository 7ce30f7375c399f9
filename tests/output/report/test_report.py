import hashlib
import math
import os
import re
import subprocess
import sys
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from ftq.analyses.importance import factors as importance
from ftq.analyses.quantify import Comparison, Interval
from ftq.budget import OutOfTime
from ftq.output.plots.methods import methods_plot
from ftq.quantifiers.protocol import Result
from tests.conftest import SAMPLES
from tests.output.report.reading import section, titles, words

QUICK = "-m exact -m rare-event"
PAIR = "gates: {top: {and: [a, b]}}\nevents: {a: 0.1, b: %s}"


def test_a_report_has_every_part_and_what_reproduces_it(cli, write):
    path = write("m.yaml", PAIR % 0.2)
    outcome = cli("report m.yaml --max-probability 0.02 --mission-time 24")
    assert outcome.code == 0
    for part in (
        "Verdict: pass",
        "top probability 2.00000e-02 exact",
        "rare-event upper bound 2.00000e-02",
        "1 2.00000e-02 100% 2 a, b",
        "Fussell-Vesely",
        "ftq report m.yaml --max-probability 0.02 --mission-time 24",
        "Mission time 24 hours",
        hashlib.sha256(path.read_bytes()).hexdigest(),
    ):
        assert part in words(outcome.out)
    assert not re.search(r"<script|<link|<img|src=|url\(|@import|href=\"[^#]", outcome.out)


@pytest.mark.parametrize(
    ("b", "options", "code", "said"),
    [
        (0.2, "", 0, "No requirement was checked"),
        (0.2, "--max-probability 0.01", 1, "misses max-probability 0.01"),
        ("{interval: [0.1, 0.3]}", "", 0, "top probability [1.00000e-02, 3.00000e-02] enclosure"),
        ("{interval: [0.1, 0.3]}", "--max-probability 0.02", 3, "Verdict: undecided"),
        ("{label: New}", "", 3, 'Missing: m.yaml:2: event "b" has no probability'),
        (0, "", 0, "top probability 0 exact"),
    ],
)
def test_the_exit_code_follows_the_verdict_and_what_is_missing(cli, write, b, options, code, said):
    write("m.yaml", PAIR % b)
    outcome = cli("report m.yaml", options)
    assert outcome.code == code and said in words(outcome.out)


def test_a_part_that_hits_a_limit_says_so_and_costs_only_itself(cli, write, monkeypatch):
    def give_up(*_):
        raise OutOfTime("time is up")

    monkeypatch.setattr(importance, "importance", give_up)
    outcome = cli("report", write("m.yaml", PAIR % 0.2), QUICK)
    assert outcome.code == 3
    assert all(
        part in words(outcome.out) for part in ("Importance Missing: time is up", "not complete", "a, b")
    )


def test_drawing_is_held_to_a_limit(cli, write, monkeypatch):
    monkeypatch.setattr("ftq.cli.commands.report.with_grace", lambda budget: budget.within(0))
    outcome = cli("report", write("m.yaml", PAIR % 0.2), QUICK)
    assert outcome.code == 3 and "while the tree was drawn" in words(outcome.out)


def test_a_report_says_that_negations_are_dropped(cli, write):
    write("m.yaml", "gates: {top: {and: [a, {not: b}]}}\nevents: {a: 0.1, b: 0.2}")
    assert "negations, which raises their probabilities" in words(cli("report m.yaml", QUICK).out)


@pytest.mark.parametrize("baseline", ["old.yaml", "old.json"])
def test_a_baseline_is_compared_and_hashed(cli, write, tmp_path, baseline):
    cli("quantify", write("old.yaml", PAIR % 0.1), "-m exact -o old.json")
    outcome = cli("report", write("m.yaml", PAIR % 0.2), QUICK, "--max-increase 50% --baseline", baseline)
    assert outcome.code == 1 and "+100%" in outcome.out
    assert hashlib.sha256((tmp_path / baseline).read_bytes()).hexdigest() in outcome.out


def test_a_matrix_has_its_bounds_and_no_tree(cli):
    outcome = cli("report", SAMPLES / "matrices" / "series-4.yaml", "-m kounias -m st")
    assert outcome.code == 0 and outcome.out.count("<svg") == 1 and "is a matrix" in outcome.out


@pytest.mark.parametrize("options", ["-o r.pdf", "-o r.html -m nothing", "-o r.html --top nothing"])
def test_bad_options_leave_no_file(cli, tmp_path, options):
    assert cli("report", SAMPLES / "cooling.yaml", options).code == 2
    assert not list(tmp_path.iterdir())


def test_the_plot_keeps_apart_errors_of_every_size():
    ratios = [0, 1e-4, 0.5, 1 - 1e-5, 1 - 1e-9, 1, 1 + 1e-9, 1 + 1e-7, 1.01, 10, 1e5]
    rows = [Result.approximation(1e-6 * ratio)._replace(method="m") for ratio in ratios]
    picture, _ = methods_plot(Comparison("top", "", True, tuple(rows), Interval(1e-6, 1e-6), None, (), True))
    moves = [
        path.get("transform") for path in ElementTree.fromstring(picture).iterfind(".//{*}path[@transform]")
    ]
    xs = [float(re.search(r"[\d.]+", move)[0]) for move in moves[1:]]  # the first is the legend's
    assert len(xs) == len(ratios) and all(b - a > 10 for a, b in pairwise(xs))


def test_the_result_under_its_measure_comes_first(cli, write):
    write("m.yaml", "gates: {top: {or: [a]}}\nevents: {a: {periodic-test: {rate: 1e-6, interval: 8760}}}")
    outcome = cli("report m.yaml --measure average --sil 3")
    first, x = words(outcome.out).partition("Contents")[0], 8760e-6
    assert outcome.code == 1 and "Verdict: fail" in first
    assert f"top average probability {1 + math.expm1(-x) / x:.5e} exact" in first
    assert "SIL 2 (IEC 61508, low demand)" in first and re.search(r"top sil 3 \S+ \(average\) fail", first)


@pytest.mark.parametrize(("per", "value"), [("year", 0.02), ("hour", 0.02 / 8760)])
def test_a_frequency_has_its_unit_in_every_part(cli, write, per, value):
    write("m.yaml", PAIR % "{frequency: 0.2, per: year}")
    outcome = cli(f"report m.yaml --per {per} --max-frequency 0.1/year")
    assert outcome.code == 0 and f"max-frequency 0.1/year {value:.5e} per {per} pass" in words(outcome.out)
    assert f"Frequency per {per} {value:.5e}" in section(outcome.out, "Importance")
    assert f"1 {value:.5e} 100% b a" in section(outcome.out, "Leading cut sets")
    assert f"{value:.5e}/{per}" in section(outcome.out, "Fault tree")


def test_a_frequency_with_a_hole_is_not_called_exact(cli, write):
    outcome = cli("report", write("m.yaml", PAIR % 0.2), "--measure frequency")
    assert outcome.code == 3 and "part of the value only" in words(outcome.out).partition("Contents")[0]
    assert "m.yaml:" in section(outcome.out, "Warnings")


@pytest.mark.parametrize(
    ("b", "parts"),
    [
        (0.2, set()),
        ("{rate: 1e-5}", {"Over time"}),
        ("{uniform: {min: 0.1, max: 0.3}}", {"Uncertainty"}),
    ],
)
def test_the_curve_and_the_uncertainty_are_there_where_the_model_has_them(cli, write, b, parts):
    html = cli("report", write("m.yaml", PAIR % b), QUICK).out
    assert {"Over time", "Uncertainty"} & set(titles(html)) == parts
    assert html.count("<svg") == 3 + len(parts)  # importance, the methods and the tree


def test_the_uncertainty_is_that_of_the_inputs(cli, write):
    html = cli("report", write("m.yaml", PAIR % "{uniform: {min: 0.1, max: 0.3}}"), QUICK).out
    quantile = re.search(r"95% quantile (\S+)", section(html, "Uncertainty"))[1]
    assert float(quantile) == pytest.approx(0.1 * 0.29, rel=0.01)


def test_a_top_without_data_costs_the_others_nothing(cli, write):
    write("m.yaml", "gates: {one: {or: [a]}, two: {or: [b]}}\nevents: {a: 0.1, b: {label: New}}")
    outcome = cli("report m.yaml", QUICK)
    assert outcome.code == 3 and "one probability 1.00000e-01 exact two – – none" in words(outcome.out)


@pytest.mark.parametrize("sample", ["pressure-trip.yaml", "small-plant.yaml"])
def test_the_same_inputs_give_the_same_bytes(tmp_path, sample):
    for seed in "12":  # sets of names iterate in another order
        command = [sys.executable, "-m", "ftq", "report", SAMPLES / sample, "-o", tmp_path / f"{seed}.html"]
        subprocess.run(command, env={**os.environ, "PYTHONHASHSEED": seed}, check=False, capture_output=True)
    assert (tmp_path / "1.html").read_bytes() == (tmp_path / "2.html").read_bytes()


@pytest.mark.parametrize(("options", "has_bounds"), [("", False), ("-m kounias", True)])
def test_an_average_is_compared_with_few_methods_unless_more_are_asked_for(cli, write, options, has_bounds):
    html = cli("report", write("m.yaml", PAIR % "{rate: 1e-5}"), "--measure average", options).out
    assert ("kounias" in section(html, "Methods")) == has_bounds


def test_an_option_without_effect_is_among_the_warnings(cli, write):
    html = cli("report", write("m.yaml", PAIR % 0.2), QUICK, "--mission-time 24").out
    assert "--mission-time has no effect" in section(html, "Warnings")
