"""From a model to its problems: choosing the top events, and telling a fault tree from a matrix."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from ftq.budget import Budget
from ftq.errors import Message, ModelError, UsageError, suggest
from ftq.limits.sharing import MIN_TOPS
from ftq.model.definitions.model import Model
from ftq.model.expansion.expand import expand_for
from ftq.problem.base import Problem
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.matrix import MATRIX_TOP, MatrixProblem

if TYPE_CHECKING:
    from ftq.problem.sharing import Sharing


def select(model: Model, names: Sequence[str] = ()) -> tuple[Model, tuple[str, ...]]:
    """The model expanded, and the tops to analyse: those named, or else its own."""
    model = model._replace(tops=(MATRIX_TOP,)) if model.matrix else expand_for(model, names)
    known: Collection[str] = model.tops if model.matrix else {**model.gates, **model.sums}
    for name in names:
        if name not in known:
            raise UsageError(f'the model has no gate or sequence "{name}".{suggest(name, known)}')
    if not (names or model.tops):
        raise ModelError([Message(model.about.where, "the model has no gates. Is a file missing?")])
    return model, tuple(dict.fromkeys(names)) or model.tops


def select_fault_tree(
    model: Model,
    names: Sequence[str] = (),
    refusal: str = "this needs a fault tree, and the model is a matrix. `ftq quantify` bounds it.",
) -> tuple[Model, tuple[str, ...]]:
    """`select`, for an analysis that needs gates and events. A matrix raises UsageError with `refusal`."""
    if model.matrix:
        raise UsageError(refusal)
    return select(model, names)


def gates_for(model: Model, names: Sequence[str], named: Collection[str]) -> tuple[str, ...]:
    """The selected tops, for an analysis that takes one gate at a time.

    A sum, such as an end state, gives way to its gates. One that was `named` raises UsageError.
    """
    gates: list[str] = []
    for name in names:
        is_sum = name in model.sums and name not in model.gates
        own = list(dict.fromkeys(term.gate for term in model.sums[name].terms)) if is_sum else [name]
        if is_sum and name in named:
            hint = f' Choose one of them, such as --top "{own[0]}".' if own else ""
            raise UsageError(f'"{name}" is a sum of sequences, and this needs a single gate.{hint}')
        gates += own
    return tuple(dict.fromkeys(gates))


def sharing_for(model: Model, budget: Budget) -> "Sharing | None":
    """The work that the tops of an expanded model share in one run, or None if they are too few."""
    if len(model.tops) + len(model.sums) < MIN_TOPS:
        return None
    from ftq.problem.sharing import Sharing

    return Sharing(model, budget)


def problem_of(model: Model, top: str, budget: Budget, sharing: "Sharing | None" = None) -> Problem:
    """The problem of the right kind, for a model and a top that `select` gave."""
    if model.matrix:
        return MatrixProblem(model, model.matrix, budget)
    return FaultTreeProblem(model, top, budget, sharing=sharing)
