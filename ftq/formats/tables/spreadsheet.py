"""Writes rows as an Excel workbook (ECMA-376, SpreadsheetML).

openpyxl is not used here: it rounds numbers to 16 digits, and stamps the time on each file.
"""

import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, zip_longest
from math import isfinite
from typing import IO

from ftq.errors import UsageError

# Excel's own limits.
MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384
MAX_TEXT = 32_767
_WHOLE_DIGITS = 15

_ROWS_MEASURED = 200  # to choose the widths of the columns
_ROWS_AT_ONCE = 1000
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-"
# What XML cannot hold, and text that would be taken for the escape of such a character.
_ESCAPED = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_TEXT, _HEADING = 1, 2  # among the styles. Their number format, 49, keeps a cell text when it is edited
_STYLES = (
    f"<styleSheet {_MAIN}>"
    '<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
    '<cellXfs count="3"><xf xfId="0"/><xf numFmtId="49" xfId="0" applyNumberFormat="1"/>'
    '<xf numFmtId="49" fontId="1" xfId="0" applyNumberFormat="1" applyFont="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


def write_spreadsheet(records: Iterable[Sequence[object]], title: str, stream: IO[bytes]) -> None:
    """Write the records, of which the first is the header. The same records give the same bytes.

    Rows that a sheet cannot hold go on in the next, under the same header. Text is never a formula.
    """
    rows = iter(records)
    header = next(rows, ())
    if len(header) > MAX_COLUMNS:
        raise UsageError(f"there are {len(header):,} columns, and Excel takes {MAX_COLUMNS:,}. Write CSV.")
    sheets = 0
    with zipfile.ZipFile(stream, "w") as archive:
        while (first := list(islice(rows, 1))) or not sheets:
            sheets += 1
            body = chain(first, islice(rows, MAX_ROWS - 2))
            _add(archive, f"xl/worksheets/sheet{sheets}.xml", _sheet(header, body))
        for name, text in _package([title, *(f"{title} {n}" for n in range(2, sheets + 1))]).items():
            _add(archive, name, [text])


def _add(archive: zipfile.ZipFile, name: str, pieces: Iterable[str]) -> None:
    part = zipfile.ZipInfo(name)  # dated 1980
    part.compress_type = zipfile.ZIP_DEFLATED
    with archive.open(part, "w") as stream:
        stream.write(b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n')
        for piece in pieces:
            stream.write(piece.encode())


def _sheet(header: Sequence[object], rows: Iterator[Sequence[object]]) -> Iterator[str]:
    batch = list(islice(rows, _ROWS_MEASURED))
    widths = [max(map(_width, column)) for column in zip_longest(header, *batch)]
    letters = [_letters(index) for index in range(len(widths))]
    frozen = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
    yield f'<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">{frozen}</sheetView></sheetViews>'
    columns = (f'<col min="{n}" max="{n}" width="{w}" customWidth="1"/>' for n, w in enumerate(widths, 1))
    yield f"<cols>{''.join(columns)}</cols>" if widths else ""
    yield f"<sheetData>{_row(1, letters, header, _HEADING)}"
    number = 2
    while batch:
        yield "".join(_row(n, letters, row, _TEXT) for n, row in enumerate(batch, number))
        number += len(batch)
        batch = list(islice(rows, _ROWS_AT_ONCE))
    yield "</sheetData></worksheet>"


def _width(value: object) -> int:
    """In characters. Excel shows about 11 of a number."""
    return 13 if isinstance(value, float) else min(max(len(str(value)) + 2, 8), 60)


def _letters(index: int) -> str:
    """A column's name: A for 0, AA for 26."""
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _row(number: int, letters: Sequence[str], values: Sequence[object], style: int) -> str:
    cells = (
        f'<c r="{letter}{number}"{_content(value, style)}</c>'
        for letter, value in zip(letters, values, strict=False)
        if value is not None and value != ""
    )
    return f'<row r="{number}">{"".join(cells)}</row>'


def _content(value: object, style: int) -> str:
    """The rest of a cell's tag, and its value. A number that Excel would change is written as text."""
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v>'
    if isinstance(value, float) and isfinite(value):
        return f"><v>{float(value)!r}</v>"
    if isinstance(value, int) and abs(value) < 10**_WHOLE_DIGITS:
        return f"><v>{value}</v>"
    text = str(value)
    if len(text) > MAX_TEXT:
        raise UsageError(f"a cell has {len(text):,} characters, and Excel takes {MAX_TEXT:,}. Write CSV.")
    text = _ESCAPED.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return f' s="{style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'


def _package(titles: Sequence[str]) -> dict[str, str]:
    """The parts that make sheets with these titles a workbook, by name."""
    parts = [("worksheet", f"worksheets/sheet{n}.xml") for n, _ in enumerate(titles, 1)]
    parts.append(("styles", "styles.xml"))
    types = "".join(
        f'<Override PartName="/xl/{path}" ContentType="{_TYPE}officedocument.spreadsheetml.{kind}+xml"/>'
        for kind, path in (("sheet.main", "workbook.xml"), *parts)
    )
    sheets = "".join(f'<sheet name="{t}" sheetId="{n}" r:id="rId{n}"/>' for n, t in enumerate(titles, 1))
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_TYPE}package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        "_rels/.rels": _relations([("officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATION}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{sheets}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": _relations(parts),
        "xl/styles.xml": _STYLES,
    }


def _relations(parts: Sequence[tuple[str, str]]) -> str:
    items = "".join(
        f'<Relationship Id="rId{n}" Type="{_RELATION}/{kind}" Target="{path}"/>'
        for n, (kind, path) in enumerate(parts, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{items}</Relationships>'
