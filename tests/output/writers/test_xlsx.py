"""Results as a workbook, read back with openpyxl."""

import csv
import io
import zipfile

import openpyxl
import pytest

from ftq.errors import UsageError
from ftq.formats.tables import spreadsheet

MODEL = "gates: {top: {or: [=A1, {and: [b, c]}]}}\nevents: {=A1: 0.1, b: 0.2, c: 0.3}"


def sheets(*records):
    stream = io.BytesIO()
    spreadsheet.write_spreadsheet(records, "Results", stream)
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(stream)}


@pytest.mark.parametrize("command", ["quantify", "cutsets", "importance", "batch", "check --min-order 1"])
def test_a_workbook_has_the_rows_of_the_csv(cli, write, command):
    write("m.yaml", MODEL)
    assert cli(command, "m.yaml -o r.xlsx").code == 0
    header, *rows = csv.reader(io.StringIO(cli(command, "m.yaml --format csv").out))
    sheet = openpyxl.load_workbook("r.xlsx").active
    assert [cell.value for cell in sheet[1]] == header and sheet.max_row == len(rows) + 1
    assert {cell.data_type for row in sheet.iter_rows(min_row=2) for cell in row if cell.value} >= {"n", "s"}
    assert all(cell.data_type != "f" for row in sheet.rows for cell in row)


def test_each_value_keeps_its_kind_and_digits():
    row = (0.1 + 0.2, 7, True, None, "=A1", "010", " <&> ", float("inf"), 10**20 + 1, "\x1b")
    assert sheets(row, row)["Results"][1] == (*row[:7], "inf", "100000000000000000001", "_x001B_")


def test_rows_go_on_in_further_sheets(monkeypatch):
    monkeypatch.setattr(spreadsheet, "MAX_ROWS", 3)
    assert sheets("n", [1], [2], [3], [4]) == {
        "Results": [("n",), (1,), (2,)],
        "Results 2": [("n",), (3,), (4,)],
    }
    assert sheets("n") == {"Results": [("n",)]}


def test_many_rows_and_columns():
    rows = [tuple(range(start, start + 30)) for start in range(250)]
    assert sheets(*rows)["Results"] == rows


def test_what_excel_cannot_hold_is_refused():
    with pytest.raises(UsageError, match="32,767"):
        sheets("n", ["x" * 40000])


def test_the_same_input_gives_the_same_bytes(cli, write, tmp_path):
    write("m.yaml", MODEL)
    cli("cutsets m.yaml -o a.xlsx")
    cli("cutsets m.yaml -o b.xlsx")
    assert (tmp_path / "a.xlsx").read_bytes() == (tmp_path / "b.xlsx").read_bytes()
    with zipfile.ZipFile("a.xlsx") as archive:
        assert {part.date_time[0] for part in archive.infolist()} == {1980}


def test_a_failure_leaves_the_old_file(cli, write, monkeypatch):
    write("m.yaml", MODEL)
    old = write("r.xlsx", "old")
    monkeypatch.setattr(spreadsheet, "MAX_TEXT", 3)
    assert cli("cutsets m.yaml -o r.xlsx").code == 2
    assert old.read_text() == "old" and len(list(old.parent.iterdir())) == 2


def test_not_on_a_terminal(cli, write, monkeypatch):
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    code, _, err = cli("cutsets", write("m.yaml", MODEL), "--format xlsx")
    assert code == 2 and "-o FILE.xlsx" in err
