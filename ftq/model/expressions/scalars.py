"""A stand-in for numpy that works on plain floats.

Every formula takes this module or numpy as its argument `xp`. So it is written once, and a point value does
not pay for importing numpy.
"""

import builtins
import math
import operator
from typing import Any

Real = Any  # a float or an array of floats; a bool or an array of bools for a condition
Maths = Any  # this module or numpy

exp, expm1, log, log10, sqrt, fmod = math.exp, math.expm1, math.log, math.log10, math.sqrt, math.fmod
sin, cos, tan, sinh, cosh, tanh = math.sin, math.cos, math.tan, math.sinh, math.cosh, math.tanh
arcsin, arccos, arctan = math.asin, math.acos, math.atan
isnan, isfinite, logical_not = math.isnan, math.isfinite, operator.not_
abs, minimum, maximum, any = builtins.abs, min, max, bool


def ceil(x: float) -> float:
    return float(math.ceil(x))


def floor(x: float) -> float:
    return float(math.floor(x))


def power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except OverflowError:
        return math.inf


def where(condition: bool, then: float, otherwise: float) -> float:
    return then if condition else otherwise


def extract(condition: bool, x: float) -> list[float]:
    return [x] if condition else []
