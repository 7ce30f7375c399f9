"""`ftq uncertainty`: the distribution of a top event's measure, where the data are uncertain.

The model's distributions are sampled by Monte Carlo or Latin hypercube, and the top is evaluated exactly for
each sample. All tops see the same draws, and so do the sequences of an end state.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import repeat
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from ftq.analyses.missing_data import require_data
from ftq.analyses.parametric.compiled import accuracy_notes, compiled
from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget
from ftq.errors import LimitReached, Message, ModelError, NotApplicable, UsageError
from ftq.libraries import load
from ftq.measures import quadrature
from ftq.measures.gaps import HOLE, gaps_of
from ftq.measures.measure import NO_CHOICE, PROBABILITY, Choice, Measure, measure_of
from ftq.measures.over_time import Profile, profile_in
from ftq.measures.vectorised import VectorisedTop, events_with
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression
from ftq.model.definitions.traverse import bottom_up
from ftq.model.expressions.built_ins import built_in
from ftq.model.expressions.operators import DEVIATES
from ftq.model.expressions.sampling import sample
from ftq.model.expressions.sweep import Floats
from ftq.problem.tops import select_fault_tree

PERCENTS = (5, 25, 50, 75, 95)
_LATIN_NOTE = "the standard error is that of independent samples: a Latin hypercube's is seldom as large"
_BINS = 36
_SKEWED = 5  # bins are logarithmic if the largest sample is this many times the median
_FEW_TIMES = 1000  # an integral with fewer gets twice as many, for samples whose rates are far higher
_SAMPLE_BYTES = 24  # for the copies of its value that statistics make


class Request(NamedTuple):
    """How many samples to draw, and how: "monte-carlo" or "latin-hypercube"."""

    samples: int = 10_000
    seed: int = 0
    sampling: str = "monte-carlo"
    choice: Choice = NO_CHOICE


class Histogram(NamedTuple):
    """Counts of samples between edges, which are evenly spaced, or so on a `log` scale."""

    edges: tuple[float, ...]
    counts: tuple[int, ...]
    log: bool


class Uncertainty(NamedTuple):
    """Statistics of a top's `measure` over `samples`.

    `point` is its value with every distribution at its mean. `quantiles` are by percent.
    `clipped` counts the draws of events for which a value was moved into its range. It is not `complete`
    if the samples are fewer than asked for, or if `warnings` name a hole.
    """

    name: str
    samples: int = 0
    point: float | None = None
    mean: float | None = None
    standard_error: float | None = None
    standard_deviation: float | None = None
    median: float | None = None
    quantiles: Mapping[int, float] = MappingProxyType({})
    error_factor: float | None = None
    histogram: Histogram | None = None
    clipped: int = 0
    complete: bool = False
    notes: tuple[str, ...] = ()
    measure: Measure = PROBABILITY
    warnings: tuple[Message, ...] = ()


def uncertainty(model: Model, request: Request, tops: Sequence[str], budget: Budget) -> list[Uncertainty]:
    """The statistics for each top named, or for the model's own tops."""
    if request.sampling not in ("monte-carlo", "latin-hypercube"):
        raise UsageError(f'the sampling must be monte-carlo or latin-hypercube, not "{request.sampling}".')
    if request.samples < 1 or request.seed < 0:
        raise UsageError("there must be at least 1 sample, and the seed must be 0 or more.")
    model, names = select_fault_tree(model, tops)
    require_data(model, names, budget, initiators_allowed=True)
    uncertain = events_with(model, lambda node: node.op in DEVIATES)

    if request.sampling == "latin-hypercube":
        load(budget, "scipy.special")  # first, so that the chunks are cut to the memory that it leaves

    def job(name: str, part: Budget) -> Uncertainty:
        measure = measure_of(model, name, request.choice)
        gaps = gaps_of(model, name, measure, part, keep=uncertain)
        try:
            result = _sampled(compiled(model, name, measure, uncertain, part), uncertain, request)
        except LimitReached as error:
            result = Uncertainty(name, notes=(f"{error} before the BDD was built",))
        except NotApplicable as error:
            result = Uncertainty(name, notes=(str(error),))
        if not gaps.complete:
            result = result._replace(complete=False, notes=(*result.notes, HOLE))
        return result._replace(measure=measure, warnings=gaps.warnings)

    return share_time(names, job, lambda result: result.samples < request.samples, budget)


def _sampled(top: VectorisedTop, uncertain: set[str], request: Request) -> Uncertainty:
    """The statistics of as many of the samples as the budget allows."""
    memory, point = top.budget.memory, profile_in(top, top.top.model)
    drawn = len(uncertain.intersection([*top.names, *top.initiators]))
    chunks: list[Floats] = []
    notes, done, clipped = [], 0, 0
    try:
        for values, moved in _chunks(top, point, request):
            if _SAMPLE_BYTES * (done + len(values)) > memory.free:
                raise memory.exhausted()
            chunks.append(values)
            done, clipped = done + len(values), clipped + moved
            top.budget.report(f"samples: {done:,} of {request.samples:,}")
    except LimitReached as error:
        notes.append(f"{error}, so only {done:,} of the {request.samples:,} samples were used")
    notes += accuracy_notes(top)
    if not drawn:
        notes.append("no event under this top has a distribution, so every sample is the point value")
    elif request.sampling == "latin-hypercube":
        notes.append(_LATIN_NOTE)
    if clipped:
        notes.append(f"{clipped:,} of {done * drawn:,} draws of events were clipped to their range")
    complete, name = done == request.samples, top.top.name
    result = Uncertainty(name, done, point.value, clipped=clipped, complete=complete, notes=tuple(notes))
    if not done:
        return result
    values = np.concatenate(chunks)
    chunks.clear()
    return _with_statistics(result, values)


def _chunks(top: VectorisedTop, point: Profile, request: Request) -> Iterator[tuple[Floats, int]]:
    """The measure for some samples at a time, and how many of their draws were clipped."""
    times, weights = _times(top, point) if top.top.varies else (None, None)
    width = 1 if times is None else len(times)
    draw = partial(
        sample,
        top.top.model,
        samples=request.samples,
        seed=request.seed,
        latin=request.sampling == "latin-hypercube",
        chunk=max(1, top.chunk // width),
        times=times,
    )
    initiators = draw(top.initiators, intensities=True) if top.initiators else repeat(None)
    for table, rates in zip(draw(top.names, intensities=top.intensities), initiators, strict=False):
        values = top.at(table, rates.failure if rates else None).reshape(-1, width)
        moved = sum(int(np.count_nonzero(x.clipped[:, ::width])) for x in (table, rates) if x)
        yield values.max(axis=1) if weights is None else (values * weights).sum(axis=1), moved


def _times(top: VectorisedTop, point: Profile) -> tuple[Floats, Floats | None]:
    """The times at which every sample is evaluated, and for a mean their weights."""
    _require_fixed_tests(top)
    if point.impulses:
        raise NotApplicable("the tests themselves can bring this top about, and that is not sampled")
    if point.weights is None or point.panels is None:
        return point.grid, None
    if len(point.times) > _FEW_TIMES:
        return point.times, point.weights
    return quadrature.gauss_nodes(point.panels._replace(gauss_points=2 * point.panels.gauss_points))


def _require_fixed_tests(top: VectorisedTop) -> None:
    """Raise ModelError for a test whose times differ from sample to sample."""
    for node in top.expressions:
        if node.op == "periodic-test" and (law := built_in(node.op, len(node.args))):
            times = (
                x for x, (_, kind) in zip(node.args, law.arguments, strict=True) if kind.meaning == "a time"
            )
            under = bottom_up([x for x in times if isinstance(x, Expression)], top.top.model.parameters)
            if any(part.op in DEVIATES for part in under):
                text = "the times of this test have a distribution, and a mean or a peak needs them fixed."
                raise ModelError([Message(node.where, f"{text} `ftq curve --over` shows their effect.")])


def _with_statistics(result: Uncertainty, values: Floats) -> Uncertainty:
    values.sort()
    lowest, highest = float(values[0]), float(values[-1])
    # Scaled, so that squares of tiny probabilities survive, and equal values have exactly their own mean.
    scale = highest or 1.0
    scaled = values / scale
    deviation = scale * float(scaled.std(ddof=1)) if len(values) > 1 else None
    quantiles = {percent: _quantile(values, percent) for percent in PERCENTS}
    median = quantiles[50]
    return result._replace(
        mean=scale * float(scaled.mean()),
        standard_error=deviation and deviation / math.sqrt(len(values)),
        standard_deviation=deviation,
        median=median,
        quantiles=quantiles,
        error_factor=quantiles[95] / median if median else math.inf if quantiles[95] else None,
        histogram=_histogram(values) if lowest < highest else None,
    )


def _quantile(ascending: Floats, percent: int) -> float:
    """A percentile of sorted samples, interpolated linearly between the two nearest."""
    below, part = divmod(percent * (len(ascending) - 1), 100)
    return float(ascending[below] + (ascending[below + bool(part)] - ascending[below]) * part / 100)


def _histogram(ascending: Floats) -> Histogram:
    log = bool(ascending[0] > 0 and ascending[-1] > _SKEWED * _quantile(ascending, 50))
    edges = (np.geomspace if log else np.linspace)(ascending[0], ascending[-1], _BINS + 1)
    counts = np.diff([0, *np.searchsorted(ascending, edges[1:-1]), len(ascending)])
    return Histogram(tuple(edges.tolist()), tuple(counts.tolist()), log)
