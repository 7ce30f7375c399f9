"""Reads the sheets of an Excel workbook with openpyxl, once its unpacked size is within limits."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ftq.errors import FtqError, Where
from ftq.formats.files import File, Files
from ftq.formats.tables.sheet import Date, Numeral, Row, Sheet, Unusable, trimmed
from ftq.formats.text import refusal
from ftq.limits.formats import MAX_DOCUMENT_NODES, MAX_TABLE_CELLS

_ESCAPE = re.compile("_x(00[01][0-9A-Fa-f]|005[Ff]|FFF[EF])_")  # of a character that XML cannot hold


def read_workbook(file: File, files: Files) -> list[Sheet]:
    """Every sheet, with the values that its formulas had when it was saved. Raises ModelError."""
    try:
        package = _unpacked(file, files)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not use
            return _sheets(package, file.shown)
    except (FtqError, MemoryError):
        raise
    except Exception:  # zipfile and openpyxl raise a dozen kinds for a damaged file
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

    # openpyxl gives a formula or its value. Both are needed to tell an empty cell from a formula with none.
    values, formulas = (
        load_workbook(io.BytesIO(package), read_only=True, data_only=computed, keep_links=False).worksheets
        for computed in (True, False)
    )
    sheets, cells_left = [], MAX_TABLE_CELLS
    for sheet, written in zip(values, formulas, strict=True):
        rows = []
        for number, (cells, sources) in enumerate(zip(_cells(sheet), _cells(written), strict=True), 1):
            cells_left -= len(cells) + 1
            if cells_left < 0:
                raise refusal(file, 1, f"the workbook has more than the limit of {MAX_TABLE_CELLS:,} cells.")
            if texts := trimmed(list(map(_text, cells, sources))):
                rows.append(Row(number, texts))
        sheets.append(Sheet(rows, sheet.title, hidden=sheet.sheet_state != "visible"))
    return sheets


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state too small a range
    yield from sheet.iter_rows()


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
