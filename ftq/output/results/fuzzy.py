"""The output of `ftq fuzzy`: a top's fuzzy probability as alpha-cuts and as a membership function."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ftq.analyses.imprecise.fuzzy import FuzzyTop, Membership
from ftq.fuzzy.number import Fuzzy
from ftq.fuzzy.tools import Line, outlines
from ftq.output import text
from ftq.output.plots.as_svg import svg
from ftq.output.plots.as_text import chart
from ftq.output.plots.plot import Axis, Mark, Plot, Series
from ftq.output.view import Chart, Column, Style, Styled, Table, View, dimmed, envelope

_WIDE = 50  # the ratio of the greatest value to the least, from which an axis is logarithmic
_SIDE_BY_SIDE = 4  # rules in one table, which then fits 80 columns
_NO_BOUND = "values are worked out gate by gate. They are indices, not bounds on the probability."


def view(model: str, tops: Sequence[FuzzyTop], levels: int) -> View:
    return View(
        lambda: envelope(model, (_document(top, levels) for top in tops)),
        lambda: _records(tops, levels),
        lambda style: (block for top in tops for block in _blocks(model, top, levels, style)),
        lambda: svg([_plot(model, top) for top in tops]),
    )


def number_document(number: Fuzzy, levels: int) -> dict[str, Any]:
    """A fuzzy number's JSON: its centroid and its alpha-cuts."""
    cuts = [dict(zip(("alpha", "lower", "upper"), cut, strict=True)) for cut in number.cuts(levels)]
    return {"centroid": number.centroid(), "cuts": iter(cuts)}


def membership_plot(title: str, axis: str, lines: Mapping[str, Line], marks: Sequence[Mark] = ()) -> Plot:
    series = [Series(name, *line) for name, line in lines.items()]
    values = [x for line in series for x in line.xs] + [mark.value for mark in marks] or [0]
    log = 0 < _WIDE * min(values) < max(values)
    return Plot(title, Axis(axis, log), Axis("Membership"), series, marks=marks)


def _document(top: FuzzyTop, levels: int) -> dict[str, Any]:
    nothing: dict[str, Any] = {"centroid": None, "cuts": []}
    results = [
        {
            "rule": row.rule,
            "kind": row.kind,
            **(number_document(row.number, levels) if row.number else nothing),
            "notes": row.notes,
        }
        for row in top.results
    ]
    return {"name": top.name, "results": results, "notes": top.notes}


def _records(tops: Sequence[FuzzyTop], levels: int) -> Iterator[Sequence[object]]:
    yield "top", "rule", "kind", "alpha", "lower", "upper", "centroid", "notes"
    for top in tops:
        for rule, kind, number, notes, _ in top.results:
            centroid = number.centroid() if number else None
            for cut in number.cuts(levels) if number else [(None, None, None)]:
                yield top.name, rule, kind, *cut, centroid, "; ".join((*notes, *top.notes))


def _blocks(model: str, top: FuzzyTop, levels: int, style: Style) -> Iterator[Table | Chart]:
    notes = dimmed(top.notes)
    notes += (Styled(f"{row.rule}: {note}.", "yellow") for row in top.results for note in row.notes)
    if any(row.kind == "exact" for row in top.results):
        notes.append(Styled("constrained: each cut is the exact range of the top's probability.", "dim"))
    if gate_by_gate := [row.rule for row in top.results if row.kind == "gate-by-gate"]:
        notes.append(Styled(f"{', '.join(gate_by_gate)}: {_NO_BOUND}", "yellow"))
    answered = [row for row in top.results if row.number]
    groups = [answered[at : at + _SIDE_BY_SIDE] for at in range(0, len(answered), _SIDE_BY_SIDE)] or [[]]
    for group in groups:
        columns, rows = _cuts(group, levels, style.digits) if group else ([], [])
        yield Table(f"{model}: {top.name}", columns, rows, notes if group is groups[-1] else (), top.label)
    if any(row.number and not row.number.is_point for row in answered):
        yield chart(_plot(model, top))._replace(title="")


def _cuts(results: Sequence[Membership], levels: int, digits: int) -> tuple[list[Column], list[list[str]]]:
    """A table of alpha-cuts.

    For one rule it has a row for each cut. Several rules get a column each, which runs up the lower ends of
    the cuts and down the upper ends.
    """
    ends = [_ends(row, levels, digits) for row in results]
    centroids = [text.number(row.number.centroid(), digits) for row in results if row.number]
    alphas = [f"{level / levels:.3g}" for level in range(levels + 1)]
    if len(results) == 1:
        rows = [[alpha, *cut] for alpha, cut in zip(alphas, ends[0], strict=True)][::-1]
        columns = [Column("Alpha"), Column("Lower", right=True), Column("Upper", right=True)]
        return columns, [*rows, ["Centroid", *centroids, ""]]
    lows, highs = (
        [[f"{name} {alpha}", *(cuts[level][side] for cuts in ends)] for level, alpha in enumerate(alphas)]
        for side, name in enumerate(("lower", "upper"))
    )
    columns = [Column("End, alpha"), *(Column(row.rule, right=True, wraps=True) for row in results)]
    return columns, [*lows, *highs[::-1], ["centroid", *centroids]]


def _ends(row: Membership, levels: int, digits: int) -> list[tuple[str, str]]:
    """The ends of each alpha-cut, rounded outward where they are bounds."""
    cuts = row.number.cuts(levels) if row.number else []
    if row.kind == "gate-by-gate":
        return [(text.number(low, digits), text.number(high, digits)) for _, low, high in cuts]
    return [text.outward(low, high, digits) for _, low, high in cuts]


def _plot(model: str, top: FuzzyTop) -> Plot:
    suffixes = {"gate-by-gate": " (no bound)", "enclosure": " (outer bounds)"}
    numbers = {row.rule + suffixes.get(row.kind, ""): row.number for row in top.results if row.number}
    marks = [Mark("centroid", number.centroid(), True) for number in numbers.values() if len(numbers) == 1]
    axis = "Value of the top" if any(row.kind == "gate-by-gate" for row in top.results) else "Probability"
    return membership_plot(f"{model}: {top.name}", axis, outlines(numbers), marks)
