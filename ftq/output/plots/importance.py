"""The bar chart of the events with the highest criticality."""

from ftq.analyses.importance.result import Importance
from ftq.output import text
from ftq.output.graphics import lettering
from ftq.output.graphics.lettering import escaped
from ftq.output.graphics.svg import INK, Figure, svg

_NAMES, _BARS, _VALUES, _GAP = 280, 380, 64, 8  # widths; that of the names is their greatest
_SIZE, _LINE, _ROW_GAP = 12, 14, 5
_MOST_BARS = 12
_COLOURS = {False: "#0072b2", True: "#d55e00"}  # by whether the value is negative


def importance_plot(top: Importance, limit: int) -> str | None:
    """The SVG, with at most `limit` bars. None if no event has a criticality other than 0."""
    events = top.events[: min(limit, _MOST_BARS)]
    values = {lettering.legible(event.name): event.criticality for event in events if event.criticality}
    if not values:
        return None
    low, high = min(0, *values.values()), max(0, *values.values())
    names = min(_NAMES, max(lettering.width(name, _SIZE) for name in values))

    def x(value: float) -> float:
        return names + _GAP + _BARS * (value - low) / (high - low)

    def words(line: str, left: float, base: float, anchor: str) -> str:
        place = f'x="{left:.1f}" y="{base:.1f}" text-anchor="{anchor}"'
        return f'<text {place} font-size="{_SIZE}" fill="{INK}">{escaped(line)}</text>'

    parts, y = [words("Criticality", x(low), _SIZE, "start")], _LINE + _ROW_GAP
    for name, value in values.items():
        lines = lettering.wrap(name, _NAMES, _SIZE)
        parts += (words(line, names, y + _LINE * number - 3, "end") for number, line in enumerate(lines, 1))
        left, right = sorted((x(0), x(value)))
        size = f'width="{right - left:.1f}" height="{_LINE}"'
        parts.append(f'<rect x="{left:.1f}" y="{y}" {size} fill="{_COLOURS[value < 0]}"/>')
        parts.append(words(text.percent(value), right + _GAP / 2, y + _LINE - 3, "start"))
        y += _LINE * max(len(lines), 1) + _ROW_GAP
    parts.append(f'<path d="M{x(0):.1f} {_LINE + 2}V{y}" stroke="{INK}"/>')
    return svg(f"Criticality for {top.name}", [Figure(x(high) + _VALUES, y, parts)])
