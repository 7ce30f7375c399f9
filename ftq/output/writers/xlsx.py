"""A view as an Excel workbook: the rows of its CSV, with numbers as numbers and text as text."""

from typing import TextIO

from ftq.formats.tables.spreadsheet import write_spreadsheet
from ftq.output.view import View


def write(view: View, digits: int, stream: TextIO) -> None:
    write_spreadsheet(view.records(), "Results", stream.buffer)
