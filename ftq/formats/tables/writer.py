"""Writes a model's events as a table, in CSV or as a workbook."""

import csv
import io
from collections.abc import Iterator, Sequence

from ftq.errors import UsageError
from ftq.formats.event_data import EventData, PointValues, is_computed
from ftq.formats.tables.sheet import COLUMNS, FORMULA_START, NUMBER_COLUMNS, heading
from ftq.formats.writing import number_text
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import About, BasicEvent, Number
from ftq.model.expressions.probabilities import depends_on_time
from ftq.model.validation.diagnostics import some

_Cell = str | bool | Number | None


def write_csv(model: Model) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(map(_field, row) for row in _rows(model))
    return stream.getvalue()


def write_xlsx(model: Model) -> bytes:
    from ftq.formats.tables.spreadsheet import write_spreadsheet

    stream = io.BytesIO()
    write_spreadsheet((list(map(_value, row)) for row in _rows(model)), "Events", stream)
    return stream.getvalue()


def notes(model: Model) -> Iterator[str]:
    """All that the table leaves out of the events, and of their data."""
    model = model.written or model
    values, events = PointValues(model), _events(model)
    abouts = {name: part.about for name, part in (events | dict(model.house_events)).items()}
    missing = dict.fromkeys(name for name, event in events.items() if values.data(event) is None)
    losses = {
        "a table cannot hold the law or the fuzzy probability of {}, so the numbers are left empty.": missing,
        "the table has only point values for {}, and not the parameters, formulas or distributions.": [
            name for name, event in events.items() if name not in missing and is_computed(event)
        ],
        "common-cause groups are not in the table: {}.": model.common_causes,
        "substitutions and alignments are not in the table: {}.": [*model.substitutions, *model.alignments],
        "attributes with a type, a repeated name or a column's name are not kept in full, for {}.": [
            name
            for name, about in abouts.items()
            if about.attributes != tuple((key, value, "") for key, value in _attributes(about).items())
        ],
        "spaces around a name are lost when a table is read: {}.": [n for n in abouts if n != n.strip()],
    }
    yield from (text.format(some(names)) for text, names in losses.items() if names)
    if missing or depends_on_time(model, model.events):
        yield "the table holds the events only. The logic and the mission time stay in the model."


def _events(model: Model) -> dict[str, BasicEvent]:
    """The basic events, and the initiating events that have a frequency of their own."""
    initiating = model.initiating_events.items()
    own = {name: BasicEvent(None, item.about, item.frequency) for name, item in initiating if item.frequency}
    return own | dict(model.events)


def _rows(model: Model) -> list[Sequence[_Cell]]:
    """The header, with every known column so that each can be filled in, and then a row for each event."""
    model = model.written or model
    if model.matrix:
        raise UsageError("a matrix has no events to write as a table.")
    values = PointValues(model)
    records = [
        {"name": name, **_data(values.data(event) or EventData()), **_description(event.about)}
        for name, event in _events(model).items()
    ]
    for name, house in model.house_events.items():
        records.append({"name": name, "probability": house.state, **_description(house.about)})
    header = list(dict.fromkeys((*COLUMNS, *(column for record in records for column in record))))
    return [header, *([record.get(column) for column in header] for record in records)]


def _data(data: EventData) -> dict[str, _Cell]:
    if data.bounds:
        return {"interval": f"[{', '.join(map(number_text, data.bounds.corners))}]"}
    numbers = data.probability, data.rate, data.repair_rate, data.interval, data.frequency
    return {**dict(zip(NUMBER_COLUMNS, numbers, strict=True)), "per": data.per}


def _description(about: About) -> dict[str, _Cell]:
    return {"label": about.label, **_attributes(about)}


def _attributes(about: About) -> dict[str, str]:
    """Those that can be columns."""
    return {
        name: value
        for name, value, _ in about.attributes
        if name.strip() and value and (name == "source" or heading(name) not in COLUMNS)
    }


def _field(cell: _Cell) -> str:
    if isinstance(cell, Number):
        return number_text(cell)
    if isinstance(cell, bool):
        return str(cell).lower()
    return f"'{cell.strip()}" if cell and FORMULA_START.match(cell.strip()) else cell or ""


def _value(cell: _Cell) -> object:
    """A number that is too close to 1 for a float stays text, with all its digits."""
    if not isinstance(cell, Number):
        return cell
    return cell.value if number_text(cell) == number_text(cell.value) else number_text(cell)
