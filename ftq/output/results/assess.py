"""The output of `ftq assess`: the fuzzy numbers that each step of an assessment gives."""

from collections.abc import Iterator, Sequence
from typing import Any

from ftq.analyses.imprecise.assess import Assessment, Step
from ftq.fuzzy.number import Fuzzy
from ftq.output.plots.as_svg import svg
from ftq.output.plots.as_text import chart
from ftq.output.plots.plot import Plot
from ftq.output.results.fuzzy import membership_plot, number_document
from ftq.output.text import outward
from ftq.output.view import JSON_FORMAT, Chart, Column, Style, Table, View, dimmed, number_columns

_LEVELS = 10  # steps of alpha, from 0 to 1


def view(assessment: Assessment) -> View:
    steps = assessment.steps
    return View(
        lambda: {"format": JSON_FORMAT, "assessment": assessment.name, "steps": list(map(_document, steps))},
        lambda: _records(steps),
        lambda style: (block for step in steps for block in _blocks(step, style)),
        lambda: svg([_plot(step) for step in steps]),
    )


def _document(step: Step) -> dict[str, Any]:
    finding = step.finding
    return {
        "name": step.name,
        "tool": step.tool,
        "label": step.label,
        "unit": step.unit,
        "values": {name: number_document(number, _LEVELS) for name, number in finding.values.items()},
        "notes": finding.notes,
        "details": finding.details,
    }


def _records(steps: Sequence[Step]) -> Iterator[Sequence[object]]:
    yield "step", "tool", "value", "alpha", "lower", "upper", "centroid", "notes"
    for step in steps:
        notes = " ".join(step.finding.notes)
        for name, number in step.finding.values.items():
            centroid = number.centroid()
            yield from ((step.name, step.tool, name, *cut, centroid, notes) for cut in number.cuts(_LEVELS))


def _blocks(step: Step, style: Style) -> Iterator[Table | Chart]:
    values = step.finding.values
    columns = [Column("Result"), Column("Value", right=True)]
    if not all(number.is_point for number in values.values()):
        columns[1] = Column("Centroid", right=True)
        columns += number_columns("Core", "Support", wraps=True)
    rows = [(name, *_cells(number, style.digits))[: len(columns)] for name, number in values.items()]
    title = f"{step.name}: {step.tool}{f' ({step.unit})' if step.unit else ''}"
    yield Table(title, columns, rows, dimmed(step.finding.notes), step.label)
    if step.tool != "value" and any(min(xs) < max(xs) for xs, _ in step.finding.lines.values()):
        yield chart(_plot(step))._replace(title="")


def _cells(number: Fuzzy, digits: int) -> tuple[str, str, str]:
    """The centroid, core and support. As stresses or scores, they read best without an exponent."""

    def brief(value: float) -> str:
        return f"{value:.{digits}g}".replace("e-0", "e-")

    def span(low: float, high: float) -> str:
        if low == high:
            return brief(low)
        return f"[{', '.join(brief(float(end)) for end in outward(low, high, digits))}]"

    centroid = brief(number.centroid())
    return (centroid, "", "") if number.is_point else (centroid, span(*number.cut(-1)), span(*number.cut(0)))


def _plot(step: Step) -> Plot:
    axis = step.finding.axis + (f" ({step.unit})" if step.unit else "")
    return membership_plot(step.label or step.name, axis, step.finding.lines)
