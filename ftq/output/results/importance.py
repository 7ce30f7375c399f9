"""The output of `ftq importance`: the importance measures of each basic event."""

from collections.abc import Iterator, Sequence
from typing import Any

from ftq.analyses.importance.factors import EventImportance, Importance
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
_BAR, _EIGHTHS = 8, " ▏▎▍▌▋▊▉"


def view(model: str, tops: Sequence[Importance], sort: str, limit: int | None) -> View:
    return View(
        lambda: envelope(model, (_document(top, limit) for top in tops)),
        lambda: [
            ("top", "event", *EventImportance._fields[1:]),
            *((top.name, *row) for top in tops for row in top.events[:limit]),
        ],
        lambda style: (table for top in tops for table in tables(model, top, style, sort, limit)),
    )


def _document(top: Importance, limit: int | None) -> dict[str, Any]:
    return {**top._asdict(), "events": (row._asdict() for row in top.events[:limit])}


def tables(model: str, top: Importance, style: Style, sort: str, limit: int | None) -> Iterator[Table]:
    """One table, or on a terminal two narrow ones. The measure that ranks the events gets bars."""
    title, rows, notes = f"{model}: {top.name}", top.events[:limit], [*top.notes]
    subtitle = "" if top.probability is None else f"Probability {text.number(top.probability, style.digits)}"
    if len(rows) < len(top.events):
        shown = f"the first {len(rows):,} of {len(top.events):,} events"
        notes.append(f"these are {shown}; --limit all gives all")
    if not rows:
        yield Table(title, notes=footnotes(notes), subtitle=subtitle)
        return
    subtitle += f"; events by falling {_TITLES[sort]}"
    others = [key for key in _TITLES if key not in ("probability", sort)]
    first = ["probability", sort]
    groups = [[*first, others[0]], others[1:]] if style.terminal else [[*first, *others]]
    parts = [_table(rows, keys, sort, style) for keys in groups]
    parts[0] = parts[0]._replace(title=title, subtitle=subtitle)
    parts[-1] = parts[-1]._replace(notes=footnotes(notes))
    yield from parts


def _table(events: Sequence[EventImportance], keys: Sequence[str], sort: str, style: Style) -> Table:
    columns, cells = [Column("Event", wraps=True)], list[list[Cell]]([[event.name for event in events]])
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
