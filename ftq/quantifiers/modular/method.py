"""`--by-modules`: a method that runs another one on each module."""

from functools import partial

from ftq.problem.base import Problem
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.modular.carry import carry
from ftq.quantifiers.modular.parts import with_pivots
from ftq.quantifiers.protocol import Result
from ftq.quantifiers.registry import Method


def by_modules(method: Method) -> Method:
    """The same method under the same name, by modules. The reference that rows are compared with stays."""
    if method.quantifier.is_reference:
        return method
    if not method.quantifier.by_modules:
        whole = partial(_on_whole_top, method, "it takes the tree as a whole, even with --by-modules")
        return method._replace(quantifier=method.quantifier._replace(run=whole), arguments=())
    quantifier = method.quantifier._replace(run=partial(_run, method), best_so_far=None)
    return method._replace(quantifier=quantifier, arguments=())


def _run(method: Method, problem: Problem) -> Result:
    if not isinstance(problem, FaultTreeProblem):
        return _on_whole_top(method, "a matrix has no modules, so --by-modules changes nothing", problem)
    share_time = method.quantifier.wants_more_time is not None
    return carry(problem, with_pivots(problem), method.run, share_time=share_time)


def _on_whole_top(method: Method, note: str, problem: Problem) -> Result:
    row = method.run(problem)
    return row._replace(notes=(*row.notes, note))
