"""The basic events of a MAR-D export (.BEI), by their calculation types."""

from collections.abc import Collection, Mapping
from math import expm1, isclose
from typing import NamedTuple

from ftq.errors import Where
from ftq.formats.declare import declare_basic_event, declare_house_event, declare_initiator
from ftq.formats.saphire.conventions import CONSTANT_NAMES, CONSTANT_TYPES, PROCESS_FLAGS
from ftq.formats.saphire.export import Export
from ftq.formats.text import parse_number
from ftq.model.definitions.parts import About, Expression, Number, Quantity
from ftq.model.validation.diagnostics import Diagnostics, quote, some
from ftq.model.validation.draft import Draft

# Compound events, common causes and solved fault trees. The export has SAPHIRE's result for them.
_COMPUTED = ("C", "R", "S")
_FOUR_DIGITS = 2e-3  # relative: what rounding a rate, a time and their result to four digits can add up to


class Row(NamedTuple):
    """The columns of .BEI, in order."""

    name: str
    calculation: str
    correlation_class: str
    distribution: str
    spread: str
    probability: str
    rate: str
    tau: str
    mission: str
    initiator: str
    process_flag: str
    second_spread: str
    result: str
    unit: str
    model_type: str
    phase: str


_COLUMNS = len(Row._fields)
_LEAST_COLUMNS = Row._fields.index("mission") + 1

Rows = Mapping[str, tuple[Row, Where]]


def read_rows(export: Export, diagnostics: Diagnostics) -> Rows:
    rows: dict[str, tuple[Row, Where]] = {}
    for line in export.rows("BEI"):
        cells = line.cells(_COLUMNS)
        row = Row._make(cells[:_COLUMNS])
        if line.text.count(",") + 1 < _LEAST_COLUMNS or not (row.name and row.name.isprintable()):
            text = f"an event needs a name, and all {_LEAST_COLUMNS} columns up to its mission time."
            diagnostics.error(line.where, text)
        elif row.name not in rows:
            rows[row.name] = row, line.where
        else:
            text = f"event {quote(row.name)} is defined twice: it is also at {rows[row.name][1]}."
            diagnostics.error(line.where, f"{text} Export one model type and one phase.")
    return rows


def declare_events(
    rows: Rows, used: Collection[str], initiators: Collection[str], labels: Mapping[str, str], draft: Draft
) -> None:
    """Declare the events. One that is not `used` is left out, if it is SAPHIRE's own or not understood."""
    notes = _Notes()
    for name, (row, where) in rows.items():
        if name not in used and name.startswith("<"):
            continue
        about = About(where, labels.get(name, ""))
        state = CONSTANT_NAMES.get(name, CONSTANT_TYPES.get(row.calculation.upper()))
        if state is not None:
            declare_house_event(draft, name, state, about)
            continue
        is_initiator = name in initiators or row.calculation.upper() == "N" or row.initiator.upper() == "I"
        try:
            _check_flags(row, is_initiator)
            value = _value(row, where)
        except ValueError as error:
            if name not in used:
                continue
            draft.diagnostics.error(where, f"event {quote(name)}: {error}")
            value = Number(0.0)
        else:
            if name in used:
                notes.add(row._replace(name=name), value)
        (declare_initiator if is_initiator else declare_basic_event)(draft, name, value, about)
    for name in CONSTANT_NAMES.keys() & set(used) - rows.keys():
        declare_house_event(draft, name, CONSTANT_NAMES[name], draft.about or About(Where("", 1)))
    notes.report(rows, draft.diagnostics)


def _check_flags(row: Row, is_initiator: bool) -> None:
    if row.process_flag.upper() not in PROCESS_FLAGS:
        raise ValueError(f"the process flag {quote(row.process_flag)} is not supported.")
    if row.initiator.upper() not in ("", "I"):
        raise ValueError(f"the initiator flag {quote(row.initiator)} is not supported.")
    if is_initiator and row.unit.upper() not in ("", "Y"):
        raise ValueError(f"the frequency unit {quote(row.unit)} is not supported. Give it per year (Y).")


def _value(row: Row, where: Where) -> Quantity:
    """The event's probability or frequency. Raises ValueError."""
    calculation = row.calculation.upper()
    if calculation in ("1", "N"):
        return parse_number(row.probability)
    if calculation in _COMPUTED:
        return parse_number(row.result)
    if calculation != "3":
        known = "Those that are read are 1, 3, N, C, R, S, T and F."
        raise ValueError(f"the calculation type {quote(row.calculation)} is not supported. {known}")
    rate, hours = parse_number(row.rate), parse_number(row.mission)
    if rate.value and not hours.value and _stored_result(row) != 0:
        raise ValueError("its mission time is 0, for which SAPHIRE takes a default. Give it its own.")
    return Expression("exponential", (rate, hours), where)


def _stored_result(row: Row) -> float | None:
    try:
        return parse_number(row.result).value
    except ValueError:
        return None


class _Notes:
    """What the user should know of the events in use: one warning for each kind of thing."""

    def __init__(self) -> None:
        self._names: dict[str, list[str]] = {}
        self._model_types: dict[tuple[str, str], str] = {}

    def add(self, row: Row, value: Quantity) -> None:
        self._model_types.setdefault((row.model_type, row.phase), row.name)
        if row.calculation.upper() in _COMPUTED:
            self._note(
                row, 'SAPHIRE\'s own result ("Calc. Prob", four digits) is used for {}, of type C, R or S.'
            )
        elif (stored := _stored_result(row)) is not None and not _agrees(value, stored):
            self._note(
                row,
                'SAPHIRE\'s own result ("Calc. Prob") does not follow from the data of {}. '
                "The data are used: was a change set in force?",
            )
        if row.distribution:
            self._note(row, "only the point values of {} are read, not their uncertainty distributions.")

    def report(self, rows: Rows, diagnostics: Diagnostics) -> None:
        for text, names in self._names.items():
            diagnostics.warn(rows[names[0]][1], text.format(some(names)))
        kinds = [(kind, name) for kind, name in self._model_types.items() if any(kind)]
        for kind, name in kinds[1:]:
            own, usual = quote("/".join(kind)), quote("/".join(kinds[0][0]))
            text = f"event {quote(name)} is for the model type and phase {own}, but others are for {usual}."
            diagnostics.error(rows[name][1], f"{text} Only one is supported.")

    def _note(self, row: Row, text: str) -> None:
        self._names.setdefault(text, []).append(row.name)


def _agrees(value: Quantity, stored: float) -> bool:
    if isinstance(value, Number):
        return isclose(value.value, stored, rel_tol=_FOUR_DIGITS)
    rate, hours = (arg.value for arg in value.args if isinstance(arg, Number))
    return isclose(-expm1(-abs(rate * hours)), stored, rel_tol=_FOUR_DIGITS)
