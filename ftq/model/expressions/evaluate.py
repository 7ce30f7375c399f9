"""Computes the values of expressions, as floats or as numpy arrays.

An error, such as a division by zero, is not raised but carried in the value: it spreads upward as NaN, and
an `ite` or `switch` drops it with the branch that is not taken. So each expression is computed once, in one
pass, even where the elements of an array take different branches.
"""

from collections.abc import Callable, Sequence
from math import nan

from ftq.errors import Message, Where
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression, Number, Quantity
from ftq.model.definitions.traverse import bottom_up, operands
from ftq.model.expressions import scalars
from ftq.model.expressions.arithmetic import Value, calculate, plain
from ftq.model.expressions.built_ins import (
    DATA_SHEET_KEYS,
    FRACTION,
    NON_NEGATIVE,
    Domain,
    built_in,
    violations,
)
from ftq.model.expressions.operators import DATA_SHEET, DEVIATES, PHASE_TIME
from ftq.model.expressions.scalars import Maths, Real

TOLERANCE = 1e-12  # a computed probability this far above 1 is 1
MISPLACED = "has a value only in the instructions of an event tree, not in the probability of an event"

Draw = Callable[[Expression, Sequence[Value]], Value]


class Evaluator:
    """Computes the expressions of one model, each only once.

    `xp` is `scalars` for floats or numpy for arrays. `time` replaces the mission time, and `fixed` one
    parameter's value. With `draw`, deviates are sampled instead of taken at their means, and a value
    outside a closed domain is clipped instead of being an error.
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
        self.xp = xp
        self._time = model.mission_time if time is None else time
        self._fixed = fixed
        self._draw = draw
        self._values: dict[int, Value] = {}
        self._roots: list[Quantity] = []  # kept alive, so that no id is used again

    def value(self, quantity: Quantity) -> Value:
        self._roots.append(quantity)
        for node in bottom_up([quantity], self._parameters, self._values):
            args = [self._computed(operand) for operand in operands(node, self._parameters)]
            self._values[id(node)] = self._compute(node, args)
        return self._computed(quantity)

    def probability(self, quantity: Quantity, what: str, where: Where) -> Value:
        """The value, with an error about `what` wherever it is not from 0 to 1."""
        return self._check_domain(self.value(quantity), FRACTION, what, where)

    def frequency(self, quantity: Quantity, what: str, where: Where) -> Value:
        """The value, with an error about `what` wherever it is negative."""
        return self._check_domain(self.value(quantity), NON_NEGATIVE, what, where)

    def arguments(self, node: Expression) -> list[Value]:
        """The arguments as a law gets them: each within its domain."""
        return self._within_domains(node, list(map(self.value, node.args)))

    def is_fixed(self, node: Expression) -> bool:
        """Whether this is a use of the parameter whose values were given."""
        return (
            self._fixed is not None and node.op in ("parameter", "alias") and node.names[0] == self._fixed[0]
        )

    def _computed(self, quantity: Quantity) -> Value:
        if isinstance(quantity, Number):
            value, complement = quantity
            return plain(value) if complement is None else Value(value, complement)
        return self._values[id(quantity)]

    def _compute(self, node: Expression, args: list[Value]) -> Value:
        if node.op in ("parameter", "alias"):  # an alias is a parameter as one path of an event tree sees it
            return plain(self._fixed[1]) if self._fixed and self.is_fixed(node) else args[0]
        if node.op == "system-mission-time":
            return plain(self._time)
        if node.op == PHASE_TIME:
            return plain(args[0].x * args[1].x)
        if node.op == "fraction":  # made by expansions only
            return self._check_domain(args[0], FRACTION, node.names[0], node.where)
        if node.op == DATA_SHEET:
            return self._data_sheet(node, args)
        if node.op in ("ite", "switch"):
            chosen = args[-1]
            for index in range(len(args) - 3, -1, -2):
                chosen = self._choose(args[index], args[index + 1], chosen)
            return chosen
        if node.op == "test-initiating-event":  # expansion has answered it within sequences
            return plain(0.0)
        if node.op == "test-functional-event":
            return Value(nan, nan, Message(node.where, f'"{node.op}" {MISPLACED}.'))
        return self._apply(node, args)

    def _data_sheet(self, node: Expression, args: list[Value]) -> Value:
        """The value of its law, unless one of the values that were given is wrong."""
        for key, arg in zip(node.names, args[1:], strict=True):
            checked = self._check_domain(arg, DATA_SHEET_KEYS[key], f'"{key}"', node.where)
            if checked.error:
                x = self.xp.where(self.xp.isnan(checked.x), nan, args[0].x)
                return args[0]._replace(x=x, error=checked.error)
        return args[0]

    def _apply(self, node: Expression, args: list[Value]) -> Value:
        """An operator, law or deviate. An error in any argument is an error in the result."""
        xp, law = self.xp, built_in(node.op, len(args))
        args = self._within_domains(node, args)
        error, undefined, clipped = None, False, False
        for arg in args:
            clipped = clipped | arg.clipped
            if arg.error:
                error, undefined = error or arg.error, undefined | xp.isnan(arg.x)
        for broken, text in violations(node.op, args):
            if xp.any(broken):
                error, undefined = error or Message(node.where, f'"{node.op}" {text}.'), undefined | broken
        try:
            if self._draw and node.op in DEVIATES:
                result = self._draw(node, args)
            else:
                result = law.point(xp, *args) if law else calculate(xp, node.op, args)
        except (ArithmeticError, ValueError):  # floats raise where arrays give NaN
            result = Value(nan, nan)
        undefined = undefined | xp.logical_not(xp.isfinite(result.x))
        if not xp.any(undefined):
            return Value(result.x, result.complement, None, clipped)
        if not error:
            shown = ", ".join(self._example(undefined, arg.x) for arg in args)
            error = Message(node.where, f'"{node.op}" of {shown} is undefined or too large.')
        return Value(xp.where(undefined, nan, result.x), result.complement, error, clipped)

    def _within_domains(self, node: Expression, args: list[Value]) -> list[Value]:
        law = built_in(node.op, len(args))
        if not law:
            return args
        return [
            self._check_domain(arg, domain, f'the {name} of "{node.op}"', node.where)
            for arg, (name, domain) in zip(args, law.arguments, strict=True)
        ]

    def _choose(self, condition: Value, then: Value, otherwise: Value) -> Value:
        """If-then-else, element by element. Only the condition and the chosen branch can give an error."""
        xp, holds = self.xp, condition.x != 0
        x = xp.where(xp.isnan(condition.x), nan, xp.where(holds, then.x, otherwise.x))
        error = condition.error
        if not error and xp.any(xp.isnan(x)):
            error = then.error if xp.any(holds & xp.isnan(then.x)) else otherwise.error
        clipped = condition.clipped | xp.where(holds, then.clipped, otherwise.clipped)
        return Value(x, xp.where(holds, then.complement, otherwise.complement), error, clipped)

    def _check_domain(self, value: Value, domain: Domain, what: str, where: Where) -> Value:
        """The value, with whatever lies outside the domain made an error or, when sampling, clipped."""
        xp = self.xp
        x, complement, error, clipped = value
        outside = x < domain.low if domain.closed else x <= domain.low
        if domain.capped:
            outside = outside | (x > 1 + TOLERANCE)
        if xp.any(outside):
            if self._draw and domain.closed:
                complement = xp.where(x < domain.low, 1.0 - domain.low, complement)
                x, clipped = xp.maximum(x, domain.low), clipped | outside
            else:
                text = f"{what} is {self._example(outside, x)}, but must be {domain.wording}."
                x, error = xp.where(outside, nan, x), error or Message(where, text)
        if domain.capped:
            x, complement = xp.minimum(x, 1.0), xp.minimum(xp.maximum(complement, 0.0), 1.0)
        return Value(x, complement, error, clipped)

    def _example(self, condition: Real, x: Real) -> str:
        """The first element of `x` at which the condition holds."""
        return f"{self.xp.extract(condition, self.xp.where(condition, x, x))[0]:.15g}"
