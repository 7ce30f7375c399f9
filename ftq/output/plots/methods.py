"""The plot of how far each method's result lies from the exact value.

Results miss by anything from rounding to orders of magnitude. So both sides of the axis are logarithmic in
the relative distance: the larger of the two numbers over the smaller, less 1.
"""

import math
from collections.abc import Iterator, Sequence

from ftq.analyses.quantify import Comparison
from ftq.output import text
from ftq.output.graphics import lettering
from ftq.output.graphics.lettering import escaped
from ftq.output.graphics.svg import INK, Figure, svg
from ftq.quantifiers.protocol import Result

_NAMES, _SIDE, _ERRORS, _ROW, _HEAD = 110, 280, 140, 19, 40  # widths and heights
_CORE, _EDGE = 16, 22  # either side of the exact value, and beyond the last tick
_MIDDLE, _WIDTH = _NAMES + _SIDE, _NAMES + 2 * _SIDE + _ERRORS
_TICK_ROOM = 52
_FARTHEST = 30  # decades
_HOW_TO_READ = "Both sides are logarithmic. A mark at the very edge is off the scale, as 0 is."
_MARKS = {  # outline, fill, stroke, and the words of the legend
    "upper": ("M-5 0l9-5v10Z", "#d55e00", "#d55e00", "upper bound"),
    "lower": ("M5 0l-9-5v10Z", "#0072b2", "#0072b2", "lower bound"),
    "enclosure": ("M-1.5-5h3v10h-3Z", "#00795a", "#00795a", "enclosure"),
    "exact": ("M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0Z", INK, INK, "exact"),
    "approximation": ("M-5 0l5-5 5 5-5 5Z", "#fff", "#555", "no guarantee"),
}


class _Axis:
    """Maps the ratio of a result to the exact value to an x in pixels."""

    def __init__(self, ratios: Sequence[float]) -> None:
        decades = [_decades(ratio) for ratio in ratios if ratio != 1 and 0 < ratio < math.inf] or [-2.0]
        self.last = min(math.ceil(max(decades)), _FARTHEST)
        self.first = min(math.floor(min(decades)), self.last - 2)

    def x(self, ratio: float) -> float:
        if ratio == 1:
            return _MIDDLE
        distance: float = _SIDE - 6
        if 0 < ratio < math.inf and _decades(ratio) <= self.last:
            distance = self._distance(ratio)
        return _MIDDLE + math.copysign(distance, ratio - 1)

    def ticks(self) -> Iterator[tuple[float, str]]:
        for sign, factor, side in (("+", "×", 1), ("−", "÷", -1)):
            before = math.inf
            for decade in range(self.last, self.first - 1, -1):
                if decade < 0:
                    ratio, label = 1 + side * 10.0**decade, sign + text.percent(10.0**decade)
                else:
                    times = 10.0**decade if decade else 2.0
                    ratio, label = times**side, f"{factor}{times:g}"
                x = _MIDDLE + side * self._distance(ratio)
                if _TICK_ROOM - 8 <= abs(x - _MIDDLE) <= before - _TICK_ROOM:
                    before = abs(x - _MIDDLE)
                    yield x, label

    def _distance(self, ratio: float) -> float:
        return _CORE + (_decades(ratio) - self.first) / (self.last - self.first) * (_SIDE - _CORE - _EDGE)


def _decades(ratio: float) -> float:
    """The logarithm of the relative distance of a ratio from 1."""
    return math.log10(ratio - 1 if ratio > 1 else (1 - ratio) / ratio)


def methods_plot(top: Comparison) -> tuple[str, str] | None:
    """The SVG and its caption; None if there is nothing to compare, or no value above 0 to compare with."""
    found = _plot(top)
    return (svg(f"The methods for {top.name}", [found[0]]), found[1]) if found else None


def picture(model: str, tops: Sequence[Comparison], digits: int) -> str:
    """A picture that stands alone: for each top a heading, the plot and its notes."""
    figures = []
    for top in tops:
        found = _plot(top)
        figures.append(_lines([f"{model}: {top.name}"], 14, bold=True))
        figures.append(_lines([_value_line(top, digits)], 12))
        figures += found[:1] if found else ()
        notes = [found[1] if found else "There is no bound or estimate to draw against a value above 0."]
        notes += (f"{note[:1].upper()}{note[1:]}." for note in top.notes)
        if modular := [row.method for row in top.results if any(map(_says_by_modules, row.notes))]:
            notes.append(f"By modules: {', '.join(modular)}.")
        if skipped := [row.method for row in top.results if row.kind == "skipped"]:
            notes.append(f"Skipped: {', '.join(skipped)}.")
        figures.append(_lines(notes, 11))
    return svg(f"The methods for {model}", figures)


def _says_by_modules(note: str) -> bool:
    return note.startswith("by modules")


def _value_line(top: Comparison, digits: int) -> str:
    known = top.reference or top.enclosure
    if known is None:
        return f"The {top.measure.words} is not known"
    value = text.point_or_interval(*known, digits)
    if top.reference is None:
        return f"The bounds together put the {top.measure.words} in {value}"
    source = "Given" if top.matrix else "Exact" if known.lower == known.upper else "Enclosure of the"
    return f"{source} {top.measure.words}: {value}"


def _lines(paragraphs: Sequence[str], size: int, bold: bool = False) -> Figure:
    """Centred text, wrapped to the width of the plot."""
    lines = [
        x for words in paragraphs for x in lettering.wrap(lettering.legible(words), _WIDTH, size, bold=bold)
    ]
    look = f'font-size="{size}" fill="{INK}"' + ' font-weight="bold"' * bold
    parts = [_text(line, _WIDTH / 2, size + (size + 4) * place, look) for place, line in enumerate(lines)]
    return Figure(_WIDTH, (size + 4) * len(lines) - 8 * (size > 11), parts)


def _plot(top: Comparison) -> tuple[Figure, str] | None:
    rows = [row for row in top.results if row.kind in _MARKS and row.method != "exact"]  # that is the band
    rows = [row for row in rows if _numbers(row)]
    span = top.reference or top.enclosure
    if not span or not span.upper or len(rows) < (1 if top.reference else 2):
        return None
    top = top._replace(reference=span)
    middle = (span.lower + span.upper) / 2

    def ratio(number: float) -> float:
        return number / middle if top.error(number) else 1.0

    axis = _Axis([ratio(number) for number in (*span, *(n for row in rows for n in _numbers(row)))])
    bottom = _HEAD + _ROW * len(rows)
    left, right = (axis.x(ratio(end)) for end in span)
    parts = [
        f'<g font-size="11" fill="{INK}">',
        f'<path d="M{left:.1f} {_HEAD}H{right:.1f}V{bottom}H{left:.1f}Z" fill="#e1f2e6"/>',
        *_legend({row.kind for row in rows}),
    ]
    for x, label in axis.ticks():
        parts.append(f'<path d="M{x:.1f} {_HEAD}V{bottom}" stroke="#dde1e6"/>{_text(label, x, _HEAD - 6)}')
    exact = span.lower == span.upper
    parts.append(f'<path d="M{_MIDDLE} {_HEAD}V{bottom}" stroke="{INK}" stroke-width="1.5"/>')
    parts.append(
        _text(
            ("given" if top.matrix else "exact") if exact else "middle",
            _MIDDLE,
            _HEAD - 6,
            'font-weight="bold"',
        )
    )
    for place, row in enumerate(rows):
        errors = " to ".join(dict.fromkeys(text.percent(top.error(n), signed=True) for n in _numbers(row)))
        parts += _row(row, [axis.x(ratio(n)) for n in _numbers(row)], errors, _HEAD + _ROW * (place + 0.5))
    figure = Figure(_WIDTH, bottom, [*parts, "</g>"])
    origin = "exact value" if exact else "middle of the shaded enclosure, since the exact value is not known"
    return figure, f"Distance from the {'given value' if top.matrix and exact else origin}. {_HOW_TO_READ}"


def _numbers(row: Result) -> list[float]:
    return [x for x in ((row.lower, row.upper) if row.value is None else (row.value,)) if x is not None]


def _row(row: Result, xs: list[float], errors: str, y: float) -> Iterator[str]:
    colour = _MARKS[row.kind][2]
    name, *rest = lettering.wrap(lettering.legible(row.method), _NAMES - 22, 11)
    yield _text(name + "…" * bool(rest), _NAMES - 8, y + 4, 'text-anchor="end"')
    yield f'<path d="M{_NAMES} {y}h{2 * _SIDE}" stroke="#dde1e6" stroke-dasharray="1 3"/>'
    start, end = xs if len(xs) == 2 else (_MIDDLE, *xs)
    yield f'<path d="M{start:.1f} {y}H{end:.1f}" stroke="{colour}" stroke-width="{2 * len(xs) - 1}"/>'
    yield from (_mark(row.kind, x, y) for x in xs)
    yield _text(errors, _NAMES + 2 * _SIDE + 8, y + 4, 'text-anchor="start"')


def _legend(kinds: set[str]) -> Iterator[str]:
    shown = [kind for kind in _MARKS if kind in kinds]
    for place, kind in enumerate(shown):
        x = _MIDDLE + 110 * (place - len(shown) / 2) + 15
        yield _mark(kind, x, 4) + _text(_MARKS[kind][3], x + 10, 8, 'text-anchor="start"')


def _mark(kind: str, x: float, y: float) -> str:
    path, fill, stroke, _ = _MARKS[kind]
    return f'<path transform="translate({x:.1f} {y})" d="{path}" fill="{fill}" stroke="{stroke}"/>'


def _text(words: str, x: float, y: float, look: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:g}" {look}>{escaped(words)}</text>'
