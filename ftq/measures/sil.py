"""The safety integrity levels of IEC 61508-1, tables 2 and 3: bands of PFDavg and of PFH."""

from ftq.measures.measure import Measure
from ftq.model.definitions.model import Model
from ftq.model.definitions.tops import initiators_of, is_fault_tree
from ftq.numbers import at_most

# SIL n has a value below the nth. The last is where the band of SIL 4 ends.
_LIMITS = {
    "average": (1e-1, 1e-2, 1e-3, 1e-4, 1e-5),
    "average-frequency": (1e-5, 1e-6, 1e-7, 1e-8, 1e-9),  # per hour
}


def sil_limit(measure: str, level: int) -> float:
    """What an `average`, or an `average-frequency` per hour, must be below for SIL 1 to 4."""
    return _LIMITS[measure][level - 1]


def has_bands(model: Model, top: str) -> bool:
    """Whether a top can be the failure of a safety function. One that has an initiator is a hazard."""
    return is_fault_tree(model, top) and not initiators_of(model, top)


def sil_of(measure: Measure, value: float) -> int | None:
    """The SIL whose band holds a value, or 0. None for a measure that has no bands.

    A limit belongs to the worse band.
    """
    if measure.name not in _LIMITS:
        return None
    return sum(not at_most(limit, value / measure.hours) for limit in _LIMITS[measure.name][:4])


def below_the_bands(measure: Measure, value: float) -> str:
    """A note for a value that is better than SIL 4 asks, or else ""."""
    if measure.name not in _LIMITS or at_most(end := _LIMITS[measure.name][-1] * measure.hours, value):
        return ""
    subject = measure.name.replace("-", " ")
    return f"the {subject} is below {end:g}, where the band of SIL 4 ends, and there is no higher level"
