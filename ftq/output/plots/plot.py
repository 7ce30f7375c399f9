"""A plot of lines and bars, described apart from how it is drawn, and where its parts fall on the axes.

A command offers plots by giving its `View` a `picture`, and by using `prints_plots` in place of `prints`.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ftq.output.plots.scales import Scale, fit


class Axis(NamedTuple):
    """An axis's title, and whether it is logarithmic."""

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
    """Lines, a histogram and reference lines on one pair of axes."""

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series] = ()
    bars: Bars | None = None
    marks: Sequence[Mark] = ()


Point = tuple[float, float]


def scales(plot: Plot) -> tuple[Scale, Scale]:
    """The x and y scales that hold everything in the plot."""
    xs = [value for series in plot.series for value in series.xs]
    ys = [value for series in plot.series for value in series.ys]
    for mark in plot.marks:
        (xs if mark.vertical else ys).append(mark.value)
    if plot.bars:
        xs += plot.bars.edges
        ys += [0, *plot.bars.heights]
    return fit(xs, log=plot.x.log, round_ends=False), fit(ys, log=plot.y.log, round_ends=True)


def series_points(series: Series, x: Scale, y: Scale) -> list[Point]:
    """The points of a series that can be shown, as fractions of the axes."""
    pairs = zip(series.xs, series.ys, strict=True)
    return [(x.fraction(a), y.fraction(b)) for a, b in pairs if x.shows(a) and y.shows(b)]


def bar_extents(plot: Plot, x: Scale, y: Scale) -> Iterator[tuple[float, float, float]]:
    """The left, right and top of each bar that can be shown, as fractions of the axes."""
    edges, heights = plot.bars or ((), ())
    for (left, right), height in zip(pairwise(edges), heights, strict=True):
        if height and x.shows(left) and x.shows(right) and y.shows(height):
            yield x.fraction(left), x.fraction(right), y.fraction(height)


def mark_ends(mark: Mark, x: Scale, y: Scale) -> list[Point]:
    """The ends of a reference line, as fractions of the axes; none if it is off the scale."""
    scale = x if mark.vertical else y
    if not scale.shows(mark.value):
        return []
    at = scale.fraction(mark.value)
    return [(at, 0), (at, 1)] if mark.vertical else [(0, at), (1, at)]
