"""Reading workbooks, which openpyxl writes for these tests."""

import datetime

import pytest

from ftq.formats import files
from ftq.formats.tables import workbook as module
from tests.formats.tables.support import edited, error, warnings, with_table, workbook

HEADER = ["Name", "Probability"]


@pytest.mark.parametrize("cell", [0.025, "0.025", " 0,025 ", "2.5%"])
def test_numbers_and_numbers_as_text(cell):
    model = with_table(workbook(Data=[["Failure data"], [], [None, *HEADER], [None, "a", cell]]))
    assert model.events["a"].probability.value == 0.025 and model.events["a"].about.where.line == 4


def test_a_stored_number_is_never_ambiguous():
    rows = [["name", "frequency", "per"], ["a", 8.765, "year"]]
    assert with_table(workbook(Data=rows)).events["a"].frequency.value.value == 8.765
    assert "ambiguous" in error(workbook(Data=[rows[0], ["a", "8.765", "year"]]))


def test_a_formula_gives_its_saved_value():
    unsaved = workbook(Data=[HEADER, ["a", "=1/40"]])
    assert 't.csv:2: in the sheet "Data", the probability is a formula that has no saved' in error(unsaved)
    saved = edited(unsaved, b"</f><v />", b"</f><v>0.025</v>")
    assert with_table(saved).events["a"].probability.value == 0.025


def test_names_that_became_numbers():
    def formats(book):
        book["Data"]["A3"].number_format = "000"

    model = with_table(workbook(formats, Data=[HEADER, [12, 0.1], [7, 0.2]]), "gates: {top: {or: [12, 007]}}")
    assert list(model.events) == ["12", "007"]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ([datetime.date(2024, 3, 1), 0.1], "the name is the date or time 2024-03-01"),
        (["a", datetime.date(2024, 3, 1)], "the probability is the date"),
        (["a", "#DIV/0!"], "the error #DIV/0!"),
    ],
)
def test_cells_that_cannot_be_used(row, words):
    assert words in error(workbook(Data=[HEADER, row]))


def test_every_visible_sheet_with_a_header_is_read():
    def hide(book):
        book["Old"].sheet_state = "hidden"

    sheets = {"Notes": [["Read me"]], "A": [HEADER, ["a", 0.1]], "Empty": [], "B": [HEADER, ["b", 0.2]]}
    model = with_table(workbook(hide, **sheets, Old=[HEADER, ["a", 0.5]]), "gates: {top: {or: [a, b]}}")
    assert [event.probability.value for event in model.events.values()] == [0.1, 0.2]
    assert '"Notes" is not read' in warnings(model) and '"Old" is not read: it is hidden' in warnings(model)
    assert 'a row already, at t.csv:2, in the sheet "A"' in error(workbook(**sheets, Old=sheets["A"]))


def test_a_merged_cell_counts_in_each_of_its_rows():
    rows = [["name", "rate", "repair-rate"], ["a", 0.1, 2], ["b", 0.1], ["c", 0.1]]
    content = workbook(lambda book: book["Data"].merge_cells("C2:C3"), Data=rows)
    events = with_table(content, "gates: {top: {or: [a, b, c]}}").events
    assert [event.probability.op for event in events.values()] == ["GLM", "GLM", "exponential"]


def test_damaged_and_foreign_files():
    content = workbook(Data=[HEADER, ["a", 0.1]])
    assert "cut short" in error(content[:-40])
    assert "damaged" in error(edited(content, b"</sheetData>", b""))
    assert "password" in error(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")


@pytest.mark.parametrize(
    ("owner", "limit", "value"),
    [(files, "MAX_MODEL_BYTES", 1 << 20), (module, "MAX_DOCUMENT_NODES", 50), (module, "MAX_TABLE_CELLS", 4)],
)
def test_limits(monkeypatch, owner, limit, value):
    content = edited(workbook(Data=[HEADER, ["a", 0.1]]), b"</sheetData>", b" " * 2**20 + b"</sheetData>")
    assert len(content) < 1 << 20 and with_table(content)
    monkeypatch.setattr(owner, limit, value)
    assert "limit" in error(content)
