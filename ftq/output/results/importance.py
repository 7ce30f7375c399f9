"""The output of `ftq importance`: the importance measures of each basic event."""

from collections.abc import Iterator, Sequence
from typing import Any

from ftq.analyses.importance.result import EventImportance, GroupImportance, Importance
from ftq.output import text
from ftq.output.view import Cell, Column, Style, Styled, Table, View, envelope, footnotes

_TITLES = {
    "probability": "Probability",
    "criticality": "Criticality",
    "fussell_vesely": "Fussell-Vesely",
    "birnbaum": "Birnbaum",
    "diagnostic": "Diagnostic",
    "raw": "RAW",
    "rrw": "RRW",
}
_BOUND_COLUMNS = ["criticality_lower", "criticality_upper", "raw_lower", "raw_upper"]
_BAR, _EIGHTHS = 8, " ▏▎▍▌▋▊▉"


def view(model: str, tops: Sequence[Importance], sort: str, limit: int | None) -> View:
    return View(
        lambda: envelope(model, (_document(top, limit) for top in tops)),
        lambda: _records(tops, limit),
        lambda style: (table for top in tops for table in tables(model, top, style, sort, limit)),
    )


def _document(top: Importance, limit: int | None) -> dict[str, Any]:
    return {
        "name": top.name,
        **top.measure.as_json(),
        "value": top.value,
        "probability": top.probability,
        "exact": top.exact,
        "events": (_event_document(top, row) for row in top.events[:limit]),
        "groups": (group._asdict() for group in top.groups),
        "complete": top.complete,
        "notes": [*top.notes, *(warning.text for warning in top.warnings)],
    }


def _event_document(top: Importance, row: EventImportance) -> dict[str, Any]:
    document = row._asdict()
    if row.name in top.frequencies:
        document["frequency"] = top.frequencies[row.name]
    if row.name in top.bounds:
        document["bounds"] = top.bounds[row.name]._asdict()
    return document


def _records(tops: Sequence[Importance], limit: int | None) -> Iterator[Sequence[object]]:
    """A row for each event and group. Further columns follow the usual ones only where a top needs them."""
    header = ["top", "event", *EventImportance._fields[1:]]
    if any(top.groups or top.measure.name != "probability" for top in tops):
        header += ["kind", "measure", "unit", "frequency"]
    if any(top.bounds for top in tops):
        header += _BOUND_COLUMNS
    yield header
    for top in tops:
        rows: list[EventImportance | GroupImportance] = [*top.events[:limit], *top.groups]
        for row in rows:
            cells = {
                "top": top.name,
                "event": row.name,
                "kind": "group",
                **top.measure.as_json(),
                **row._asdict(),
            }
            if isinstance(row, EventImportance):
                frequency = top.frequencies.get(row.name)
                cells.update(kind="event" if frequency is None else "initiator", frequency=frequency)
                if bounds := top.bounds.get(row.name):
                    cells.update(
                        zip(_BOUND_COLUMNS, (*bounds.criticality, *(bounds.raw or ())), strict=False)
                    )
            yield [cells.get(column) for column in header]


def tables(model: str, top: Importance, style: Style, sort: str, limit: int | None) -> Iterator[Table]:
    """One table, or on a terminal two narrow ones. The measure that ranks the events gets bars."""
    title, rows, notes = f"{model}: {top.name}", top.events[:limit], [*top.notes]
    subtitle, about = "", "about " * (not top.exact)
    if top.value is not None:
        subtitle = f"{top.measure.words.capitalize()} {about}{text.number(top.value, style.digits)}"
    if top.has_holes:
        notes.append("the frequency is incomplete: a warning names the cut sets that have none")
    if any(row.name in top.frequencies for row in rows):
        notes.append("an initiator has no duration, and so no probability and no RAW")
    if len(rows) < len(top.events):
        shown = f"the first {len(rows):,} of {len(top.events):,} events"
        notes.append(f"these are {shown}; --limit all gives all")
    if not rows:
        yield Table(title, notes=footnotes(notes), subtitle=subtitle)
        yield from _group_tables(top, sort, style)
        return
    subtitle += f"; events by falling {_TITLES[sort]}"
    others = [key for key in _TITLES if key not in ("probability", sort)]
    first = ["probability", sort]
    groups = [[*first, others[0]], others[1:]] if style.terminal else [[*first, *others]]
    parts = [_table("Event", rows, keys, sort, style) for keys in groups]
    parts[0] = parts[0]._replace(title=title, subtitle=subtitle)
    parts[-1] = parts[-1]._replace(notes=footnotes(notes))
    yield from parts
    yield from _group_tables(top, sort, style)


def _group_tables(top: Importance, sort: str, style: Style) -> Iterator[Table]:
    keys = ["criticality", "raw", "rrw"]
    for attribute in sorted({group.attribute for group in top.groups}, key=lambda name: name or ""):
        rows = [group for group in top.groups if group.attribute == attribute]
        table = _table("Group", rows, keys, sort if sort in keys else keys[0], style)
        yield table._replace(title=f"Groups by {attribute}" if attribute else "Groups")


def _table(
    heading: str,
    events: Sequence[EventImportance | GroupImportance],
    keys: Sequence[str],
    sort: str,
    style: Style,
) -> Table:
    columns, cells = [Column(heading, wraps=True)], list[list[Cell]]([[event.name for event in events]])
    for key in keys:
        values = [getattr(event, key) for event in events]
        columns.append(Column(_TITLES[key], right=True))
        cells.append([_shown(key, value, style.digits) for value in values])
        if key == sort:
            columns.append(Column(""))
            cells.append(_bars(values))
    return Table("", columns, list(zip(*cells, strict=True)))


def _shown(key: str, value: float | None, digits: int) -> str:
    """A measure as text. RAW and RRW are ratios, often near 1, so they go without an exponent."""
    if key in ("raw", "rrw") and value is not None and 0.1 <= value < 10 ** (digits - 1):
        return f"{value:#.{digits}g}"
    return text.number(value, digits)


def _bars(values: Sequence[float | None]) -> list[Cell]:
    """A bar of block characters for each value, scaled to the largest; red for a negative one."""
    longest = max((abs(value) for value in values if value and abs(value) < float("inf")), default=1.0)
    bars: list[Cell] = []
    for value in values:
        whole, part = divmod(round(8 * _BAR * min(1.0, abs(value or 0.0) / longest)), 8)
        bars.append(Styled(("█" * whole + _EIGHTHS[part]).rstrip(), "red" if (value or 0) < 0 else "cyan"))
    return bars
