"""The output of `ftq uncertainty`: the statistics and the histogram of a top's sampled measure."""

from collections.abc import Iterator, Sequence
from typing import Any

from ftq.analyses.parametric.uncertainty import PERCENTS, Request, Uncertainty
from ftq.output import text
from ftq.output.plots.as_svg import svg
from ftq.output.plots.as_text import chart
from ftq.output.plots.plot import Axis, Bars, Mark, Plot
from ftq.output.results.measure import value_heading, with_measures
from ftq.output.view import Chart, Column, Style, Table, View, envelope, footnotes, number_columns

_MOMENTS = ("mean", "standard_error", "standard_deviation")
_NUMBERS = ("samples", "point", *_MOMENTS, "median", "error_factor", "clipped")


def view(model: str, tops: Sequence[Uncertainty], request: Request) -> View:
    header = ("top", *_NUMBERS, *(f"quantile_{percent}" for percent in PERCENTS), "notes", "measure", "unit")
    return View(
        lambda: envelope(model, (_document(top, request) for top in tops)),
        lambda: [header, *map(_record, tops)],
        lambda style: _blocks(model, tops, request, style),
        lambda: svg([_plot(model, top) for top in tops]),
    )


def _document(top: Uncertainty, request: Request) -> dict[str, Any]:
    return {
        "name": top.name,
        "sampling": request.sampling,
        "seed": request.seed,
        **{key: value for key, value in top._asdict().items() if key != "warnings"},
        **top.measure.as_json(),
        "quantiles": {percent: top.quantiles.get(percent) for percent in PERCENTS},
        "histogram": top.histogram and top.histogram._asdict(),
    }


def _record(top: Uncertainty) -> Sequence[object]:
    numbers = (getattr(top, key) for key in _NUMBERS)
    return (
        top.name,
        *numbers,
        *map(top.quantiles.get, PERCENTS),
        "; ".join(top.notes),
        *top.measure.as_json().values(),
    )


def _plot(model: str, top: Uncertainty) -> Plot:
    quantile = top.quantiles.get
    values = {"5%": quantile(5), "median": top.median, "mean": top.mean, "95%": quantile(95)}
    edges, counts, log = top.histogram or ((), (), False)
    return Plot(
        f"{model}: {top.name}",
        Axis(top.measure.words.capitalize(), log),
        Axis(f"Samples, of {top.samples:,}"),
        bars=Bars(edges, counts),
        marks=[
            Mark(f"{name} {text.number(value, 3)}", value, vertical=True)
            for name, value in values.items()
            if value is not None
        ],
    )


def _blocks(
    model: str, tops: Sequence[Uncertainty], request: Request, style: Style
) -> Iterator[Table | Chart]:
    how = f"{'Monte Carlo' if request.sampling == 'monte-carlo' else 'Latin hypercube'}, seed {request.seed}"
    if style.summarises(tops):
        subtitle = f"{text.counted(request.samples, 'sample')}, {how}"
        summary = _summary(model, tops, style.digits)._replace(subtitle=subtitle)
        yield with_measures(summary, [top.measure for top in tops])
        return
    for top in tops:
        if not top.samples:
            yield Table(f"{model}: {top.name}", notes=footnotes(top.notes))
            continue
        subtitle = f"{text.counted(top.samples, 'sample')}, {how}"
        columns = [Column("Statistic"), Column(value_heading(top.measure), right=True)]
        yield Table(f"{model}: {top.name}", columns, _rows(top, style.digits), footnotes(top.notes), subtitle)
        if top.histogram:
            yield chart(_plot(model, top))._replace(title="")


def _rows(top: Uncertainty, digits: int) -> list[tuple[str, str]]:
    values = {
        "Point value": top.point,
        "Mean": top.mean,
        "Standard error of the mean": top.standard_error,
        "Standard deviation": top.standard_deviation,
        **{"Median" if percent == 50 else f"{percent}% quantile": x for percent, x in top.quantiles.items()},
    }
    rows = [(name, text.number(value, digits)) for name, value in values.items()]
    error_factor = "–" if top.error_factor is None else f"{top.error_factor:.{digits}g}"
    return [*rows, ("Error factor (95% / median)", error_factor), ("Clipped draws", f"{top.clipped:,}")]


def _summary(model: str, tops: Sequence[Uncertainty], digits: int) -> Table:
    columns = [Column("Top", wraps=True), *number_columns("Mean", "5%", "Median", "95%")]
    rows = [
        (top.name, *(text.number(x, digits) for x in (top.mean, *map(top.quantiles.get, (5, 50, 95)))))
        for top in tops
    ]
    notes = text.shared_notes({top.name: top.notes for top in tops})
    notes.append("--top NAME gives one top's histogram")
    return Table(f"{model}: {len(tops)} tops", columns, rows, footnotes(notes))
