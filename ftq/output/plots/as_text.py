"""Plots as characters, for a terminal or a Markdown code block."""

from itertools import cycle, pairwise
from textwrap import wrap

from ftq.output.plots.plot import Plot, Point, bar_extents, mark_ends, scales, series_points
from ftq.output.plots.scales import Scale
from ftq.output.view import Chart

_COLUMNS, _ROWS = 78, 13
_SYMBOLS, _ACROSS, _UPRIGHT, _EIGHTHS = "•ox+*#", "╌┈═─", "┆│║┊", " ▁▂▃▄▅▆▇█"


def chart(plot: Plot) -> Chart:
    """The plot in 80 columns of text."""
    x, y = scales(plot)
    labels = {round(y.fraction(value) * (_ROWS - 1)): label for value, label in y.ticks()}
    margin = max(map(len, labels.values()))
    width = _COLUMNS - margin - 2
    grid, keys = _cells(plot, x, y, width)
    lines = [plot.y.title]
    for row in reversed(range(_ROWS)):
        lines.append(f"{labels.get(row, ''):>{margin}} {'┤' if row in labels else '│'}{''.join(grid[row])}")
    rule, under = ["─"] * width, ""
    for value, label in x.ticks():
        column = round(x.fraction(value) * (width - 1))
        start = min(margin + 2 + column - len(label) // 2, _COLUMNS - len(label))
        if start > len(under):
            rule[column], under = "┬", under.ljust(start) + label
    lines += [f"{'':{margin}} └{''.join(rule)}", under, plot.x.title.center(_COLUMNS + margin).rstrip()]
    # No-break spaces keep each key on one line.
    legend = wrap("   ".join(key.replace(" ", "\xa0") for key in keys), _COLUMNS)
    return Chart(plot.title, lines + [line.replace("\xa0", " ") for line in legend])


def _cells(plot: Plot, x: Scale, y: Scale, width: int) -> tuple[list[list[str]], list[str]]:
    """The characters inside the axes, from the bottom row up, and what each symbol means."""
    grid, keys = [[" "] * width for _ in range(_ROWS)], []

    def trace(points: list[Point], symbol: str, name: str) -> None:
        cells = [(a * (width - 1), b * (_ROWS - 1)) for a, b in points]
        for (x0, y0), (x1, y1) in pairwise(cells[:1] + cells):
            count = 1 + int(max(abs(x1 - x0), abs(y1 - y0)))
            for step in range(count + 1):
                grid[round(y0 + (y1 - y0) * step / count)][round(x0 + (x1 - x0) * step / count)] = symbol
        if name:
            keys.append(f"{symbol} {name}")

    for left, right, height in bar_extents(plot, x, y):
        eighths = max(1, round(8 * height * (_ROWS - 0.5)))
        first = min(round(left * width), width - 1)
        for column in range(first, max(round(right * width), first + 1)):
            for row in range(-(-eighths // 8)):
                grid[row][column] = max(grid[row][column], _EIGHTHS[min(8, eighths - 8 * row)])
    for mark, across, upright in zip(plot.marks, cycle(_ACROSS), cycle(_UPRIGHT)):
        trace(mark_ends(mark, x, y), upright if mark.vertical else across, mark.name)
    for series, symbol in zip(plot.series, cycle(_SYMBOLS)):
        trace(series_points(series, x, y), symbol, series.name)
    return grid, keys
