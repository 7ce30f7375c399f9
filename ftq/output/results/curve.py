"""The output of `ftq curve`: a top's probability or frequency over time, or over the range of a parameter."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ftq.analyses.parametric.curve import Curve
from ftq.measures.measure import Measure
from ftq.measures.quadrature import just_after
from ftq.output import text
from ftq.output.plots.as_svg import svg
from ftq.output.plots.as_text import chart
from ftq.output.plots.plot import Axis, Mark, Plot, Series
from ftq.output.plots.scales import Scale
from ftq.output.results.measure import mttf_finding, sil_band, sil_finding, with_measures, with_unit
from ftq.output.view import Chart, Column, Style, Table, View, envelope, footnotes, number_columns

_FEW_ROWS = 11  # of a curve's table on a terminal


def view(model: str, tops: Sequence[Curve], log: bool, every_row: bool) -> View:
    return View(
        lambda: envelope(model, map(_document, tops)),
        lambda: _records(tops),
        lambda style: _blocks(model, tops, log, every_row or not style.terminal, style),
        lambda: svg([_plot(model, top, log) for top in tops]),
    )


def _document(top: Curve) -> dict[str, Any]:
    document = {
        key: value for key, value in top._asdict().items() if key not in ("x", "probability", "warnings")
    }
    points = ({"x": x, top.measure.quantity: value} for x, value in _points(top))
    return {**document, **top.measure.as_json(), "points": points}


def _records(tops: Sequence[Curve]) -> Iterator[Sequence[object]]:
    """Tops of different measures have a column each, so that no column mixes two."""
    headings = list(dict.fromkeys(map(_quantity, tops)))
    yield "top", tops[0].over or "time", *headings
    for top in tops:
        own = [heading == _quantity(top) for heading in headings]
        yield from ((top.name, x, *(value if mine else None for mine in own)) for x, value in _points(top))


def _plotted(top: Curve) -> Measure:
    """What the values are: over time, those of one instant."""
    return top.measure if top.over else top.measure._replace(name=top.measure.quantity)


def _quantity(top: Curve) -> str:
    return _plotted(top).words


def _points(top: Curve) -> Iterator[tuple[float, float]]:
    return zip(top.x, top.probability, strict=True)


def _plot(model: str, top: Curve, log: bool) -> Plot:
    marks = []
    if top.average is not None:
        band = "" if top.sil is None else f": {sil_band(top.sil)}"
        marks.append(Mark(f"average {text.number(top.average, 3)}{band}", top.average))
    return Plot(
        f"{model}: {top.name}" + ("" if top.complete else " (incomplete)"),
        Axis(_variable(top), log),
        Axis(_quantity(top).capitalize(), log and min(top.probability, default=0) > 0),
        [Series("", top.x, top.probability)],
        marks=marks,
    )


def _variable(top: Curve) -> str:
    return top.over or "Time (hours)"


def _blocks(
    model: str, tops: Sequence[Curve], log: bool, every_row: bool, style: Style
) -> Iterator[Table | Chart]:
    if style.summarises(tops) and not every_row:
        yield _summary(model, tops, style.digits)
        return
    for top in tops:
        if not top.x:
            yield Table(f"{model}: {top.name}", notes=footnotes(top.notes))
            continue
        yield chart(_plot(model, top, log))
        yield _table(top, log, every_row, style.digits)


def _table(top: Curve, log: bool, every_row: bool, digits: int) -> Table:
    notes = [*top.notes]
    shown = range(len(top.x)) if every_row else _evenly_spaced(top.x, log)
    if len(shown) < len(top.x):
        notes.append(f"these are {len(shown)} of {len(top.x):,} points; --points N or CSV gives all")
    after = set() if top.over else set(just_after(np.array(top.x), top.x[-1]).tolist())
    rows = (
        (f"{'just after ' if x in after else ''}{x:.{digits}g}", text.number(probability, digits))
        for x, probability in ((top.x[index], top.probability[index]) for index in shown)
    )
    columns = number_columns(_variable(top), _quantity(top).capitalize())
    return Table("", columns, rows, [*_findings(top, digits), *footnotes(notes)])


def _findings(top: Curve, digits: int) -> Iterator[str]:
    if top.average is None:
        return
    average, peak = (text.number(value, digits) for value in (top.average, top.peak))
    if top.sil is None:
        yield f"Average {with_unit(average, top.measure)}"
    else:
        yield sil_finding(top.measure, average, top.sil)
    yield f"Peak {with_unit(peak, top.measure)} at {top.peak_time:.{digits}g} hours"
    if top.mttf is not None:
        yield mttf_finding(top.mttf, digits)


def _evenly_spaced(xs: Sequence[float], log: bool) -> list[int]:
    """The indices of a few points that are evenly spaced along the axis."""
    scale = Scale(xs[0], xs[-1], log)
    fractions = (row / (_FEW_ROWS - 1) - 1e-9 for row in range(_FEW_ROWS))
    return sorted({bisect_left(xs, fraction, key=scale.fraction) for fraction in fractions})


def _summary(model: str, tops: Sequence[Curve], digits: int) -> Table:
    timed = tops[0].over is None
    titles = ("At the end", "Average", "Peak", "Band") if timed else ("At the start", "At the end")
    rows = []
    for top in tops:
        ends = top.probability[:1] + top.probability[-1:] or (None, None)
        first, last, average, peak = (text.number(value, digits) for value in (*ends, top.average, top.peak))
        rows.append((top.name, last, average, peak, sil_band(top.sil)) if timed else (top.name, first, last))
    columns = [Column("Top", wraps=True), *number_columns(*titles)]
    notes = [*text.shared_notes({top.name: top.notes for top in tops}), "--top NAME gives one top's curve"]
    summary = Table(f"{model}: {len(tops)} tops", columns, rows, footnotes(notes))
    return with_measures(summary, [_plotted(top) for top in tops])
