"""Plots drawn as SVG, with a grid and a legend, in colours that colour-blind readers can tell apart."""

from collections.abc import Iterator, Sequence
from itertools import cycle

from ftq.output.graphics.lettering import escaped
from ftq.output.plots.plot import Mark, Plot, Point, bar_extents, mark_ends, scales, series_points

_WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM, _LINE = 720, 88, 690, 44, 344, 20
_LETTER = 7  # about the width of one, in pixels
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")  # Okabe and Ito's
_DASHES = ("7 4", "2 3", "10 3 2 3", "4 8")


def svg(plots: Sequence[Plot]) -> str:
    """One picture, with the plots one below another. It stands alone, and can be put inside HTML."""
    parts, height = [], 0
    for plot in plots:
        legend, bottom = _legend(plot)
        parts += [f'<g transform="translate(0 {height})">', *_frame(plot), *legend, "</g>"]
        height += bottom
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" role="img" '
        f'viewBox="0 0 {_WIDTH} {height}" font-family="sans-serif" font-size="12" fill="#222">',
        f"<title>{escaped('; '.join(plot.title for plot in plots))}</title>",
        '<rect width="100%" height="100%" fill="#fff"/>',
    )
    return "\n".join((*head, *parts, "</svg>\n"))


def _frame(plot: Plot) -> Iterator[str]:
    """All of a plot but its legend."""
    x, y = scales(plot)
    middle = (_LEFT + _RIGHT) / 2
    yield _text(plot.title, _WIDTH / 2, 26, 'text-anchor="middle" font-size="15" font-weight="bold"', 78)
    yield _text(plot.x.title, middle, _BOTTOM + 40, 'text-anchor="middle"')
    yield _text(plot.y.title, -(_TOP + _BOTTOM) / 2, 18, 'text-anchor="middle" transform="rotate(-90)"', 48)
    for value, label in x.ticks():
        yield _line(mark_ends(Mark("", value, vertical=True), x, y), 'stroke="#e4e4e4"')
        yield _text(label, _pixel(x.fraction(value), 0)[0], _BOTTOM + 18, 'text-anchor="middle"')
    for value, label in y.ticks():
        yield _line(mark_ends(Mark("", value), x, y), 'stroke="#e4e4e4"')
        yield _text(label, _LEFT - 8, _pixel(0, y.fraction(value))[1] + 4, 'text-anchor="end"')
    for left, right, height in bar_extents(plot, x, y):
        outline = _path([(left, 0), (left, height), (right, height), (right, 0)])
        yield f'<polygon points="{outline}" fill="#9cc7e4" stroke="{_COLOURS[0]}" stroke-width="0.6"/>'
    yield _line([(0, 1), (0, 0), (1, 0)], 'stroke="#555"')
    shapes = [series_points(series, x, y) for series in plot.series]
    shapes += [mark_ends(mark, x, y) for mark in plot.marks]
    for points, (_, stroke) in zip(shapes, _strokes(plot), strict=True):
        yield _line(points, stroke)


def _strokes(plot: Plot) -> Iterator[tuple[str, str]]:
    """The name and the look of each series, and then of each mark."""
    for series, colour in zip(plot.series, cycle(_COLOURS)):
        look = f'stroke="{colour}" stroke-width="2" stroke-linejoin="round" stroke-linecap="round"'
        yield series.name, look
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


def _pixel(x: float, y: float) -> Point:
    return _LEFT + x * (_RIGHT - _LEFT), _BOTTOM - y * (_BOTTOM - _TOP)


def _path(points: Sequence[Point]) -> str:
    return " ".join("{:.1f},{:.1f}".format(*_pixel(*point)) for point in points)


def _line(points: list[Point], stroke: str) -> str:
    # A lone point is doubled, so that it shows as a dot.
    return f'<polyline points="{_path(points * 2 if len(points) == 1 else points)}" fill="none" {stroke}/>'


def _text(text: str, x: float, y: float, style: str, longest: int = 88) -> str:
    shown = text if len(text) <= longest else f"{text[: longest - 1]}…"
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escaped(shown)}</text>'
