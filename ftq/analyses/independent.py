"""What several analyses require of a model: a fault tree, of independent events with point values."""

from collections.abc import Sequence

from ftq.errors import Message, ModelError, UsageError
from ftq.model.model import Model
from ftq.model.parts import Imprecise
from ftq.problem.problem import Problem, select

_NO_TREE = "this needs a fault tree, and the model is a matrix. `ftq quantify` bounds it."


def select_trees(model: Model, tops: Sequence[str], refusal: str = _NO_TREE) -> tuple[Model, tuple[str, ...]]:
    """The expanded model and its tops, as `select` gives them. A matrix raises UsageError with `refusal`."""
    if model.matrix:
        raise UsageError(refusal)
    return select(model, tops)


def require_independent_points(problem: Problem) -> None:
    """Raise ModelError for the events under the top that lack a point value, or depend on each other."""
    problem.require_data()
    model, own = problem.model, problem.modelled
    dependent = {(pair.first, pair.second) for pair in problem.pairs}
    found = [
        Message(
            model.events[name].about.where,
            f'event "{name}" has a range, and this needs a point value. Give it one, as with --set.',
        )
        for name, given in zip(own.events, own.given, strict=True)
        if isinstance(given, Imprecise)
    ]
    found += (
        Message(
            where,
            f'"{first}" and "{second}" are dependent, and this needs independent events. '
            "Model what they share as an event or a common-cause group.",
        )
        for first, second, _, where in model.dependences
        if (first, second) in dependent
    )
    if found:
        raise ModelError(sorted(found))
