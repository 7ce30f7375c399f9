"""Compares two models: their definitions, each top's value, each change's effect alone, and the cut sets."""

from collections.abc import Iterator, Sequence
from math import inf

from ftq.analyses.diff.alone import Editor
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
from ftq.analyses.diff.flat import completed, flat_format
from ftq.analyses.diff.impact import Tracer, has_top
from ftq.analyses.diff.result import Cause, Diff, SetList, TopDiff, Value
from ftq.analyses.diff.values import Version
from ftq.budget import Budget
from ftq.errors import LimitReached, Message, ModelError, NotApplicable, UsageError, suggest
from ftq.limits.diff import DEFAULT_SETS, SETS_SHARE, VALUES_SHARE
from ftq.measures.gaps import HOLE
from ftq.measures.measure import NO_CHOICE, Choice, measure_of
from ftq.model.definitions.model import Model
from ftq.model.definitions.tops import possible_tops, terms_of
from ftq.model.definitions.traverse import expressions_under, names_under
from ftq.model.expansion.expand import expand
from ftq.numbers import natural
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
    comparison = _Comparison(old, new, _chosen(old, new, tops), choice, budget)
    results = comparison.values(budget.share(VALUES_SHARE))
    results = comparison.with_sets(results, most_sets, budget.share(SETS_SHARE))
    results = comparison.with_causes(results, changes, budget)
    if before.tops or after.tops:  # else the tops only follow from the gates
        changes += [Change("tops", name, None, True) for name in new.tops if name not in old.tops]
        changes += [Change("tops", name, True, None) for name in old.tops if name not in new.tops]
    warnings = tuple(dict.fromkeys(comparison.warnings))
    return Diff(new.name, tuple(changes), tuple(results), tuple(descriptions), notes, warnings)


def _comparable(old: Model, new: Model) -> tuple[Model, Model, tuple[str, ...]]:
    """The written models, where one in a flat format has borrowed what it cannot hold; and a note if so."""
    first, second = flat_format(old), flat_format(new)
    flat = first or second
    if not flat or (first and second) or not (old.sources and new.sources):
        return old, new, ()
    note = f"{flat.title} holds no labels, attributes, parameters or requirements, so they are not compared"
    return (completed(old, new), new, (note,)) if first else (old, completed(new, old), (note,))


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


def _chosen(old: Model, new: Model, tops: Sequence[str]) -> list[str]:
    for name in tops:
        if not (has_top(old, name) or has_top(new, name)):
            hint = suggest(name, [*possible_tops(new), *possible_tops(old)])
            raise UsageError(f'neither model has a gate or sequence "{name}".{hint}')
    return list(dict.fromkeys(tops or (*new.tops, *old.tops)))


class _Comparison:
    """The work on the tops of two expanded models. Each step shares its budget among its jobs."""

    def __init__(self, old: Model, new: Model, tops: Sequence[str], choice: Choice, budget: Budget) -> None:
        self._tracer = Tracer(old, budget)
        self._impact = self._tracer.impact(new)
        self._old = Version(old)
        self._new = self._old.derived(self._impact)
        # A frequency is given in the new model's unit throughout.
        self._choices = {
            name: choice._replace(per=measure_of(new, name, choice).per or choice.per)
            if has_top(new, name)
            else choice
            for name in tops
        }
        self._choice = choice
        self.warnings: list[Message] = []

    def values(self, budget: Budget) -> list[TopDiff]:
        old, new = self._old.model, self._new.model
        tops = []
        for name, part in zip(self._choices, _shares(budget, len(self._choices)), strict=True):
            budget.report(f"top {len(tops) + 1} of {len(self._choices)}: {name}")
            choice, in_old, in_new = self._choices[name], has_top(old, name), has_top(new, name)
            reached = in_old and in_new and self._impact.reaches(name)
            before = self._old.value(name, choice, part.share(0.5 if reached else 1)) if in_old else None
            after = self._new.value(name, choice, part) if in_new and (reached or not in_old) else before
            change = CHANGED if reached else None
            if in_old != in_new or (name in old.tops) != (name in new.tops):
                change = ADDED if name in new.tops or not in_old else REMOVED
            top = TopDiff(name, change, before, after if in_new else None)
            tops.append(self._with_notes(top, part))
        return tops

    def _with_notes(self, top: TopDiff, budget: Budget) -> TopDiff:
        notes, has_holes = [], False
        if top.before and top.after:
            old, new = (measure_of(x.model, top.name, self._choice) for x in (self._old, self._new))
            if old.name != new.name:
                hint = "so the values do not compare; --measure gives both the same"
                notes.append(f"the measure was {old.words} and is {new.words}, {hint}")
            elif old.per != new.per:
                notes.append(f"the unit was {old.unit}; all values here are {new.unit}")
        sides = ("before", self._old, top.before), ("after", self._new, top.after)
        for when, version, value in sides[not top.change :]:
            if value and value.measure.is_frequency and value.lower is not None:
                gaps = version.top(top.name, self._choices[top.name], budget).gaps()
                self.warnings += gaps.warnings
                if not gaps.complete:
                    notes.append(f"{when}, {HOLE}" if top.change else HOLE)
                    has_holes = True
        return top._replace(notes=tuple(notes), has_holes=has_holes)

    def with_sets(self, tops: Sequence[TopDiff], count: int, budget: Budget) -> list[TopDiff]:
        wanted = [top for top in tops if self._is_reached(top)]
        if self._old.model.matrix or self._new.model.matrix or not wanted:
            return list(tops)
        from ftq.analyses.diff.sets import SetSearch

        search = SetSearch(self._impact, count)
        found: dict[str, tuple[SetList, SetList]] = {}
        for top, part in zip(wanted, _shares(budget, len(wanted)), strict=True):
            budget.report(f"cut sets of {top.name}")
            old, new = (x.top(top.name, self._choices[top.name], part) for x in (self._old, self._new))
            found[top.name] = search.between(old, new)
        return [
            top._replace(new_sets=found[top.name][0], gone_sets=found[top.name][1])
            if top.name in found
            else top
            for top in tops
        ]

    def with_causes(
        self, tops: Sequence[TopDiff], changes: Sequence[Change], budget: Budget
    ) -> list[TopDiff]:
        wanted = [top for top in tops if self._is_reached(top)]
        if not wanted:
            return list(tops)
        written = self._old.model.written
        assert written
        # With its tops declared, expanding a model need not look for them.
        editor = Editor(written._replace(tops=self._old.model.tops), definitions(written), changes)
        trials = _trials(editor, changes)
        causes: dict[str, list[Cause]] = {top.name: [] for top in wanted}
        under = {top.name: self._under(top.name) for top in wanted}
        for number, (made, part) in enumerate(zip(trials, _shares(budget, len(trials)), strict=True), 1):
            budget.report(f"change {number} of {len(trials)}: {made[0].name}")
            is_all = len(made) == sum(change.field != "requirements" for change in changes)
            found = (
                {top.name: top.after for top in wanted} if is_all else self._alone(editor, made, wanted, part)
            )
            for top in wanted:
                # What is under the top only in the new model does nothing alone, but has a part in the whole.
                joins = made[0].change == CHANGED and made[0].key in under[top.name]
                if alone := found.get(top.name) or (top.before if joins else None):
                    causes[top.name].append(Cause(made[0], alone, tuple(made[1:])))
        return [top._replace(causes=_ranked(causes.get(top.name, []), top.before)) for top in tops]

    def _alone(
        self, editor: Editor, made: Sequence[Change], tops: Sequence[TopDiff], budget: Budget
    ) -> dict[str, Value | None]:
        """The values, with only these changes, of the tops that they reach."""
        try:
            budget.check()
            impact = self._tracer.impact(editor.edited(made))
        except (LimitReached, NotApplicable, ModelError) as error:
            limited = isinstance(error, LimitReached)
            note = str(error) if limited else f"alone, it leaves no valid model: {error}"
            return {
                top.name: top.before and Value(top.before.measure, None, None, note, not limited)
                for top in tops
            }
        version, found = self._old.derived(impact), {}
        reached = [top for top in tops if impact.reaches(top.name)]
        for top, part in zip(reached, _shares(budget, len(reached)), strict=True):
            assert top.before
            if has_top(version.model, top.name):
                found[top.name] = version.value(top.name, self._choices[top.name], part)
            else:
                found[top.name] = Value(
                    top.before.measure, note="alone, it leaves the model without this top"
                )
        return dict(found)

    def _is_reached(self, top: TopDiff) -> bool:
        return bool(top.before and top.after) and self._impact.reaches(top.name)

    def _under(self, top: str) -> set[tuple[str, str]]:
        """The gates, events and parameters under a top of the new model, by their keys."""
        model = self._new.model
        names = set() if model.matrix else names_under(model, [term.gate for term in terms_of(model, top)])
        nodes = expressions_under(model, names & model.events.keys())
        keys = {("parameters", node.names[0]) for node in nodes if node.op == "parameter"}
        return keys | {(field, name) for field in ("gates", "events", "house_events") for name in names}


def _trials(editor: Editor, changes: Sequence[Change]) -> list[list[Change]]:
    """Each change with those that it needs. Changes that need each other are one trial, under one name."""
    trials: dict[frozenset[tuple[str, str]], list[Change]] = {}
    for change in sorted(changes, key=lambda one: (one.field != "common_causes", one.change == REMOVED)):
        if change.field != "requirements" and (made := editor.needed(change)):
            trials.setdefault(frozenset(one.key for one in made), made)
    return list(trials.values())


def _shares(budget: Budget, count: int) -> Iterator[Budget]:
    """A budget for each of so many jobs in turn. Most take far less, so each has more than an equal share."""
    return (budget.share(left**-0.5) for left in range(count, 0, -1))


def _ranked(causes: Sequence[Cause], before: Value | None) -> tuple[Cause, ...]:
    """The largest effect first, be it up or down; for bounds, that between their middles."""

    def rank(cause: Cause) -> tuple[object, ...]:
        shift = cause.alone.shift_from(before)
        return (inf if shift is None else -float(f"{abs(sum(shift)):.9e}")), natural(cause.change.name)

    return tuple(sorted(causes, key=rank))
