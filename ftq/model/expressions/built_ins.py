"""The table of Open-PSA's built-in laws and random deviates: their arguments and their point values."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ftq.model.expressions import laws
from ftq.model.expressions.arithmetic import Value, calculate, mean, plain, share
from ftq.model.expressions.scalars import Maths, Real


class Domain(NamedTuple):
    """The allowed range of an argument. A sample outside a closed domain is clipped to its edge."""

    wording: str
    low: float
    closed: bool
    capped: bool = False  # at 1
    meaning: str = ""  # "a rate", "a time" or "a probability", for checking a parameter's unit


ANY = Domain("a number", float("-inf"), closed=True)
NON_NEGATIVE = Domain("0 or more", 0.0, closed=True)
POSITIVE = Domain("above 0", 0.0, closed=False)
FRACTION = Domain("from 0 to 1", 0.0, closed=True, capped=True, meaning="a probability")
RATE, TIME = NON_NEGATIVE._replace(meaning="a rate"), NON_NEGATIVE._replace(meaning="a time")
POSITIVE_TIME = POSITIVE._replace(meaning="a time")


class BuiltIn(NamedTuple):
    """A law or a deviate: the function for its point value (a deviate's mean), and its named arguments."""

    point: Callable[..., Value]
    arguments: tuple[tuple[str, Domain], ...]


def _given_mean(xp: Maths, given: Value, *spread: Value) -> Value:
    return given


def _lognormal_mean(xp: Maths, mu: Value, sigma: Value) -> Value:
    return calculate(xp, "exp", [plain(mu.x + sigma.x * sigma.x / 2)])


def _gamma_mean(xp: Maths, shape: Value, scale: Value) -> Value:
    return plain(shape.x * scale.x)


def _histogram_mean(xp: Maths, *args: Value) -> Value:
    bounds, values = histogram_parts(args)
    widths = [(high - low) / (bounds[-1] - bounds[0]) for low, high in pairwise(bounds)]
    bins = list(zip(widths, values, strict=True))
    return Value(sum(w * value.x for w, value in bins), sum(w * value.complement for w, value in bins))


def histogram_parts(args: Sequence[Value]) -> tuple[list[Real], Sequence[Value]]:
    """The n + 1 bounds and the n values among a histogram's arguments."""
    return [bound.x for bound in (args[0], *args[1::2])], args[2::2]


_RATE, _REPAIR = ("failure rate", RATE), ("repair rate", RATE)
_TIME, _SHAPE = ("time", TIME), ("shape", POSITIVE)
_SCHEDULE = ("test interval", POSITIVE_TIME), ("time of the first test", TIME)
_TEST = (
    ("probability of failure due to the test", FRACTION),
    ("test duration", TIME),
    ("availability during the test", ANY),
    ("test coverage", FRACTION),
    ("probability of a bad restart", FRACTION),
)
_BUILT_INS = {
    ("exponential", 2): BuiltIn(laws.exponential, (_RATE, _TIME)),
    ("GLM", 4): BuiltIn(laws.glm, (("probability of failure on demand", FRACTION), _RATE, _REPAIR, _TIME)),
    ("Weibull", 4): BuiltIn(laws.weibull, (("scale", POSITIVE_TIME), _SHAPE, ("time shift", TIME), _TIME)),
    ("periodic-test", 4): BuiltIn(laws.periodic_test, (_RATE, *_SCHEDULE, _TIME)),
    ("periodic-test", 5): BuiltIn(laws.periodic_test_with_repair, (_RATE, _REPAIR, *_SCHEDULE, _TIME)),
    ("periodic-test", 11): BuiltIn(
        laws.periodic_test_in_full,
        (_RATE, ("failure rate under test", RATE), _REPAIR, *_SCHEDULE, *_TEST, _TIME),
    ),
    ("uniform-deviate", 2): BuiltIn(mean, (("lower bound", ANY), ("upper bound", ANY))),
    ("normal-deviate", 2): BuiltIn(_given_mean, (("mean", ANY), ("standard deviation", NON_NEGATIVE))),
    ("lognormal-deviate", 2): BuiltIn(_lognormal_mean, (("mu", ANY), ("sigma", NON_NEGATIVE))),
    ("lognormal-deviate", 3): BuiltIn(
        _given_mean,
        (("mean", POSITIVE), ("error factor", Domain("1 or more", 1.0, closed=True)), ("level", ANY)),
    ),
    ("gamma-deviate", 2): BuiltIn(_gamma_mean, (_SHAPE, ("scale", POSITIVE))),
    ("beta-deviate", 2): BuiltIn(share, (("alpha", POSITIVE), ("beta", POSITIVE))),
}

DATA_SHEET_KEYS = {
    "undetected": RATE,
    "detected": RATE,
    "mttr": POSITIVE_TIME,
    "mrt": TIME,
    "proof-test-interval": POSITIVE_TIME,
    "first-test": TIME,
    "proof-test-coverage": FRACTION,
    "lifetime": POSITIVE_TIME,
}


def built_in(op: str, count: int) -> BuiltIn | None:
    """The law or deviate of this name and number of arguments; None for an operator."""
    if op == "histogram":
        return BuiltIn(_histogram_mean, (("argument", ANY),) * count)
    return _BUILT_INS.get((op, count))


def violations(op: str, args: Sequence[Value]) -> Iterator[tuple[Real, str]]:
    """The rules on arguments that no `Domain` can state: for each, where it is broken, and the message."""
    xs = [arg.x for arg in args]
    if op in ("div", "mod"):
        for divisor in xs[1:]:
            yield divisor == 0, "divides by zero"
    elif op == "uniform-deviate":
        yield xs[0] > xs[1], "has its lower bound above its upper bound"
    elif op == "histogram":
        for low, high in pairwise(histogram_parts(args)[0]):
            yield low >= high, "needs bounds that rise from bin to bin"
    elif op == "lognormal-deviate" and len(xs) == 3:
        yield (xs[2] <= 0.5) | (xs[2] >= 1), "needs a level above 0.5 and below 1, such as 0.95"
    elif op == "periodic-test" and len(xs) == 11:
        yield xs[6] > xs[3], "has a test duration above its test interval"
