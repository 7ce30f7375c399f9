"""Any method, built in or plug-in, under a measure that needs the events' laws.

A method knows only probabilities at one instant. For a mean, it is run at the nodes of a quadrature rule that
has converged for the exact value. The weights are positive, so a bound at every node gives a bound on the
mean, even if the method's own curve has kinks. For a peak, it is run where the exact value is highest.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ftq.budget import Budget
from ftq.errors import NotApplicable
from ftq.limits.measures import (
    BY_MODULES_COST,
    DEFAULT_EVENT_RUNS,
    FEWEST_TIMES,
    FIRST_ORDER_EVENT_RUNS,
    MOST_DEFAULT_TIMES,
    MOST_KEPT_RUNS,
    PEAK_RUNS,
    SPARSE_TIMES,
)
from ftq.measures import first_order, quadrature
from ftq.measures.mesh import Mesh
from ftq.measures.over_time import Profile, over_time
from ftq.measures.rows import exact_row, highest, weighted_sum
from ftq.measures.summands import Summand
from ftq.measures.top import MeasuredTop
from ftq.measures.vectorised import VectorisedTop
from ftq.model.definitions.parts import Imprecise, Number
from ftq.model.expressions import sweep
from ftq.model.expressions.probabilities import Probability
from ftq.model.expressions.sweep import Floats
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.protocol import Result
from ftq.quantifiers.registry import Method

_CHUNK = 256  # times at which the events are tabulated together


def run_method(top: MeasuredTop, method: Method, seed: int | None = None, by_modules: bool = False) -> Result:
    """A method's row for any top, in the measure's unit and within the top's budget.

    Raises NotApplicable if it has no meaning there, or if it was not asked for by name and would be slow.
    """
    if method.quantifier.is_reference and (top.varies or top.has_transitions):
        return _exact(top)
    if top.has_transitions and not method.quantifier.frequency:
        raise NotApplicable("it has no meaning for a frequency that comes from failure rates")
    profile = _schedule(top)
    if math.isnan(profile.value):  # with no exact value, this row is the only answer, however slow
        method = method._replace(by_name=True)
    affordable = _affordable_times(top, method, by_modules)
    if _can_be_sparse(top, profile) and len(profile.times) > affordable:
        row = _sparse_mean(top, method, profile, int(min(affordable, SPARSE_TIMES)), seed)
    else:
        row = _at_every_time(top, method, profile, affordable, seed)
    # Weights may add up to a little more than 1.
    lower, upper = (end if end is None else min(end, top.maximum) for end in (row.lower, row.upper))
    return row._replace(lower=lower, upper=upper)


def _affordable_times(top: MeasuredTop, method: Method, by_modules: bool) -> float:
    """At how many times a method may run. It follows from the trees' sizes, so no machine's speed shows."""
    events = sum(len(top.problem(part).events) for part in top.summands if not part.transitions)
    if method.by_name or not events:
        return math.inf
    allowed = (FIRST_ORDER_EVENT_RUNS if method.quantifier.frequency else DEFAULT_EVENT_RUNS) // events
    allowed //= BY_MODULES_COST if by_modules else 1
    return max(FEWEST_TIMES, allowed if top.has_transitions else min(allowed, MOST_DEFAULT_TIMES))


def _at_every_time(
    top: MeasuredTop, method: Method, profile: Profile, affordable: float, seed: int | None
) -> Result:
    times = profile.times if profile.weights is not None else profile.times[: int(min(affordable, PEAK_RUNS))]
    if len(times) > affordable:
        raise NotApplicable(f"its {len(times):,} runs would take long; asked for by name, it makes them")
    weights = np.ones(len(times)) if profile.weights is None else profile.weights
    rated = [part for part in top.summands if part.transitions]
    others = [part for part in top.summands if not part.transitions]
    rows = list(_rows_at(top, method, others, times, seed)) if others else []
    if profile.weights is None:
        return highest(rows)._replace(details={"times": len(times)})
    parts, factors = rows, weights.tolist() if rows else []
    for part in rated:
        parts.append(
            first_order.failure_frequency(top.problem(part), method.quantifier.frequency, times, weights)
        )
        factors.append(part.weight)
    if profile.impulses:  # at the instants of tests, where the exact count serves every method
        parts, factors = [*parts, exact_row(profile.impulses)], [*factors, 1.0]
    return weighted_sum(parts, factors)._replace(details={"times": len(times)})


def _exact(top: MeasuredTop) -> Result:
    found = top.narrow()
    if found.exact:
        return exact_row(found.lower)
    note = f"no exact value, since {found.reason}; this is the best enclosure found"
    return Result("enclosure", None, found.lower, found.upper, (note,), {})


def _can_be_sparse(top: MeasuredTop, profile: Profile) -> bool:
    return top.measure.is_mean and not top.has_transitions and profile.value > 0


def _sparse_mean(top: MeasuredTop, method: Method, profile: Profile, count: int, seed: int | None) -> Result:
    """A row from a few of the times. Its promises hold as well, since the weights fit the exact value."""
    assert profile.panels
    function = over_time(VectorisedTop(top, top.timed, top.budget), top.model)
    times, weights = quadrature.sparse_nodes(function, profile.panels, count)
    row = weighted_sum(
        list(_rows_at(top, method, top.summands, times, seed)), (profile.value * weights).tolist()
    )
    note = f"it was run at {len(times)} times, weighted by the exact value; asked for by name, it runs at all"
    return row._replace(notes=(*row.notes, f"{note} {len(profile.times):,}"), details={"times": len(times)})


def _schedule(top: MeasuredTop) -> Profile:
    """The times and weights at which to run a method: those of the exact value, where there is one."""
    if not (top.varies or top.has_transitions):
        return Profile(math.nan, np.array([top.model.mission_time]), np.ones(1))
    ranged = next(filter(None, (top.problem(part).imprecise_event for part in top.summands)), None)
    if ranged is None and top.obstacles:
        raise NotApplicable(f"its times come from the exact BDD, and {top.obstacles[-1]}")
    if ranged is None:
        return top.profile()
    if top.has_transitions:
        raise NotApplicable(f'it needs point values, and "{ranged}" has a range')
    return _schedule_for_ranges(top)


def _schedule_for_ranges(top: MeasuredTop) -> Profile:
    """Times that serve with all the ranges at their lower ends, and with all at their upper ends."""
    low, high = (_at_corner(top, end) for end in (0, -1))
    first, second = low.profile(), high.profile()
    assert first.panels and second.panels
    if not top.measure.is_mean:
        if not all(top.problem(part).coherent for part in top.summands):
            raise NotApplicable("the time of the peak depends on where in their ranges the events lie")
        half = PEAK_RUNS // 2
        return Profile(math.nan, np.union1d(first.times[:half], second.times[:half]), None)
    panels = second.panels
    edges = np.unique(np.concatenate([first.panels.left, panels.left, panels.right]))
    mesh = Mesh(edges, panels.left[panels.first > panels.left])
    fine = quadrature.integrate(over_time(VectorisedTop(high, high.timed, top.budget), high.model), *mesh)
    doubled = fine._replace(gauss_points=2 * fine.gauss_points)  # for the values between the ends
    return Profile(math.nan, *quadrature.gauss_nodes(doubled))


def _at_corner(top: MeasuredTop, end: int) -> MeasuredTop:
    events = {
        name: event._replace(probability=Number(given.corners[end]))
        for name, event in top.model.events.items()
        if isinstance(given := event.probability, Imprecise)
    }
    model = top.model._replace(events={**top.model.events, **events})
    return MeasuredTop(model, top.name, top.measure, top.budget)


def _rows_at(
    top: MeasuredTop, method: Method, parts: Sequence[Summand], times: Floats, seed: int | None
) -> Iterator[Result]:
    """For each time, the method's row for the sum of these summands."""
    trees = []
    for part in parts:
        problem = top.problem(part)
        by_cut_sets = part.initiator and method.quantifier.frequency
        trees += [
            (part, x)
            for x in (first_order.cut_set_problems(problem, part.paths) if by_cut_sets else [problem])
        ]
    runs = len(times) * len(trees)
    for done, (time, probabilities, frequencies) in enumerate(_events_at(top, times)):
        rows: list[Result] = []
        factors = []
        for part, problem in trees:
            top.budget.check()
            share = _share(top.budget, runs - done * len(trees) - len(rows), first=not done)
            key = problem.name, problem.trigger, bool(part.initiator and method.quantifier.frequency), time
            moment = top.moments.get(key) or _at(problem, time, probabilities)
            if runs <= MOST_KEPT_RUNS:
                top.moments[key] = moment
            rows.append(method.run(moment.within(share, by_name=method.by_name, seed=seed)))
            own = frequencies.get(part.initiator or "")
            factors.append(top.factor(part) if own is None else part.weight * own)
        yield (row := weighted_sum(rows, factors))
        if row.kind == "skipped":
            raise NotApplicable(row.notes[0])


def _share(budget: Budget, runs_left: int, first: bool) -> Budget:
    """The time for one run: enough for an uneven method, while one that takes all it gets still ends."""
    return budget.share(min(1.0, max(2 / (runs_left + 1), 0.5 * first)))


def _events_at(
    top: MeasuredTop, times: Floats
) -> Iterator[tuple[float, dict[str, Probability], dict[str, float]]]:
    """Each time, with the probabilities of the events that change, and the frequencies of the initiators."""
    initiators = sorted(name for name in top.timed if top.model.events[name].frequency)
    names = sorted(top.timed.difference(initiators))
    for chunk in np.split(times, range(_CHUNK, len(times), _CHUNK)):
        table = sweep.over_time(top.model, names, chunk)
        rates = sweep.over_time(top.model, initiators, chunk, intensities=True).failure
        assert rates is not None
        for time, p, q, rate in zip(*(x.T.tolist() for x in (chunk, table.p, table.q, rates)), strict=True):
            probabilities = dict(zip(names, map(Probability, p, q), strict=True))
            yield time, probabilities, dict(zip(initiators, rate, strict=True))


def _at(problem: FaultTreeProblem, time: float, probabilities: dict[str, Probability]) -> FaultTreeProblem:
    """A problem at another time. Methods expect certain events to be folded, which changes the tree."""
    own = [probabilities.get(name, given) for name, given in zip(problem.events, problem.given, strict=True)]
    if problem.model.dependences or any(isinstance(given, Probability) and 0 in given for given in own):
        return FaultTreeProblem(
            problem.model._replace(mission_time=time), problem.name, problem.budget, (), problem.trigger
        )
    return problem.with_given(own)
