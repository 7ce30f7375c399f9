"""Curves, in each format."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ftq.analyses.curve import Curve
from ftq.analyses.quadrature import just_after
from ftq.output import text
from ftq.output.plots.plot import Axis, Mark, Plot, Series, chart, svg
from ftq.output.plots.scales import Scale
from ftq.output.view import Chart, Column, Style, Table, View, envelope, footnotes

_MOST_CHARTS = 3  # more tops than this get one row each on a terminal
_FEW_ROWS = 11


def view(model: str, tops: Sequence[Curve], log: bool, every_row: bool) -> View:
    return View(
        lambda: envelope(model, map(_document, tops)),
        lambda: _records(tops),
        lambda style: _blocks(model, tops, log, every_row or not style.terminal, style),
        lambda: svg([plot(model, top, log) for top in tops]),
    )


def _document(top: Curve) -> dict[str, Any]:
    document = {key: value for key, value in top._asdict().items() if key not in ("x", "probability")}
    return {**document, "points": ({"x": x, "probability": p} for x, p in _points(top))}


def _records(tops: Sequence[Curve]) -> Iterator[Sequence[object]]:
    yield "top", tops[0].over or "time", "probability"
    yield from ((top.name, *point) for top in tops for point in _points(top))


def _points(top: Curve) -> list[tuple[float, float]]:
    return list(zip(top.x, top.probability, strict=True))


def plot(model: str, top: Curve, log: bool = False) -> Plot:
    marks = []
    if top.average is not None:
        marks.append(Mark(f"average {text.number(top.average, 3)}: {_band(top)}", top.average))
    return Plot(
        f"{model}: {top.name}" + ("" if top.complete else " (incomplete)"),
        Axis(_variable(top), log),
        Axis("Probability", log and min(top.probability, default=0) > 0),
        [Series("", top.x, top.probability)],
        marks=marks,
    )


def _variable(top: Curve) -> str:
    return top.over or "Time (hours)"


def _band(top: Curve) -> str:
    return "–" if top.sil is None else f"SIL {top.sil}" if top.sil else "no SIL"


def _blocks(
    model: str, tops: Sequence[Curve], log: bool, every_row: bool, style: Style
) -> Iterator[Table | Chart]:
    if len(tops) > _MOST_CHARTS and not every_row:
        yield _summary(model, tops, style.digits)
        return
    for top in tops:
        if not top.x:
            yield Table(f"{model}: {top.name}", notes=footnotes(top.notes))
            continue
        yield chart(plot(model, top, log))
        yield _table(top, log, every_row, style.digits)


def _table(top: Curve, log: bool, every_row: bool, digits: int) -> Table:
    points, notes = _points(top), [*top.notes]
    shown = range(len(points)) if every_row else _spread(top.x, log)
    if len(shown) < len(points):
        notes.append(f"these are {len(shown)} of {len(points):,} points; --points N or CSV gives all")
    after = set() if top.over else set(just_after(np.array(top.x), top.x[-1]).tolist())
    rows = [
        (
            f"{'just after ' if top.x[index] in after else ''}{top.x[index]:.{digits}g}",
            text.number(top.probability[index], digits),
        )
        for index in shown
    ]
    findings = []
    if top.average is not None:
        findings = [
            f"Average (PFDavg) {text.number(top.average, digits)}: {_band(top)} (IEC 61508, low demand)",
            f"Peak {text.number(top.peak, digits)} at {top.peak_time:.{digits}g} hours",
        ]
    columns = [Column(_variable(top), right=True), Column("Probability", right=True)]
    return Table("", columns, rows, [*findings, *footnotes(notes)])


def _spread(xs: Sequence[float], log: bool) -> list[int]:
    """The places of a few evenly spaced points."""
    scale = Scale(xs[0], xs[-1], log)
    shares = (row / (_FEW_ROWS - 1) - 1e-9 for row in range(_FEW_ROWS))
    return sorted({bisect_left(xs, share, key=scale.share) for share in shares})


def _summary(model: str, tops: Sequence[Curve], digits: int) -> Table:
    timed = tops[0].over is None
    titles = ("At the end", "Average", "Peak", "Band") if timed else ("At the start", "At the end")
    rows = []
    for top in tops:
        first, last, average, peak = (
            text.number(value, digits)
            for value in (
                *(top.probability[:1] + top.probability[-1:] or (None, None)),
                top.average,
                top.peak,
            )
        )
        rows.append((top.name, last, average, peak, _band(top)) if timed else (top.name, first, last))
    columns = [Column("Top", wraps=True), *(Column(title, right=True) for title in titles)]
    notes = [*text.shared_notes({top.name: top.notes for top in tops}), "--top NAME gives one top's curve"]
    return Table(f"{model}: {len(tops)} tops", columns, rows, footnotes(notes))
