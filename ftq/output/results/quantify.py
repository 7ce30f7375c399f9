"""The comparison of methods, in each format."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ftq.analyses.quantify import Comparison, Interval
from ftq.output import text
from ftq.output.view import Cell, Column, Style, Styled, Table, View, envelope
from ftq.output.writers.json import one_line
from ftq.quantifiers.protocol import Result

_MOST_FULL_TABLES = 3  # more tops than this get one row each on a terminal
_MOST_METHOD_COLUMNS = 2
_LONGEST_DETAIL = 600
_MOST_ITEMS = 20
_GUARANTEES = {
    "exact": Styled("exact", "bold green"),
    "upper": Styled("upper bound", "cyan"),
    "lower": Styled("lower bound", "blue"),
    "enclosure": Styled("enclosure", "green"),
    "approximation": Styled("none", "yellow"),
    "skipped": Styled("skipped", "dim"),
}


def view(model: str, tops: Sequence[Comparison], details: bool = False) -> View:
    return View(
        lambda: envelope(model, map(document, tops)),
        lambda: [CSV_HEADER, *(record for top in tops for record in records(top))],
        lambda style: _blocks(model, tops, style, details),
    )


def document(top: Comparison) -> dict[str, Any]:
    keys = ("method", "kind", "value", "lower", "upper", "seconds", "notes", "details")
    return {
        "name": top.name,
        "coherent": top.coherent,
        "results": [{key: getattr(row, key) for key in keys} for row in top.results],
        "reference": top.reference and top.reference._asdict(),
        "enclosure": top.enclosure and top.enclosure._asdict(),
        "notes": top.notes,
    }


CSV_HEADER = ("top", "method", "kind", "value", "lower", "upper", "error", "seconds", "notes", "details")


def records(top: Comparison) -> Iterator[Sequence[object]]:
    for row in top.results:
        error = None if row.value is None else top.error(row.value)
        notes = "; ".join((*row.notes, *top.notes))
        details = one_line(dict(row.details)) if row.details else ""
        yield (
            top.name,
            row.method,
            row.kind,
            row.value,
            row.lower,
            row.upper,
            error,
            row.seconds,
            notes,
            details,
        )


def _blocks(model: str, tops: Sequence[Comparison], style: Style, details: bool) -> Iterator[Table]:
    if style.terminal and len(tops) > _MOST_FULL_TABLES and not details:
        yield _summary(model, tops, style.digits)
        return
    for top in tops:
        yield table(model, top, style.digits)
        if details:
            rows = _details(top.results, style)
            yield Table("Details", [Column("Method"), Column("Evidence"), Column("", wraps=True)], rows)


def table(model: str, top: Comparison, digits: int) -> Table:
    """One row for each method."""
    columns = [
        Column("Method"),
        Column("Guarantee"),
        Column("Value", right=True, wraps=True),
        Column("Error", right=True),
        Column("Time", right=True),
    ]
    rows = [
        (row.method, _GUARANTEES[row.kind], value(row, digits), _error(top, row), text.duration(row.seconds))
        for row in top.results
    ]
    notes: list[Cell] = [*top.notes]
    if top.coherent is False:
        notes.insert(0, "the tree is not coherent")
    if top.reference and top.reference.lower < top.reference.upper:
        notes.append("errors are against the middle of the enclosure that stands in for the exact value")
    elif top.reference and not any(row.kind == "exact" for row in top.results):
        truth = "given reference" if top.matrix else "exact"
        notes.append(f"errors are against the {truth} value, {text.number(top.reference.lower, digits)}")
    notes = [Styled(_sentence(str(note)), "dim") for note in notes]
    notes += (Styled(line, "dim") for line in _method_notes(top.results))
    if top.enclosure:
        notes.append(
            Styled(f"Tightest enclosure from the bounds: {text.interval(*top.enclosure, digits)}", "bold")
        )
    return Table(f"{model}: {top.name}", columns, rows, notes, top.label)


def value(row: Result, digits: int) -> Cell:
    """A result's number or interval. A bound is rounded outward."""
    if row.value is None:
        return "–" if row.lower is None or row.upper is None else text.interval(row.lower, row.upper, digits)
    if row.kind in ("upper", "lower"):
        return text.bound(row.value, digits, upper=row.kind == "upper")
    return Styled(text.number(row.value, digits), "bold" if row.kind == "exact" else "")


def _error(top: Comparison, row: Result) -> str:
    numbers = (row.lower, row.upper) if row.value is None else (row.value,)
    errors = [top.error(number) for number in numbers if number is not None]
    if not errors or None in errors:
        return "–"
    return " ".join(dict.fromkeys(text.percent(error, signed=True) for error in errors))


def _method_notes(results: Sequence[Result]) -> Iterator[str]:
    """Each note once, after the methods that it is about."""
    methods: dict[str, dict[str, None]] = {}
    for row in results:
        for note in row.notes:
            methods.setdefault(note, {})[row.method] = None
    return (f"{', '.join(names)}: {note.rstrip('.')}." for note, names in methods.items())


def _sentence(note: str) -> str:
    return f"{note[:1].upper()}{note[1:]}."


def _details(results: Sequence[Result], style: Style) -> Iterator[tuple[str, str, str]]:
    """A row for each piece of evidence, and for each item of a list of products, terms or pairs."""
    for row in results:
        method = row.method
        for key, value in row.details.items():
            itemised = isinstance(value, list | tuple) and not all(map(_is_numeric, value))
            items = list(value) if itemised else [value]
            if style.terminal and len(items) > _MOST_ITEMS:
                items[_MOST_ITEMS:] = [f"… and {len(items) - _MOST_ITEMS:,} more (all in JSON)"]
            for item in items:
                yield method, key, _detail(item, style)
                method = key = ""


def _is_product(value: Mapping[str, Any]) -> bool:
    shape = [(key, isinstance(item, list | tuple)) for key, item in value.items()]
    return shape == [("events", True), ("negated", True), ("probability", False)]


def _is_numeric(value: object) -> bool:
    return all(map(_is_numeric, value)) if isinstance(value, list | tuple) else isinstance(value, int | float)


def _detail(value: object, style: Style) -> str:
    line = _spelled(value, style.digits, outer=True)
    if style.terminal and len(line) > _LONGEST_DETAIL:
        return f"{line[:_LONGEST_DETAIL]}… (whole in JSON)"
    return line


def _spelled(value: object, digits: int, outer: bool = False) -> str:
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    if isinstance(value, Mapping) and _is_product(value):
        from ftq.cutsets.joint import spelled

        inner = f"{spelled(value['events'], value['negated'])}: {_spelled(value['probability'], digits)}"
    elif isinstance(value, Mapping):
        inner = ", ".join(f"{key}: {_spelled(item, digits)}" for key, item in value.items())
    elif isinstance(value, list | tuple):
        inner = ", ".join(_spelled(item, digits) for item in value)
    else:
        return f"{value:,}" if outer and type(value) is int else str(value)
    return inner if outer else f"({inner})"


def _summary(model: str, tops: Sequence[Comparison], digits: int) -> Table:
    """One row for each top."""
    methods = list(dict.fromkeys(row.method for top in tops for row in top.results))
    columns = [Column("Top", wraps=True)]
    rows: list[list[Cell]] = []
    notes = []
    if len(methods) <= _MOST_METHOD_COLUMNS:
        columns += (Column(method, right=True, wraps=True) for method in methods)
        for top in tops:
            shown = {row.method: marked(row, digits) for row in top.results}
            rows.append([top.name, *(shown.get(method, "–") for method in methods)])
    else:
        columns += (Column(title, right=True, wraps=True) for title in ("Exact", "Tightest enclosure"))
        columns.append(Column("Skipped", right=True))
        for top in tops:
            skipped = sum(row.kind == "skipped" for row in top.results)
            rows.append(
                [top.name, span(top.reference, digits), span(top.enclosure, digits), str(skipped or "")]
            )
        notes.append(f"The enclosures come from {', '.join(methods)}.")
    if noted := sum(bool(top.notes) or any(row.notes for row in top.results) for top in tops):
        notes.append(f"{text.counted(noted, 'top')} with notes, such as {_first_note(tops)}.")
    notes.append("--top NAME gives one top's full table, and --details every top's.")
    return Table(f"{model}: {len(tops)} tops", columns, rows, [Styled(note, "dim") for note in notes])


def _first_note(tops: Sequence[Comparison]) -> str:
    in_rows = (
        f"{top.name}, {row.method}: {note}" for top in tops for row in top.results for note in row.notes
    )
    return next((f"{top.name}: {note}" for top in tops for note in top.notes), None) or next(in_rows)


def marked(row: Result, digits: int) -> Cell:
    """A value with a sign for its guarantee, where there is no column for that."""
    sign = {"upper": "≤ ", "lower": "≥ ", "approximation": "≈ "}.get(row.kind, "")
    shown = value(row, digits)
    return (
        _GUARANTEES["skipped"]
        if row.kind == "skipped"
        else sign + (shown if isinstance(shown, str) else shown.text)
    )


def span(ends: Interval | None, digits: int) -> str:
    if ends is None:
        return "–"
    return text.number(ends.lower, digits) if ends.lower == ends.upper else text.interval(*ends, digits)
