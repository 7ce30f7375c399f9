"""The method `monte-carlo`: an estimate from random states, with a confidence interval."""

import math

from ftq.budget import Budget, OutOfTime
from ftq.kernel.states import DENSE_FROM
from ftq.libraries import load
from ftq.limits.quantifiers import MONTE_CARLO_SAMPLES, STATES_SHARE
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.protocol import Argument, Quantifier, Result
from ftq.quantifiers.states.evaluator import compiled_tree, on_all_cores, pieces

_DEFAULT_SAMPLES = 10**6
_CONFIDENCE = 0.95
_FEW_HITS = 100  # below it, the interval is wider than about 20% either way
_HIT_SECONDS = 2e-8  # nominal, to skip to an event's next occurrence


def monte_carlo(problem: FaultTreeProblem, samples: int = _DEFAULT_SAMPLES) -> Result:
    """The share of N independent random states in which the top event holds; a million by default.

    The same seed gives the same result on any number of cores. It is no bound: `confidence_interval` in the
    details is Clopper and Pearson's, which holds the true value in at least 95% of runs, whatever that value
    is. A probability P takes about 400 / P samples to come within 10%. If the time runs out, it uses the
    samples drawn so far, and says so.

    Details: samples, hits, seed, confidence and confidence_interval.
    """
    tree = compiled_tree(problem)
    load(problem.budget, "scipy.special")  # before the samples, which would be lost without it
    budget = problem.budget.share(STATES_SHARE)
    seconds = tree.seconds(_HIT_SECONDS * math.fsum(min(p, DENSE_FROM) for p in tree.probabilities))
    _, piece = next(pieces(0, samples, seconds))

    def job(part: Budget, first: int, count: int) -> int:
        return tree.evaluator.sample(part, problem.seed, first // piece, count)

    drawn, hits, notes = 0, 0, []
    try:
        for end, found in on_all_cores(job, pieces(0, samples, seconds), budget):
            drawn, hits = end, hits + found
            budget.report(f"monte-carlo: {hits:,} hits in {drawn:,} samples")
    except OutOfTime:
        if not drawn:
            raise
        notes.append(f"the time limit allowed {drawn:,} of the {samples:,} samples")
    low, high = clopper_pearson(hits, drawn)
    if min(hits, drawn - hits) < _FEW_HITS:
        notes.append(
            f"the top event held in {f'{hits:,}' if hits else 'none'} of {drawn:,} samples, "
            f"so the {_CONFIDENCE:.0%} confidence interval runs from {low:.6g} to {high:.6g}"
        )
    return Result.approximation(
        hits / drawn,
        notes,
        samples=drawn,
        hits=hits,
        seed=problem.seed,
        confidence=_CONFIDENCE,
        confidence_interval=[low, high],
    )


def clopper_pearson(hits: int, samples: int) -> tuple[float, float]:
    """The probabilities under which so many hits are in neither tail of the binomial distribution."""
    from scipy.special import betaincinv

    tail = (1 - _CONFIDENCE) / 2
    low = betaincinv(hits, samples - hits + 1, tail) if hits else 0
    high = betaincinv(hits + 1, samples - hits, 1 - tail) if hits < samples else 1
    return float(low), float(high)


def _samples(text: str) -> int:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not (1 <= number <= MONTE_CARLO_SAMPLES and number.is_integer()):
        raise ValueError("it must be a whole number of samples from 1 to 1e12, such as 1e7.")
    return int(number)


MONTE_CARLO = Quantifier(
    monte_carlo,
    "approximation",
    "N random states, with a confidence interval in the details.",
    Argument("N", _samples, _DEFAULT_SAMPLES),
    needs_fault_tree=True,
    uses_seed=True,
    turn=3,
)
