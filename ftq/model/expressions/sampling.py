"""Seeded random samples of the probabilities of basic events, by Monte Carlo or Latin hypercube sampling."""

from collections.abc import Iterator, Sequence
from functools import partial
from math import isqrt
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from ftq.errors import Message, ModelError
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression
from ftq.model.definitions.traverse import bottom_up, expressions_under
from ftq.model.expressions.arithmetic import Value, calculate, plain
from ftq.model.expressions.built_ins import histogram_parts
from ftq.model.expressions.evaluate import Evaluator
from ftq.model.expressions.operators import DEVIATES
from ftq.model.expressions.scalars import Real
from ftq.model.expressions.sweep import Floats, Probabilities, tabulate

_CELLS = 2**22  # events and expressions, times samples, in one chunk; each takes 17 bytes
_ROUNDS = 6  # of the Feistel network


def sample(
    model: Model,
    names: Sequence[str],
    *,
    samples: int,
    seed: int,
    latin: bool = False,
    chunk: int | None = None,
    intensities: bool = False,
    times: Floats | None = None,
) -> Iterator[Probabilities]:
    """Samples of these basic events of an expanded model, in chunks of bounded size.

    Each deviate is drawn once for each sample, from a stream of its own. So a seed (0 or more) gives the same
    samples whatever the chunks are, and whichever of the model's events are asked for. With `times`,
    each sample gives a column for each of those mission times in turn; `chunk` still counts samples.
    """
    repeats = 1 if times is None else len(times)
    roots = [event.given for event in model.events.values() if isinstance(event.given, Expression)]
    nodes = bottom_up([*roots, *model.decisions], model.parameters)
    deviates = (node for node in nodes if node.op in DEVIATES)
    numbers = {id(node): number for number, node in enumerate(deviates)}
    streams: dict[int, _Stream] = {}

    def draw(size: int, node: Expression, args: Sequence[Value]) -> Value:
        if id(node) not in streams:
            rng = np.random.default_rng([seed, numbers[id(node)]])
            streams[id(node)] = _LatinHypercube(rng, samples) if latin else rng
        if times is None:
            return _draw(node.op, args, streams[id(node)], size)
        if any(part.op == "system-mission-time" for part in bottom_up([node], model.parameters)):
            text = "this distribution changes with time, so one sample has no course over time."
            raise ModelError([Message(node.where, f"{text} Put the distribution inside the law.")])
        once = [Value(_every(repeats, arg.x), _every(repeats, arg.complement)) for arg in args]
        drawn = _draw(node.op, once, streams[id(node)], size)
        x, complement = (np.repeat(np.broadcast_to(part, size), repeats) for part in drawn[:2])
        return Value(x, complement)

    if chunk is None:
        chunk = max(_CELLS // (1 + len(names) + sum(1 for _ in expressions_under(model, names))), 64)
        chunk = max(chunk // repeats, 1)
    for done in range(0, samples, chunk):
        size = min(chunk, samples - done)
        clock = None if times is None else np.tile(times, size)
        evaluator = Evaluator(model, np, time=clock, draw=partial(draw, size))
        yield tabulate(model, names, evaluator, size * repeats, intensities)


def _every(step: int, x: Real) -> Real:
    return x[::step] if np.ndim(x) else x


class _LatinHypercube:
    """Draws once from each of `strata` equally likely intervals, in a random order.

    It has the methods of numpy's `Generator` that `_draw` uses, each by the inverse distribution function.
    """

    def __init__(self, rng: np.random.Generator, strata: int) -> None:
        from scipy import special

        self._special = special
        self._rng = rng
        self._strata = strata
        self._keys = rng.integers(0, 2**64, _ROUNDS, np.uint64)
        self._drawn = 0

    def random(self, size: int) -> Floats:
        positions = np.arange(self._drawn, self._drawn + size, dtype=np.uint64)
        self._drawn += size
        spread = (_shuffled(positions, self._strata, self._keys) + self._rng.random(size)) / self._strata
        return np.clip(spread, 2.0**-100, 1 - 2.0**-53)

    def standard_normal(self, size: int) -> Real:
        return self._special.ndtri(self.random(size))

    def standard_gamma(self, shape: Real, size: int) -> Real:
        return self._special.gammaincinv(shape, self.random(size))

    def beta(self, alpha: Real, beta: Real, size: int) -> Real:
        return self._special.betaincinv(alpha, beta, self.random(size))


_Stream = np.random.Generator | _LatinHypercube


def _shuffled(positions: NDArray[np.uint64], count: int, keys: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Where a random permutation of range(count) sends each position, without storing the permutation.

    A Feistel network permutes the cells of a square; what lands beyond `count` goes through it again.
    """
    side, half = np.uint64(isqrt(count) + 1), np.uint64(32)
    result, pending = positions.copy(), np.arange(len(positions))
    while len(pending):
        left, right = np.divmod(result[pending], side)
        for key in keys:
            mixed = (right + key) * np.uint64(0x9E3779B97F4A7C15)
            mixed = (mixed ^ (mixed >> half)) * np.uint64(0xD6E8FEB86659FD93)
            left, right = right, (left + (mixed >> half)) % side
        result[pending] = left * side + right
        pending = pending[result[pending] >= count]
    return result


def _draw(op: str, args: Sequence[Value], stream: _Stream, size: int) -> Value:
    """`size` samples of a deviate, given the values of its arguments."""
    if op == "histogram":
        return _pick_bin(args, stream.random(size))
    a, b = args[0].x, args[1].x
    if op == "uniform-deviate":
        u = stream.random(size)
        return Value(a + (b - a) * u, args[1].complement + (b - a) * (1 - u))
    if op == "normal-deviate":
        offset = b * stream.standard_normal(size)
        return Value(a + offset, args[0].complement - offset)
    if op == "gamma-deviate":
        return plain(stream.standard_gamma(a, size) * b)
    if op == "beta-deviate":
        return plain(stream.beta(a, b, size))
    mu, sigma = a, b
    if len(args) == 3:  # a mean, and an error factor at a level
        sigma = np.log(b) / np.vectorize(NormalDist().inv_cdf)(args[2].x)
        mu = np.log(a) - sigma * sigma / 2
    return calculate(np, "exp", [plain(mu + sigma * stream.standard_normal(size))])


def _pick_bin(args: Sequence[Value], u: Floats) -> Value:
    """The value of the bin that holds a point drawn uniformly between the outer bounds."""
    bounds, values = histogram_parts(args)
    point = bounds[0] + (bounds[-1] - bounds[0]) * u
    x, complement = values[0].x, values[0].complement
    for low, value in zip(bounds[:-1], values, strict=True):
        x, complement = np.where(point > low, value.x, x), np.where(point > low, value.complement, complement)
    return Value(x, complement)
