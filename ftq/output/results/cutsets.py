"""The output of `ftq cutsets`: minimal cut sets or prime implicants, streamed as they are listed."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from ftq.analyses.cutsets import CutSets, listed
from ftq.budget import Budget
from ftq.cutsets.family import Product
from ftq.errors import LimitReached
from ftq.output import text
from ftq.output.view import Cell, Column, Style, Styled, Table, View, envelope, number_columns

_MOST_ORDERS = 24  # that a table spells out


class Listing:
    """The first `limit` sets of a top, listed while they are written.

    If the time or memory limit ends the list early, `stopped` says why. So `complete` and `notes` hold only
    after the list has been read.
    """

    def __init__(self, top: CutSets, limit: int | None, budget: Budget) -> None:
        self.top = top
        self.limit = limit
        self.budget = budget
        self.listed = 0
        self.stopped = ""

    def __iter__(self) -> Iterator[Product]:
        try:
            for product in islice(listed(self.top, self.budget), self.limit):
                self.listed += 1
                yield product
        except LimitReached as error:
            self.stopped = f"The list stops after {text.counted(self.listed, 'set')}, since {error}."

    @property
    def complete(self) -> bool:
        return self.top.complete and not self.stopped

    def notes(self) -> list[str]:
        return [*self.top.notes, *filter(None, [self.stopped])]


def view(model: str, listings: Sequence[Listing]) -> View:
    return View(
        lambda: envelope(model, map(_document, listings)),
        lambda: _records(listings),
        lambda style: (table(model, listing, style) for listing in listings),
    )


def _document(listing: Listing) -> dict[str, Any]:
    top = listing.top
    return {
        "name": top.name,
        "coherent": top.coherent,
        "kind": top.kind,
        "engine": top.engine,
        "cutoff": top.cutoff,
        "by_order": top.by_order,
        "total": top.total,
        "sets": (product._asdict() for product in listing),
        "complete": lambda: listing.complete,
        "count": lambda: top.count if listing.complete else None,
        "notes": listing.notes,
    }


def _records(listings: Sequence[Listing]) -> Iterator[Sequence[object]]:
    if all(listing.limit == 0 for listing in listings):
        yield "top", "kind", "engine", "order", "count"
        for top in (listing.top for listing in listings):
            yield from ((top.name, top.kind, top.engine, *pair) for pair in top.by_order.items())
        return
    yield "top", "kind", "engine", "rank", "order", "probability", "share", "events", "negated"
    for listing in listings:
        top = listing.top
        for rank, product in enumerate(listing, 1):
            names = (" ".join(map(_quoted, names)) for names in (product.events, product.negated))
            numbers = rank, product.order, product.probability, top.share(product)
            yield top.name, top.kind, top.engine, *numbers, *names


def _literals(product: Product) -> str:
    """A product on one line: 'a, b, not c'."""
    names = [*map(_quoted, product.events), *(f"not {_quoted(name)}" for name in product.negated)]
    return ", ".join(names) or "(always)"


def _quoted(name: str) -> str:
    """Quotes keep a name with a space in it apart from its neighbours."""
    return '"' + name.replace('"', '""') + '"' if " " in name or '"' in name else name


def table(model: str, listing: Listing, style: Style) -> Table:
    """One top's sets. Its notes are made last, when it is known how many sets were listed."""
    top = listing.top
    noun = "prime implicant" if top.kind == "prime" else "minimal cut set"
    found = sum(top.by_order.values())
    subtitle = text.counted(found, noun) + (f" down to {top.cutoff:g}" if top.cutoff else "")
    if not top.complete:
        subtitle = f"A partial list: {subtitle}" if found else f"No {noun} found within the limits"
    columns = [*number_columns("#", "Probability", "Share", "Order"), Column("Events", wraps=True)]
    rows = (
        (
            f"{rank:,}",
            text.number(product.probability, style.digits),
            text.percent(top.share(product)),
            str(product.order),
            _literals(product),
        )
        for rank, product in enumerate(listing, 1)
    )

    def notes() -> Iterator[Cell]:
        if found:
            orders = [f"{count:,} of order {order}" for order, count in top.by_order.items()]
            more = style.terminal and len(orders) > _MOST_ORDERS
            yield f"{'; '.join([*orders[:_MOST_ORDERS], '…'] if more else orders)}."
            if top.kind == "minimal" and not top.coherent:
                yield "These sets drop the tree's negations, which raises their probabilities."
        if listing.listed and top.total:
            total = text.number(top.total, style.digits)
            yield Styled(f"Shares are of the sum over all these sets, {total}.", "dim")
        if 0 < listing.listed < found and not listing.stopped:
            yield Styled(f"Shown: the first {listing.listed:,}. --limit N or --limit all gives more.", "dim")
        yield from (Styled(note, "yellow") for note in listing.notes())

    return Table(f"{model}: {top.name}", columns, rows, notes(), f"{subtitle}, from the {top.engine} engine")
