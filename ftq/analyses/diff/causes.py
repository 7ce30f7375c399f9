"""What each change does alone to the tops that it reaches."""

from collections.abc import Mapping, Sequence
from math import inf

from ftq.analyses.diff.alone import Editor
from ftq.analyses.diff.changes import CHANGED, REMOVED, Change, Key, definitions
from ftq.analyses.diff.impact import has_top
from ftq.analyses.diff.result import Cause, TopDiff, Value
from ftq.analyses.diff.values import Version, shares
from ftq.budget import Budget
from ftq.errors import LimitReached, ModelError, NotApplicable
from ftq.measures.measure import Choice
from ftq.model.definitions.model import Model
from ftq.model.definitions.tops import terms_of
from ftq.model.definitions.traverse import expressions_under, names_under
from ftq.numbers import natural

_IN_FAULT_TREES = ("gates", "events", "house_events")
_SHARED_DATA = ("parameters", "common_causes")  # these name a trial that has their events too


def causes_of(
    tops: Sequence[TopDiff],
    choices: Mapping[str, Choice],
    changes: Sequence[Change],
    old: Version,
    new: Model,
    budget: Budget,
) -> dict[str, tuple[Cause, ...]]:
    """The causes of each of these tops, which both models have, with the largest effect first."""
    written = old.model.written
    assert written
    changes = [change for change in changes if change.field != "requirements"]
    editor = Editor(written, definitions(written), changes)
    trials = _trials(editor, changes)
    causes: dict[str, list[Cause]] = {top.name: [] for top in tops}
    under = {top.name: _under(new, top.name) for top in tops}
    parts = shares(budget, len(trials), hard=any(top.before and top.before.note for top in tops))
    for number, (made, part) in enumerate(zip(trials, parts, strict=True), 1):
        change, *needs = made
        budget.report(f"change {number} of {len(trials)}: {change.name}")
        try:
            if len(made) == len(changes):
                found = {top.name: top.after for top in tops if top.after}
            else:
                part.check()
                found = _values(old.derived(editor.edited(made, list(causes))), tops, choices, part)
        except (LimitReached, NotApplicable, ModelError) as error:
            near = (top for top in tops if _may_reach(change, under[top.name], top.name in new.sums))
            found = {top.name: _unknown(top, error) for top in near}
        for top in tops:
            # What is under the top only in the new model does nothing alone, but has a part in the whole.
            joins = change.change == CHANGED and change.key in under[top.name]
            if alone := found.get(top.name) or (top.before if joins else None):
                causes[top.name].append(Cause(change, alone, tuple(needs)))
    return {top.name: _ranked(causes[top.name], top.before) for top in tops}


def _trials(editor: Editor, changes: Sequence[Change]) -> list[list[Change]]:
    """Each change with those that it needs. Changes that need each other are one trial, under one name."""
    trials: dict[frozenset[Key], list[Change]] = {}
    for change in sorted(changes, key=lambda one: (one.field not in _SHARED_DATA, one.change == REMOVED)):
        if made := editor.needed(change):
            trials.setdefault(frozenset(one.key for one in made), made)
    return list(trials.values())


def _values(
    version: Version, tops: Sequence[TopDiff], choices: Mapping[str, Choice], budget: Budget
) -> dict[str, Value]:
    """The values of the tops in which a version may differ from the old model."""
    reached = [top for top in tops if version.may_differ(top.name)]
    return {
        top.name: version.value(top.name, choices[top.name], part)
        if has_top(version.model, top.name)
        else _unknown(top, NotApplicable("it has no such top"))
        for top, part in zip(reached, shares(budget, len(reached)), strict=True)
    }


def _unknown(top: TopDiff, error: Exception) -> Value:
    assert top.before
    if isinstance(error, LimitReached):
        return Value(top.before.measure, note=str(error), complete=False)
    return Value(top.before.measure, note=f"the old model cannot take this change alone: {error}")


def _may_reach(change: Change, under: set[Key], is_sum: bool) -> bool:
    """Whether a change that could not be tried is to be listed. Event trees work on copies of gates."""
    return is_sum or change.field not in _IN_FAULT_TREES or change.key in under


def _under(model: Model, top: str) -> set[Key]:
    """The gates, events and parameters under a top."""
    names = set() if model.matrix else names_under(model, [term.gate for term in terms_of(model, top)])
    nodes = expressions_under(model, names & model.events.keys())
    keys = {("parameters", node.names[0]) for node in nodes if node.op == "parameter"}
    return keys | {(field, name) for field in _IN_FAULT_TREES for name in names}


def _ranked(causes: Sequence[Cause], before: Value | None) -> tuple[Cause, ...]:
    """The largest effect first, be it up or down; for bounds, that between their middles."""

    def rank(cause: Cause) -> tuple[object, ...]:
        shift = cause.alone.shift_from(before)
        # Rounding errors break no tie.
        return (inf if shift is None else -float(f"{abs(sum(shift)):.9e}")), natural(cause.change.name)

    return tuple(sorted(causes, key=rank))
