"""`ftq uncertainty`: the distribution of a top event's probability, where the data are uncertain.

The model's distributions are sampled by Monte Carlo or Latin hypercube, and the top is evaluated exactly for
each sample.
"""

import math
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from ftq.analyses.parametric.vectorised import VectorisedTop, events_with
from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget
from ftq.errors import LimitReached, UsageError
from ftq.model.definitions.model import Model
from ftq.model.expressions.operators import DEVIATES
from ftq.model.expressions.sampling import sample
from ftq.model.expressions.sweep import Floats
from ftq.problem.tops import select_fault_tree

PERCENTS = (5, 25, 50, 75, 95)
_LATIN_NOTE = "the standard error is that of independent samples: a Latin hypercube's is seldom as large"
_BINS = 36
_SKEWED = 5  # bins are logarithmic if the largest sample is this many times the median
_SAMPLE_BYTES = 32  # its value, and the copies that statistics make


class Request(NamedTuple):
    """How many samples to draw, and how: "monte-carlo" or "latin-hypercube"."""

    samples: int = 10_000
    seed: int = 0
    sampling: str = "monte-carlo"


class Histogram(NamedTuple):
    """Counts of samples between edges, which are evenly spaced, or so on a `log` scale."""

    edges: tuple[float, ...]
    counts: tuple[int, ...]
    log: bool


class Uncertainty(NamedTuple):
    """Statistics of a top's probability over `samples`, which are fewer than asked for if not `complete`.

    `point` is its probability with every distribution at its mean. `quantiles` are by percent.
    `clipped` counts the draws of events for which a value was moved into its range.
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


def uncertainty(model: Model, request: Request, tops: Sequence[str], budget: Budget) -> list[Uncertainty]:
    """The statistics for each top named, or for the model's own tops."""
    if request.sampling not in ("monte-carlo", "latin-hypercube"):
        raise UsageError(f'the sampling must be monte-carlo or latin-hypercube, not "{request.sampling}".')
    if request.samples < 1 or request.seed < 0:
        raise UsageError("there must be at least 1 sample, and the seed must be 0 or more.")
    model, names = select_fault_tree(model, tops)
    uncertain = events_with(model, lambda node: node.op in DEVIATES)

    def job(name: str, part: Budget) -> Uncertainty:
        try:
            top = VectorisedTop(model, name, uncertain, part)
        except LimitReached as error:
            return Uncertainty(name, notes=(f"{error} before the BDD was built",))
        return _sampled(model, name, top, request)

    return share_time(names, job, lambda result: not result.complete, budget)


def _sampled(model: Model, name: str, top: VectorisedTop, request: Request) -> Uncertainty:
    """The statistics of as many of the samples as the budget allows."""
    latin, memory = request.sampling == "latin-hypercube", top.budget.memory
    chunks: list[Floats] = []
    notes, done, clipped = [], 0, 0
    try:
        for table in sample(
            model, top.names, samples=request.samples, seed=request.seed, latin=latin, chunk=top.chunk
        ):
            if _SAMPLE_BYTES * (done + table.p.shape[1]) > memory.free:
                raise memory.exhausted()
            chunks.append(top.at(table))
            done += len(chunks[-1])
            clipped += int(np.count_nonzero(table.clipped))
            top.budget.report(f"samples: {done:,} of {request.samples:,}")
    except LimitReached as error:
        notes.append(f"{error}, so only {done:,} of the {request.samples:,} samples were used")
    if not top.names:
        notes.append("no event under this top has a distribution, so every sample is the point value")
    elif latin:
        notes.append(_LATIN_NOTE)
    if clipped:
        notes.append(f"{clipped:,} of {done * len(top.names):,} draws of events were clipped to their range")
    complete = done == request.samples
    result = Uncertainty(name, done, top.point, clipped=clipped, complete=complete, notes=tuple(notes))
    if not done:
        return result
    values = np.concatenate(chunks)
    chunks.clear()
    return _with_statistics(result, values)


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
