"""The output formats of a view, and the table of them."""

import io
import json
import math

import pytest

from ftq.output.view import Column, Styled, Table, View
from ftq.output.writers import FORMATS, WRITERS, write


def written(format, document=None, records=(), blocks=()):
    stream = io.StringIO()
    write(View(lambda: document, lambda: records, lambda style: blocks), format, 6, stream)
    return stream.getvalue()


@pytest.mark.parametrize("format", [format for format in FORMATS if format != "xlsx"])
def test_a_text_format_builds_only_the_part_that_the_table_names(format):
    parts = {
        "document": lambda: {"x": "this"},
        "records": lambda: [["this"]],
        "blocks": lambda _: [Table("this")],
    }
    part, stream = WRITERS[format].part, io.StringIO()
    write(View(None, None, None)._replace(**{part: parts[part]}), format, 6, stream)
    assert "this" in stream.getvalue()


def test_json_spells_infinity_and_gives_null_for_undefined():
    text = written("json", {"rrw": math.inf, "rows": iter([{"ends": (-math.inf, math.nan)}])})
    assert json.loads(text, parse_constant=pytest.fail) == {"rrw": "inf", "rows": [{"ends": ["-inf", None]}]}


def test_json_calls_a_function_after_the_list_before_it_is_written():
    seen = []
    document = {"items": (seen.append(n) or n for n in range(3)), "count": lambda: len(seen)}
    assert json.loads(written("json", document)) == {"items": [0, 1, 2], "count": 3}


def test_a_narrow_terminal_costs_no_number_its_digits(monkeypatch):
    monkeypatch.setenv("COLUMNS", "20")
    numbers = ["1.23456e-07", "2.34567e-08", "3.45678e-09"]
    table = Table("", [Column(title, right=True) for title in "abc"], [numbers])
    assert written("table", blocks=[table]).splitlines()[-1].split() == numbers


def test_the_widest_column_that_wraps_gives_way(monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    columns = [Column("Name", wraps=True), Column("P", right=True), Column("In", wraps=True)]
    rows = [["ポンプ stops in the cold", "0.25", "A"], ["x" * 20, "1", "B"]]
    assert written("table", blocks=[Table("", columns, rows)]).splitlines() == [
        "Name                    P   In",
        "─" * 30,
        "ポンプ stops in      0.25   A",
        "the cold",
        "xxxxxxxxxxxxxxxxxx      1   B",
        "xx",
    ]


@pytest.mark.parametrize(("no_color", "codes"), [("", "1;31"), ("1", "1")])
def test_styles_reach_a_terminal(monkeypatch, no_color, codes):
    for name, value in ("FORCE_COLOR", "1"), ("TERM", "xterm"), ("NO_COLOR", no_color):
        monkeypatch.setenv(name, value)
    assert written("table", blocks=[Table(Styled("fail", "bold red"))]) == f"\x1b[{codes}mfail\x1b[0m\n"
