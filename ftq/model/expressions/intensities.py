"""The unconditional failure and repair intensities of basic events, w(t) and v(t), per hour.

w dt is the probability that the event begins within dt, and v dt that it ends, so dp/dt = w - v between
steps. Each law has its own. Through the operators above the laws, they spread by the chain rule, and change
places where a partial derivative is negative. That is exact for constant shares, as in a common-cause group,
and for sums and products that stand for independent causes. A formula of time that uses no law says nothing
of repairs, so only its slope counts.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ftq.errors import Message, Where
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import HOURS_IN, BasicEvent, Expression, Quantity
from ftq.model.definitions.traverse import bottom_up, operands
from ftq.model.expressions import laws
from ftq.model.expressions.evaluate import Evaluator
from ftq.model.expressions.operators import DATA_SHEET, PHASE_TIME
from ftq.model.expressions.scalars import Maths, Real


class Intensities(NamedTuple):
    """Where they are undefined, they are NaN and `error` says why."""

    failure: Real
    repair: Real
    error: Message | None = None
    clipped: Real = False  # where a drawn frequency was moved into its range


class _Change(NamedTuple):
    """How a value changes: laws raise and lower it at once, and plain formulas of time give it a slope."""

    rise: Real = 0.0
    fall: Real = 0.0
    slope: Real = 0.0
    error: Message | None = None

    @property
    def net(self) -> Real:
        return self.rise - self.fall + self.slope


_STILL = _Change()
_UNCHANGED_BY = ("parameter", "alias", "fraction", DATA_SHEET)
_ADVICE = "Write the event with a law, such as exponential, glm, weibull or periodic-test."


class IntensityEvaluator:
    """Computes intensities at the points of an `Evaluator`, with the same parameters and draws."""

    def __init__(self, model: Model, evaluator: Evaluator) -> None:
        self._parameters = model.parameters
        self._evaluator = evaluator
        self._xp = evaluator.xp
        self._changes: dict[int, _Change] = {}

    def of(self, name: str, event: BasicEvent) -> Intensities:
        """An initiator ends as often as it begins. An event with no time in it has no intensity."""
        xp, where = self._xp, event.about.where
        if event.frequency:
            value = self._evaluator.frequency(event.frequency.value, f'the frequency of "{name}"', where)
            hourly = value.x / HOURS_IN[event.frequency.per]
            return Intensities(hourly, hourly, value.error, value.clipped)
        if not isinstance(event.probability, Expression):
            return Intensities(0.0, 0.0)
        for node in bottom_up([event.probability], self._parameters, self._changes):
            self._changes[id(node)] = self._change(node)
        rise, fall, slope, error = self._changes[id(event.probability)]
        failure, repair = rise + xp.maximum(slope, 0.0), fall + xp.maximum(-slope, 0.0)
        if not xp.any(xp.logical_not(xp.isfinite(rise + fall + slope))):
            return Intensities(failure, repair)
        where, cause = error or (where, f"its slope is undefined at that time. {_ADVICE}")
        text = f'"{name}" has no failure frequency: {cause}'
        return Intensities(math.nan, math.nan, Message(where, text))

    def _change(self, node: Expression) -> _Change:
        if node.op in (
            "system-mission-time",
            PHASE_TIME,
        ):  # in a phase, intensities are per hour of that phase
            return _Change(slope=1.0)
        args = operands(node, self._parameters)
        changes = [self._changes.get(id(arg), _STILL) for arg in args]
        if all(change is _STILL for change in changes) or self._evaluator.is_fixed(node):
            return _STILL
        if node.op in _UNCHANGED_BY:
            return changes[0]
        if node.op in ("ite", "switch"):
            return self._chosen(node, changes)
        try:
            change = self._law(node, changes) if node.op in laws.NAMES else self._chain_rule(node, changes)
        except (ArithmeticError, ValueError):  # floats raise where arrays give NaN
            change = _undefined(node.where, f'"{node.op}" has no slope at that time')
        return change._replace(error=next((own.error for own in changes if own.error), change.error))

    def _chosen(self, node: Expression, changes: list[_Change]) -> _Change:
        """The change of the branch that is taken, which must be the same one at all times."""
        if any(change is not _STILL for change in changes[:-1:2]):
            return _undefined(node.where, f'"{node.op}" tests the time, so its value may jump')
        chosen = changes[-1]
        for index in range(len(changes) - 3, -1, -2):
            holds, then = self._x(node.args[index]) != 0, changes[index + 1]
            rise, fall, slope = (
                self._xp.where(holds, a, b) for a, b in zip(then[:3], chosen[:3], strict=True)
            )
            chosen = _Change(rise, fall, slope, then.error or chosen.error)
        return chosen

    def _law(self, node: Expression, changes: list[_Change]) -> _Change:
        xp, args, speed = self._xp, self._evaluator.arguments(node), changes[-1].net
        if node.op == "exponential":  # its rate may change too
            slope = (changes[0].net * args[1].x + args[0].x * speed) * self._evaluator.value(node).complement
            return _Change(xp.maximum(slope, 0.0), xp.maximum(-slope, 0.0), 0.0 * slope)
        if any(change is not _STILL for change in changes[:-1]):
            return _undefined(node.where, f'an argument of "{node.op}" other than its time changes with time')
        clock = bottom_up(node.args[-1:], self._parameters)
        if node.op == "periodic-test" and any(part.op == PHASE_TIME for part in clock):
            advice = "Run each phase without the alignment, using --set and --mission-time."
            return _undefined(
                node.where, "what happens at its tests cannot be counted within a phase", advice
            )
        if xp.any(speed < 0):
            return _undefined(node.where, f'the time of "{node.op}" runs backwards')
        failure, repair = laws.intensities(xp, node.op, args, self._evaluator.value(node))
        return _Change(failure * speed, repair * speed)

    def _chain_rule(self, node: Expression, changes: list[_Change]) -> _Change:
        xp, xs, y = self._xp, list(map(self._x, node.args)), self._x(node)
        rise = fall = slope = 0.0
        for index, change in enumerate(changes):
            if change is _STILL:
                continue
            partial = _partial(xp, node.op, xs, y, index)
            if partial is None:
                return _undefined(node.where, f'"{node.op}" of the time has no slope that can be told')
            along, against = xp.maximum(partial, 0.0), xp.maximum(-partial, 0.0)
            rise = rise + along * change.rise + against * change.fall
            fall = fall + along * change.fall + against * change.rise
            slope = slope + partial * change.slope
        return _Change(rise, fall, slope)

    def _x(self, quantity: Quantity) -> Real:
        return self._evaluator.value(quantity).x


def _undefined(where: Where, cause: str, advice: str = _ADVICE) -> _Change:
    return _Change(math.nan, math.nan, math.nan, Message(where, f"{cause}. {advice}"))


def _partial(xp: Maths, op: str, xs: Sequence[Real], y: Real, index: int) -> Real | None:
    """The derivative of y = op(xs) by one argument. None for an operator that jumps, and for a deviate."""
    x = xs[index]
    if op in _DERIVATIVES:
        return _DERIVATIVES[op](xp, x, y)
    match op:
        case "add":
            return 1.0
        case "sub":
            return -1.0 if index else 1.0
        case "mean":
            return 1.0 / len(xs)
        case "mul":
            return math.prod([*xs[:index], *xs[index + 1 :]])
        case "div":
            return -y / x if index else 1.0 / math.prod(xs[1:])
        case "pow":
            return y * xp.log(xs[0]) if index else xs[1] * xp.power(x, xs[1] - 1)
        case "share":
            return (-xs[0] if index else xs[1]) / xp.where(sum(xs) == 0, 1.0, sum(xs)) ** 2
        case "min" | "max":  # of equal arguments, the first counts
            return math.prod([other != y for other in xs[:index]], start=1.0 * (x == y))
    return None


# Of y = op(x), given x and y.
_DERIVATIVES: dict[str, Callable[[Maths, Real, Real], Real]] = {
    "neg": lambda xp, x, y: -1.0,
    "abs": lambda xp, x, y: xp.where(x < 0, -1.0, 1.0),
    "exp": lambda xp, x, y: y,
    "log": lambda xp, x, y: 1 / x,
    "log10": lambda xp, x, y: 1 / (x * math.log(10)),
    "sqrt": lambda xp, x, y: 0.5 / y,
    "sin": lambda xp, x, y: xp.cos(x),
    "cos": lambda xp, x, y: -xp.sin(x),
    "tan": lambda xp, x, y: 1 + y * y,
    "asin": lambda xp, x, y: 1 / xp.sqrt(1 - x * x),
    "acos": lambda xp, x, y: -1 / xp.sqrt(1 - x * x),
    "atan": lambda xp, x, y: 1 / (1 + x * x),
    "sinh": lambda xp, x, y: xp.cosh(x),
    "cosh": lambda xp, x, y: xp.sinh(x),
    "tanh": lambda xp, x, y: 1 / xp.cosh(x) ** 2,
}
