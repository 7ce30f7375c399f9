"""The first step of a curve or a sample: checking a top, and compiling it."""

from collections.abc import Collection

from ftq.analyses.independent import require_independent_points
from ftq.budget import Budget
from ftq.measures.measure import Measure
from ftq.measures.top import MeasuredTop
from ftq.measures.vectorised import VectorisedTop
from ftq.model.definitions.model import Model


def compiled(
    model: Model, name: str, measure: Measure, varying: Collection[str], budget: Budget
) -> VectorisedTop:
    """A top in which these events vary, and those that change with time if the measure needs that.

    Raises ModelError unless its events are independent and have point values.
    """
    top = MeasuredTop(model, name, measure, budget, keep=varying)
    for part in top.summands:
        require_independent_points(top.problem(part))
    return VectorisedTop(top, {*varying, *top.timed}, budget, bounded=True)


def accuracy_notes(top: VectorisedTop) -> list[str]:
    """How good the values are that a top has given so far, if they are not exact."""
    if not top.reason:
        return []
    note = f"there is no exact BDD, since {top.reason}: each value is the middle of guaranteed bounds"
    return [f"{note}, and is off by less than {top.error * 1.05:.2g}"]  # rounded to 2 digits, it is no lower
