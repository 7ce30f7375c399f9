"""The values of expressions, as floats or as arrays.

A fault is a value: it spreads upward as NaN, and an `ite` or `switch` drops it with the branch that is not
taken. So each expression is computed once, in one pass, even where the elements of an array branch apart.
"""

from collections.abc import Callable, Sequence
from math import nan

from ftq.errors import Message, Where
from ftq.model.expressions import scalars
from ftq.model.expressions.arithmetic import Value, calculate, plain
from ftq.model.expressions.built_ins import FRACTION, Domain, built_in, violations
from ftq.model.expressions.operators import DEVIATES, TESTS
from ftq.model.expressions.scalars import Maths, Real
from ftq.model.model import Model
from ftq.model.parts import Expression, Number, Quantity
from ftq.model.traverse import bottom_up, operands

TOLERANCE = 1e-12  # a computed probability this far above 1 is 1
OFF_PATH = "has a value only in the instructions of an event tree, not in the probability of an event"

Draw = Callable[[Expression, Sequence[Value]], Value]


class Evaluator:
    """Computes the expressions of one model, and remembers them.

    `time` replaces the mission time, and `fixed` one parameter's value. With `draw`, deviates are drawn
    instead of taken at their means, and what leaves a closed domain is clipped instead of refused.
    """

    def __init__(
        self,
        model: Model,
        xp: Maths = scalars,
        *,
        time: Real = None,
        fixed: tuple[str, Real] | None = None,
        draw: Draw | None = None,
    ) -> None:
        self._parameters = model.parameters
        self._xp = xp
        self._time = model.mission_time if time is None else time
        self._fixed = fixed
        self._draw = draw
        self._values: dict[int, Value] = {}
        self._roots: list[Quantity] = []  # kept alive, so that no id is used again

    def value(self, quantity: Quantity) -> Value:
        self._roots.append(quantity)
        for node in bottom_up([quantity], self._parameters, self._values):
            args = [self._known(operand) for operand in operands(node, self._parameters)]
            self._values[id(node)] = self._compute(node, args)
        return self._known(quantity)

    def probability(self, quantity: Quantity, what: str, where: Where) -> Value:
        """The value, with a fault wherever it is not from 0 to 1."""
        return self._confine(self.value(quantity), FRACTION, what, where)

    def _known(self, quantity: Quantity) -> Value:
        if isinstance(quantity, Number):
            value, complement = quantity
            return plain(value) if complement is None else Value(value, complement)
        return self._values[id(quantity)]

    def _compute(self, node: Expression, args: list[Value]) -> Value:
        if node.op in ("parameter", "alias"):  # an alias is a parameter as one path of an event tree sees it
            return plain(self._fixed[1]) if self._fixed and self._fixed[0] == node.names[0] else args[0]
        if node.op == "system-mission-time":
            return plain(self._time)
        if node.op == "fraction":  # made by expansions only
            return self._confine(args[0], FRACTION, node.names[0], node.where)
        if node.op in ("ite", "switch"):
            chosen = args[-1]
            for index in range(len(args) - 3, -1, -2):
                chosen = self._choose(args[index], args[index + 1], chosen)
            return chosen
        if node.op in TESTS:
            return Value(nan, nan, Message(node.where, f'"{node.op}" {OFF_PATH}.'))
        return self._apply(node, args)

    def _apply(self, node: Expression, args: list[Value]) -> Value:
        """An operation that needs all of its arguments."""
        xp, law = self._xp, built_in(node.op, len(args))
        if law:
            args = [
                self._confine(arg, domain, f'the {name} of "{node.op}"', node.where)
                for arg, (name, domain) in zip(args, law.arguments, strict=True)
            ]
        fault, undefined, clipped = None, False, False
        for arg in args:
            clipped = clipped | arg.clipped
            if arg.fault:
                fault, undefined = fault or arg.fault, undefined | xp.isnan(arg.x)
        for broken, text in violations(node.op, args):
            if xp.any(broken):
                fault, undefined = fault or Message(node.where, f'"{node.op}" {text}.'), undefined | broken
        try:
            if self._draw and node.op in DEVIATES:
                result = self._draw(node, args)
            else:
                result = law.point(xp, *args) if law else calculate(xp, node.op, args)
        except (ArithmeticError, ValueError):  # floats raise where arrays give NaN
            result = Value(nan, nan)
        undefined = undefined | xp.logical_not(xp.isfinite(result.x))
        if not xp.any(undefined):
            return Value(result.x, result.rest, None, clipped)
        if not fault:
            shown = ", ".join(self._example(undefined, arg.x) for arg in args)
            fault = Message(node.where, f'"{node.op}" of {shown} is undefined or too large.')
        return Value(xp.where(undefined, nan, result.x), result.rest, fault, clipped)

    def _choose(self, condition: Value, then: Value, otherwise: Value) -> Value:
        xp, holds = self._xp, condition.x != 0
        x = xp.where(xp.isnan(condition.x), nan, xp.where(holds, then.x, otherwise.x))
        fault = condition.fault
        if not fault and xp.any(xp.isnan(x)):
            fault = then.fault if xp.any(holds & xp.isnan(then.x)) else otherwise.fault
        clipped = condition.clipped | xp.where(holds, then.clipped, otherwise.clipped)
        return Value(x, xp.where(holds, then.rest, otherwise.rest), fault, clipped)

    def _confine(self, value: Value, domain: Domain, what: str, where: Where) -> Value:
        xp = self._xp
        x, rest, fault, clipped = value
        outside = x < domain.low if domain.closed else x <= domain.low
        if domain.capped:
            outside = outside | (x > 1 + TOLERANCE)
        if xp.any(outside):
            if self._draw and domain.closed:
                rest = xp.where(x < domain.low, 1.0 - domain.low, rest)
                x, clipped = xp.maximum(x, domain.low), clipped | outside
            else:
                text = f"{what} is {self._example(outside, x)}, but must be {domain.wording}."
                x, fault = xp.where(outside, nan, x), fault or Message(where, text)
        if domain.capped:
            x, rest = xp.minimum(x, 1.0), xp.minimum(xp.maximum(rest, 0.0), 1.0)
        return Value(x, rest, fault, clipped)

    def _example(self, condition: Real, x: Real) -> str:
        """The first element of `x` at which the condition holds."""
        return f"{self._xp.extract(condition, self._xp.where(condition, x, x))[0]:.15g}"
