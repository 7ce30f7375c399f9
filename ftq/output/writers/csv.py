"""A view as CSV, at full precision, and safe to open in a spreadsheet."""

import csv
from typing import TextIO

from ftq.output.text import printable
from ftq.output.view import View


def write(view: View, digits: int, stream: TextIO) -> None:
    csv.writer(stream, lineterminator="\n").writerows(map(_field, record) for record in view.records())


def _field(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        # The apostrophe keeps a spreadsheet from running the text as a formula.
        return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + printable(value)
    return value
