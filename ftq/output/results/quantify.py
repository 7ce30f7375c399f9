"""The output of `ftq quantify`: each method's result, its guarantee, and its error against the reference."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ftq.analyses.quantify import Comparison, Interval
from ftq.output import text
from ftq.output.results.measure import mttf_finding, sil_finding, value_heading, with_measures
from ftq.output.view import (
    Cell,
    Column,
    Style,
    Styled,
    Table,
    View,
    dimmed,
    envelope,
    footnotes,
    number_columns,
    plain,
)
from ftq.output.writers.json import one_line
from ftq.quantifiers.protocol import Result

MOST_METHOD_COLUMNS = 2  # in a table with a row for each top; more methods share one column
_LONGEST_DETAIL = 600  # characters of one detail, on a terminal
_MOST_ITEMS = 20  # of a detail that is a list, on a terminal
_FINDINGS = ("sil", "expected_failures", "mttf")  # in JSON where they are defined
_SIGNS = {"upper": "≤ ", "lower": "≥ ", "approximation": "≈ "}
_GUARANTEES = {
    "exact": Styled("exact", "bold green"),
    "upper": Styled("upper bound", "cyan"),
    "lower": Styled("lower bound", "blue"),
    "enclosure": Styled("enclosure", "green"),
    "approximation": Styled("none", "yellow"),
    "skipped": Styled("skipped", "dim"),
}


def view(model: str, tops: Sequence[Comparison], details: bool = False, digits: int = 6) -> View:
    def picture() -> str:
        from ftq.output.plots.methods import picture

        return picture(model, tops, digits)

    return View(
        lambda: envelope(model, map(document, tops)),
        lambda: [CSV_HEADER, *(record for top in tops for record in records(top))],
        lambda style: _blocks(model, tops, style, details),
        picture,
    )


def document(top: Comparison) -> dict[str, Any]:
    """One top's JSON. `ftq batch` gives the same."""
    keys = ("method", "kind", "value", "lower", "upper", "seconds", "notes", "details")
    return {
        "name": top.name,
        "coherent": top.coherent,
        **top.measure.as_json(),
        "results": [{key: getattr(row, key) for key in keys} for row in top.results],
        "reference": top.reference and top.reference._asdict(),
        "enclosure": top.enclosure and top.enclosure._asdict(),
        "notes": top.notes,
        **{key: figure for key in _FINDINGS if (figure := getattr(top, key)) is not None},
    }


CSV_HEADER = (
    "top",
    "method",
    "kind",
    "value",
    "lower",
    "upper",
    "error",
    "seconds",
    "notes",
    "details",
    "measure",
    "unit",
)


def records(top: Comparison) -> Iterator[Sequence[object]]:
    """One top's CSV rows, under `CSV_HEADER`."""
    for row in top.results:
        error = None if row.value is None else top.error(row.value)
        notes = "; ".join((*row.notes, *top.notes))
        details = one_line(dict(row.details)) if row.details else ""
        values = row.value, row.lower, row.upper
        yield (
            top.name,
            row.method,
            row.kind,
            *values,
            error,
            row.seconds,
            notes,
            details,
            top.measure.name,
            top.measure.unit,
        )


def _blocks(model: str, tops: Sequence[Comparison], style: Style, details: bool) -> Iterator[Table]:
    if style.summarises(tops) and not details:
        yield _summary(model, tops, style.digits)
        return
    for top in tops:
        yield table(model, top, style.digits)
        if details:
            rows = _details(top.results, style)
            yield Table("Details", [Column("Method"), Column("Evidence"), Column("", wraps=True)], rows)


def table(model: str, top: Comparison, digits: int) -> Table:
    """One top's table, with a row for each method."""
    columns = [
        Column("Method"),
        Column("Guarantee"),
        Column(value_heading(top.measure), right=True, wraps=True),
    ]
    columns += number_columns("Error", "Time")
    rows = [
        (row.method, _GUARANTEES[row.kind], value(row, digits), _error(top, row), text.duration(row.seconds))
        for row in top.results
    ]
    remarks = ["the tree is not coherent", *top.notes] if top.coherent is False else [*top.notes]
    if top.coherent is None and any(row.kind not in ("exact", "skipped") for row in top.results):
        remarks.insert(0, "it is unknown whether the tree is coherent, so no method assumes it")
    if top.reference and top.reference.lower < top.reference.upper:
        remarks.append("errors are against the middle of the enclosure that stands in for the exact value")
    elif top.reference and not any(row.kind == "exact" for row in top.results):
        truth = "given reference" if top.matrix else "exact"
        remarks.append(f"errors are against the {truth} value, {text.number(top.reference.lower, digits)}")
    notes = footnotes(remarks) + dimmed(_method_notes(top.results))
    if top.enclosure:
        enclosure = text.interval(*top.enclosure, digits)
        notes.append(Styled(f"Tightest enclosure from the bounds: {enclosure}", "bold"))
    notes += findings(top, digits)
    if top.advice:
        notes.append(top.advice)
    return Table(f"{model}: {top.name}", columns, rows, notes, top.label)


def findings(top: Comparison, digits: int) -> Iterator[str]:
    """A line for each figure that follows from the measure."""
    if top.sil is not None:
        yield sil_finding(top.measure, span(top.reference, digits), top.sil)
    if top.expected_failures is not None:
        yield f"Expected number of failures in the mission {top.expected_failures:.{digits}g}"
    if top.mttf is not None:
        yield mttf_finding(top.mttf, digits)


def value(row: Result, digits: int) -> Cell:
    """A result's number or interval. A bound is rounded outward."""
    if row.value is None:
        return "–" if row.lower is None or row.upper is None else text.interval(row.lower, row.upper, digits)
    if row.kind in ("upper", "lower"):
        return text.bound(row.value, digits, upper=row.kind == "upper")
    return Styled(text.number(row.value, digits), "bold" if row.kind == "exact" else "")


def numbers(row: Result) -> list[float]:
    """A result's value, or the ends of its interval; nothing for a method that was skipped."""
    return [n for n in ((row.lower, row.upper) if row.value is None else (row.value,)) if n is not None]


def _error(top: Comparison, row: Result) -> str:
    errors = [top.error(number) for number in numbers(row)]
    if not errors or None in errors:
        return "–"
    return " ".join(dict.fromkeys(text.percent(error, signed=True) for error in errors))


def _method_notes(results: Sequence[Result]) -> Iterator[str]:
    """Each note once, after the methods that it is about."""
    methods = text.subjects_by_note((row.method, row.notes) for row in results)
    return (f"{', '.join(dict.fromkeys(names))}: {note.rstrip('.')}." for note, names in methods.items())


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
    """A detail of any shape on one line. Lists and mappings are in brackets, but for the `outer` one."""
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
    methods = method_names(tops)
    columns = [Column("Top", wraps=True)]
    rows: list[list[Cell]] = []
    notes = []
    if len(methods) <= MOST_METHOD_COLUMNS:
        columns += number_columns(*methods, wraps=True)
        rows += ([top.name, *method_cells(top, methods, digits)] for top in tops)
    else:
        columns += number_columns("Exact", "Tightest enclosure", wraps=True) + number_columns("Skipped")
        for top in tops:
            skipped = str(sum(row.kind == "skipped" for row in top.results) or "")
            rows.append([top.name, span(top.reference, digits), span(top.enclosure, digits), skipped])
        notes.append(f"The enclosures come from {', '.join(methods)}.")
    if noted := sum(map(has_notes, tops)):
        notes.append(f"{text.counted(noted, 'top')} with notes, such as {_first_note(tops)}.")
    notes.append("--top NAME gives one top's full table, and --details every top's.")
    summary = Table(f"{model}: {len(tops)} tops", columns, rows, dimmed(notes))
    return with_measures(summary, [top.measure for top in tops])


def _first_note(tops: Sequence[Comparison]) -> str:
    in_rows = (
        f"{top.name}, {row.method}: {note}" for top in tops for row in top.results for note in row.notes
    )
    return next((f"{top.name}: {note}" for top in tops for note in top.notes), None) or next(in_rows)


def has_notes(top: Comparison) -> bool:
    return bool(top.notes) or any(row.notes for row in top.results)


def method_names(tops: Sequence[Comparison]) -> list[str]:
    return list(dict.fromkeys(row.method for top in tops for row in top.results))


def method_cells(top: Comparison, methods: Sequence[str], digits: int) -> list[Cell]:
    """Each method's value after a sign for its guarantee, for a table that has no column for that."""
    cells = {row.method: _SIGNS.get(row.kind, "") + plain(value(row, digits)) for row in top.results}
    skipped = {row.method for row in top.results if row.kind == "skipped"}
    return [_GUARANTEES["skipped"] if method in skipped else cells.get(method, "–") for method in methods]


def span(ends: Interval | None, digits: int) -> str:
    """An exact value, an enclosure, or a dash for neither."""
    return "–" if ends is None else text.point_or_interval(*ends, digits)
