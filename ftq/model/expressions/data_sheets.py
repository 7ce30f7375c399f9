"""A component described in the words of a safety data sheet (IEC 61508-6, annex B), as ordinary laws.

It is unavailable if any of three independent kinds of dangerous failure is present: one that diagnostics
detect at once, one that waits for the proof test, and one that the proof test misses.

Its expression has the arguments (law, *values), and the keys of those values as its `names`. So it is
computed like any other expression, and can still be written as it was given.
"""

from collections.abc import Mapping

from ftq.errors import Where
from ftq.model.definitions.parts import Expression, Number, Quantity
from ftq.model.expressions.operators import DATA_SHEET

_ZERO, _ONE = Number(0.0), Number(1.0)

# What each key is of no use without.
_NEEDS = {
    "proof-test-interval": "undetected",
    "mrt": "undetected",
    "first-test": "proof-test-interval",
    "proof-test-coverage": "proof-test-interval",
    "lifetime": "proof-test-coverage",
    "detected": "mttr",
    "undetected": "proof-test-interval",
}


def missing_from(given: Mapping[str, Quantity]) -> str:
    """What a data sheet lacks, as the end of a sentence, or ""."""
    if "undetected" not in given and "detected" not in given:
        return 'needs a rate of dangerous failures: "undetected", "detected" or both.'
    lacks = (
        f'has "{key}", so it needs "{other}".'
        for key, other in _NEEDS.items()
        if key in given and other not in given
    )
    return next(lacks, "")


def data_sheet(given: Mapping[str, Quantity], where: Where) -> Expression:
    """The expression for a data sheet that lacks nothing."""
    return Expression(DATA_SHEET, (_law(given, where), *given.values()), where, tuple(given))


def values_of(sheet: Expression) -> dict[str, Quantity]:
    return dict(zip(sheet.names, sheet.args[1:], strict=True))


def with_shares(sheet: Expression, undetected: Quantity, detected: Quantity) -> Expression:
    """The same component with these shares of its rates: one event of a common-cause group."""
    given = values_of(sheet)
    for key, share in (("undetected", undetected), ("detected", detected)):
        if key in given:
            given[key] = Expression("mul", (share, given[key]), sheet.where)
    return data_sheet(given, sheet.where)


def _law(given: Mapping[str, Quantity], where: Where) -> Quantity:
    def apply(op: str, *args: Quantity) -> Expression:
        return Expression(op, args, where)

    time, repair_time = apply("system-mission-time"), given.get("mrt", given.get("mttr", _ZERO))
    repair = [] if repair_time == _ZERO else [apply("div", _ONE, repair_time)]

    def tested(rate: Quantity, interval: Quantity, first: Quantity) -> Expression:
        return apply("periodic-test", rate, *repair, interval, first, time)

    kinds = []
    if "undetected" in given:
        rate, interval = given["undetected"], given["proof-test-interval"]
        coverage, lifetime = given.get("proof-test-coverage", _ONE), given.get("lifetime")
        found = rate if coverage == _ONE else apply("mul", coverage, rate)
        kinds.append(tested(found, interval, given.get("first-test", interval)))
        if coverage != _ONE:
            missed = apply("mul", apply("sub", _ONE, coverage), rate)
            kinds.append(
                tested(missed, lifetime, lifetime) if lifetime else apply("exponential", missed, time)
            )
    if "detected" in given:
        kinds.append(apply("GLM", _ZERO, given["detected"], apply("div", _ONE, given["mttr"]), time))
    if len(kinds) == 1:
        return kinds[0]
    return apply("sub", _ONE, apply("mul", *(apply("sub", _ONE, kind) for kind in kinds)))
