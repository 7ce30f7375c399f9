"""The tables of a report's values: of tops, and of a plant's end states, initiators and sequences."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ftq.analyses.report.findings import Findings
from ftq.analyses.report.missing import Missing
from ftq.analyses.report.results import Answer, Total, best, share, size
from ftq.measures.gaps import HOLE
from ftq.model.definitions.tops import about_top
from ftq.output import text
from ftq.output.report import html
from ftq.output.report.html import Section
from ftq.output.view import Cell, Column, Styled, Table, dimmed

_VALUE = Column("Measure", wraps=True), Column("Value", right=True), Column("Guarantee")
_SHARE = Column("Share", right=True)


def label(found: Findings, top: str) -> str:
    return "" if found.model.matrix else " ".join(about_top(found.model, top).label.split())


def _cells(answer: Answer, digits: int) -> tuple[Cell, Cell, Cell]:
    """The cells under `_VALUE`: the best that is known of a value, and its guarantee."""
    if isinstance(answer, Missing):
        return "–", "–", Styled("none", "yellow")
    if not (span := best(answer)):
        return answer.measure.words, "–", Styled("none", "yellow")
    guarantee: Cell = "enclosure"
    if HOLE in answer.notes:
        guarantee = Styled("part of the value only", "yellow")
    elif answer.reference and span.lower == span.upper:
        guarantee = "the model's reference" if answer.matrix else "exact"
    return answer.measure.words, Styled(text.point_or_interval(*span, digits), "bold"), guarantee


def tops_table(found: Findings, values: Mapping[str, Answer], digits: int, heading: str = "Top") -> Table:
    """A row for each top, with its description if any has one."""
    labels = {name: [label(found, name)] for name in values}
    described = any(own for (own,) in labels.values())
    columns = [Column(heading, wraps=True), *[Column("Description", wraps=True)] * described, *_VALUE]
    rows = [[name, *labels[name] * described, *_cells(value, digits)] for name, value in values.items()]
    return Table("", columns, rows)


def _falling(found: Findings, totals: Iterable[Total]) -> list[Total]:
    return sorted(totals, key=lambda total: -size(found.totals[total]))


def _share(found: Findings, total: Total) -> str:
    return text.percent(share(found.totals[total], found.totals[Total(total.end_state)]))


def _with_shares(found: Findings, totals: Sequence[Total], fields: Sequence[str], digits: int) -> Table:
    """Parts of end states, each with its share of its own."""
    titles = {"origin": "Initiator", "end_state": "End state", "sequence": "Sequence"}
    columns = [*(Column(titles[field], wraps=True) for field in fields), *_VALUE, _SHARE]
    rows = [
        [*(getattr(total, x) for x in fields), *_cells(found.totals[total], digits), _share(found, total)]
        for total in totals
    ]
    return Table("", columns, rows)


def breakdown(found: Findings, end_state: str, rows: int, digits: int) -> Iterator[Section]:
    """An end state's initiators, and its leading sequences."""
    parts = _falling(found, (one for one in found.totals if one.end_state == end_state and one.origin))
    if origins := [one for one in parts if not one.sequence]:
        yield Section("By initiator", html.table(_with_shares(found, origins, ["origin"], digits)))
    if sequences := [one for one in parts if one.sequence]:
        table = _with_shares(found, sequences[:rows], ["sequence", "origin"], digits)
        notes = [f"These are the first {rows:,} of {len(sequences):,}."] * (len(sequences) > rows)
        yield Section("Leading sequences", html.table(table._replace(notes=dimmed(notes))))


def plant(found: Findings, links: Mapping[str, str], digits: int) -> Iterator[Section]:
    """The totals by end state and by initiator, and every sequence, each by falling value."""
    totals = _falling(found, found.totals)
    if ends := {one.end_state: found.totals[one] for one in totals if not one.origin}:
        yield Section(
            "By end state", html.table(tops_table(found, ends, digits, "End state"), "dense", links)
        )
    if origins := [one for one in totals if one.end_state and one.origin and not one.sequence]:
        order = {walk.origin: place for place, walk in enumerate(found.model.walks)}
        origins.sort(key=lambda one: order.get(one.origin, len(order)))
        table = _with_shares(found, origins, ["origin", "end_state"], digits)
        subtitle = "What each initiator adds to each end state, and its share of that end state."
        yield Section("By initiator", html.table(table._replace(subtitle=subtitle), "dense"))
    if sequences := [one for one in totals if not one.end_state]:
        yield Section("By sequence", html.table(_sequences(found, sequences, digits), "dense", links))


def _sequences(found: Findings, sequences: Sequence[Total], digits: int) -> Table:
    ends: dict[Total, list[str]] = {}
    for total in found.totals:
        if total.sequence and total.end_state in found.inputs.model.end_states:
            ends.setdefault(total._replace(end_state=""), []).append(total.end_state)
    titles = ["Sequence", "Initiator", *["End state"] * bool(ends)]
    rows = [
        [
            *(total.sequence, total.origin, ", ".join(ends.get(total, ())))[: len(titles)],
            *_cells(found.totals[total], digits),
        ]
        for total in sequences
    ]
    return Table("", [*(Column(title, wraps=True) for title in titles), *_VALUE], rows)
