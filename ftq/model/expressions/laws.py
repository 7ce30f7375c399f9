"""Failure laws: the probability that a component is unavailable at a given time.

They are the built-ins of Open-PSA's "Stochastic Layer"; docs/probabilities.md gives their formulas. Each
computes the probability and its complement as sums of terms that cannot cancel, so both keep their digits.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ftq.model.expressions.arithmetic import ROUNDING, Value
from ftq.model.expressions.scalars import Maths, Real

NAMES = ("exponential", "GLM", "Weibull", "periodic-test")


def exponential(xp: Maths, rate: Value, time: Value) -> Value:
    """1 - exp(-rate t)."""
    return _from_hazard(xp, rate.x * time.x)


def glm(xp: Maths, demand: Value, rate: Value, repair: Value, time: Value) -> Value:
    """The gamma-lambda-mu law: a repairable component that starts failed with probability `demand`."""
    changes = (rate.x + repair.x) * time.x
    unchanged, span = xp.exp(-changes), time.x * _mean_survival(xp, changes)
    return Value(demand.x * unchanged + rate.x * span, demand.complement * unchanged + repair.x * span)


def weibull(xp: Maths, scale: Value, shape: Value, shift: Value, time: Value) -> Value:
    """1 - exp(-((t - shift) / scale) ^ shape), and 0 before the shift."""
    return _from_hazard(xp, xp.power(xp.maximum(time.x - shift.x, 0.0) / scale.x, shape.x))


def periodic_test(xp: Maths, rate: Value, interval: Value, first: Value, time: Value) -> Value:
    """A periodic test that takes no time and is followed by an instant repair."""
    _, since = _last_test(xp, interval.x, first.x, time.x)
    return _from_hazard(xp, rate.x * xp.where(_before_first_test(first, time), time.x, since))


def periodic_test_with_repair(
    xp: Maths, rate: Value, repair: Value, interval: Value, first: Value, time: Value
) -> Value:
    """A perfect periodic test that takes no time, and a repair that does."""
    return periodic_test_in_full(xp, *_in_full(rate, repair, interval, first, time))


def periodic_test_in_full(xp: Maths, *args: Value) -> Value:
    """A periodically tested component, with all eleven arguments."""
    now, _ = _tested_component(xp, *args)
    return Value(now.failed + now.in_repair, now.working)


def intensities(xp: Maths, op: str, args: Sequence[Value], value: Value) -> tuple[Real, Real]:
    """The failure and repair intensities of a GLM, Weibull or periodic-test law that has this value.

    They leave out what happens at the very instant when a test starts or ends.
    """
    if op == "GLM":
        return args[1].x * value.complement, args[2].x * value.x
    if op == "Weibull":
        scale, shape, shift, time = (arg.x for arg in args)
        # At the shift itself the hazard is the one just before, unless the mission starts there at 1 / scale.
        ageing = ((time > shift) | ((time == 0) & (shift == 0) & (shape == 1))) & (value.complement > 0)
        hazard = shape / scale * xp.power(xp.where(ageing, (time - shift) / scale, 1.0), shape - 1)
        return xp.where(ageing, hazard * value.complement, 0.0), 0.0
    if len(args) == 4:
        return args[0].x * value.complement, 0.0
    full = _in_full(*args) if len(args) == 5 else args
    (rate, test_rate, repair), bad_restart = full[:3], full[9]
    now, on_test = _tested_component(xp, *full)
    failure = rate.x * xp.maximum(now.working - on_test, 0.0) + test_rate.x * on_test
    return failure, repair.x * now.in_repair * bad_restart.complement


def _in_full(rate: Value, repair: Value, interval: Value, first: Value, time: Value) -> Sequence[Value]:
    """The eleven arguments of a perfect test that takes no time."""
    zero, one = Value(0.0, 1.0), Value(1.0, 0.0)
    return rate, zero, repair, interval, first, zero, zero, one, one, zero, time


class _States(NamedTuple):
    """The probabilities of a component's three states."""

    working: Real
    failed: Real  # and not yet detected
    in_repair: Real


_Transition = tuple[_States, ...]  # a Markov matrix: where a component goes from each state


def _tested_component(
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
) -> tuple[_States, Real]:
    """The states of a periodically tested component, and the probability that it is working under test.

    It is a multi-phase Markov chain. Each phase, in service or under test, has a transition matrix in closed
    form. The matrix of one whole period is raised to the number of periods by repeated squaring, so n tests
    take O(log n) steps.
    """

    def aged(span: Real) -> _States:
        ageing = _from_hazard(xp, rate.x * span)
        return _States(ageing.complement, ageing.x, 0.0)

    def service(span: Real) -> _Transition:
        repaired = _after_repair(xp, rate.x * span, repair.x * span, bad_restart)
        return aged(span), _States(0.0, 1.0, 0.0), repaired

    def under_test(span: Real) -> Value:
        ageing = _from_hazard(xp, test_rate.x * span)
        passed = test_failure.complement
        return Value(test_failure.x + passed * ageing.x, passed * ageing.complement)

    broken = under_test(duration.x)
    test = (
        _States(
            broken.complement * bad_restart.complement,
            broken.complement * bad_restart.x + broken.x * coverage.complement,
            broken.x * coverage.x,
        ),
        _States(0.0, coverage.complement, coverage.x),
        # A component in repair is not tested.
        service(duration.x)[2] if xp.any(duration.x != 0) else _States(0.0, 0.0, 1.0),
    )
    period = _compose(test, service(interval.x - duration.x))
    periods, since = _last_test(xp, interval.x, first.x, time.x)
    start = _repeat(xp, aged(first.x), period, periods)

    now_testing, usable = under_test(since), available.x != 0
    surviving, lost = xp.where(usable, now_testing.complement, 0.0), xp.where(usable, now_testing.x, 1.0)
    now = _advance(_advance(start, test), service(xp.maximum(since - duration.x, 0.0)))
    testing = since <= duration.x + ROUNDING * time.x * (duration.x > 0)
    untested = _before_first_test(first, time)
    if xp.any(xp.where(untested, False, testing)):  # most tests take no time
        during = _advance(start, (_States(surviving, lost, 0.0), *service(since)[1:]))
        now = _select(xp, testing, during, now)
    now = _select(xp, untested, aged(time.x), now)
    return now, xp.where(untested, 0.0, xp.where(testing, start.working * surviving, 0.0))


def _before_first_test(first: Value, time: Value) -> Real:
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
    """The states, after some time, of a component now in repair. Both rates come multiplied by that time."""
    slow, gap = xp.minimum(hazard, repairs), xp.abs(hazard - repairs)
    survival = xp.exp(-slow)
    working = repairs * survival * _mean_survival(xp, gap)
    # Repaired and failed again: the Erlang law at the slower rate, and what the faster rate adds.
    once = -xp.expm1(-slow)
    twice = xp.where(slow < 1, slow * (once - _mean_failure(xp, slow)), once - slow * survival)
    failed_again = twice + slow * survival * _mean_failure(xp, gap)
    failed = bad_restart.complement * failed_again - bad_restart.x * xp.expm1(-repairs)
    return _States(bad_restart.complement * working, failed, xp.exp(-repairs))


def _advance(states: _States, step: _Transition) -> _States:
    """The states after a step, scaled to a sum of 1 so that rounding does not build up."""
    (a, b, c), (first, second, third) = states, step
    working, failed, in_repair = [a * first[to] + b * second[to] + c * third[to] for to in range(3)]
    total = working + failed + in_repair
    return _States(working / total, failed / total, in_repair / total)


def _compose(first: _Transition, second: _Transition) -> _Transition:
    return tuple(_advance(row, second) for row in first)


def _repeat(xp: Maths, states: _States, step: _Transition, times: Real) -> _States:
    """The states after `times` steps, by repeated squaring."""
    while xp.any(times > 0):
        states = _select(xp, xp.fmod(times, 2.0) == 1, _advance(states, step), states)
        times = xp.floor(xp.where(xp.isfinite(times), times / 2, 0.0))
        if xp.any(times > 0):
            step = _compose(step, step)
    return states


def _select(xp: Maths, condition: Real, then: _States, otherwise: _States) -> _States:
    return _States(*(xp.where(condition, a, b) for a, b in zip(then, otherwise, strict=True)))


def _from_hazard(xp: Maths, hazard: Real) -> Value:
    """1 - exp(-hazard), for a cumulative hazard."""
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
