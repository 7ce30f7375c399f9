"""What explains a verdict: a top's events, its leading cut sets, and how they differ from a baseline's."""

import math
from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from ftq.cutsets import native
from ftq.cutsets.family import Family, Product
from ftq.errors import LimitReached
from ftq.limits.analyses import FULL_LIST_SHARE, QUICK_BDD_WORK, SEARCH_SHARE
from ftq.model.definitions.parts import Imprecise
from ftq.model.definitions.traverse import names_under
from ftq.model.expressions.probabilities import point_probabilities
from ftq.numbers import at_most, natural
from ftq.problem.dependence import reranked
from ftq.problem.fault_tree import FaultTreeProblem

LEADING = 20  # cut sets kept

# A probability, a house event's state, the corners of a range, or None for no data.
Value = float | bool | tuple[float, ...] | None
_Values = Mapping[tuple[str, ...], Value]  # by the events of a cut set, or by one event


class Evidence(NamedTuple):
    """The values of a top's events, and its most probable minimal cut sets.

    `cut_sets` is None if they are out of reach. They are `complete` if the top has no others.
    """

    events: Mapping[str, Value]
    cut_sets: tuple[Product, ...] | None
    complete: bool
    coherent: bool = True


class Change(NamedTuple):
    """An event, or a cut set, that differs from the baseline's.

    `how` is changed, added or removed; or entered or left, where only the leading cut sets are known.
    """

    events: tuple[str, ...]
    how: str
    before: Value
    after: Value


class Changes(NamedTuple):
    """The events and cut sets that differ from the baseline's. Each is None if one side has no such data."""

    events: tuple[Change, ...] | None
    cut_sets: tuple[Change, ...] | None


def gather_evidence(problem: FaultTreeProblem) -> Evidence:
    """The evidence for the top of a fault tree, as far as the budget goes."""
    with_dependences, problem = problem.dependent_probability(), problem.modelled
    model = problem.model
    names = sorted(names_under(model, [problem.name]), key=natural)
    values: dict[str, Value] = {
        name: model.house_events[name].state for name in names if name in model.house_events
    }
    basic = [name for name in names if name in model.events]
    for name, given in zip(basic, point_probabilities(model, basic), strict=True):
        values[name] = None if given is None else given.corners if isinstance(given, Imprecise) else given.p
    with suppress(LimitReached):
        family, whole = _cut_sets(problem)
        leading = tuple(reranked(map(with_dependences, islice(family.ranked(problem.budget), LEADING + 1))))
        if leading or whole:
            return Evidence(values, leading[:LEADING], whole and len(leading) <= LEADING, problem.coherent)
    return Evidence(values, None, False)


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
    """The differences, those that raise the probability most coming first."""
    if old is None or new is None:
        return Changes(None, None)
    events = _differences(_event_values(old), _event_values(new), "added", "removed")
    sets = None
    if old.cut_sets is not None and new.cut_sets is not None:
        came, went = "added" if old.complete else "entered", "removed" if new.complete else "left"
        sets = _differences(_set_values(old.cut_sets), _set_values(new.cut_sets), came, went)
        sets.sort(key=lambda change: _probability(change.before) - _probability(change.after))
    rank = {name: place for place, change in reversed(list(enumerate(sets or ()))) for name in change.events}
    events.sort(key=lambda change: (rank.get(change.events[0], math.inf), natural(change.events[0])))
    return Changes(tuple(events), None if sets is None else tuple(sets))


def _event_values(evidence: Evidence) -> _Values:
    return {(name,): value for name, value in evidence.events.items()}


def _set_values(cut_sets: tuple[Product, ...]) -> _Values:
    return {product.events: product.probability for product in cut_sets}


def _differences(old: _Values, new: _Values, came: str, went: str) -> list[Change]:
    changes = [Change(key, came, None, value) for key, value in new.items() if key not in old]
    changes += (Change(key, went, value, None) for key, value in old.items() if key not in new)
    changed = (key for key in new if key in old and not _same(old[key], new[key]))
    return changes + [Change(key, "changed", old[key], new[key]) for key in changed]


def _same(a: Value, b: Value) -> bool:
    if isinstance(a, float) and isinstance(b, float):
        return at_most(a, b) and at_most(b, a)
    return a == b


def _probability(value: Value) -> float:
    return value if isinstance(value, float) else 0.0
