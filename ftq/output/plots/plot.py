"""Plots of lines and bars, as SVG or as text for a terminal.

A command offers them by giving its `View` some `plots`, and by using `prints_plots` in place of `prints`.
"""

from collections.abc import Iterator, Sequence
from itertools import cycle, pairwise
from textwrap import wrap
from typing import NamedTuple

from ftq.output.lettering import escaped
from ftq.output.plots.scales import Scale, fit
from ftq.output.view import Chart


class Axis(NamedTuple):
    title: str
    log: bool = False


class Series(NamedTuple):
    """A line through points. Those that an axis cannot show, such as 0 on a logarithmic one, are left out."""

    name: str
    xs: Sequence[float]
    ys: Sequence[float]


class Bars(NamedTuple):
    """A histogram, with one more edge than it has heights."""

    edges: Sequence[float]
    heights: Sequence[float]


class Mark(NamedTuple):
    """A reference line at a value of x if it is vertical, else of y."""

    name: str
    value: float
    vertical: bool = False


class Plot(NamedTuple):
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series] = ()
    bars: Bars | None = None
    marks: Sequence[Mark] = ()


_Point = tuple[float, float]

_WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM, _LINE = 720, 88, 690, 44, 344, 20
_LETTER = 7  # about the width of one, in pixels
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")  # Okabe and Ito's
_DASHES = ("7 4", "2 3", "10 3 2 3", "4 8")

_COLUMNS, _ROWS = 78, 13
_SYMBOLS, _ACROSS, _UPRIGHT, _EIGHTHS = "•ox+*#", "╌┈═─", "┆│║┊", " ▁▂▃▄▅▆▇█"


def svg(plots: Sequence[Plot]) -> str:
    """One picture, with the plots one below another. It stands alone, and can be put inside HTML."""
    parts, height = [], 0
    for plot in plots:
        legend, bottom = _legend(plot)
        parts += [f'<g transform="translate(0 {height})">', *_frame(plot), *legend, "</g>"]
        height += bottom
    return "\n".join(
        (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" role="img" '
            f'viewBox="0 0 {_WIDTH} {height}" font-family="sans-serif" font-size="12" fill="#222">',
            f"<title>{escaped('; '.join(plot.title for plot in plots))}</title>",
            '<rect width="100%" height="100%" fill="#fff"/>',
            *parts,
            "</svg>\n",
        )
    )


def chart(plot: Plot) -> Chart:
    """The plot in 80 columns of text."""
    x, y = _scales(plot)
    labels = {round(y.share(value) * (_ROWS - 1)): label for value, label in y.ticks()}
    margin = max(map(len, labels.values()))
    width = _COLUMNS - margin - 2
    grid, keys = _cells(plot, x, y, width)
    lines = [plot.y.title]
    for row in reversed(range(_ROWS)):
        lines.append(f"{labels.get(row, ''):>{margin}} {'┤' if row in labels else '│'}{''.join(grid[row])}")
    rule, under = ["─"] * width, ""
    for value, label in x.ticks():
        column = round(x.share(value) * (width - 1))
        start = min(margin + 2 + column - len(label) // 2, _COLUMNS - len(label))
        if start > len(under):
            rule[column], under = "┬", under.ljust(start) + label
    lines += [f"{'':{margin}} └{''.join(rule)}", under, plot.x.title.center(_COLUMNS + margin).rstrip()]
    # No-break spaces keep each key on one line.
    legend = wrap("   ".join(key.replace(" ", "\xa0") for key in keys), _COLUMNS)
    return Chart(plot.title, lines + [line.replace("\xa0", " ") for line in legend])


def _scales(plot: Plot) -> tuple[Scale, Scale]:
    xs = [value for series in plot.series for value in series.xs]
    ys = [value for series in plot.series for value in series.ys]
    for mark in plot.marks:
        (xs if mark.vertical else ys).append(mark.value)
    if plot.bars:
        xs += plot.bars.edges
        ys += [0, *plot.bars.heights]
    return fit(xs, log=plot.x.log, roomy=False), fit(ys, log=plot.y.log, roomy=True)


def _points(series: Series, x: Scale, y: Scale) -> list[_Point]:
    """Like the next two, in shares of the axes."""
    pairs = zip(series.xs, series.ys, strict=True)
    return [(x.share(a), y.share(b)) for a, b in pairs if x.shows(a) and y.shows(b)]


def _bars(plot: Plot, x: Scale, y: Scale) -> Iterator[tuple[float, float, float]]:
    edges, heights = plot.bars or ((), ())
    for (left, right), height in zip(pairwise(edges), heights, strict=True):
        if height and x.shows(left) and x.shows(right) and y.shows(height):
            yield x.share(left), x.share(right), y.share(height)


def _mark(mark: Mark, x: Scale, y: Scale) -> list[_Point]:
    scale = x if mark.vertical else y
    if not scale.shows(mark.value):
        return []
    at = scale.share(mark.value)
    return [(at, 0), (at, 1)] if mark.vertical else [(0, at), (1, at)]


def _cells(plot: Plot, x: Scale, y: Scale, width: int) -> tuple[list[list[str]], list[str]]:
    """The characters inside the axes, from the bottom row up, and what each symbol means."""
    grid, keys = [[" "] * width for _ in range(_ROWS)], []

    def trace(points: list[_Point], symbol: str, name: str) -> None:
        cells = [(a * (width - 1), b * (_ROWS - 1)) for a, b in points]
        for (x0, y0), (x1, y1) in pairwise(cells[:1] + cells):
            count = 1 + int(max(abs(x1 - x0), abs(y1 - y0)))
            for step in range(count + 1):
                grid[round(y0 + (y1 - y0) * step / count)][round(x0 + (x1 - x0) * step / count)] = symbol
        if name:
            keys.append(f"{symbol} {name}")

    for left, right, height in _bars(plot, x, y):
        eighths = max(1, round(8 * height * (_ROWS - 0.5)))
        first = min(round(left * width), width - 1)
        for column in range(first, max(round(right * width), first + 1)):
            for row in range(-(-eighths // 8)):
                grid[row][column] = max(grid[row][column], _EIGHTHS[min(8, eighths - 8 * row)])
    for mark, across, upright in zip(plot.marks, cycle(_ACROSS), cycle(_UPRIGHT)):
        trace(_mark(mark, x, y), upright if mark.vertical else across, mark.name)
    for series, symbol in zip(plot.series, cycle(_SYMBOLS)):
        trace(_points(series, x, y), symbol, series.name)
    return grid, keys


def _frame(plot: Plot) -> Iterator[str]:
    x, y = _scales(plot)
    middle = (_LEFT + _RIGHT) / 2
    yield _text(plot.title, _WIDTH / 2, 26, 'text-anchor="middle" font-size="15" font-weight="bold"', 78)
    yield _text(plot.x.title, middle, _BOTTOM + 40, 'text-anchor="middle"')
    yield _text(plot.y.title, -(_TOP + _BOTTOM) / 2, 18, 'text-anchor="middle" transform="rotate(-90)"', 48)
    for value, label in x.ticks():
        yield _line(_mark(Mark("", value, vertical=True), x, y), 'stroke="#e4e4e4"')
        yield _text(label, _pixel(x.share(value), 0)[0], _BOTTOM + 18, 'text-anchor="middle"')
    for value, label in y.ticks():
        yield _line(_mark(Mark("", value), x, y), 'stroke="#e4e4e4"')
        yield _text(label, _LEFT - 8, _pixel(0, y.share(value))[1] + 4, 'text-anchor="end"')
    for left, right, height in _bars(plot, x, y):
        outline = _path([(left, 0), (left, height), (right, height), (right, 0)])
        yield f'<polygon points="{outline}" fill="#9cc7e4" stroke="{_COLOURS[0]}" stroke-width="0.6"/>'
    yield _line([(0, 1), (0, 0), (1, 0)], 'stroke="#555"')
    shapes = [_points(series, x, y) for series in plot.series] + [_mark(mark, x, y) for mark in plot.marks]
    for points, (_, stroke) in zip(shapes, _strokes(plot), strict=True):
        yield _line(points, stroke)


def _strokes(plot: Plot) -> Iterator[tuple[str, str]]:
    """The name and the look of each series, and then of each mark."""
    for series, colour in zip(plot.series, cycle(_COLOURS)):
        yield (
            series.name,
            f'stroke="{colour}" stroke-width="2" stroke-linejoin="round" stroke-linecap="round"',
        )
    for mark, dashes in zip(plot.marks, cycle(_DASHES)):
        yield mark.name, f'stroke="#333" stroke-width="1.3" stroke-dasharray="{dashes}"'


def _legend(plot: Plot) -> tuple[list[str], int]:
    """The keys, in rows below the plot, and where the whole ends."""
    parts, left, base = [], _WIDTH, _BOTTOM + 44
    for name, stroke in _strokes(plot):
        if name:
            width = 34 + _LETTER * len(name)
            if left + width > _WIDTH:
                left, base = _LEFT, base + _LINE
            parts += [f'<path d="M{left} {base - 4}h26" {stroke}/>', _text(name, left + 32, base, "")]
            left += width + _LINE
    return parts, base + 14


def _pixel(x: float, y: float) -> _Point:
    return _LEFT + x * (_RIGHT - _LEFT), _BOTTOM - y * (_BOTTOM - _TOP)


def _path(points: Sequence[_Point]) -> str:
    return " ".join("{:.1f},{:.1f}".format(*_pixel(*point)) for point in points)


def _line(points: list[_Point], stroke: str) -> str:
    # A lone point is doubled, so that it shows as a dot.
    return f'<polyline points="{_path(points * 2 if len(points) == 1 else points)}" fill="none" {stroke}/>'


def _text(text: str, x: float, y: float, style: str, longest: int = 88) -> str:
    shown = text if len(text) <= longest else f"{text[: longest - 1]}…"
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escaped(shown)}</text>'
