"""Printing obeys the limits, and puts no command in a CI runner's log."""

import csv
import io
import itertools
import json
import os
import re
import sys
from xml.etree import ElementTree

import pytest

from ftq import budget as budgets
from ftq.budget import Budget, OutOfMemory, OutOfTime
from ftq.cli import printer as printers
from ftq.cli.printer import Printer
from ftq.output.view import Column, Table, View
from ftq.output.writers import FORMATS

COMMAND = re.compile(r"^\s*::|##\[|##vso\[", re.MULTILINE)
TOP, NAMES = "::stop-commands::x", ["::error::a", "##[error]b", "##vso[task.complete]c"]
LABEL = " ".join(["::warning::wrapped"] * 12 + ["##[group]"])
MODEL = {
    "name": "::notice::model",
    "gates": {TOP: {"or": NAMES, "label": LABEL}},
    "events": {name: {"probability": 0.1, "label": LABEL} for name in [*NAMES, "::unused"]},
}


def view_of(rows):
    return View(lambda: {"rows": rows}, lambda: rows, lambda _: [Table("", [Column("x")], rows)])


@pytest.mark.parametrize("format", FORMATS)
def test_printing_stops_after_the_deadline_and_leaves_no_file(format, tmp_path, monkeypatch):
    monkeypatch.setattr(printers, "PRINTING_GRACE_SECONDS", 0.01)
    printer = Printer(format, str(tmp_path / "out"), 6, Budget().within(0))
    with pytest.raises(OutOfTime, match=r"while printing, so .*out was not written"):
        printer.show(view_of(itertools.repeat(["row"])))
    assert not os.listdir(tmp_path)


def test_standard_output_is_said_to_be_cut_short(monkeypatch, capsys):
    monkeypatch.setattr(printers, "PRINTING_GRACE_SECONDS", 0.01)
    with pytest.raises(OutOfTime, match="the output is cut short"):
        Printer("csv", None, 6, Budget().within(0)).show(view_of(itertools.repeat(["row"])))


def test_printing_stops_at_the_memory_limit(tmp_path, monkeypatch):
    growing = itertools.count(0, 10 * budgets.MEGABYTE)
    monkeypatch.setattr(printers, "resident_memory", growing.__next__)
    with pytest.raises(OutOfMemory, match="while printing"):
        Printer("csv", os.devnull, 6, Budget(memory_limit=1)).show(view_of(itertools.repeat(["row"])))


def test_a_result_found_at_the_limits_is_still_printed(capsys):
    Printer("csv", None, 6, Budget(memory_limit=1).within(0)).show(view_of([["row"]] * 50_000))
    assert capsys.readouterr().out == "row\n" * 50_000


def test_waiting_for_a_pager_costs_no_time(monkeypatch):
    now = [0.0]

    class Pager(io.StringIO):
        def flush(self):
            now[0] += 3600

    monkeypatch.setattr(budgets, "monotonic", lambda: now[0])
    monkeypatch.setattr(sys, "stdout", Pager())
    budget = Budget(60)
    Printer("csv", None, 6, budget).show(view_of([["row"]] * 10_000))
    assert now[0] > 3600 and budget.seconds_left == 60


@pytest.mark.parametrize(
    "line",
    [
        *(
            f"{command} --format {format}"
            for command in ("quantify", "cutsets", "importance", "show", "batch", "diff ::m.json")
            for format in ("table", "json", "csv", "markdown")
        ),
        *(f"draw --format {format}" for format in ("svg", "dot", "mermaid")),
        "check --max-probability 0.01",
        "check --max-probability 0.01 --format junit",
        "validate",
        "report -m exact",
    ],
)
def test_no_line_is_a_command(cli, write, line):
    write("::m.json", json.dumps(MODEL))
    outcome = cli(line, "::m.json")
    assert outcome.code in (0, 1) and outcome.out
    assert not COMMAND.search(outcome.out) and not COMMAND.search(outcome.err)


def test_formats_with_escapes_keep_the_text(cli, write):
    path = write("m.json", json.dumps(MODEL))
    (top,) = cli("cutsets", path, "--format json").json["tops"]
    assert {name for product in top["sets"] for name in product["events"]} == set(NAMES)
    assert list(csv.reader(cli("quantify", path, "--format csv").out.splitlines()))[1][0] == TOP
    junit = ElementTree.fromstring(cli("check", path, "--max-probability 0.01 --format junit").out)
    assert any(NAMES[1] in text for text in junit.itertext())


@pytest.mark.parametrize("format", ["yaml", "xml"])
def test_a_printed_model_reads_back_the_same(cli, write, format):
    path = write("m.json", json.dumps(MODEL))
    printed = cli("convert", path, "--format", format).out
    assert not COMMAND.search(printed)
    cli("convert", path, f"-o saved.{format}")
    again = cli("convert", write(f"printed.{format}", printed), "--format yaml").out
    assert again == cli(f"convert saved.{format} --format yaml").out and "wrapped" in again


def test_a_model_that_cannot_be_escaped_goes_only_to_a_file(cli, write, tmp_path):
    path = write("m.json", json.dumps(MODEL))
    outcome = cli("convert", path, "--format csv")
    assert (outcome.code, outcome.out) == (2, "") and "with -o" in outcome.err
    assert cli("convert", path, "-o events.csv").code == 0
    assert NAMES[1] in (tmp_path / "events.csv").read_text()
