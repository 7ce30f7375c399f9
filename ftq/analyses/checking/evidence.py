"""What explains a verdict: a top's events, its leading cut sets, and how they differ from a baseline's."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from ftq.analyses.cutsets import CutSet, Request, Scenario, cutsets
from ftq.analyses.cutsets.paths import value_of
from ftq.cutsets import native
from ftq.cutsets.family import Family
from ftq.errors import LimitReached, ModelError, NotApplicable, UsageError
from ftq.limits.analyses import FULL_LIST_SHARE, QUICK_BDD_WORK, SEARCH_SHARE
from ftq.measures.measure import Choice
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.parts import Imprecise
from ftq.model.definitions.tops import initiators_of, terms_of
from ftq.model.definitions.traverse import names_under
from ftq.model.expressions.frequencies import point_frequencies
from ftq.model.expressions.probabilities import point_probabilities
from ftq.numbers import at_most, natural
from ftq.problem.dependence import reranked
from ftq.problem.fault_tree import FaultTreeProblem

LEADING = 20  # cut sets kept

# A probability, a house event's state, the corners of a range, or None for no data.
Value = float | bool | tuple[float, ...] | None
_Key = tuple[
    tuple[str, ...], str | None, str | None
]  # a cut set's events, initiator and sequence; or an event
_Values = Mapping[_Key, Value]


class Evidence(NamedTuple):
    """The values of a top's events at the mission time, and its leading minimal cut sets under its measure.

    `cut_sets` is None if they are out of reach. They are `complete` if the top has no others.
    Their frequencies, and those of the `initiators`, are in the top's unit.
    """

    events: Mapping[str, Value]
    cut_sets: tuple[CutSet, ...] | None
    complete: bool
    coherent: bool = True
    initiators: Mapping[str, float] = {}

    def scaled(self, factor: float) -> "Evidence":
        """The same, with every frequency multiplied."""
        sets = self.cut_sets and tuple(
            one._replace(frequency=factor * one.frequency)
            if isinstance(one, Scenario) and one.frequency
            else one
            for one in self.cut_sets
        )
        return self._replace(
            cut_sets=sets, initiators={name: factor * f for name, f in self.initiators.items()}
        )


class Change(NamedTuple):
    """An event, an initiator or a cut set that differs from the baseline's.

    `how` is changed, added or removed; or entered or left, where only the leading cut sets are known.
    """

    events: tuple[str, ...]
    how: str
    before: Value
    after: Value
    initiator: str | None = None
    sequence: str | None = None


class Changes(NamedTuple):
    """The events and cut sets that differ from the baseline's. Each is None if one side has no such data."""

    events: tuple[Change, ...] | None
    cut_sets: tuple[Change, ...] | None


def gather_evidence(top: MeasuredTop) -> Evidence:
    """The evidence for a top, as far as the budget goes."""
    model, measure = top.model, top.measure
    names = sorted(names_under(model, [part.gate for part in terms_of(model, top.name)]), key=natural)
    values: dict[str, Value] = {
        name: model.house_events[name].state for name in names if name in model.house_events
    }
    basic = [name for name in names if name in model.events and not model.events[name].frequency]
    for name, given in zip(basic, point_probabilities(model, basic), strict=True):
        values[name] = None if given is None else given.corners if isinstance(given, Imprecise) else given.p
    starts = initiators_of(model, top.name) if measure.is_frequency else []
    frequencies = zip(starts, point_frequencies(model, starts), strict=True)
    evidence = Evidence(values, None, False, True, {name: measure.hours * f for name, f in frequencies})
    with suppress(LimitReached, NotApplicable, UsageError, ModelError):  # the last two: it lacks point values
        plain = not (measure.is_frequency or top.varies) and [part.gate for part in top.summands] == [
            top.name
        ]
        leading, whole, coherent = _of_gate(top) if plain else _of_paths(top)
        if leading or whole:
            whole = whole and len(leading) <= LEADING
            return evidence._replace(cut_sets=tuple(leading[:LEADING]), complete=whole, coherent=coherent)
    return evidence


def _of_gate(top: MeasuredTop) -> tuple[Sequence[CutSet], bool, bool]:
    """The leading sets and one more, whether the search was complete, and whether the top is coherent.

    This reuses the BDD of the verdict, and does not wait for one that is large.
    """
    problem = top.problem(top.summands[0]).within(top.budget)
    with_dependences, problem = problem.dependent_probability(), problem.modelled
    family, whole = _cut_sets(problem)
    ranked = islice(family.ranked(problem.budget), LEADING + 1)
    return reranked(map(with_dependences, ranked)), whole, problem.coherent


def _of_paths(top: MeasuredTop) -> tuple[Sequence[CutSet], bool, bool]:
    """Like `_of_gate`, for sets that have initiators, several paths, or values that depend on time."""
    request = Request(
        "minimal", "native", fold_certain=True, choice=Choice(top.measure.name, top.measure.per)
    )
    (found,) = cutsets(top.model, request, [top.name], top.budget)
    return list(islice(found, LEADING + 1)), found.complete, bool(found.coherent)


def _cut_sets(problem: FaultTreeProblem) -> tuple[Family, bool]:
    """All the minimal cut sets, or else the most probable ones; and whether they are all."""
    budget, literals = problem.budget, problem.literals
    part = budget.share(FULL_LIST_SHARE)
    with suppress(LimitReached):
        diagram = problem.diagram(QUICK_BDD_WORK, part)
        return native.derive(diagram, literals, part, coherent=problem.coherent, prime=False), True
    if any(map(math.isnan, literals.probabilities)):
        raise LimitReached("without point values there is no cut-off")
    family, _ = native.most_probable(problem.modules, literals, budget.share(SEARCH_SHARE), enough=LEADING)
    return family, False


def compare(old: Evidence | None, new: Evidence | None) -> Changes:
    """The differences, those that raise the top most coming first."""
    if old is None or new is None:
        return Changes(None, None)
    events = _differences(_event_values(old), _event_values(new), "added", "removed")
    sets = None
    if old.cut_sets is not None and new.cut_sets is not None:
        came, went = "added" if old.complete else "entered", "removed" if new.complete else "left"
        sets = _differences(_set_values(old.cut_sets), _set_values(new.cut_sets), came, went)
        sets.sort(key=lambda change: _size(change.before) - _size(change.after))
    ranked = reversed(list(enumerate(sets or ())))
    rank = {name: place for place, change in ranked for name in _names(change)}
    events.sort(key=lambda change: (rank.get(_names(change)[0], math.inf), natural(_names(change)[0])))
    return Changes(tuple(events), None if sets is None else tuple(sets))


def _names(change: Change) -> tuple[str, ...]:
    return (change.initiator, *change.events) if change.initiator else change.events


def _event_values(evidence: Evidence) -> _Values:
    values: dict[_Key, Value] = {((), name, None): value for name, value in evidence.initiators.items()}
    return values | {((name,), None, None): value for name, value in evidence.events.items()}


def _set_values(cut_sets: Sequence[CutSet]) -> _Values:
    """The value of each set. Those that differ only in their path to one sequence are added up."""
    values: dict[_Key, Value] = {}
    for one in cut_sets:
        key = (
            (one.events, one.initiator, one.sequence)
            if isinstance(one, Scenario)
            else (one.events, None, None)
        )
        value = value_of(one)
        values[key] = None if value is None else value + _size(values.get(key))
    return values


def _differences(old: _Values, new: _Values, came: str, went: str) -> list[Change]:
    hows = [(key, came) for key in new if key not in old] + [(key, went) for key in old if key not in new]
    hows += ((key, "changed") for key in new if key in old and not _same(old[key], new[key]))
    return [Change(key[0], how, old.get(key), new.get(key), *key[1:]) for key, how in hows]


def _same(a: Value, b: Value) -> bool:
    if isinstance(a, float) and isinstance(b, float):
        return at_most(a, b) and at_most(b, a)
    return a == b


def _size(value: Value) -> float:
    return value if isinstance(value, float) else 0.0
