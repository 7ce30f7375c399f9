"""The probabilities of basic events as arrays: over time, or over the values of one parameter or event.

`steps` finds the times at which they jump, so that a curve or an integral misses no periodic test.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ftq.errors import Message, ModelError, UsageError
from ftq.limits.model import MAX_PERIODIC_TESTS
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import HOURS_IN, PHI_TOLERANCE, Expression, Imprecise, Number, Quantity
from ftq.model.definitions.traverse import bottom_up, expressions_under
from ftq.model.expressions.evaluate import Evaluator
from ftq.model.expressions.intensities import IntensityEvaluator

Floats = NDArray[np.float64]

_JUST_AFTER = 1e-12  # relatively: beyond the rounding of a test's time


class Probabilities(NamedTuple):
    """Probabilities and their complements: a row for each event, a column for each point.

    The intensities, per hour, are there if they were asked for. An initiator has probability 0, and its
    frequency as both intensities. Without them it is an error.
    """

    p: Floats
    q: Floats
    clipped: NDArray[np.bool_]  # where a draw, or a draw under it, was moved into its range
    failure: Floats | None = None
    repair: Floats | None = None


def over_time(model: Model, names: Sequence[str], times: Floats, intensities: bool = False) -> Probabilities:
    """These basic events of an expanded model, at each mission time."""
    return _sweep(model, names, Evaluator(model, np, time=times), len(times), intensities)


def over_parameter(
    model: Model, names: Sequence[str], parameter: str, values: Floats, intensities: bool = False
) -> Probabilities:
    """These basic events of an expanded model, at each value of a parameter."""
    return _sweep(model, names, Evaluator(model, np, fixed=(parameter, values)), len(values), intensities)


def over_event(
    model: Model, names: Sequence[str], event: str, values: Floats, intensities: bool = False
) -> Probabilities:
    """These basic events of an expanded model, at each probability of one of them.

    Give the event a number with `override` first: that makes a common-cause member a basic event. For an
    initiator, the values are frequencies in its own unit.
    """
    frequency = model.events[event].frequency if event in model.events else None
    if frequency and not np.all(values >= 0):
        raise UsageError(f'Cannot vary "{event}" over that range: a frequency is 0 or more.')
    if not frequency and not np.all((values >= 0) & (values <= 1)):
        raise UsageError(f'Cannot vary "{event}" over that range: a probability is from 0 to 1.')
    table = tabulate(model, names, Evaluator(model, np), len(values), intensities)
    if event in names:
        row = names.index(event)
        if not frequency:
            table.p[row], table.q[row] = values, 1.0 - values
        if table.failure is not None and table.repair is not None:
            table.failure[row] = table.repair[row] = values / HOURS_IN[frequency.per] if frequency else 0.0
    return table


def _sweep(
    model: Model, names: Sequence[str], evaluator: Evaluator, points: int, intensities: bool
) -> Probabilities:
    """`tabulate`, and a check that phi factors still sum to 1 at every point."""
    table = tabulate(model, names, evaluator, points, intensities)
    for name, group in (model.written or model).common_causes.items():
        if group.model == "phi-factor":
            total = sum(evaluator.value(factor).x for factor in group.factors)
            if np.any(abs(total - 1) > PHI_TOLERANCE):
                text = f'the phi factors of common-cause group "{name}" do not sum to 1 all over this range.'
                raise ModelError([Message(group.about.where, text)])
    return table


def tabulate(
    model: Model, names: Sequence[str], evaluator: Evaluator, points: int, intensities: bool = False
) -> Probabilities:
    """The probabilities that the evaluator gives these basic events, at each of its points.

    Raises ModelError if an event has no probability at some point, or an event tree's `if` changes its
    outcome.
    """
    shape = len(names), points
    table = Probabilities(np.empty(shape), np.empty(shape), np.zeros(shape, np.bool_))
    rates = IntensityEvaluator(model, evaluator)
    failure, repair = np.empty((2, *shape) if intensities else (2, 0))
    found: list[Message] = []
    with np.errstate(all="ignore"):
        for decision in model.decisions:
            if not np.all(evaluator.value(decision).x == 1):
                text = "this test changes its outcome as values vary, and with it the sequences' logic."
                hint = "Fix what it tests, and run once for each case."
                found.append(Message(decision.where, f"{text} {hint}"))
        for row, name in enumerate(names):
            given, about, frequency = event = model.events[name]
            if frequency and intensities:
                given = Number(0.0)
            if given is None or isinstance(given, Imprecise):
                lack = (
                    "is an initiator, and has no probability"
                    if frequency
                    else "has no point value or distribution"
                )
                found.append(Message(about.where, f'"{name}" {lack}.'))
                continue
            value = evaluator.probability(given, f'the probability of "{name}"', about.where)
            table.p[row], table.q[row], table.clipped[row] = value.x, value.complement, value.clipped
            if value.error:
                found.append(value.error)
            elif intensities:
                failure[row], repair[row], error, clipped = rates.of(name, event)
                table.clipped[row] |= clipped
                found += [error] if error else []
    if found:
        raise ModelError(dict.fromkeys(found))
    return table._replace(failure=failure, repair=repair) if intensities else table


class Jumps(NamedTuple):
    """The probabilities that events begin and end at an instant: a row for each, a column for each time."""

    down: Floats
    up: Floats


def jumps(model: Model, names: Sequence[str], times: Floats) -> Jumps:
    """What happens to these basic events at the very instants that `steps` gives.

    The start or the end of a test moves a component one way only, so the step in its probability tells all.
    """
    later = np.maximum(times * (1 + _JUST_AFTER), np.finfo(np.float64).tiny)
    before, after = (over_time(model, names, at, intensities=True) for at in (times, later))
    step = np.where(before.p < 0.5, after.p - before.p, before.q - after.q)
    # What the intensities and rounding do in that moment is no step.
    rates = sum(
        rate for table in (before, after) for rate in (table.failure, table.repair) if rate is not None
    )
    noise = 2 * (later - times) * rates + _JUST_AFTER * np.minimum(before.p, before.q)
    return Jumps(np.where(step > noise, step, 0.0), np.where(-step > noise, -step, 0.0))


def steps(model: Model, names: Sequence[str], start: float, stop: float) -> Floats:
    """The mission times in [start, stop], rising, at which a law under these events has a step or a kink.

    They are the starts and ends of periodic tests, and Weibull shifts. The value at such a time is the one
    before the step; at `time * (1 + 1e-12)` it is the one after. A law's own time may be any linear
    function of the mission time. Raises ModelError where the times cannot be told, or are too many.
    """
    probes = np.linspace(start, stop if stop > start else start + 1, 64)
    evaluator = Evaluator(model, np, time=probes)

    def probe(quantity: Quantity) -> Floats:
        with np.errstate(all="ignore"):
            return np.broadcast_to(evaluator.value(quantity).x, probes.shape)

    found: list[Floats] = [np.empty(0)]
    for law in expressions_under(model, names):
        if law.op not in ("periodic-test", "Weibull") or not _depends_on_time(model, law):
            continue
        clock, schedule = probe(law.args[-1]), [probe(item) for item in _schedule(law)]
        if any(np.isnan(item).all() for item in (clock, *schedule)):
            continue  # in a branch that is never taken, or reported when the events are evaluated
        speed = (clock[-1] - clock[0]) / (probes[-1] - probes[0])
        line = clock[0] + speed * (probes - start)
        linear = np.allclose(clock, line, rtol=1e-9, atol=1e-9 * abs(clock).max())
        if not linear or any(np.ptp(item) != 0 for item in schedule):
            if law.op == "Weibull":
                continue  # it has no step to miss
            text = "the times of these tests cannot be told: its schedule must be fixed and its time linear."
            raise ModelError([Message(law.where, text)])
        if speed:
            own = _steps_in_law_time(law, [item[0] for item in schedule], clock.min(), clock.max())
            found.append(own if np.array_equal(clock, probes) else start + (own - clock[0]) / speed)
    times = np.unique(np.concatenate(found))
    return times[(times >= start) & (times <= stop)]


def _depends_on_time(model: Model, law: Expression) -> bool:
    return any(node.op == "system-mission-time" for node in bottom_up([law], model.parameters))


def _schedule(law: Expression) -> list[Quantity]:
    """A Weibull shift; or a test's interval, first time and, if it has one, duration."""
    if law.op == "Weibull":
        return [law.args[2]]
    return [law.args[index] for index in {4: (1, 2), 5: (2, 3), 11: (3, 4, 6)}[len(law.args)]]


def _steps_in_law_time(law: Expression, schedule: list[float], low: float, high: float) -> Floats:
    """The steps on the law's own clock, from just before `low` to `high`."""
    if law.op == "Weibull":
        return np.array(schedule)
    interval, first, *duration = schedule
    if interval <= 0:
        return np.empty(0)
    earliest, latest = max((low - first) // interval, 0), (high - first) // interval + 1
    if latest - earliest > MAX_PERIODIC_TESTS:
        text = f"this component is tested more than {MAX_PERIODIC_TESTS:,} times in that range."
        raise ModelError([Message(law.where, f"{text} Take a shorter one.")])
    starts = first + interval * np.arange(earliest, latest + 1, dtype=np.float64)
    return np.concatenate([starts + offset for offset in (0.0, *duration)])
