"""`ftq diff` for readers: the tops first, then the changes, then what each did. It fits a pull request."""

import io
from collections.abc import Iterator, Sequence
from itertools import islice

from ftq.analyses.cutsets import CutSet, Scenario
from ftq.analyses.cutsets.paths import value_of
from ftq.analyses.diff.changes import CHANGED, Change
from ftq.analyses.diff.result import Cause, Diff, SetList, TopDiff, Value
from ftq.limits.diff import DEFAULT_SETS, MOST_MARKDOWN
from ftq.output import text
from ftq.output.results.diff.wording import details, renamings, words
from ftq.output.results.measure import with_measures
from ftq.output.view import Cell, Column, Style, Table, View, footnotes, number_columns
from ftq.output.writers import write

_LONGEST_TEXT = 200  # characters
_TOPS_EXPLAINED = 5  # each with tables of its own


def tables(found: Diff, sides: Sequence[str], rows: int | None, style: Style) -> list[Table]:
    """With no limit on the `rows`, long lists and texts are cut; in Markdown, until it fits a comment."""
    if rows is not None:
        return list(_Tables(style.digits, rows, rows, None).of(found, sides))
    rows = DEFAULT_SETS
    while True:
        made = list(_Tables(style.digits, rows, min(rows, _TOPS_EXPLAINED), _LONGEST_TEXT).of(found, sides))
        if style.terminal or not rows or _markdown_size(made, style) <= MOST_MARKDOWN:
            return made
        rows //= 2


def notes_of(top: TopDiff) -> list[str]:
    """All that qualifies a top's figures."""
    notes = list(top.notes)
    said = {when: value.note for when, value in (("before", top.before), ("after", top.after)) if value}
    if len(set(said.values())) == 1:
        notes += filter(None, set(said.values()))
    else:
        notes += (f"{when}, {note}" for when, note in said.items() if note)
    if late := [cause for cause in top.causes if not cause.alone.complete]:
        notes.append(f"the effect of {text.counted(len(late), 'change')} is unknown: {late[0].alone.note}")
    if top.new_sets.note:
        notes.append(f"the cut sets were not compared: {top.new_sets.note}")
    for which, sets in (("came", top.new_sets), ("went", top.gone_sets)):
        if sets.cutoff:
            notes.append(
                f"cut sets that {which} were sought down to {text.bound(sets.cutoff, 2, upper=True)}"
            )
    return notes


def set_words(found: CutSet) -> str:
    """A set's events, after its initiator and before its sequence: "trip: a, b (T3)"."""
    events = ", ".join(found.events) or "no failure"
    if not isinstance(found, Scenario):
        return events
    return (
        f"{found.initiator}: " * bool(found.initiator)
        + events
        + f" ({found.sequence})" * bool(found.sequence)
    )


def _markdown_size(made: Sequence[Table], style: Style) -> int:
    stream = io.StringIO()
    write(View(dict, list, lambda _: made), "markdown", style.digits, stream)
    return stream.tell()


class _Tables:
    """Makes tables of at most `rows` rows, and texts of at most `longest` characters."""

    def __init__(self, digits: int, rows: int, explained: int, longest: int | None) -> None:
        self._digits, self._rows, self._explained, self._longest = digits, rows, explained, longest

    def of(self, found: Diff, sides: Sequence[str]) -> Iterator[Table]:
        moved = sorted((top for top in found.tops if top.change), key=_size_of_move, reverse=True)
        yield self._summary(found, sides, moved)
        if found.changes:
            columns = [Column("Kind"), Column("Name", wraps=True), Column("Change", wraps=True)]
            rows = [(one.kind, one.name, _what(one)) for one in found.changes[: self._rows]]
            notes = [*self._more(len(found.changes), "change"), *islice(renamings(found.changes), self._rows)]
            yield self._table("Changes", columns, rows, notes)
        explained = [top for top in moved if top.causes or top.new_sets.sets or top.gone_sets.sets]
        for top in explained[: self._explained]:
            yield from self._explanation(top)
        if (left := len(explained) - self._explained) > 0:
            note = (
                f"causes and cut sets of {text.counted(left, 'more top')} are left out: see --top or --limit"
            )
            yield Table("", notes=footnotes([note]))
        if found.descriptions:
            titles = "Kind", "Name", "Field", "Before", "After"
            edits = [[cell or "–" for cell in one] for one in found.descriptions[: self._rows]]
            columns, more = (
                [Column(x, wraps=True) for x in titles],
                self._more(len(found.descriptions), "edit"),
            )
            yield self._table("Labels and attributes, which change no number", columns, edits, more)

    def _summary(self, found: Diff, sides: Sequence[str], moved: Sequence[TopDiff]) -> Table:
        count = text.counted(len(found.changes), "change") if found.changes else "no change in meaning"
        shown = (moved or found.tops)[: self._rows]
        rows = [(top.name, self._value(top.before), self._value(top.after), _move(top)) for top in shown]
        notes = [*found.notes, *self._more(len(moved or found.tops), "top")]
        if moved and (still := len(found.tops) - len(moved)):
            notes.append(f"no change reaches {text.counted(still, 'other top')}")
        qualified = text.shared_notes({top.name: notes_of(top) for top in found.tops})
        notes += [*qualified[: self._rows], *self._more(len(qualified), "note")]
        columns = [Column("Top", wraps=True), *number_columns("Before", "After", "Change", wraps=False)]
        table = self._table(f"{self._cut(found.model)}: {count}", columns, rows, notes)
        table = table._replace(subtitle=f"from {self._cut(sides[0])} to {self._cut(sides[1])}")
        measures = [value.measure for top in shown if (value := top.after or top.before)]
        return with_measures(table, measures) if measures else table

    def _explanation(self, top: TopDiff) -> Iterator[Table]:
        if top.causes:
            causes = top.causes[: self._rows]
            rows = [(_cause(one), self._alone(one, top), _ratio(one.alone, top.before)) for one in causes]
            reasons = ((one.change.name, [one.alone.note]) for one in causes if one.alone.lower is None)
            notes = [
                f"for {', '.join(names)}: {why}" for why, names in text.subjects_by_note(reasons).items()
            ]
            columns = [Column("Change", wraps=True), *number_columns("Alone", "Effect")]
            notes += self._more(len(top.causes), "change")
            yield self._table(f"{top.name}: each change alone", columns, rows, notes)
        for which, sets, value in (("new", top.new_sets, top.after), ("gone", top.gone_sets, top.before)):
            if sets.sets and value:
                yield self._sets(f"{top.name}: {which} cut sets", sets, value)

    def _sets(self, title: str, found: SetList, value: Value) -> Table:
        sets = found.sets[: self._rows]
        rows = [(set_words(one), text.number(value_of(one), self._digits)) for one in sets]
        columns = [Column("Cut set", wraps=True), *number_columns(value.measure.words.capitalize())]
        notes = [f"the first {len(sets):,} of {found.number:,}"] if (found.number or 0) > len(sets) else []
        return self._table(title, columns, rows, notes)

    def _table(
        self, title: str, columns: Sequence[Column], rows: Sequence[Sequence[str]], notes: Sequence[str]
    ) -> Table:
        cells: list[list[Cell]] = [[self._cut(cell) for cell in row] for row in rows]
        return Table(self._cut(title), columns if rows else (), cells, footnotes(map(self._cut, notes)))

    def _value(self, value: Value | None) -> str:
        if value is None:
            return "–"
        if value.lower is None or value.upper is None:
            return "unknown"
        return text.point_or_interval(value.lower, value.upper, self._digits)

    def _alone(self, cause: Cause, top: TopDiff) -> str:
        """The value, with its measure if the summary gives another for the top."""
        measure, shown = cause.alone.measure, self._value(cause.alone)
        measures = {value.measure.words for value in (top.before, top.after, cause.alone) if value}
        return shown if len(measures) == 1 or cause.alone.lower is None else f"{shown} ({measure.words})"

    def _more(self, count: int, noun: str) -> list[str]:
        left = count - self._rows
        return [f"and {text.counted(left, f'more {noun}')}: see --limit all"] if left > 0 else []

    def _cut(self, cell: str) -> str:
        return (
            cell if self._longest is None or len(cell) <= self._longest else f"{cell[: self._longest - 1]}…"
        )


def _what(change: Change) -> str:
    if change.change == CHANGED:
        return "; ".join(details(change))
    part = change.before if change.after is None else change.after
    return change.change if part is True else f"{change.change}: {words(part)}"


def _cause(cause: Cause) -> str:
    needs = dict.fromkeys(one.name for one in cause.needs if one.name != cause.change.name)
    return cause.change.name + (f", with {', '.join(needs)}" if needs else "")


def _move(top: TopDiff) -> str:
    if top.change is None:
        return "none"
    if top.before and top.after and top.change != CHANGED:
        return "now a top" if top.change == "added" else "no longer a top"
    return _ratio(top.after, top.before) if top.change == CHANGED else top.change


def _ratio(value: Value | None, before: Value | None) -> str:
    """How far a value is above another. Between bounds only the direction is given, where that is certain."""
    shift = value.shift_from(before) if value else None
    if shift is None or value is None or before is None:
        return "–"
    if before.exact and value.exact is not None:
        return text.percent(shift[0] / before.exact, signed=True)
    return "up" if shift[0] > 0 else "down" if shift[1] < 0 else "0" if shift == (0, 0) else "unclear"


def _size_of_move(top: TopDiff) -> float:
    """What came, went or changed its measure is first, and then the largest difference."""
    shift = top.after.shift_from(top.before) if top.after and top.change == CHANGED else None
    return float("inf") if shift is None else abs(sum(shift))
