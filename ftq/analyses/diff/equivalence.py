"""Whether two definitions mean the same, wherever and in whatever order they were written.

Parts are compared field by field, so a new part or field needs no code here, unless it is to be
ignored. Formulas are the same if they are one Boolean function of the same names.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import isclose
from typing import Any, NamedTuple

from ftq.budget import Budget, OutOfWork
from ftq.errors import Where
from ftq.limits.diff import EQUIVALENCE_WORK
from ftq.logic.from_model import logic_of
from ftq.logic.graph import FALSE
from ftq.model.definitions import event_trees as trees
from ftq.model.definitions import parts
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import About, Expression, Formula, Input, Number
from ftq.model.definitions.traverse import names_in
from ftq.model.expressions.data_sheets import values_of
from ftq.model.expressions.operators import DATA_SHEET
from ftq.numbers import TOLERANCE
from ftq.problem.structure import Structure

# The fields that are sets, though they are held as tuples.
_UNORDERED = {"members", "outcomes", "end_states", "source", "target"}
_COMMUTATIVE = {"add", "mul", "min", "max", "mean", "and", "or", "eq", "df"}
# The parts that are reported whole, and not by their fields. So a number keeps its unit.
_WHOLE = (
    *(Formula, Number, Expression, trees.Goto, trees.Outcome),
    *(parts.Imprecise, parts.Frequency, parts.Parameter, parts.Requirement),
)


class Difference(NamedTuple):
    """One place in a definition, as the fields and names that lead there. None stands for nothing."""

    path: tuple[str, ...]
    before: Any
    after: Any


def same(a: Any, b: Any, budget: Budget) -> bool:
    """Whether two parts of models mean the same. Numbers within the tolerance are equal."""
    if a is b or isinstance(a, About | Where):
        return True
    if isinstance(a, Formula) or isinstance(b, Formula):
        return isinstance(a, Input) and isinstance(b, Input) and _same_function(a, b, budget)
    if isinstance(a, float) or isinstance(b, float):
        return isinstance(a, float | int) and isinstance(b, float | int) and _close(a, b)
    if isinstance(a, Mapping) and isinstance(b, Mapping):
        return a.keys() == b.keys() and all(same(a[key], b[key], budget) for key in a)
    if type(a) is not type(b) or not isinstance(a, tuple):
        return type(a) is type(b) and bool(a == b)
    if isinstance(a, Number):
        return _close(a.value, b.value) and _close(_complement(a), _complement(b))
    if isinstance(a, Expression):
        return _same_expression(a, b, budget)
    if hasattr(a, "_fields"):
        return all(_same_field(*field, budget) for field in zip(a._fields, a, b, strict=True))
    if all(isinstance(item, trees.CollectFormula | trees.CollectExpression) for item in a):
        return _same_in_any_order(a, b, budget)
    return len(a) == len(b) and all(same(x, y, budget) for x, y in zip(a, b, strict=True))


def differences(a: Any, b: Any, budget: Budget, path: tuple[str, ...] = ()) -> Iterator[Difference]:
    """The smallest parts in which two definitions differ."""
    if isinstance(a, Mapping) and isinstance(b, Mapping):
        for key in {**a, **b}:
            if key in a and key in b:
                yield from differences(a[key], b[key], budget, (*path, key))
            else:
                yield Difference((*path, key), a.get(key), b.get(key))
    elif same(a, b, budget):
        return
    elif isinstance(a, trees.Fork) and isinstance(b, trees.Fork) and a.functional_event == b.functional_event:
        named = ({f"{a.functional_event}={state}": way for state, way in f.paths.items()} for f in (a, b))
        yield from differences(next(named), next(named), budget, path[:-1])
    elif type(a) is type(b) and hasattr(a, "_fields") and not isinstance(a, (*_WHOLE, trees.Fork)):
        for field, x, y in zip(a._fields, a, b, strict=True):
            if not _same_field(field, x, y, budget):
                yield from differences(x, y, budget, (*path, field.replace("_", "-")))
    else:
        yield Difference(path, a, b)


def _same_field(field: str, a: Any, b: Any, budget: Budget) -> bool:
    is_set = field in _UNORDERED and type(a) is type(b) is tuple
    return set(a) == set(b) if is_set else same(a, b, budget)


def _close(a: float, b: float) -> bool:
    return isclose(a, b, rel_tol=TOLERANCE)


def _complement(number: Number) -> float:
    """Near 1, it is the distance from 1 that matters."""
    return 1 - number.value if number.complement is None else number.complement


def _same_expression(a: Expression, b: Expression, budget: Budget) -> bool:
    if a.op == b.op == DATA_SHEET:
        return same(values_of(a), values_of(b), budget)
    compare = _same_in_any_order if a.op in _COMMUTATIVE else same
    return a.op == b.op and a.names == b.names and compare(a.args, b.args, budget)


def _same_in_any_order(a: Sequence[Any], b: Sequence[Any], budget: Budget) -> bool:
    left = list(b)
    for item in a:
        place = next((place for place, other in enumerate(left) if same(item, other, budget)), None)
        if place is None:
            return False
        del left[place]
    return not left


def _same_function(a: Input, b: Input, budget: Budget) -> bool:
    """Whether a XOR b is always false. The graph alone shows that where only the order differs."""
    if a == b:
        return True
    if (names := names_in([a])) != names_in([b]):
        return False
    about = About(Where("", 0))
    events = dict.fromkeys(names, parts.BasicEvent(None, about))
    model = Model("", about, {"": parts.Gate(Formula("xor", (a, b)), about)}, events)
    logic = logic_of(model, "", budget)
    if not logic.events:
        return logic.graph.root == FALSE
    try:
        forest = Structure(logic).diagram(budget, EQUIVALENCE_WORK).forest
    except OutOfWork:
        return False
    return forest.root(forest.modules - 1) == FALSE
