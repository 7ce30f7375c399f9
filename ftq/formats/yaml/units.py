"""Rates and times that are written with a unit, such as `500 FIT` or `10 years`. The model has hours."""

import math
from decimal import Decimal

from ftq.formats.text import parse_number
from ftq.model.definitions.parts import Number

RATE, TIME = "rate", "time"
HINT = 'A unit goes in a law, as in {rate: 500 FIT}, or in a parameter with "unit: hours" or "hours-1".'

# The dimension of a law's arguments. The others are pure numbers.
DIMENSIONS = {
    **dict.fromkeys(("rate", "repair-rate", "rate-in-test", "undetected", "detected"), RATE),
    **dict.fromkeys(("time", "shift", "interval", "first-test", "test-duration"), TIME),
    **dict.fromkeys(("mttr", "mrt", "proof-test-interval", "lifetime"), TIME),
}
INHERITING = ("mean", "sd", "min", "max")  # a distribution's arguments that have its own dimension
PARAMETER_DIMENSIONS = {"hours-1": RATE, "hours": TIME}

# How a parameter in another unit is converted: its dimension, an operator and a constant.
CONVERSIONS = {"fit": (RATE, "mul", 1e-9), "years-1": (RATE, "div", 8760.0), "years": (TIME, "mul", 8760.0)}

_HOURS = {"h": 1, "hour": 1, "day": 24, "week": 168, "month": 730, "year": 8760}


def with_unit(text: str) -> tuple[str, Number] | None:
    """The dimension of a number with a unit, and its value in hours or per hour. None for any other text."""
    words = text.lower().replace("/", " per ").replace("fit", " fit").split()
    try:
        value = Decimal(repr(parse_number(words[0]).value))
    except (ValueError, IndexError):
        return None
    match [word.removesuffix("s") for word in words[1:]]:
        case ["fit"]:
            dimension, value = RATE, value.scaleb(-9)
        case ["per", unit] if unit in _HOURS:
            dimension, value = RATE, value / _HOURS[unit]
        case [unit] if unit in _HOURS:
            dimension, value = TIME, value * _HOURS[unit]
        case _:
            return None
    overflows, underflows = math.isinf(value), value and not float(value)
    return None if overflows or underflows else (dimension, Number(float(value)))
