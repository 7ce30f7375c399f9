"""What would tighten the bounds of a comparison, where they are loose."""

import math

from ftq.analyses.comparison import Comparison
from ftq.quantifiers import registry
from ftq.quantifiers.protocol import Result

_LOOSE = 0.01  # relative: a bound that is further off gets advice


def advice(top: Comparison, by_modules: bool) -> str:
    """One sentence for the reader of the table, or none if every bound is close or nothing would help."""
    loose = [row for row in top.results if _is_loose(top, row) and _can_tighten(row)]
    if not loose:
        return ""
    if top.matrix:
        tried = any(row.method == "lp" for row in top.results)
        return "" if tried else "For tighter bounds, add -m lp: it gets the most from a matrix."
    if not by_modules:
        return "For tighter bounds, add --by-modules."
    if any(row.method.startswith("ftaiopt:") for row in top.results):
        if not any(row.method.startswith("ftaiopt:") for row in loose):
            return ""
        return "For tighter bounds, give ftaiopt a smaller EPS, or more time to reach it."
    known = top.reference or top.enclosure
    if top.measure.is_frequency or not (known and known.upper > 1e-300):
        return "For tighter bounds, add -m ftaiopt:EPS, which goes on to a width of EPS."
    eps = 10.0 ** math.floor(math.log10(_LOOSE * (known.lower or known.upper)))
    return f"For tighter bounds, add -m ftaiopt:{eps:g}, which goes on to that width if time allows."


def _is_loose(top: Comparison, row: Result) -> bool:
    """Against the exact value or its enclosure; failing those, against the other rows."""
    known = top.reference or top.enclosure
    if known is None or row.kind == "exact":
        return False
    if top.reference is None:
        known = known._replace(lower=known.upper, upper=known.lower)
    too_low = row.lower is not None and row.lower < known.lower * (1 - _LOOSE)
    return too_low or (row.upper is not None and row.upper > known.upper * (1 + _LOOSE))


def _can_tighten(row: Result) -> bool:
    """Not the engine's own enclosure, nor a range that is wide because the data are."""
    name = row.method.partition(":")[0]
    if name not in registry.BUILT_IN:
        return True
    quantifier = registry.load(name)
    return quantifier.by_modules and not quantifier.is_reference
