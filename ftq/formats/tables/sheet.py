"""A table as rows of text, whichever kind of file it came from, and the columns that have a meaning."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ftq.formats.text import keyword

NUMBER_COLUMNS = ("probability", "rate", "repair-rate", "interval", "frequency")
COLUMNS = ("name", *NUMBER_COLUMNS, "per", "label", "source")
# Text that a spreadsheet would run as a formula. In CSV an apostrophe before it keeps it text.
FORMULA_START = re.compile(r"'*[-=+@]")


class Numeral(str):
    """The digits of a cell that holds a number, and not text: its point is surely a decimal point."""


class Unusable(str):
    """Stands for a cell that holds neither text nor a number, and says what it holds."""


class Date(Unusable):
    """A date, in ISO form. It may be an attribute, but elsewhere it is Excel's guess at what was typed."""


class Row(NamedTuple):
    line: int  # in a CSV file, or the row's number in a sheet
    cells: Sequence[str]  # stripped, and up to the last that is not empty


class Sheet(NamedTuple):
    rows: Sequence[Row]  # but for the empty ones
    title: str = ""  # in a workbook
    separator: str = ""  # in a CSV file
    hidden: bool = False


def heading(cell: str) -> str:
    """The column that a header's cell names, in its usual spelling."""
    return keyword(" ".join(cell.split()))


def header_rank(cells: Sequence[str]) -> int:
    """2 for "name" with another known column, 1 for "name" with only others, and 0 for no header."""
    headings = {heading(cell) for cell in cells if cell}
    if "name" not in headings or len(headings) < 2:
        return 0
    return 2 if len(headings.intersection(COLUMNS)) > 1 else 1


def trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells
