"""Reads CSV as spreadsheets save it: with commas, semicolons or tabs, whichever the header uses."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from ftq.errors import ModelError
from ftq.formats.files import File
from ftq.formats.tables.sheet import FORMULA_START, Row, Sheet, header_rank, trimmed
from ftq.formats.text import refusal, require_few_words
from ftq.limits.formats import MAX_ROWS_ABOVE_HEADER, MAX_TABLE_CELLS
from ftq.model.validation.diagnostics import Diagnostics

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,; \t]*\n', re.IGNORECASE)  # Excel's own first line


def read_delimited(file: File, diagnostics: Diagnostics) -> Sheet:
    """The rows of a CSV file. Raises ModelError if it is too large, or its quotes do not match."""
    require_few_words(file.content, file.shown)
    if sum(map(file.content.count, f"{_SEPARATORS}\r\n".encode())) > MAX_TABLE_CELLS:
        raise refusal(file.shown, 1, f"the table has more than the limit of {MAX_TABLE_CELLS:,} cells.")
    text = file.text(diagnostics)
    declared = _DECLARED.match(text)
    if declared and declared[1] not in '" ':
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = max(_SEPARATORS, key=lambda separator: _best_header(text, separator))
    return Sheet(list(_rows(text, separator, file.shown)), separator=separator)


def _best_header(text: str, separator: str) -> int:
    best = 0
    with suppress(ModelError):  # quotes need not match under the wrong separator
        for row in islice(_rows(text, separator, ""), MAX_ROWS_ABOVE_HEADER):
            best = max(best, header_rank(row.cells))
    return best


def _rows(text: str, separator: str, file: str) -> Iterator[Row]:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from (line[0] for line in re.finditer(r".*\n|.+", text))
        ended = True

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if ended:  # only an open quote makes the reader look beyond the last line
                raise csv.Error
            if any(cells) and (kept := trimmed([_text(cell) for cell in cells])):
                yield Row(line, kept)
            line = reader.line_num + 1
    except csv.Error:
        raise refusal(file, line, 'a cell in this row has no end. A closing " may be missing.') from None


def _text(cell: str) -> str:
    """A cell without the guards that keep a spreadsheet from changing it: '=A1 and ="010"."""
    cell = cell.strip()
    if cell.startswith("'") and FORMULA_START.match(cell):
        return cell[1:]
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2 else cell
