"""The output of `ftq orderings`: how the level-m bound varies with the order of the products."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from ftq.analyses.orderings import Orderings, Spread
from ftq.output import text
from ftq.output.view import Chart, Column, Style, Table, View, envelope, footnotes

_NUMBERS = ("orderings", "best", "worst", "mean", "median", "standard_deviation", "best_count", "as_listed")
_LONGEST_BAR = 32
_MOST_SHOWN = 20  # products of the best order, on a terminal


def view(model: str, tops: Sequence[Orderings]) -> View:
    header = ("top", "level", "exhaustive", "bound", *_NUMBERS, "best_order", "notes")
    return View(
        lambda: envelope(model, map(_document, tops)),
        lambda: [header, *map(_record, tops)],
        lambda style: (block for top in tops for block in _blocks(model, top, style)),
    )


def _document(top: Orderings) -> dict[str, Any]:
    spread = top.spread
    return {
        "name": top.name,
        "level": top.level,
        "exhaustive": top.exhaustive,
        "bound": top.bound,
        **{key: spread and getattr(spread, key) for key in (*_NUMBERS, "best_order")},
        "products": list(top.products),
        "histogram": spread and {"edges": spread.edges, "counts": spread.counts},
        "notes": top.notes,
    }


def _record(top: Orderings) -> Sequence[object]:
    numbers = (top.spread and getattr(top.spread, key) for key in _NUMBERS)
    order = top.spread and " ".join(map(str, top.spread.best_order))
    return top.name, top.level, top.exhaustive, top.bound, *numbers, order, "; ".join(top.notes)


def _blocks(model: str, top: Orderings, style: Style) -> Iterator[Table | Chart]:
    title, spread, digits = f"{model}: {top.name}", top.spread, style.digits
    if spread is None:
        yield Table(title, notes=footnotes(f"no answer: {note}" for note in top.notes))
        return

    def bound(value: float) -> str:
        return text.bound(value, digits, upper=True) if top.bound else text.number(value, digits)

    variation = text.percent(spread.standard_deviation / spread.mean if spread.mean else 0)
    rows = [
        ("Best", bound(spread.best), f"in {text.counted(spread.best_count, 'ordering')}"),
        ("Median", text.number(spread.median, digits), ""),
        ("Mean", text.number(spread.mean, digits), ""),
        ("Worst", bound(spread.worst), ""),
        ("As listed", bound(spread.as_listed), ""),
        ("Standard deviation", text.number(spread.standard_deviation, digits), f"{variation} of the mean"),
    ]
    tried = "all " * (top.exhaustive and spread.orderings > 1) + text.counted(spread.orderings, "ordering")
    subtitle = f"Level {top.level}, over {tried} of {text.counted(len(top.products), 'product')}"
    columns = [Column(""), Column("Upper bound" if top.bound else "Value", right=True), Column("")]
    yield Table(title, columns, rows, footnotes(top.notes), subtitle)
    if top.products:
        yield _best_order(top, spread, style)
    if len(spread.counts) > 1:
        yield Chart("Orderings by their value", _histogram(spread, digits))


def _best_order(top: Orderings, spread: Spread, style: Style) -> Table:
    order = spread.best_order
    if isinstance(top.products[0], int):
        return Table("Best order of the rows", notes=[", ".join(map(str, order))])
    shown = order[:_MOST_SHOWN] if style.terminal else order
    rows = [(str(number), str(top.products[number - 1])) for number in shown]
    notes = [f"the first {len(shown)} of {len(order):,}; other formats give all"] * (len(shown) < len(order))
    columns = [Column("Listed as", right=True), Column("Product", wraps=True)]
    return Table("Best order", columns, rows, footnotes(notes))


def _histogram(spread: Spread, digits: int) -> Iterator[str]:
    most = max(spread.counts)
    for edges, count in zip(pairwise(spread.edges), spread.counts, strict=True):
        low, high = (f"{edge:.{digits - 1}e}" for edge in edges)
        bar = "█" * -(-_LONGEST_BAR * count // most)
        yield f"{low} – {high}  {count:>{len(f'{most:,}')},}  {bar}"
