"""`ftq importance`: Birnbaum, criticality, Fussell-Vesely, diagnostic, RAW and RRW for each event.

All but Fussell-Vesely follow from the top's probability given the event and given its negation, which two
passes over the BDD yield for every event (Dutuit and Rauzy, "Efficient algorithms to assess component and
gate importance in fault tree analysis", 2001). docs/analyses.md defines the measures.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from ftq.analyses.importance.fussell_vesely import find_unions
from ftq.analyses.independent import require_independent_points
from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget, OutOfWork
from ftq.errors import LimitReached, UsageError
from ftq.kernel.conditional import conditionals
from ftq.kernel.threads import with_deep_stack
from ftq.limits.analyses import BIRNBAUM_WORK, UNFOLDED_RATIO, UNFOLDED_WORK, UNION_BDD_SHARE, UNION_WORK
from ftq.logic.graph import NEGATIVE, POSITIVE, polarities
from ftq.model.definitions.model import Model
from ftq.model.expressions.probabilities import is_uncertain
from ftq.numbers import natural
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.tops import select_fault_tree

MEASURES = ("birnbaum", "criticality", "fussell_vesely", "diagnostic", "raw", "rrw")


class Request(NamedTuple):
    """How to rank the events.

    `fold_certain` leaves out those of probability 0 or 1, and `effort` multiplies the work allowed for
    Fussell-Vesely.
    """

    fold_certain: bool = False
    sort: str = "criticality"
    effort: float = 1.0


class EventImportance(NamedTuple):
    """The measures of one event. None is undefined, or for Fussell-Vesely too costly."""

    name: str
    probability: float
    birnbaum: float
    criticality: float | None
    fussell_vesely: float | None
    diagnostic: float | None
    raw: float | None
    rrw: float | None


class Importance(NamedTuple):
    """A top's events, ranked. It is not `complete` if the time or the memory ran out."""

    name: str
    probability: float | None
    events: tuple[EventImportance, ...]
    complete: bool
    notes: tuple[str, ...]


class _Conditionals(NamedTuple):
    """The top's probability given an event and given its negation. Their `difference` is Birnbaum's."""

    true: float
    false: float
    difference: float
    inexact: bool = False


def importance(model: Model, request: Request, tops: Sequence[str], budget: Budget) -> list[Importance]:
    """The ranked events of each top named, or of the model's own tops."""
    if request.sort not in MEASURES:
        raise UsageError(f'the measure must be one of {", ".join(MEASURES)}, not "{request.sort}".')
    if not request.effort >= 0:
        raise UsageError(f"the effort must be 0 or more, not {request.effort:g}.")
    model, names = select_fault_tree(model, tops)

    def job(name: str, part: Budget) -> Importance:
        try:
            return _rank(
                FaultTreeProblem(model, name, part, () if request.fold_certain else model.events), request
            )
        except LimitReached as error:
            note = f"{error} before the BDD was built and read. Raise it, or take a smaller gate with --top"
            return Importance(name, None, (), False, (note,))

    return share_time(names, job, lambda result: not result.complete, budget)


def _rank(problem: FaultTreeProblem, request: Request) -> Importance:
    """The measures for one top. Fussell-Vesely comes last, and for the most important events first."""
    require_independent_points(problem)
    events = dict(zip(problem.events, problem.probabilities, strict=True))
    certain = {name: given.p > 0 for name, given in events.items() if 0 in given}
    folded = _folded_except(problem, ()) if certain else problem
    unfolded = not certain or _fits(problem, UNFOLDED_WORK + UNFOLDED_RATIO * folded.diagram().work)
    top = folded.diagram().probability(folded.probabilities, problem.budget)[0]
    effects = _conditionals(problem) if unfolded else _conditionals_one_by_one(folded, certain)
    none = _Conditionals(top, top, 0.0)
    rows = [_measures(name, given.p, effects.get(name, none), top) for name, given in events.items()]
    rows = _sorted(rows, "criticality" if request.sort == "fussell_vesely" else request.sort)

    notes, complete = _notes(problem, top, effects), True
    unions = {row.name: 0.0 for row in rows if not row.probability}
    most_work = int(min(request.effort * UNION_WORK, 2**62))
    try:
        source = problem if unfolded else _with_same_products(problem, certain)
        if top and most_work and _fits(source, int(UNION_BDD_SHARE * most_work)):
            find_unions(source, [row.name for row in rows if row.probability], most_work, unions)
        reason = "it is too costly. A higher --effort gives more"
    except LimitReached as error:
        reason, complete = str(error), False
    if top:
        rows = [
            row._replace(fussell_vesely=min(1.0, unions[row.name] / top)) if row.name in unions else row
            for row in rows
        ]
        if len(unions) < len(rows):
            missing = f"{len(rows) - len(unions):,} of {len(rows):,} events"
            notes.append(f"Fussell-Vesely is missing for {missing}: {reason}")
    if request.sort == "fussell_vesely":
        rows = _sorted(rows, request.sort)
    return Importance(problem.name, top, tuple(rows), complete, tuple(notes))


def _folded_except(problem: FaultTreeProblem, keep: Collection[str]) -> FaultTreeProblem:
    """The same top, in which the events of probability 0 or 1 are constants, except those in `keep`."""
    return FaultTreeProblem(problem.model, problem.name, problem.budget, keep)


def _fits(problem: FaultTreeProblem, most_work: int) -> bool:
    """Whether the top's BDD can be built with this much work."""
    try:
        problem.diagram(most_work)
    except OutOfWork:
        return False
    return True


def _conditionals(problem: FaultTreeProblem) -> dict[str, _Conditionals]:
    diagram, probabilities = problem.diagram(), problem.probabilities
    places = diagram.places()
    found = with_deep_stack(
        lambda part: conditionals(part, diagram.forest, diagram.orders, places, probabilities, BIRNBAUM_WORK),
        problem.budget,
        len(places),
    )
    return dict(zip(problem.events, map(_Conditionals._make, found), strict=True))


def _conditionals_one_by_one(folded: FaultTreeProblem, certain: Collection[str]) -> dict[str, _Conditionals]:
    """The conditionals, where one BDD with all the events of probability 0 or 1 is too large.

    Each of those gets a BDD in which the others are constants. That changes none of its conditionals.
    """
    effects = _conditionals(folded)
    for done, name in enumerate(certain):
        folded.budget.report(f"certain events: {done} of {len(certain)}")
        alone = _folded_except(folded, (name,))
        if name in alone.events:
            effects[name] = _conditionals(alone)[name]
    return effects


def _with_same_products(problem: FaultTreeProblem, certain: Mapping[str, bool]) -> FaultTreeProblem:
    """Fold in the certain events that can only be in products of probability 0. Other products stay."""
    signs = dict(zip(problem.events, polarities(problem.logic.graph)[1:], strict=False))
    keep = {name for name, state in certain.items() if signs[name] & (POSITIVE if state else NEGATIVE)}
    return _folded_except(problem, keep)


def _measures(name: str, p: float, effect: _Conditionals, top: float) -> EventImportance:
    if not effect.difference:
        effect = _Conditionals(top, top, 0.0)  # not a rounding error away from it
    criticality = min(1.0, p * (effect.difference / top)) + 0.0 if top else None  # + 0.0: never -0.0
    diagnostic = min(1.0, p * (effect.true / top)) if top else None
    raw, rrw = _ratio(effect.true, top), _ratio(top, effect.false)
    return EventImportance(name, p, effect.difference, criticality, None, diagnostic, raw, rrw)


def _ratio(a: float, b: float) -> float | None:
    return a / b if b else math.inf if a else None


def _sorted(rows: Sequence[EventImportance], measure: str) -> list[EventImportance]:
    """By a falling measure, then by falling Birnbaum, then by name. Rounding errors break no tie."""

    def falling(value: float | None) -> float:
        return math.inf if value is None else -float(f"{value:.10e}")

    return sorted(rows, key=lambda r: (falling(getattr(r, measure)), falling(r.birnbaum), natural(r.name)))


def _notes(problem: FaultTreeProblem, top: float, effects: Mapping[str, _Conditionals]) -> list[str]:
    notes = []
    if problem.certain:
        notes.append(f"events of probability 0 or 1 folded in as constants: {problem.certain:,}")
    if not problem.events:
        notes.append("the top is a constant")
    elif not top:
        notes.append("the top's probability is 0, so shares of it are undefined")
    if any(effect.difference < 0 for effect in effects.values()):
        notes.append("an event with a negative Birnbaum makes the top less likely")
    if inexact := sum(effect.inexact for effect in effects.values()):
        notes.append(
            f"for {inexact:,} of the events with the least effect, Birnbaum is only right to about 1e-15 of "
            "the top's probability, and so criticality to about 1e-15"
        )
    if is_uncertain(problem.model, problem.events):
        notes.append("distributions are taken at their means")
    return notes
