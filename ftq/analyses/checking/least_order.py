"""The least order of a top's minimal cut sets: the fewest failures that cause it.

This decides requirements such as "no single point of failure". The search is truncated by order, and starts
at the lowest, so it seldom needs the whole BDD.
"""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice, takewhile
from typing import NamedTuple

from ftq.analyses.checking.evidence import LEADING
from ftq.analyses.cutsets import CutSet, Request, Scenario, find
from ftq.budget import Budget
from ftq.cutsets.family import Product
from ftq.errors import LimitReached
from ftq.limits.analyses import MOST_COUNTED
from ftq.logic.graph import BOTH, POSITIVE, polarities
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import COLLECTED, Number
from ftq.model.definitions.sums import Term
from ftq.model.definitions.tops import initiators_of, terms_of
from ftq.model.expressions.probabilities import Probability
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.reading import NO_INITIATOR

_WEIGHT = 0.99  # stands for one failure, so that a cut-off counts failures


class Smallest(NamedTuple):
    """No cut set has fewer than `lower` failures. If one was found, `upper` is its order.

    `sets` are the most probable of the `number` sets found at that order.
    """

    lower: int
    upper: int | None = None
    number: int = 0
    sets: tuple[CutSet, ...] = ()
    reason: str = ""  # why the search ended early


def smallest_sets(model: Model, top: str, below: int, budget: Budget) -> Smallest:
    """Search for minimal cut sets of fewer than `below` failures, the smallest first.

    Negated events and events of probability 1 are no failures. Those of probability 0 are.
    Nor is an event tree's collected expression, for it may as well be the probability of a success.
    Nor is an initiator, which is the demand that the failures leave unanswered.
    """
    if model.matrix:
        return Smallest(0, reason="a matrix has no cut sets")
    if free := collected_events(model, model.generated):
        sure = {name: model.events[name]._replace(probability=Number(1.0)) for name in free}
        model = model._replace(events={**model.events, **sure})
    parts = list(_parts(model, top))
    found: list[Smallest] = []
    for done, (term, trigger) in enumerate(parts):
        part = _smallest_of(model, term.gate, trigger, below, budget.share((len(parts) - done) ** -0.5))
        if (initiator := term.initiator or trigger or None) or top not in model.gates:
            sets = (Scenario(*one[:3], None, initiator, term.sequence or None) for one in part.sets)
            part = part._replace(sets=tuple(sets))
        found.append(part)
        below = below if part.upper is None else min(below, part.upper + 1)
    return _least(found) if found else Smallest(below)


def _parts(model: Model, top: str) -> Iterator[tuple[Term, str]]:
    """The fault trees whose cut sets are the top's: each term, with each trigger that it has."""
    # Initiating events without a frequency may share a tree, and then have the same sets.
    for term in dict.fromkeys(term._replace(origin="") for term in terms_of(model, top)):
        yield term, NO_INITIATOR
        if not term.initiator:
            yield from ((term, name) for name in initiators_of(model, term.gate))


def _least(parts: Sequence[Smallest]) -> Smallest:
    """The smallest sets of several fault trees together."""
    lower = min(part.lower for part in parts)
    upper = min((part.upper for part in parts if part.upper is not None), default=None)
    best = [part for part in parts if part.upper == upper]
    sets = sorted((one for part in best for one in part.sets), key=lambda one: -(one.probability or 0))
    reason = next((part.reason for part in parts if part.reason), "")
    return Smallest(lower, upper, sum(part.number for part in best), tuple(sets[:LEADING]), reason)


def _smallest_of(model: Model, gate: str, trigger: str, below: int, budget: Budget) -> Smallest:
    lower = 0  # no set is smaller than this
    try:
        problem, search = _search_for(model, gate, trigger, budget)
        while lower < below and lower <= len(problem.events):
            order = min(below - 1, max(1, lower + lower // 4))
            found, complete = search(problem, order)
            if found:
                return found if complete else found._replace(lower=lower)
            if not complete:
                return Smallest(lower, reason=f"the limits were reached in the search at order {order}")
            lower = order + 1
    except LimitReached as error:
        return Smallest(lower, reason=str(error))
    return Smallest(below)


def collected_events(model: Model, names: Iterable[str]) -> list[str]:
    """Those of the names that stand for collected expressions."""
    made = (name for name in names if name in model.generated and name in model.events)
    return [name for name in made if model.events[name].about.label == COLLECTED]


# The smallest sets of at most so many failures, if there are any, and whether the search was complete.
_Search = Callable[[FaultTreeProblem, int], tuple[Smallest | None, bool]]


def _search_for(model: Model, top: str, trigger: str, budget: Budget) -> tuple[FaultTreeProblem, _Search]:
    """An event of probability 1 costs no failure, whether a set needs it to occur or not to.

    Where sets can only need it to occur, it is folded in. Where they can only need it not to, it is dropped
    with the other negations. One that may be needed either way has to stay, and weigh nothing.
    """
    whole = FaultTreeProblem(model, top, budget, model.events, trigger).modelled
    given = dict(zip(whole.events, whole.given, strict=True))
    signs = dict(zip(whole.events, polarities(whole.logic.graph)[1:], strict=False))
    points = {name: value for name, value in given.items() if isinstance(value, Probability)}
    certain = {name for name, point in points.items() if point.q == 0}
    keep = given.keys() - {name for name in certain if signs[name] == POSITIVE}
    if all(signs[name] != BOTH for name in certain):
        return FaultTreeProblem(whole.model, top, budget, keep, trigger) if certain else whole, _by_order
    weights = {
        name: event._replace(probability=Number(1.0 if name in certain else _WEIGHT))
        for name, event in model.events.items()
        if not event.frequency
    }
    weighted = FaultTreeProblem(
        whole.model._replace(events={**model.events, **weights}), top, budget, keep, trigger
    )
    return weighted, partial(_by_weight, certain, {name: point.p for name, point in points.items()})


def _by_order(problem: FaultTreeProblem, order: int) -> tuple[Smallest | None, bool]:
    """The smallest cut sets of at most `order` events, and whether the search was complete."""
    found, budget = find(problem, Request("minimal", "native", order)), problem.budget
    if not (found.family and (counts := found.family.by_order(budget))):
        return None, found.complete
    least = min(counts)
    sets = islice(found.family.up_to_order(least, budget).ranked(budget), LEADING)
    return Smallest(least, least, counts[least], tuple(sets)), found.complete


def _by_weight(
    certain: Collection[str], points: Mapping[str, float], problem: FaultTreeProblem, order: int
) -> tuple[Smallest | None, bool]:
    """Like `_by_order`, where the `certain` events do not count towards the order.

    They have probability 1 and all others _WEIGHT, so a cut-off on probability is one on the number of
    failures. `points` are the true probabilities, for ranking the sets.
    """
    found = find(problem, Request("minimal", "native", cutoff=_WEIGHT ** (order + 0.5)))
    ranked = found.family.ranked(problem.budget) if found.family else ()
    failures = (tuple(name for name in product.events if name not in certain) for product in ranked)
    if (first := next(failures, None)) is None:
        return None, found.complete
    least = len(first)
    alike = takewhile(lambda names: len(names) == least, islice(failures, MOST_COUNTED))
    sets = [
        Product(names, (), math.prod(map(points.__getitem__, names)) if points.keys() >= set(names) else None)
        for names in dict.fromkeys((first, *alike))
    ]
    sets.sort(key=lambda product: -(product.probability or 0))
    return Smallest(least, least, len(sets), tuple(sets[:LEADING])), found.complete
