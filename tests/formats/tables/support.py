"""Shared by the tests of event tables."""

import io
import zipfile

import openpyxl
import pytest

from ftq.errors import ModelError
from ftq.formats.read import read_model

LOGIC = "gates: {top: a}"


def with_table(table, logic=LOGIC):
    """The model of `logic` and a table, which is CSV unless it is a workbook's bytes."""
    content = table.encode() if isinstance(table, str) else table
    return read_model(["t.csv", "m.yaml"], files={"m.yaml": logic.encode(), "t.csv": content})


def error(table, logic=LOGIC):
    with pytest.raises(ModelError) as caught:
        with_table(table, logic)
    return str(caught.value)


def warnings(model):
    return "\n".join(map(str, model.warnings))


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def edited(content, old, new):
    """A workbook with some of its XML replaced."""
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new))
    return stream.getvalue()
