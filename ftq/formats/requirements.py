"""A model's requirements as the writers put them."""

from ftq.formats.writing import number_text
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import HOURS_IN, Requirement


def limits_by_top(model: Model) -> dict[str | None, dict[str, str]]:
    """The limit of each kind of requirement, by top. Of two of a kind, the stricter says it all."""
    limits: dict[str | None, dict[str, Requirement]] = {}
    for need in model.requirements:
        own = limits.setdefault(need.top, {})
        own[need.kind] = min(need, own.get(need.kind, need), key=_laxity)
    return {top: {kind: _text(need) for kind, need in own.items()} for top, own in limits.items()}


def _laxity(need: Requirement) -> float:
    return -need.limit if need.kind in ("min-order", "sil") else need.limit / HOURS_IN.get(need.per, 1.0)


def _text(need: Requirement) -> str:
    return number_text(need.limit) + (f"/{need.per}" if need.per else "")
