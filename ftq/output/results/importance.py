"""Importance measures, in each format."""

from collections.abc import Iterator, Sequence
from typing import Any

from ftq.analyses.importance.factors import EventImportance, Importance
from ftq.output import text
from ftq.output.view import Cell, Column, Style, Styled, Table, View, envelope, footnotes

TITLES = {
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
        notes.append(
            f"these are the first {len(rows):,} of {len(top.events):,} events; --limit all gives all"
        )
    if not rows:
        yield Table(title, notes=footnotes(notes), subtitle=subtitle)
        return
    subtitle += f"; events by falling {TITLES[sort]}"
    others = [key for key in TITLES if key not in ("probability", sort)]
    if style.terminal:
        yield _table(rows, ["probability", sort, others[0]], sort, style)._replace(
            title=title, subtitle=subtitle
        )
        yield _table(rows, others[1:], sort, style)._replace(notes=footnotes(notes))
    else:
        table = _table(rows, ["probability", sort, *others], sort, style)
        yield table._replace(title=title, subtitle=subtitle, notes=footnotes(notes))


def _table(events: Sequence[EventImportance], keys: Sequence[str], sort: str, style: Style) -> Table:
    columns, cells = [Column("Event", wraps=True)], list[list[Cell]]([[event.name for event in events]])
    for key in keys:
        values = [getattr(event, key) for event in events]
        columns.append(Column(TITLES[key], right=True))
        cells.append([_shown(key, value, style.digits) for value in values])
        if key == sort:
            columns.append(Column(""))
            cells.append(_bars(values))
    return Table("", columns, list(zip(*cells, strict=True)))


def _shown(key: str, value: float | None, digits: int) -> str:
    """RAW and RRW are factors, often near 1."""
    if key in ("raw", "rrw") and value is not None and 0.1 <= value < 10 ** (digits - 1):
        return f"{value:#.{digits}g}"
    return text.number(value, digits)


def _bars(values: Sequence[float | None]) -> list[Cell]:
    longest = max((abs(value) for value in values if value and abs(value) < float("inf")), default=1.0)
    bars: list[Cell] = []
    for value in values:
        whole, part = divmod(round(8 * _BAR * min(1.0, abs(value or 0.0) / longest)), 8)
        bars.append(Styled(("█" * whole + _EIGHTHS[part]).rstrip(), "red" if (value or 0) < 0 else "cyan"))
    return bars
