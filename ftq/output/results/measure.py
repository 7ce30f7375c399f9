"""How a measure, and the figures that follow from it, are worded in tables."""

from collections.abc import Mapping

from ftq.measures.measure import Measure
from ftq.model.definitions.parts import HOURS_IN
from ftq.output import text


def value_heading(measure: Measure) -> str:
    """The heading of a column of values. Plain probabilities need no word."""
    return "Value" if measure.name == "probability" else measure.words.capitalize()


def measure_notes(measures: Mapping[str, Measure]) -> list[str]:
    """What the figures are, under a table with a row for each top. `measures` are by top."""
    notes = {top: [f"the figure is the {measure.words}"] for top, measure in measures.items()}
    return list(text.shared_notes(notes)) if any(x.name != "probability" for x in measures.values()) else []


def sil_band(sil: int | None) -> str:
    return "–" if sil is None else f"SIL {sil}" if sil else "no SIL"


def sil_finding(measure: Measure, value: str, sil: int) -> str:
    """A line that gives a PFDavg or a PFH with its band."""
    symbol, mode = ("PFH", "high") if measure.is_frequency else ("PFDavg", "low")
    return f"Average ({symbol}) {with_unit(value, measure)}: {sil_band(sil)} (IEC 61508, {mode} demand)"


def mttf_finding(hours: float, digits: int) -> str:
    return f"Mean time to failure {hours:.{digits}g} hours ({hours / HOURS_IN['year']:.3g} years)"


def with_unit(value: str, measure: Measure) -> str:
    return f"{value} {measure.unit}" if measure.unit else value
