"""How a measure, and the figures that follow from it, are worded in tables."""

from collections.abc import Sequence

from ftq.measures.measure import Measure
from ftq.model.definitions.parts import HOURS_IN
from ftq.output.view import Column, Table


def value_heading(measure: Measure) -> str:
    """The heading of a column of values. Plain probabilities need no word."""
    return "Value" if measure.name == "probability" else measure.words.capitalize()


def with_measures(table: Table, measures: Sequence[Measure]) -> Table:
    """A table with a row for each top, made to name its measure: once, or in a column if they differ."""
    words = [measure.words for measure in measures]
    if len(set(words)) > 1:
        rows = [(top, own, *cells) for (top, *cells), own in zip(table.rows, words, strict=True)]
        return table._replace(
            columns=[table.columns[0], Column("Measure", wraps=True), *table.columns[1:]], rows=rows
        )
    if words[0] == "probability":
        return table
    return table._replace(subtitle=", ".join(filter(None, [words[0].capitalize(), table.subtitle])))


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
