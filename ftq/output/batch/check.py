"""The output of `ftq check`: the verdict on each requirement of each model, and the reasons."""

from collections.abc import Iterator, Sequence
from typing import Any

from ftq.analyses.batch.check import verdict_of, verdict_of_all
from ftq.analyses.batch.jobs import Outcome
from ftq.analyses.checking.check import FAIL, PASS, UNDECIDED, Checked, Verdict
from ftq.analyses.checking.evidence import Change
from ftq.analyses.checking.requirements import INCREASE
from ftq.analyses.cutsets import CutSet
from ftq.output import text
from ftq.output.batch import outcomes
from ftq.output.results import verdicts
from ftq.output.view import Cell, Column, Style, Styled, Table, View

_FIELDS = ("kind", "limit", "verdict", "lower", "upper", "margin", "reason")
_MEASURE_FIELDS = ("measure", "unit")
_COLUMNS = (
    Column("Top", wraps=True),
    Column("Requirement"),
    Column("Found", right=True, wraps=True),
    Column("Verdict"),
)


def view(rows: Sequence[Outcome]) -> View:
    return View(
        lambda: outcomes.document(
            (outcomes.entry(row, map(_top, row.tops), verdict=verdict_of(row)) for row in rows),
            verdict=verdict_of_all(rows),
        ),
        lambda: _records(rows),
        lambda style: _blocks(rows, style),
    )


def _top(top: Checked) -> dict[str, Any]:
    evidence, smallest, changes = top.evidence, top.smallest, top.changes
    return {
        "name": top.name,
        **top.measure.as_json(),
        "verdict": top.verdict,
        "requirements": [_requirement(verdict) for verdict in top.verdicts],
        "results": [top.result._asdict()] if top.result else [],
        "baseline": top.baseline and {"lower": top.baseline.lower, "upper": top.baseline.upper},
        "smallest": smallest
        and {"order": smallest.upper, "count": smallest.number, "sets": _sets(smallest.sets)},
        "cut_sets": evidence and _sets(evidence.cut_sets),
        "all_cut_sets": bool(evidence and evidence.complete),
        "events": evidence and evidence.events,
        "initiators": evidence and evidence.initiators,
        "changes": changes and {"events": _changes(changes.events), "cut_sets": _changes(changes.cut_sets)},
        "notes": top.notes,
    }


def _requirement(verdict: Verdict) -> dict[str, Any]:
    fields = {key: getattr(verdict, key) for key in _FIELDS}
    fields |= {"reason": verdict.reason or None, "source": verdict.where and str(verdict.where)}
    return fields | (verdict.measure.as_json() if verdict.measure else dict.fromkeys(_MEASURE_FIELDS))


def _sets(products: Sequence[CutSet] | None) -> Iterator[dict[str, Any]] | None:
    if products is None:
        return None
    return ({key: value for key, value in one._asdict().items() if key != "negated"} for one in products)


def _changes(changes: Sequence[Change] | None) -> Iterator[dict[str, Any]] | None:
    return None if changes is None else (change._asdict() for change in changes)


def _records(rows: Sequence[Outcome]) -> Iterator[Sequence[object]]:
    yield "path", "status", "message", "top", *_FIELDS, "source", *_MEASURE_FIELDS
    for row in rows:
        found = [(v.top, *_requirement(v).values()) for top in row.tops for v in top.verdicts]
        for record in found or [(None,) * (len(_FIELDS) + len(_MEASURE_FIELDS) + 2)]:
            yield row.path, row.status, row.error, *record


def summary(rows: Sequence[Outcome]) -> str:
    """'fail. 3 requirements: 2 pass, 1 fail. 1 model could not be checked.'"""
    words = [verdict.verdict for row in rows for top in row.tops for verdict in top.verdicts]
    parts = [f"ftq check: {verdict_of_all(rows)}"]
    if words:
        parts.append(outcomes.counts_line("requirement", words))
    unchecked = [verdict_of(row) for row in rows if not row.tops]
    if broken := unchecked.count(UNDECIDED):
        parts.append(f"{text.counted(broken, 'model')} could not be checked")
    if removed := unchecked.count(FAIL):
        parts.append(f"{text.counted(removed, 'model')} removed since the baseline")
    return ". ".join(parts) + "."


def _blocks(rows: Sequence[Outcome], style: Style) -> Iterator[Table]:
    notes = [*outcomes.problem_lines(rows)]
    notes += dict.fromkeys(f"{row.path}: {note}." for row in rows for top in row.tops for note in top.notes)
    if style.terminal:  # a table for each model, and the summary where the eye ends up
        for row in rows:
            if row.tops:
                yield Table(row.path, _COLUMNS, verdict_rows(row.tops, style.digits))
                yield from _explanations(row, style)
        yield Table(summary(rows), notes=notes)
        return
    # A pull request's reader wants the summary first, and does not see standard error.
    notes += (f"Warning: {warning}" for row in rows for warning in row.warnings)
    cells = [(row.path, *line) for row in rows for line in verdict_rows(row.tops, style.digits)]
    yield Table(summary(rows), [Column("Model"), *_COLUMNS] if cells else [], cells, notes)
    for row in rows:
        yield from _explanations(row, style)


def verdict_rows(tops: Sequence[Checked], digits: int) -> list[Sequence[Cell]]:
    """A row for each requirement: its top, what it asks, what was found, and the verdict."""
    return [
        (top.name, verdicts.requirement(one), _found(one, digits), outcomes.coloured(one.verdict))
        for top in tops
        for one in top.verdicts
    ]


def _found(verdict: Verdict, digits: int) -> str:
    """What was found, with its measure and unit unless it is a plain probability."""
    found, measure = verdicts.found(verdict, digits), verdict.measure
    if measure is None or measure.name == "probability" or verdict.lower is None:
        return found
    if verdict.kind == INCREASE:
        return f"{found} ({measure.name})"
    over_time = f" ({measure.name.partition('-')[0]})" * measure.over_time
    return f"{found} {measure.unit}{over_time}" if measure.unit else found + over_time


def _explanations(row: Outcome, style: Style) -> Iterator[Table]:
    """Why each of a model's tops that does not pass falls short."""
    for top in row.tops:
        if top.verdict == PASS:
            continue
        title = f"{row.path}: {top.name}"
        sentences = [
            Styled(verdicts.sentence(verdict, style.digits), outcomes.coloured(verdict.verdict).style)
            for verdict in top.verdicts
            if verdict.verdict != PASS
        ]
        if style.terminal:
            yield Table(title, notes=[*sentences, *verdicts.explanation_lines(top, style.digits)])
        else:
            yield Table(title, notes=sentences)
            for heading, items in verdicts.explanation(top, style.digits):
                yield Table("", notes=items, subtitle=heading)
