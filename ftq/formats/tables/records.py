"""Finds the header of a sheet, and makes each row below it a record of one event."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ftq.errors import Where
from ftq.formats.event_data import EventData
from ftq.formats.tables.numbers import decimal_mark, parse_cell
from ftq.formats.tables.sheet import COLUMNS, NUMBER_COLUMNS, Date, Row, Sheet, Unusable, header_rank, heading
from ftq.formats.text import parse_truth, resembles
from ftq.limits.formats import MAX_ROWS_ABOVE_HEADER
from ftq.model.definitions.parts import HOURS_IN, About, Imprecise, Number
from ftq.model.validation.diagnostics import Diagnostics, either, quote

_PER = {
    **dict.fromkeys(("hour", "hours", "hr", "h"), "hour"),
    **dict.fromkeys(("year", "years", "yr", "y", "a"), "year"),
}
# The columns that may be filled together.
_COMBINATIONS = [
    *({column} for column in ("probability", "rate", "frequency")),
    *({"rate", "repair-rate"}, {"rate", "interval"}, {"rate", "repair-rate", "interval"}),
]
# Words in a heading that suggest that its author meant it to change a number.
_SUGGESTIVE = {
    *(
        *NUMBER_COLUMNS,
        "prob",
        "p",
        "q",
        "value",
        "mean",
        "unavailability",
        "pfd",
        "lambda",
        "λ",
        "fit",
        "freq",
    ),
    *("mttf", "mtbf", "mttr", "mu", "tau", "time", "unit", "units", "ef", "factor", "distribution"),
}
_BOUNDS = re.compile(r"\[?\s*([^\s;\[]+?)\s*(?:\.\.|;|,\s|\sto\s)\s*([^\s;\]]+)\s*\]?")
_DECIMALS = re.compile(r"0[0-9]+%?|[0-9]+[eE][-+][0-9]+")  # what follows a decimal comma


class Record(NamedTuple):
    """What one row says of an event."""

    name: str
    data: EventData | bool  # true or false for a house event
    about: About
    sheet: str  # its title, in a workbook


def find_header(sheet: Sheet) -> int | None:
    """The index of the header among the rows: the first of the best rank."""
    ranks = [header_rank(row.cells) for row in sheet.rows[:MAX_ROWS_ABOVE_HEADER]]
    return ranks.index(max(ranks)) if any(ranks) else None


def in_sheet(title: str) -> str:
    """The start of a message about a row. Its place has only the row's number."""
    return f"in the sheet {quote(title)}, " if title else ""


class RecordReader:
    """Reads the rows of one sheet below its header. Faults go to `diagnostics`."""

    def __init__(self, sheet: Sheet, header: int, file: str, diagnostics: Diagnostics) -> None:
        self._sheet, self._file, self._diagnostics = sheet, file, diagnostics
        self._header, self._rows = sheet.rows[header], sheet.rows[header + 1 :]
        self._columns = [heading(cell) if heading(cell) in COLUMNS else cell for cell in self._header.cells]
        numeric = {index for index, column in enumerate(self._columns) if column in NUMBER_COLUMNS}
        cells = (cell for row in self._rows for index, cell in enumerate(row.cells) if index in numeric)
        self._mark = decimal_mark(cells, sheet.separator)

    def records(self) -> Iterator[Record]:
        self._check_header()
        for row in self._rows:
            # A printed table repeats its header, and a typed one has comments.
            if row.cells != self._header.cells and not (
                len(row.cells) == 1 and row.cells[0].startswith("# ")
            ):
                try:
                    if record := self._record(row):
                        yield record
                except ValueError as error:
                    self._diagnostics.error(*self._message(row, str(error)))

    def _message(self, row: Row, text: str) -> tuple[Where, str]:
        return Where(self._file, row.line), in_sheet(self._sheet.title) + text

    def _check_header(self) -> None:
        seen = set()
        for column in filter(None, self._columns):
            words = re.findall(r"[^\W_]+", column.lower())
            if column in seen:
                self._diagnostics.error(
                    *self._message(self._header, f"two columns are called {quote(column)}.")
                )
            elif heading(column).startswith("ftq-"):
                text = f"the column {quote(column)} is reserved for Open-PSA files."
                self._diagnostics.error(*self._message(self._header, text))
            elif column not in COLUMNS and any(
                w in _SUGGESTIVE or resembles(w, NUMBER_COLUMNS) for w in words
            ):
                text = f"the column {quote(column)} becomes an attribute, and changes no number."
                hint = f"Numbers are read from {either(NUMBER_COLUMNS)}, with times in hours."
                self._diagnostics.warn(*self._message(self._header, f"{text} {hint}"))
            seen.add(column)

    def _record(self, row: Row) -> Record | None:
        """None for a row that names no event and gives no number. Raises ValueError."""
        cells = {
            column: cell for column, cell in zip(self._columns, row.cells, strict=False) if column and cell
        }
        self._check_strays(row, len(cells))
        for column in ("name", *NUMBER_COLUMNS, "per"):
            if isinstance(cell := cells.get(column), Date):
                advice = (
                    "Excel may have changed what was typed: format the column as text, and type it again."
                )
                raise ValueError(f"the {column} is the date or time {cell}. {advice}")
            if isinstance(cell, Unusable):
                raise ValueError(f"the {column} is {cell}.")
        if "name" not in cells:
            if cells.keys() & NUMBER_COLUMNS:
                raise ValueError("this row has a number, but no name.")
            return None
        name, label = cells.pop("name"), cells.pop("label", "")
        data = self._data(cells, quote(name))
        if "probability" in cells and _per(cells.get("per", "")):
            text = f'the probability of {quote(name)} has no unit, so "per" is left out.'
            self._diagnostics.warn(*self._message(row, f'{text} Is it a "frequency" or a "rate"?'))
        attributes = tuple((key, _described(cells[key]), "") for key in cells if key not in COLUMNS[:-1])
        about = About(Where(self._file, row.line), _described(label), attributes)
        return Record(str(name), data, about, self._sheet.title)

    def _check_strays(self, row: Row, headed: int) -> None:
        """Look for cells under no heading, and for a number that its decimal comma has split in two."""
        commas = self._sheet.separator == ","
        split = " A decimal comma needs quotes around its number, or semicolons between the cells." * commas
        if self._sheet.separator and len(row.cells) > len(self._columns):
            raise ValueError(
                f"this row has {len(row.cells)} cells, and the header {len(self._columns)}.{split}"
            )
        if sum(map(bool, row.cells)) > headed:
            self._diagnostics.warn(*self._message(row, "a cell under no heading is left out."))
        for column, next_column, cell, after in zip(
            self._columns, self._columns[1:], row.cells, row.cells[1:], strict=False
        ):
            whole = (
                commas and column in NUMBER_COLUMNS and next_column not in NUMBER_COLUMNS and cell.isdigit()
            )
            if whole and (
                _DECIMALS.fullmatch(after) or (after.isdigit() and next_column in ("label", "source"))
            ):
                text = f"the {column} is ambiguous: it may be {cell},{after} or {cell}."
                raise ValueError(f"{text}{split} If {cell} is meant, write {cell}.0.")

    def _data(self, cells: Mapping[str, str], name: str) -> EventData | bool:
        given = [column for column in NUMBER_COLUMNS if column in cells]
        if not given:
            return EventData()
        if given == ["probability"] and (state := parse_truth(cells["probability"])) is not None:
            return state
        if given == ["interval"] and (bounds := _BOUNDS.fullmatch(cells["interval"])):
            return self._bounds(bounds.groups(), name)
        if set(given) not in _COMBINATIONS:
            raise ValueError(f"{name} has {' and '.join(given)}. {_advice(given)}")
        numbers = {column: self._number(cells[column], column, name) for column in given}
        data = EventData(*map(numbers.get, NUMBER_COLUMNS))  # type: ignore[arg-type]
        return data if data.probability else _with_unit(data, cells.get("per", ""), name)

    def _number(self, cell: str, column: str, name: str) -> Number:
        try:
            number = parse_cell(cell, self._mark, probability=column == "probability")
        except ValueError as error:
            raise ValueError(f"the {column} of {name}: {error}") from None
        if number.value < 0 or (column == "probability" and number.value > 1):
            allowed = "from 0 to 1" if column == "probability" else "0 or more"
            raise ValueError(f"the {column} of {name} is {quote(cell)}, but must be {allowed}.")
        return number if column == "probability" else Number(number.value)

    def _bounds(self, cells: Sequence[str], name: str) -> EventData:
        low, high = (self._number(cell, "probability", name).value for cell in cells)
        if low > high:
            raise ValueError(f"the interval of {name} is reversed. Write it from low to high.")
        return EventData(bounds=Imprecise((low, high)))


def _described(cell: str) -> str:
    return "" if isinstance(cell, Unusable) and not isinstance(cell, Date) else str(cell)


def _advice(given: Sequence[str]) -> str:
    if given == ["interval"]:
        return "Hours between tests need a rate beside them. Bounds of a probability are written [0.1, 0.2]."
    return "Give a probability, or a frequency, or a rate with any repair-rate and interval."


def _per(cell: str) -> str:
    """The unit of time that a cell names, or ""."""
    return _PER.get(re.sub(r"^(per|1?\s*/)\s*", "", cell.lower()), "")


def _with_unit(data: EventData, cell: str, name: str) -> EventData:
    """A frequency with its unit, or a rate per hour. Raises ValueError."""
    per = _per(cell)
    if not per and (cell or data.frequency):
        found = f"is per {quote(cell)}" if cell else "has no unit"
        what = "frequency" if data.frequency else "rate"
        raise ValueError(f'the {what} of {name} {found}. Write hour or year in the column "per".')
    if not data.rate:
        return data._replace(per=per)
    if per != "year":
        return data
    if data.repair_rate or data.interval:
        text = f"{name} has a rate per year, which leaves the unit of its repair-rate or interval in doubt."
        raise ValueError(f"{text} Give them all in hours.")
    return data._replace(rate=Number(data.rate.value / HOURS_IN[per]))
