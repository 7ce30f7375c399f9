"""`ftq diff` for readers, and as CSV."""

import csv
import io
import json

import pytest

from ftq.limits.diff import MOST_MARKDOWN

OLD = "gates: {top: {or: [{and: [a, b]}, c]}}\nevents: {a: 0.1, b: 0.1, c: 0}"
NEW = "gates: {top: {or: [{and: [b, a]}, d]}}\nevents: {a: 0.3, b: {probability: 0.1, label: B}, d: 0.5}"


@pytest.fixture
def run(cli, write):
    return lambda options, old=OLD, new=NEW: cli("diff", write("a.yaml", old), write("b.yaml", new), options)


def test_the_table_has_tops_changes_effects_sets_and_labels(run):
    lines = [" ".join(line.split()) for line in run("--digits 3").out.splitlines()]
    expected = [
        "b: 4 changes",
        "top 1.00e-02 5.15e-01 ×51.5",
        "gate top gains d, loses c",
        "event a 0.1 → 0.3",
        "event c removed: 0",
        "top, with d 5.05e-01 ×50.5",
        "a 3.00e-02 +200%",
        "top: new cut sets",
        "d 5.00e-01",
        "top: gone cut sets",
        "event b label – B",
    ]
    assert [line for line in lines if line in expected] == expected


def test_csv_has_a_row_for_each_finding(run):
    rows = list(csv.DictReader(io.StringIO(run("--format csv").out)))
    sections = [*["change"] * 4, "description", "top", "cause", "cause", "new_set", "gone_set"]
    assert [row["section"] for row in rows] == sections
    assert [float(row["alone"]) for row in rows[6:8]] == pytest.approx([0.505, 0.03])


def test_a_users_text_stays_text_in_markdown(run):
    name = json.dumps("@team <img> | #12 [x](y)")
    text = run("--format markdown", new=NEW.replace(" d", f" {name}")).out
    assert r"&#64;&#8203;team &lt;img&gt; \| \#&#8203;12 \[x\](y)" in text
    assert "@" not in text and "<" not in text


def test_markdown_fits_a_comment_unless_all_is_asked_for(run):
    def model(probability):
        names = [f"{'<' * 150}{i}" for i in range(60)]
        gates = {f"top{i}": {"or": names[i:]} for i in range(8)}
        return json.dumps({"gates": gates, "events": dict.fromkeys(names, probability)})

    text = run("--format markdown", model(0.001), model(0.002)).out
    assert len(text) <= MOST_MARKDOWN and "more changes: see --limit all" in text
    whole = run("--format markdown --limit all", model(0.001), model(0.002)).out
    assert whole.count("0.001 → 0.002") == 60 and whole.count("each change alone") == 8


def test_the_command_takes_two_models_and_overwrites_neither(cli, run):
    assert run("-o a.yaml --format json").code == 2
    outcome = cli("diff a.yaml")
    assert outcome.code == 2 and "name two models" in outcome.err


def test_the_command_that_a_failed_check_gives_sees_the_baselines_own_data(cli, write):
    for folder, probability in (("base", 0.1), ("models", 0.2)):
        write(f"{folder}/m.yaml", "gates: {top: {or: [a]}}")
        write(f"{folder}/data.csv", f"name,probability\na,{probability}\n")
    failed = cli("check models --with models/data.csv --baseline base --max-increase 5% --format markdown")
    command = "diff base/m.yaml models/m.yaml --old-with base/data.csv --new-with models/data.csv"
    assert f"ftq {command}" in failed.out
    assert "0.1 → 0.2" in cli(command).out


def changed(cli, write, old, new):
    return " ".join(cli("diff", write("a.yaml", old), write("b.yaml", new), "--format markdown").out.split())


def test_a_likely_renaming_is_pointed_out_unless_it_is_ambiguous(cli, write):
    old = "gates: {top: {or: [tank, pump]}}\nevents: {tank: 0.1, pump: 0.2}"
    new = old.replace("tank", "vessel")
    assert "tank may have been renamed vessel" in changed(cli, write, old, new)
    assert "renamed" not in changed(cli, write, old, new.replace("0.1", "0.3"))
    assert "renamed" not in changed(cli, write, old, new.replace("0.2}", "0.2, drum: 0.1}"))


def test_a_law_names_its_arguments_and_an_alignment_its_fractions(cli, write):
    old = "gates: {top: {or: [a]}}\nevents: {a: {rate: 0.001}}\n"
    found = changed(
        cli, write, old, old.replace("0.001", "0.002") + "alignments: {x: {phases: {p: 0.25, q: 0.75}}}"
    )
    assert "exponential: failure rate 0.001 /h → 0.002 /h" in found
    assert "phase p (fraction 0.25), phase q (fraction 0.75)" in found


def test_only_the_argument_that_changed_is_given_and_numbers_keep_their_units(cli, write):
    old = """
require: {max-frequency: 1e-4/year}
parameters: {test: {value: 8760, unit: hours}}
gates: {top: {or: [a]}}
events: {a: {iec-61508: {undetected: 1e-6, detected: 2e-6, mttr: 8, proof-test-interval: test}}}
"""
    found = changed(
        cli, write, old, old.replace("mttr: 8", "mttr: 24").replace("8760", "4380").replace("1e-4", "1e-3")
    )
    assert "| IEC 61508: mttr 8 h → 24 h |" in found and "| 8760 hours → 4380 hours |" in found
    assert "| 0.0001 per year → 0.001 per year |" in found
