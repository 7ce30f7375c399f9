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
from ftq.model.definitions.parts import PHI_TOLERANCE, Expression, Imprecise, Quantity
from ftq.model.definitions.traverse import bottom_up, expressions_under
from ftq.model.expressions.evaluate import Evaluator

Floats = NDArray[np.float64]


class Probabilities(NamedTuple):
    """Probabilities and their complements: a row for each event, a column for each point."""

    p: Floats
    q: Floats
    clipped: NDArray[np.bool_]  # where a draw, or a draw under it, was moved into its range


def over_time(model: Model, names: Sequence[str], times: Floats) -> Probabilities:
    """These basic events of an expanded model, at each mission time."""
    return _sweep(model, names, Evaluator(model, np, time=times), len(times))


def over_parameter(model: Model, names: Sequence[str], parameter: str, values: Floats) -> Probabilities:
    """These basic events of an expanded model, at each value of a parameter."""
    return _sweep(model, names, Evaluator(model, np, fixed=(parameter, values)), len(values))


def over_event(model: Model, names: Sequence[str], event: str, values: Floats) -> Probabilities:
    """These basic events of an expanded model, at each probability of one of them.

    Give the event a number with `override` first: that makes a common-cause member a basic event.
    """
    if not np.all((values >= 0) & (values <= 1)):
        raise UsageError(f'Cannot vary "{event}" over that range: a probability is from 0 to 1.')
    table = tabulate(model, names, Evaluator(model, np), len(values))
    if event in names:
        row = names.index(event)
        table.p[row], table.q[row] = values, 1.0 - values
    return table


def _sweep(model: Model, names: Sequence[str], evaluator: Evaluator, points: int) -> Probabilities:
    """`tabulate`, and a check that phi factors still sum to 1 at every point."""
    table = tabulate(model, names, evaluator, points)
    for name, group in (model.written or model).common_causes.items():
        if group.model == "phi-factor":
            total = sum(evaluator.value(factor).x for factor in group.factors)
            if np.any(abs(total - 1) > PHI_TOLERANCE):
                text = f'the phi factors of common-cause group "{name}" do not sum to 1 all over this range.'
                raise ModelError([Message(group.about.where, text)])
    return table


def tabulate(model: Model, names: Sequence[str], evaluator: Evaluator, points: int) -> Probabilities:
    """The probabilities that the evaluator gives these basic events, at each of its points.

    Raises ModelError if an event has no probability at some point, or an event tree's `if` changes its
    outcome.
    """
    shape = len(names), points
    table = Probabilities(np.empty(shape), np.empty(shape), np.zeros(shape, np.bool_))
    found: list[Message] = []
    with np.errstate(all="ignore"):
        for decision in model.decisions:
            if not np.all(evaluator.value(decision).x == 1):
                text = "this test changes its outcome as values vary, and with it the sequences' logic."
                hint = "Fix what it tests, and run once for each case."
                found.append(Message(decision.where, f"{text} {hint}"))
        for row, name in enumerate(names):
            given, about, _ = model.events[name]
            if given is None or isinstance(given, Imprecise):
                found.append(Message(about.where, f'"{name}" has no point value or distribution.'))
                continue
            value = evaluator.probability(given, f'the probability of "{name}"', about.where)
            table.p[row], table.q[row], table.clipped[row] = value.x, value.complement, value.clipped
            if value.error:
                found.append(value.error)
    if found:
        raise ModelError(dict.fromkeys(found))
    return table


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
