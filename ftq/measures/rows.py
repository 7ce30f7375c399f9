"""Adding up the results of one method, so that each promise holds for the sum."""

import math
from collections.abc import Callable, Sequence

from ftq.quantifiers.protocol import Result


def exact_row(value: float, **details: object) -> Result:
    """As `Result.exact`, for a figure that may exceed 1."""
    return Result("exact", value, value, value, details=details)


def weighted_sum(rows: Sequence[Result], weights: Sequence[float]) -> Result:
    """The row of a sum with weights of 0 or more. It promises each side that all the rows promise."""
    return _combined(rows, lambda numbers: math.fsum(w * x for w, x in zip(weights, numbers, strict=True)))


def highest(rows: Sequence[Result]) -> Result:
    """The row of the greatest of some figures."""
    return _combined(rows, max)


def _combined(rows: Sequence[Result], combine: Callable[[list[float]], float]) -> Result:
    """`combine` must not fall where one of its numbers rises. Only the notes that rows share are kept."""
    seconds = sum(row.seconds for row in rows)
    if skipped := next((row for row in rows if row.kind == "skipped"), None):
        return skipped._replace(seconds=seconds)

    def side(numbers: list[float | None]) -> float | None:
        return None if None in numbers else combine([x for x in numbers if x is not None])

    lower, upper = side([row.lower for row in rows]), side([row.upper for row in rows])
    kinds = {row.kind for row in rows} - {"exact"}
    if not kinds:
        kind, value = "exact", side([row.value for row in rows])
    elif lower is not None and upper is not None:
        kind, value = "enclosure", None
    elif upper is not None:
        kind, value = "upper", side([row.upper if row.value is None else row.value for row in rows])
    elif lower is not None:
        kind, value = "lower", side([row.lower if row.value is None else row.value for row in rows])
    else:
        kind, value = "approximation", side([_middle(row) for row in rows])
    decisive = [row for row in rows if row.kind == kind] or rows  # those that say why it is no better
    notes = tuple(
        note for row in decisive[:1] for note in row.notes if all(note in x.notes for x in decisive)
    )
    details = rows[0].details if len(rows) == 1 else {}
    return Result(kind, value, lower, upper, notes, details, rows[0].method if rows else "", seconds)


def _middle(row: Result) -> float | None:
    if row.value is None and row.lower is not None and row.upper is not None:
        return (row.lower + row.upper) / 2
    return row.value
