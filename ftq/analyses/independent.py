"""The check that importance, curves and uncertainty make first: independent events with point values."""

from ftq.errors import Message, ModelError
from ftq.model.definitions.parts import Imprecise
from ftq.problem.fault_tree import FaultTreeProblem


def require_independent_points(problem: FaultTreeProblem) -> None:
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
