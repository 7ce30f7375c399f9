"""Arithmetic and Boolean operators, on values that carry their complements.

In floating point, 1 - x loses its digits when x is close to 1, yet a NOT gate needs them. So a value holds
both x and 1 - x, and the operators that can do so compute each without subtracting from 1.
"""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

from ftq.errors import Message
from ftq.model.expressions.scalars import Maths, Real

ROUNDING = 2.0**-50  # four units in the last place of 1


class Value(NamedTuple):
    """The value of an expression. Where it is undefined, `x` is NaN and `error` says why."""

    x: Real
    complement: Real  # 1 - x, with the digits that the subtraction would lose
    error: Message | None = None
    clipped: Real = False  # where a draw was moved into its range


def plain(x: Real) -> Value:
    """A value whose complement is simply 1 - x."""
    return Value(x, 1.0 - x)


def calculate(xp: Maths, op: str, args: Sequence[Value]) -> Value:
    """The result of the Open-PSA operator `op`. Any number but 0 is true, and true is 1."""
    if op in _KEEP_COMPLEMENT:
        return _KEEP_COMPLEMENT[op](xp, *args)
    xs = [arg.x for arg in args]
    if op in _COMPARISONS:
        return plain(1.0 * _COMPARISONS[op](*xs))
    match op:
        case "pi":
            return plain(math.pi)
        case "neg":
            return plain(-xs[0])
        case "add":
            return plain(sum(xs))
        case "div":
            return plain(reduce(operator.truediv, xs))
        case "not":
            return plain(1.0 * (xs[0] == 0))
        case "and" | "or":
            join = operator.and_ if op == "and" else operator.or_
            return plain(1.0 * reduce(join, [x != 0 for x in xs]))
    return plain(getattr(xp, _NUMPY_NAMES.get(op, op))(*xs))


def _subtract(xp: Maths, first: Value, *others: Value) -> Value:
    if not others:
        return first
    taken = sum(other.x for other in others)
    from_one = others[0].complement - sum(other.x for other in others[1:])
    x = xp.where(first.complement == 0, from_one, first.x - taken)
    # 1 - 0.9 - 0.1 is zero, not a negative probability.
    rounded_below = (x < 0) & (x > -ROUNDING * first.x) & (len(others) > 1)
    complement = xp.where((first.x <= 1) & (taken >= 0), first.complement + taken, 1.0 - x)
    return Value(xp.where(rounded_below, 0.0, x), complement)


def _multiply(xp: Maths, product: Value, *factors: Value) -> Value:
    for factor in factors:
        x = product.x * factor.x
        fractions = (product.x >= 0) & (product.complement >= 0) & (factor.complement >= 0)
        product = Value(x, xp.where(fractions, product.complement + product.x * factor.complement, 1.0 - x))
    return product


def _exp(xp: Maths, power: Value) -> Value:
    return Value(xp.exp(power.x), 0.0 - xp.expm1(power.x))


def _extreme(pick: Callable[..., Real], opposite: Callable[..., Real], args: Sequence[Value]) -> Value:
    """The least or the greatest value. Its complement is the opposite extreme of the complements."""
    return Value(reduce(pick, [arg.x for arg in args]), reduce(opposite, [arg.complement for arg in args]))


def mean(xp: Maths, *args: Value) -> Value:
    return Value(sum(arg.x for arg in args) / len(args), sum(arg.complement for arg in args) / len(args))


def share(xp: Maths, own: Value, others: Value) -> Value:
    """own / (own + others), and 0 if both are 0. Models cannot name this operator; expansions use it."""
    empty = own.x + others.x == 0
    total = xp.where(empty, 1.0, own.x + others.x)
    return Value(own.x / total, xp.where(empty, 1.0, others.x / total))


_KEEP_COMPLEMENT: dict[str, Callable[..., Value]] = {
    "sub": _subtract,
    "mul": _multiply,
    "exp": _exp,
    "min": lambda xp, *args: _extreme(xp.minimum, xp.maximum, args),
    "max": lambda xp, *args: _extreme(xp.maximum, xp.minimum, args),
    "mean": mean,
    "share": share,
}
_COMPARISONS = {
    "eq": operator.eq,
    "df": operator.ne,
    "lt": operator.lt,
    "gt": operator.gt,
    "leq": operator.le,
    "geq": operator.ge,
}
_NUMPY_NAMES = {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "mod": "fmod", "pow": "power"}
