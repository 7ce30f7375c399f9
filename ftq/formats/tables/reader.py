"""Gives a model's events the data of a table.

A row defines its event if no other file does. Otherwise it adds its label and attributes, and its numbers
take the place of the model's, with a warning if they differ. Two rows for one event are an error.
"""

import re
from collections.abc import Iterator, Sequence
from functools import partial

from ftq.errors import Where
from ftq.formats.event_data import EventData, PointValues, is_computed
from ftq.formats.files import File, Files
from ftq.formats.format import Amendment
from ftq.formats.tables.records import Record, RecordReader, find_header, in_sheet
from ftq.formats.tables.sheet import COLUMNS, Sheet, header_rank
from ftq.formats.text import refusal
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import About, BasicEvent, Gate, HouseEvent, Number
from ftq.model.definitions.traverse import names_in
from ftq.model.validation.diagnostics import either, quote, some
from ftq.model.validation.draft import BASIC_EVENT, GATE, HOUSE_EVENT, INITIATING_EVENT, Draft, Entry

_ROW = "row"  # a name space of the draft: the rows of all tables so far
_DATE = re.compile(r"\d{1,4}[-./]\d{1,2}[-./]\d{2,4}|\d{1,2}[-. ]+[^\W\d]{3}|[^\W\d]{3}[- ]\d\d")


def read_csv(file: File, files: Files, draft: Draft) -> Amendment:
    from ftq.formats.tables.delimited import read_delimited

    return _read([read_delimited(file, draft.diagnostics)], file.shown, draft)


def read_xlsx(file: File, files: Files, draft: Draft) -> Amendment:
    from ftq.formats.tables.workbook import read_workbook

    return _read(read_workbook(file, files), file.shown, draft)


def _read(sheets: Sequence[Sheet], file: str, draft: Draft) -> Amendment:
    """Declare the events that only the table defines. The other rows wait for the model to be built."""
    errors = draft.diagnostics.error_count
    defining, amending = [], []
    for record in _records(sheets, file, draft):
        row = draft.spaces[_ROW].get(record.name)
        if row:
            place = f"{row.about.where}{f', in the sheet {quote(row.source)}' if row.source else ''}"
            _error(draft, record, f"has a row already, at {place}. Remove one.")
            continue
        draft.spaces[_ROW][record.name] = Entry(_ROW, record.name, record.about, None, record.sheet)
        if entry := draft.find(GATE, record.name) or draft.find(INITIATING_EVENT, record.name):
            amending.append((record, entry))
        else:
            defining.append((record, _declare(record, draft)))
    if draft.diagnostics.error_count > errors:
        draft.incomplete = True
    return partial(_amend, draft, defining, amending)


def _records(sheets: Sequence[Sheet], file: str, draft: Draft) -> Iterator[Record]:
    """The records of each visible sheet that has an event table."""
    headers = [None if sheet.hidden else find_header(sheet) for sheet in sheets]
    ranks = [
        0 if at is None else header_rank(s.rows[at].cells) for s, at in zip(sheets, headers, strict=True)
    ]
    if not any(ranks):
        line = sheets[0].rows[0].line if sheets and sheets[0].rows else 1
        raise refusal(file, line, f'there is no header with "name" and any of {either(COLUMNS[1:])}.')
    for sheet, header, rank in zip(sheets, headers, ranks, strict=True):
        if header is not None and rank == max(ranks):
            yield from RecordReader(sheet, header, file, draft.diagnostics).records()
        elif sheet.rows:
            reason = "it is hidden" if sheet.hidden else 'it has no header with "name" and a column of data'
            draft.diagnostics.warn(Where(file, 1), f"the sheet {quote(sheet.title)} is not read: {reason}.")


def _declare(record: Record, draft: Draft) -> Entry:
    name, data, about, _ = record
    if isinstance(data, bool):
        return draft.declare(HOUSE_EVENT, name, about, lambda _: HouseEvent(data, about))
    return draft.declare(
        BASIC_EVENT, name, about, lambda _: data.given_to(BasicEvent(None, about), about.where)
    )


def _error(draft: Draft, record: Record, text: str) -> None:
    draft.diagnostics.error(record.about.where, f"{in_sheet(record.sheet)}{quote(record.name)} {text}")


def _amend(
    draft: Draft,
    defining: Sequence[tuple[Record, Entry]],
    amending: Sequence[tuple[Record, Entry]],
    model: Model,
) -> Model:
    _check_unused(defining, draft, model)
    merger = _Merger(model, draft)
    for record, entry in amending:
        if not entry.broken:
            merger.merge(record, entry)
    return model._replace(
        events=merger.events, house_events=merger.houses, initiating_events=merger.initiating
    )


class _Merger:
    """Merges rows into the definitions that other files gave."""

    def __init__(self, model: Model, draft: Draft) -> None:
        self.events, self.houses = dict(model.events), dict(model.house_events)
        self.initiating = dict(model.initiating_events)
        self._values, self._draft = PointValues(model), draft

    def merge(self, record: Record, entry: Entry) -> None:
        name, data = entry.name, record.data
        if entry.kind == HOUSE_EVENT:
            self.houses[name] = self._house(record, self.houses[name])
        elif entry.kind == BASIC_EVENT and isinstance(data, EventData):
            self.events[name] = self._event(record, data, self.events[name])
        elif entry.kind == BASIC_EVENT:
            _error(self._draft, record, f"is a basic event at {entry.about.where}. Give it 0 or 1.")
        elif entry.kind != INITIATING_EVENT:
            text = f"is the {entry.kind} at {entry.about.where}, which takes no data from a table."
            _error(self._draft, record, f"{text} Remove the row.")
        elif isinstance(data, bool) or (any(data) and (self.initiating[name].event or not data.frequency)):
            text = f"is the initiating event at {entry.about.where}."
            _error(self._draft, record, f"{text} It takes only a frequency, and only if it holds no event.")
        else:
            old = self.initiating[name]
            new = self._event(record, data, BasicEvent(None, old.about, old.frequency))
            self.initiating[name] = old._replace(frequency=new.frequency, about=new.about)

    def _event(self, record: Record, data: EventData, event: BasicEvent) -> BasicEvent:
        old = self._values.data(event)
        # Where the numbers agree, the model's definition stays, with its parameters and distribution.
        if any(data) and not (old and data.is_close_to(old)):
            if event.given is not None:
                lost = old.in_words() if old else "the definition"
                if old and is_computed(event):
                    lost = f"the parameters, formulas or distributions that gave {lost}"
                self._warn(record, data.in_words(), lost, event.about)
            event = data.given_to(event, record.about.where)
        return event._replace(about=_merged(event.about, record.about))

    def _house(self, record: Record, house: HouseEvent) -> HouseEvent:
        states = {EventData(): house.state, EventData(Number(0.0)): False, EventData(Number(1.0)): True}
        state = record.data if isinstance(record.data, bool) else states.get(record.data)
        if state is None:
            _error(self._draft, record, f"is a house event at {house.about.where}. Give it true or false.")
        elif state != house.state:
            self._warn(record, str(state).lower(), str(house.state).lower(), house.about)
        return HouseEvent(bool(state), _merged(house.about, record.about))

    def _warn(self, record: Record, new: str, old: str, about: About) -> None:
        text = f"{quote(record.name)} gets {new} from this row, in place of {old} at {about.where}."
        self._draft.diagnostics.warn(record.about.where, in_sheet(record.sheet) + text)


def _merged(old: About, new: About) -> About:
    """A definition's description, with what its row says in place of its own."""
    given = {name: value for name, value, _ in new.attributes}
    own = {(name, value) for name, value, _ in old.attributes}
    changed = {name for name, value in given.items() if (name, value) not in own}
    kept = [attribute for attribute in old.attributes if attribute[0] not in changed]
    added = [attribute for attribute in new.attributes if attribute[0] in changed]
    return old._replace(label=new.label or old.label, attributes=(*kept, *added))


def _check_unused(defining: Sequence[tuple[Record, Entry]], draft: Draft, model: Model) -> None:
    """Warn of the rows that name no event of the model. Where one surely means an event, that is an error."""
    used = {entry.name for user in draft.entries for entry in user.uses}
    used |= names_in(entry.value.formula for entry in draft.entries if isinstance(entry.value, Gate))
    unused = [record for record, entry in defining if entry.name not in used]
    if not (unused and used):
        return
    without_row = sorted((used | model.events.keys()) - model.gates.keys() - draft.spaces[_ROW].keys())
    by_spelling = {_loosely(name): name for name in without_row}
    for record in unused:
        if meant := by_spelling.get(_loosely(record.name)):
            cause = "letter case counts" if _number(meant) is None else "a spreadsheet took it for a number"
            _error(
                draft, record, f"is not in the model, but {quote(meant)} is: {cause}. Spell the two alike."
            )
    first = unused[0]
    names = some([record.name for record in unused])
    hint = draft.diagnostics.hint(first.name, without_row)
    if any(_DATE.fullmatch(record.name) for record in unused):
        hint += " A spreadsheet may have taken a name for a date."
    text = f"the model has no event {names}, so {'that row has' if len(unused) == 1 else 'those rows have'}"
    draft.diagnostics.warn(first.about.where, f"{in_sheet(first.sheet)}{text} no effect.{hint}")


def _loosely(name: str) -> str | float:
    """What is left of a name after a spreadsheet or a typist has had it."""
    number = _number(name)
    return name.casefold() if number is None else number


def _number(name: str) -> float | None:
    is_number = re.fullmatch(r"[0-9]+([.,][0-9]+)?([eE][-+]?[0-9]+)?", name)
    return float(name.replace(",", ".")) if is_number else None
