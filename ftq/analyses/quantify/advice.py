"""What would tighten the bounds of a comparison, where they are loose."""

import math
from collections.abc import Sequence

from ftq.analyses.quantify.comparison import Comparison
from ftq.quantifiers import registry
from ftq.quantifiers.protocol import Result

_LOOSE = 0.01  # relative: there is advice if the best bound on a side is further off


def advice(top: Comparison, by_modules: bool) -> str:
    """One sentence for the reader of the table, or none if the bounds are close or nothing would help."""
    bounds = [row for row in top.results if row.kind in ("lower", "upper", "enclosure")]
    if not (_are_loose(top, bounds) and any(map(_can_tighten, bounds))):
        return ""
    if top.matrix:
        tried = any(row.method == "lp" for row in top.results)
        return "" if tried else "For tighter bounds, add -m lp: it gets the most from a matrix."
    if not by_modules:
        return "For tighter bounds, add --by-modules."
    if any(row.method.startswith("ftaiopt:") for row in top.results):
        return "For tighter bounds, give ftaiopt a smaller EPS, or more time to reach it."
    known = top.reference or top.enclosure
    if top.measure.is_frequency or not (known and known.upper > 1e-300):
        return "For tighter bounds, add -m ftaiopt:EPS, which goes on to a width of EPS."
    eps = 10.0 ** math.floor(math.log10(_LOOSE * (known.lower or known.upper)))
    return f"For tighter bounds, add -m ftaiopt:{eps:g}, which goes on to that width if time allows."


def _are_loose(top: Comparison, bounds: Sequence[Result]) -> bool:
    """Whether the best bound on either side is far from the exact value, or failing that from the other."""
    lower = max((row.lower for row in bounds if row.lower is not None), default=math.inf)
    upper = min((row.upper for row in bounds if row.upper is not None), default=0.0)
    known = top.reference
    least, most = known if known and known.lower == known.upper else (upper, lower)
    return lower < least * (1 - _LOOSE) or upper > most * (1 + _LOOSE)


def _can_tighten(row: Result) -> bool:
    """Not the engine's own enclosure, nor a range that is wide because the data are."""
    name = row.method.partition(":")[0]
    if name not in registry.BUILT_IN:
        return True
    quantifier = registry.load(name)
    return quantifier.by_modules and not quantifier.is_reference
