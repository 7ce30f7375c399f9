"""Reads the sheets of an Excel workbook with openpyxl, once its unpacked size is within limits."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from typing import Any

from ftq.budget import is_starvation
from ftq.errors import FtqError, Where
from ftq.formats.files import File, Files
from ftq.formats.tables.sheet import Date, Numeral, Row, Sheet, Unusable, trimmed
from ftq.formats.text import refusal
from ftq.limits.formats import MAX_DOCUMENT_NODES, MAX_TABLE_CELLS

_FORMULA = re.compile(rb"[<:]f[\s/>]")
_MERGED = re.compile(rb'mergeCell\s+ref="([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})"')
_ESCAPE = re.compile("_x(00[01][0-9A-Fa-f]|005[Ff]|FFF[EF])_")  # of a character that XML cannot hold


def read_workbook(file: File, files: Files) -> list[Sheet]:
    """Every sheet, with the values that its formulas had when it was saved. Raises ModelError."""
    try:
        package = _unpacked(file, files)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not use
            return _sheets(package, file.shown)
    except Exception as error:  # zipfile and openpyxl raise a dozen kinds for a damaged file
        if isinstance(error, FtqError | ImportError) or is_starvation(error):
            raise
        text = "this is no Excel workbook, or it is damaged or cut short. Save it again as .xlsx or CSV."
        raise refusal(file.shown, 1, text) from None


def _unpacked(file: File, files: Files) -> bytes:
    """The same archive without compression, so that no part can prove larger than it says it is."""
    result, tags = io.BytesIO(), 0
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive, zipfile.ZipFile(result, "w") as copy:
        parts = archive.infolist()
        files.count_bytes(sum(part.file_size for part in parts), Where(file.shown, 1))
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(part) as source, copy.open(part.filename, "w") as target:
                while chunk := source.read(1 << 20):
                    target.write(chunk)
                    tags += chunk.count(b"<") - chunk.count(b"</")
                    if b"<!ENTITY" in chunk:  # Excel writes none, and they can grow without bound
                        raise zipfile.BadZipFile
            if tags > MAX_DOCUMENT_NODES:
                text = f"the workbook has more than the limit of {MAX_DOCUMENT_NODES:,} XML elements."
                raise refusal(file.shown, 1, text)
    return result.getvalue()


def _sheets(package: bytes, file: str) -> list[Sheet]:
    from openpyxl import load_workbook

    def load(computed: bool) -> Any:
        return load_workbook(
            io.BytesIO(package), read_only=True, data_only=computed, keep_links=False
        ).worksheets

    # openpyxl gives a formula or its value. Both are needed to tell an empty cell from a formula with none.
    values = load(True)
    formulas = load(False) if _FORMULA.search(package) else values
    sheets, cells_left = [], MAX_TABLE_CELLS
    for sheet, written in zip(values, formulas, strict=True):
        rows = []
        for number, texts in enumerate(_with_merged(_texts(sheet, written), _merged_ranges(sheet)), 1):
            cells_left -= len(texts) + 1
            if cells_left < 0:
                raise refusal(file, 1, f"the workbook has more than the limit of {MAX_TABLE_CELLS:,} cells.")
            if trimmed(texts):
                rows.append(Row(number, texts))
        sheets.append(Sheet(rows, sheet.title, hidden=sheet.sheet_state != "visible"))
    return sheets


def _texts(sheet: Any, written: Any) -> Iterator[list[str]]:
    """Each row of a sheet, which is loaded with its values and as it was `written`."""
    from openpyxl.cell.read_only import EMPTY_CELL

    sheet.reset_dimensions()  # some programs state too small a range
    written.reset_dimensions()
    if written is sheet:  # openpyxl fills each gap with EMPTY_CELL, and gaps can be most of a sheet
        return (
            ["" if cell is EMPTY_CELL else _text(cell, cell) for cell in row] for row in sheet.iter_rows()
        )
    return (list(map(_text, *pair)) for pair in zip(sheet.iter_rows(), written.iter_rows(), strict=True))


def _merged_ranges(sheet: Any) -> dict[int, list[tuple[int, int]]]:
    """By its first row: the index of each merged range's first column, and its last row."""
    from openpyxl.utils import column_index_from_string

    ranges: dict[int, list[tuple[int, int]]] = {}
    with sheet._get_source() as source:  # a sheet that is read row by row does not offer them
        for column, first, last in _MERGED.findall(source.read()):
            ranges.setdefault(int(first), []).append(
                (column_index_from_string(column.decode()) - 1, int(last))
            )
    return ranges


def _with_merged(
    rows: Iterator[list[str]], ranges: Mapping[int, list[tuple[int, int]]]
) -> Iterator[list[str]]:
    """A cell that is merged over several rows is stored in the first, but is seen, and meant, in all."""
    spanning: dict[int, tuple[str, int]] = {}  # by column: the text, and its last row
    for number, texts in enumerate(rows, 1):
        spanning = {column: span for column, span in spanning.items() if span[1] >= number}
        if any(texts):
            for column, (text, _) in spanning.items():
                texts += [""] * (column + 1 - len(texts))
                texts[column] = text
        spanning |= {
            column: (texts[column], last) for column, last in ranges.get(number, ()) if column < len(texts)
        }
        yield texts


def _text(cell: Any, source: Any) -> str:
    value = cell.value
    if value is None:
        if source.data_type == "f" and cell.data_type not in ("s", "str"):
            return Unusable("a formula that has no saved value. Open the workbook in Excel, and save it")
        return ""
    if cell.data_type == "e":
        return Unusable(f"the error {ascii(value)[1:-1]}")
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        digits = repr(value).removesuffix(".0")
        # A name such as 007 is stored as 7, and shown with its zeros by the cell's format.
        padded = digits.isdigit() and not cell.number_format.strip("0")
        return Numeral(digits.zfill(len(cell.number_format)) if padded else digits)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Date(str(value).removesuffix(" 00:00:00"))
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), str(value)).strip()
