"""The output of `ftq cutsets`: minimal cut sets or prime implicants, streamed as they are listed."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from ftq.analyses.cutsets import CutSet, CutSets, Scenario
from ftq.analyses.cutsets.paths import value_of
from ftq.budget import Budget
from ftq.errors import LimitReached
from ftq.output import text
from ftq.output.view import Cell, Column, Style, Styled, Table, View, dimmed, envelope, number_columns

_MOST_ORDERS = 24  # that a table spells out
_MOST_UNSUMMARISED = 3  # tops
_NEGLIGIBLE_ERROR = 1e-9  # an integral is no better


class Listing:
    """The first `limit` sets of a top, listed while they are written.

    If the time or memory limit ends the list early, `stopped` says why. So `complete`, `labels` and `notes`
    hold only after the list has been read.
    """

    def __init__(self, top: CutSets, limit: int | None, budget: Budget) -> None:
        self.top = top
        self.limit = limit
        self.budget = budget
        self.listed = 0
        self.stopped = ""
        self._names: dict[str, None] = {}  # in the order of their first appearance

    def __iter__(self) -> Iterator[CutSet]:
        try:
            for product in islice(self.top.within(self.budget), self.limit):
                self.listed += 1
                if isinstance(product, Scenario):
                    self._names.update(dict.fromkeys(_names(product)))
                yield product
        except LimitReached as error:
            self.stopped = f"The list stops after {text.counted(self.listed, 'set')}, since {error}."

    @property
    def complete(self) -> bool:
        return self.top.complete and not self.stopped

    def labels(self) -> dict[str, str]:
        """The descriptions of the initiators and events in the scenarios that were listed."""
        return {name: label for name in self._names if (label := self.top.label(name))}

    def notes(self) -> list[str]:
        return [*self.top.notes, *filter(None, [self.stopped])]


def _names(scenario: Scenario) -> tuple[str, ...]:
    names = scenario.events + scenario.negated
    return (scenario.initiator, *names) if scenario.initiator else names


def view(model: str, listings: Sequence[Listing]) -> View:
    return View(
        lambda: envelope(model, map(_document, listings)),
        lambda: _records(listings),
        lambda style: _tables(model, listings, style),
    )


def _document(listing: Listing) -> dict[str, Any]:
    top = listing.top
    return {
        "name": top.name,
        "coherent": top.coherent,
        **top.measure.as_json(),
        "kind": top.kind,
        "engine": top.engine,
        "cutoff": top.cutoff,
        "source_cutoff": top.source_cutoff,
        "by_order": top.by_order,
        "total": top.total,
        "mcub": top.mcub,
        "exact": top.exact,
        "mcub_error": top.mcub_error,
        "sets": (
            {**product._asdict(), "share": top.share(product)} if top.has_scenarios else product._asdict()
            for product in listing
        ),
        **({"labels": listing.labels} if top.has_scenarios else {}),
        "complete": lambda: listing.complete,
        "count": lambda: top.count if listing.complete else None,
        "notes": lambda: [*listing.notes(), *(warning.text for warning in top.warnings)],
    }


def _records(listings: Sequence[Listing]) -> Iterator[Sequence[object]]:
    if all(listing.limit == 0 for listing in listings):
        yield "top", "kind", "engine", "order", "count"
        for top in (listing.top for listing in listings):
            yield from ((top.name, top.kind, top.engine, *pair) for pair in top.by_order.items())
        return
    header = "top", "kind", "engine", "rank", "order", "probability", "share", "events", "negated"
    measured = any(listing.top.has_scenarios or listing.top.measure.over_time for listing in listings)
    yield header + ("measure", "unit", "frequency", "initiator", "sequence", "labels") * measured
    for listing in listings:
        top = listing.top
        for rank, product in enumerate(listing, 1):
            names = (" ".join(map(_quoted, names)) for names in (product.events, product.negated))
            numbers = rank, product.order, product.probability, top.share(product)
            row = top.name, top.kind, top.engine, *numbers, *names
            yield (
                (*row, top.measure.name, top.measure.unit, *_scenario_cells(top, product))
                if measured
                else row
            )


def _scenario_cells(top: CutSets, product: CutSet) -> tuple[object, ...]:
    if not isinstance(product, Scenario):
        return None, None, None, None
    labels = "; ".join(f"{name}: {label}" for name in _names(product) if (label := top.label(name)))
    return product.frequency, product.initiator, product.sequence, labels


def _literals(product: CutSet) -> str:
    """A product on one line: 'a, b, not c'."""
    names = [*map(_quoted, product.events), *(f"not {_quoted(name)}" for name in product.negated)]
    alone = isinstance(product, Scenario) and product.initiator
    return ", ".join(names) or ("(nothing else)" if alone else "(always)")


def _quoted(name: str) -> str:
    """Quotes keep a name with a space in it apart from its neighbours."""
    return '"' + name.replace('"', '""') + '"' if " " in name or '"' in name else name


def _tables(model: str, listings: Sequence[Listing], style: Style) -> Iterator[Table]:
    """A table for each top. Many sequences get a summary too, and only that if they are just counted."""
    summarised = len(listings) > _MOST_UNSUMMARISED and all(listing.top.has_scenarios for listing in listings)
    if not (summarised and listings[0].limit == 0):
        yield from (table(model, listing, style) for listing in listings)
    if summarised:
        yield _summary(model, listings, style)


def _summary(model: str, listings: Sequence[Listing], style: Style) -> Table:
    tops = [listing.top for listing in listings]
    columns = [Column("Top", wraps=True), *number_columns("Sets", "Min-cut", "Exact", "Off by")]
    rows = [
        (
            top.name,
            f"{sum(top.by_order.values()):,}" + "+" * (not top.complete),
            *(text.number(value, style.digits) for value in (top.mcub, top.exact)),
            text.percent(top.mcub_error, signed=True),
        )
        for top in tops
    ]
    notes = {
        top.name: [*_cutoff_notes(top), *listing.notes()] for top, listing in zip(tops, listings, strict=True)
    }
    if len(measures := {top.measure.words for top in tops}) > 1:
        notes = {top.name: [f"the figures are the {top.measure.words}.", *notes[top.name]] for top in tops}
    subtitle = measures.pop().capitalize() if len(measures) == 1 else ""
    return Table(f"{model}: cut sets", columns, rows, dimmed(text.shared_notes(notes)), subtitle)


def table(model: str, listing: Listing, style: Style) -> Table:
    """One top's sets. Its notes are made last, when it is known how many sets were listed."""
    top = listing.top
    noun = "prime implicant" if top.kind == "prime" else "minimal cut set"
    found = sum(top.by_order.values())
    subtitle = text.counted(found, noun) + (
        f" down to {_in_unit(top, f'{top.cutoff:g}')}" if top.cutoff else ""
    )
    if not top.complete:
        subtitle = f"A partial list: {subtitle}" if found else f"No {noun} found within the limits"
    subtitle += f", from the {top.engine} engine"
    if top.measure.name != "probability":
        subtitle += f"; by {top.measure.words}"
    columns = number_columns("#", "Frequency" if top.measure.is_frequency else "Probability", "Share")
    origins = _origins(top)
    columns += [Column(origin.capitalize()) for origin in origins] or number_columns("Order")
    rows = (
        (
            f"{rank:,}",
            text.number(value_of(product), style.digits),
            text.percent(top.share(product)),
            *([getattr(product, origin) or "–" for origin in origins] or [str(product.order)]),
            _literals(product),
        )
        for rank, product in enumerate(listing, 1)
    )
    columns.append(Column("Events", wraps=True))
    return Table(f"{model}: {top.name}", columns, rows, _notes(listing, style), subtitle)


def _origins(top: CutSets) -> list[str]:
    """The fields of a scenario that get a column, in place of its order."""
    wanted = {"initiator": bool(top.initiators), "sequence": len(top.sequences) > 1}
    return [field for field, shown in wanted.items() if shown and top.has_scenarios]


def _notes(listing: Listing, style: Style) -> Iterator[Cell]:
    top, found = listing.top, sum(listing.top.by_order.values())
    yield from (f"{name}: {label}" for name, label in listing.labels().items())
    if found:
        orders = [f"{count:,} of order {order}" for order, count in top.by_order.items()]
        more = style.terminal and len(orders) > _MOST_ORDERS
        yield f"{'; '.join([*orders[:_MOST_ORDERS], '…'] if more else orders)}."
        if top.has_success_factors:
            yield (
                'Each "not" is the success of a tree with SAPHIRE\'s process flag W, which has a stored '
                "factor and deletes no set. Other negations are dropped."
            )
        elif top.kind == "minimal" and not top.coherent and top.from_rates:
            yield "These sets drop the tree's negations, and so the repairs that bring the top about."
        elif top.kind == "minimal" and not top.coherent:
            yield "These sets drop the tree's negations, which raises their probabilities."
    if found and top.mcub is not None:
        yield _comparison(top, style)
    if listing.listed and top.total:
        total = _in_unit(top, text.number(top.total, style.digits))
        yield Styled(f"Shares are of the sum over all these sets, {total}.", "dim")
    if 0 < listing.listed < found and not listing.stopped:
        yield Styled(f"Shown: the first {listing.listed:,}. --limit N or --limit all gives more.", "dim")
    yield from dimmed(_cutoff_notes(top))
    yield from (Styled(note, "yellow") for note in listing.notes())
    if top.has_holes:
        yield Styled(
            "The frequency is incomplete: sets that have none are left out. A warning names them.", "yellow"
        )


def _comparison(top: CutSets, style: Style) -> str:
    """The figure that other tools print, beside the exact value."""
    is_bound = top.coherent or (top.kind == "minimal" and not top.from_rates)
    name = (
        "Min-cut upper bound of these sets" if is_bound else "Min-cut formula, which negations make no bound"
    )
    sentence = f"{name}: {_in_unit(top, text.number(top.mcub, style.digits))}"
    if top.exact is None:
        return f"{sentence}. `ftq quantify` gives the top's own value."
    sentence += f". The exact value is {text.number(top.exact, style.digits)}"
    if top.mcub_error is None or abs(top.mcub_error) <= _NEGLIGIBLE_ERROR:
        return f"{sentence}."
    return f"{sentence}, so it is off by {text.percent(top.mcub_error, signed=True)}."


def _cutoff_notes(top: CutSets) -> list[str]:
    if not top.source_cutoff or top.source_cutoff == top.cutoff:
        return []
    cutoff = f"{top.source_cutoff:.12g}"
    return [f"The file's own cut-off, {_in_unit(top, cutoff)}, is not applied: --cutoff {cutoff} does that."]


def _in_unit(top: CutSets, number: str) -> str:
    return f"{number} {top.measure.unit}" if top.measure.unit else number
