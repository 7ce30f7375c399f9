"""A model's strictest requirements, which the writers write and a diff compares."""

from ftq.formats.writing import number_text
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import HOURS_IN, Requirement


def strictest(model: Model) -> list[Requirement]:
    """For each top and each kind of requirement, the one that implies the others."""
    found: dict[tuple[str | None, str], Requirement] = {}
    for need in model.requirements:
        key = need.top, need.kind
        found[key] = min(need, found.get(key, need), key=_laxity)
    return list(found.values())


def limits_by_top(model: Model) -> dict[str | None, dict[str, str]]:
    """The strictest limit of each kind as text, by top."""
    limits: dict[str | None, dict[str, str]] = {}
    for need in strictest(model):
        limits.setdefault(need.top, {})[need.kind] = _text(need)
    return limits


def _laxity(need: Requirement) -> float:
    return -need.limit if need.kind in ("min-order", "sil") else need.limit / HOURS_IN.get(need.per, 1.0)


def _text(need: Requirement) -> str:
    return number_text(need.limit) + (f"/{need.per}" if need.per else "")
