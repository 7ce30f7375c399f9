"""Compares two models: their definitions, each top's value, each change's effect alone, and the cut sets."""

from collections.abc import Sequence

from ftq.analyses.diff.causes import causes_of
from ftq.analyses.diff.changes import (
    ADDED,
    CHANGED,
    REMOVED,
    Change,
    changes_between,
    definitions,
    with_definitions,
)
from ftq.analyses.diff.descriptions import descriptions_between
from ftq.analyses.diff.equivalence import Difference
from ftq.analyses.diff.flat import completed, flat_format
from ftq.analyses.diff.impact import has_top
from ftq.analyses.diff.result import Diff, TopDiff
from ftq.analyses.diff.sets import SetSearch
from ftq.analyses.diff.values import Version, shares
from ftq.budget import Budget
from ftq.errors import UsageError, suggest
from ftq.limits.diff import CAUSES_SHARE, DEFAULT_SETS, VALUES_SHARE
from ftq.measures.gaps import HOLE
from ftq.measures.measure import NO_CHOICE, Choice, measure_of
from ftq.model.definitions.model import Model
from ftq.model.definitions.tops import possible_tops
from ftq.model.expansion.expand import expand, expand_for
from ftq.problem.matrix import MATRIX_TOP


def diff(
    old: Model,
    new: Model,
    tops: Sequence[str],
    budget: Budget,
    choice: Choice = NO_CHOICE,
    most_sets: int = DEFAULT_SETS,
) -> Diff:
    """What changed from one model to another, and what that did to the tops named, or to those of either."""
    before, after, notes = _comparable(old.written or old, new.written or new)
    old_parts, new_parts = definitions(before), definitions(after)
    changes = [one for one in changes_between(old_parts, new_parts, budget) if one.field != "tops"]
    descriptions = descriptions_between(before, after, old_parts, new_parts)
    before = _in_order_of(before, after, changes)
    old, new = _expanded(before), _expanded(after)
    names = list(dict.fromkeys(tops or (*new.tops, *old.tops)))
    old, new = expand_for(old, names), expand_for(new, names)
    _require_tops(old, new, names)
    results = _tops(old, new, names, changes, choice, most_sets, budget)
    changes += _change_of_first_alignment(before, after)
    changes += _changes_of_tops(before, after)
    return Diff(new.name, tuple(changes), tuple(results), tuple(descriptions), notes)


def _comparable(old: Model, new: Model) -> tuple[Model, Model, tuple[str, ...]]:
    """The written models, where one in a flat format has borrowed what it cannot hold; and a note if so."""
    first, second = flat_format(old), flat_format(new)
    if not (old.sources and new.sources):
        return old, new, ()
    old = completed(old, new) if first else old
    new = completed(new, old) if second else new
    flat = None if first and second else first or second
    lost = "holds no labels, attributes, parameters or requirements, so they are not compared"
    return old, new, (f"{flat.title} {lost}",) if flat else ()


def _in_order_of(old: Model, new: Model, changes: Sequence[Change]) -> Model:
    """The old model, in the new one's order wherever that names the events which expansion makes."""
    changed = {change.key for change in changes}
    parts = {key: part for key, part in definitions(new).items() if key not in changed}
    for change in changes:
        if change.field == "common_causes" and change.change == CHANGED:
            kept = [name for name in change.after.members if name in change.before.members]
            members = tuple(dict.fromkeys([*kept, *change.before.members]))
            parts[change.key] = change.before._replace(members=members)
    return with_definitions(old, parts)


def _expanded(written: Model) -> Model:
    return written._replace(tops=(MATRIX_TOP,), written=written) if written.matrix else expand(written)


def _require_tops(old: Model, new: Model, tops: Sequence[str]) -> None:
    for name in tops:
        if not (has_top(old, name) or has_top(new, name)):
            hint = suggest(name, [*possible_tops(new), *possible_tops(old)])
            raise UsageError(f'neither model has a gate or sequence "{name}".{hint}')


def _changes_of_tops(old: Model, new: Model) -> list[Change]:
    """Where neither written model declares its tops, they only follow from the other changes."""
    if not (old.tops or new.tops):
        return []
    before, after = (model.tops or _expanded(model._replace(alignments={})).tops for model in (old, new))
    added = [Change("tops", name, None, True) for name in after if name not in before]
    return added + [Change("tops", name, True, None) for name in before if name not in after]


def _change_of_first_alignment(old: Model, new: Model) -> list[Change]:
    """The one order that has a meaning: a top is the mean over the first alignment."""
    before, after = (next(iter(model.alignments), None) for model in (old, new))
    if before == after or before not in new.alignments or after not in old.alignments:
        return []
    return [Change("alignments", "the first", before, after, (Difference((), before, after),))]


def _tops(
    old: Model,
    new: Model,
    names: Sequence[str],
    changes: Sequence[Change],
    choice: Choice,
    most_sets: int,
    budget: Budget,
) -> list[TopDiff]:
    before = Version(old, budget)
    after = before.derived(new)
    # A frequency is given in the new model's unit throughout.
    choices = {
        name: choice._replace(per=measure_of(new, name, choice).per or choice.per)
        if has_top(new, name)
        else choice
        for name in names
    }
    tops: dict[str, TopDiff] = {}
    for name, part in zip(names, shares(budget.share(VALUES_SHARE), len(names)), strict=True):
        budget.report(f"top {len(tops) + 1} of {len(names)}: {name}")
        top = _with_gaps(
            _values(before, after, name, choices[name], part), before, after, choices[name], part
        )
        tops[name] = top._replace(notes=(*_change_of_measure(top, old, new, choice), *top.notes))
    reached = [top for top in tops.values() if top.before and top.after and after.may_differ(top.name)]
    if not reached:
        return list(tops.values())
    causes = causes_of(reached, choices, changes, before, new, budget.share(CAUSES_SHARE))
    search = SetSearch(after.reshaped, most_sets)
    for top, part in zip(reached, shares(budget, len(reached)), strict=True):
        tops[top.name] = top._replace(causes=causes[top.name])
        if not (old.matrix or new.matrix):
            budget.report(f"cut sets of {top.name}")
            came, gone = search.between(*(x.top(top.name, choices[top.name], part) for x in (before, after)))
            tops[top.name] = tops[top.name]._replace(new_sets=came, gone_sets=gone)
    return list(tops.values())


def _values(old: Version, new: Version, name: str, choice: Choice, budget: Budget) -> TopDiff:
    """A top's value in each model. One that no change reaches is solved once."""
    if not has_top(old.model, name):
        return TopDiff(name, ADDED, None, new.value(name, choice, budget))
    if not has_top(new.model, name):
        return TopDiff(name, REMOVED, old.value(name, choice, budget), None)
    reached = new.may_differ(name)
    before = old.value(name, choice, budget.share(0.5) if reached else budget)
    after = new.value(name, choice, budget) if reached else before
    if (name in old.model.tops) != (name in new.model.tops):
        return TopDiff(name, ADDED if name in new.model.tops else REMOVED, before, after)
    return TopDiff(name, CHANGED if reached else None, before, after)


def _with_gaps(top: TopDiff, old: Version, new: Version, choice: Choice, budget: Budget) -> TopDiff:
    """The top, with what is to be said of the cut sets that add nothing to a frequency."""
    sides = (
        [("before, ", old, top.before), ("after, ", new, top.after)] if top.change else [("", new, top.after)]
    )
    for when, version, value in sides:
        if value and value.measure.is_frequency and value.lower is not None:
            gaps = version.top(top.name, choice, budget).gaps()
            top = top._replace(warnings=(*top.warnings, *gaps.warnings))
            if not gaps.complete:
                top = top._replace(notes=(*top.notes, when + HOLE), has_holes=True)
    return top


def _change_of_measure(top: TopDiff, old: Model, new: Model, choice: Choice) -> list[str]:
    if not (top.before and top.after):
        return []
    before, after = (measure_of(model, top.name, choice) for model in (old, new))
    if before.name != after.name:
        hint = "so the values do not compare; --measure gives both the same"
        return [f"the measure was {before.words} and is {after.words}, {hint}"]
    return [f"the unit was {before.unit}; all values here are {after.unit}"] * (before.per != after.per)
