"""Failure laws. Each gives a probability and its complement as sums of terms that cannot cancel."""

from typing import NamedTuple

from ftq.model.expressions.arithmetic import ROUNDING, Value
from ftq.model.expressions.scalars import Maths, Real


def exponential(xp: Maths, rate: Value, time: Value) -> Value:
    """1 - exp(-rate t)."""
    return _from_hazard(xp, rate.x * time.x)


def glm(xp: Maths, demand: Value, rate: Value, repair: Value, time: Value) -> Value:
    """A repairable component that starts failed with probability `demand`."""
    changes = (rate.x + repair.x) * time.x
    unchanged, span = xp.exp(-changes), time.x * _mean_survival(xp, changes)
    return Value(demand.x * unchanged + rate.x * span, demand.rest * unchanged + repair.x * span)


def weibull(xp: Maths, scale: Value, shape: Value, shift: Value, time: Value) -> Value:
    """1 - exp(-((t - shift) / scale) ^ shape), and 0 before the shift."""
    return _from_hazard(xp, xp.power(xp.maximum(time.x - shift.x, 0.0) / scale.x, shape.x))


def tested(xp: Maths, rate: Value, interval: Value, first: Value, time: Value) -> Value:
    """A periodic test that takes no time and is followed by an instant repair."""
    _, since = _last_test(xp, interval.x, first.x, time.x)
    return _from_hazard(xp, rate.x * xp.where(_untested(first, time), time.x, since))


def tested_and_repaired(
    xp: Maths, rate: Value, repair: Value, interval: Value, first: Value, time: Value
) -> Value:
    """A perfect periodic test that takes no time, and a repair that does."""
    zero, one = Value(0.0, 1.0), Value(1.0, 0.0)
    return tested_in_full(xp, rate, zero, repair, interval, first, zero, zero, one, one, zero, time)


class _States(NamedTuple):
    """The probabilities of a component's three states."""

    working: Real
    failed: Real  # and nobody knows
    in_repair: Real


_Step = tuple[_States, ...]  # a Markov matrix: where a component goes from each state


def tested_in_full(
    xp: Maths,
    rate: Value,
    test_rate: Value,
    repair: Value,
    interval: Value,
    first: Value,
    test_failure: Value,
    duration: Value,
    available: Value,
    coverage: Value,
    bad_restart: Value,
    time: Value,
) -> Value:
    """The multi-phase Markov model of a periodic test, in O(log n) steps for n tests."""

    def service(span: Real) -> _Step:
        ageing = _from_hazard(xp, rate.x * span)
        repaired = _after_repair(xp, rate.x * span, repair.x * span, bad_restart)
        return _States(ageing.rest, ageing.x, 0.0), _States(0.0, 1.0, 0.0), repaired

    def under_test(span: Real) -> Value:
        ageing = _from_hazard(xp, test_rate.x * span)
        return Value(test_failure.x + test_failure.rest * ageing.x, test_failure.rest * ageing.rest)

    broken = under_test(duration.x)
    test = (
        _States(
            broken.rest * bad_restart.rest,
            broken.rest * bad_restart.x + broken.x * coverage.rest,
            broken.x * coverage.x,
        ),
        _States(0.0, coverage.rest, coverage.x),
        service(duration.x)[2],  # a component in repair is not tested
    )
    period = _then(test, service(interval.x - duration.x))
    periods, since = _last_test(xp, interval.x, first.x, time.x)
    start = _repeat(xp, service(first.x)[0], period, periods)

    surviving = xp.where(available.x != 0, under_test(since).rest, 0.0)
    lost = xp.where(available.x != 0, under_test(since).x, 1.0)
    during = _advance(start, (_States(surviving, lost, 0.0), *service(since)[1:]))
    after = _advance(_advance(start, test), service(xp.maximum(since - duration.x, 0.0)))
    testing = since <= duration.x + ROUNDING * time.x * (duration.x > 0)
    now = _select(xp, _untested(first, time), service(time.x)[0], _select(xp, testing, during, after))
    return Value(now.failed + now.in_repair, now.working)


def _untested(first: Value, time: Value) -> Real:
    return time.x - first.x <= ROUNDING * time.x


def _last_test(xp: Maths, interval: Real, first: Real, time: Real) -> tuple[Real, Real]:
    """The whole periods between the first test and the last, and the time since the last began.

    A test that is due at `time` itself, give or take rounding, has not begun.
    """
    elapsed = xp.maximum(time - first, 0.0)
    since = xp.fmod(elapsed, interval)
    due = (since <= ROUNDING * time) & (elapsed >= interval)
    since = xp.where(due, interval, since)
    return xp.floor((elapsed - since) / interval + 0.5), since


def _after_repair(xp: Maths, hazard: Real, repairs: Real, bad_restart: Value) -> _States:
    """Where a component in repair is after a span, given both rates times that span."""
    slow, gap = xp.minimum(hazard, repairs), xp.abs(hazard - repairs)
    survival = xp.exp(-slow)
    working = repairs * survival * _mean_survival(xp, gap)
    # Repaired and failed again: the Erlang law at the slower rate, and what the faster rate adds.
    once = -xp.expm1(-slow)
    twice = xp.where(slow < 1, slow * (once - _mean_failure(xp, slow)), once - slow * survival)
    failed_again = twice + slow * survival * _mean_failure(xp, gap)
    failed = bad_restart.rest * failed_again - bad_restart.x * xp.expm1(-repairs)
    return _States(bad_restart.rest * working, failed, xp.exp(-repairs))


def _advance(states: _States, step: _Step) -> _States:
    """The states after a step, scaled to a sum of 1 so that rounding does not build up."""
    sums = [sum(p * row[to] for p, row in zip(states, step, strict=True)) for to in range(3)]
    total = sum(sums)
    return _States(*(p / total for p in sums))


def _then(first: _Step, second: _Step) -> _Step:
    return tuple(_advance(row, second) for row in first)


def _repeat(xp: Maths, states: _States, step: _Step, times: Real) -> _States:
    while xp.any(times > 0):
        states = _select(xp, xp.fmod(times, 2.0) == 1, _advance(states, step), states)
        step, times = _then(step, step), xp.floor(xp.where(xp.isfinite(times), times / 2, 0.0))
    return states


def _select(xp: Maths, condition: Real, then: _States, otherwise: _States) -> _States:
    return _States(*(xp.where(condition, a, b) for a, b in zip(then, otherwise, strict=True)))


def _from_hazard(xp: Maths, hazard: Real) -> Value:
    return Value(0.0 - xp.expm1(-hazard), xp.exp(-hazard))


def _mean_survival(xp: Maths, x: Real) -> Real:
    """(1 - exp(-x)) / x, the mean of exp(-s) over [0, x]."""
    return xp.where(x == 0, 1.0, -xp.expm1(-x) / xp.where(x == 0, 1.0, x))


def _mean_failure(xp: Maths, x: Real) -> Real:
    """1 - _mean_survival(x), by its series x/2 - x^2/6 + ... where the subtraction would cancel."""
    small, series = xp.minimum(x, 0.25), 0.0
    for n in range(14, 1, -1):
        series = small / n * (1.0 - series)
    return xp.where(x < 0.25, series, 1.0 - _mean_survival(xp, x))
