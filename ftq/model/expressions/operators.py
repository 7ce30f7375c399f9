"""The operators, built-ins and deviates of Open-PSA expressions, and how many arguments each takes."""

from collections.abc import Sequence

_MANY = 2**31
_ONE_OR_MORE = range(1, _MANY)

_UNARY = (
    *("neg", "abs", "exp", "log", "log10", "sqrt", "ceil", "floor", "not"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
)
_BINARY = ("mod", "pow", "eq", "df", "lt", "gt", "leq", "geq")
_VARIADIC = ("add", "sub", "mul", "div", "min", "max", "mean", "and", "or")

DEVIATES: dict[str, Sequence[int]] = {
    "uniform-deviate": (2,),
    "normal-deviate": (2,),
    "lognormal-deviate": (2, 3),
    "gamma-deviate": (2,),
    "beta-deviate": (2,),
    "histogram": range(3, _MANY, 2),  # the first bound, then bound, value, ...
}

DATA_SHEET = "iec-61508"  # no part of Open-PSA: see `data_sheets`

PHASE_TIME = "phase-time"  # made by expansions only: the mission time, times the fraction of a phase

TESTS = ("test-initiating-event", "test-functional-event")

# `len(args) in ARITY[op]` says whether a count is allowed.
ARITY: dict[str, Sequence[int]] = {
    **dict.fromkeys(("parameter", "system-mission-time", "pi", *TESTS), (0,)),
    **dict.fromkeys(_UNARY, (1,)),
    **dict.fromkeys(_BINARY, (2,)),
    **dict.fromkeys(_VARIADIC, _ONE_OR_MORE),
    "ite": (3,),
    "switch": range(1, _MANY, 2),  # condition, value, ..., default
    "exponential": (2,),
    "GLM": (4,),
    "Weibull": (4,),
    "periodic-test": (4, 5, 11),
    **DEVIATES,
}

UNITS = ("bool", "int", "float", "hours", "hours-1", "years", "years-1", "demands", "fit")


def describe_arity(op: str) -> str:
    """The counts that `op` allows, in words: '2 or 3 arguments'."""
    counts = ARITY[op]
    if isinstance(counts, range):
        if counts.step == 2:
            return f"an odd number of arguments, {counts.start} or more"
        return f"{counts.start} or more arguments"
    *others, last = map(str, counts)
    listed = f"{', '.join(others)} or {last}" if others else last
    return f"{listed} argument{'' if listed == '1' else 's'}"
