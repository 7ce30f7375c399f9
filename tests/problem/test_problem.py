"""What a problem derives, remembers and shares."""

import pytest

import ftq
from ftq.budget import Budget, OutOfTime, OutOfWork
from ftq.model.definitions.parts import Dependence, Formula
from ftq.problem.base import derived
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.matrix import MatrixProblem
from ftq.problem.tops import problem_of, select, select_fault_tree
from tests import trees


@pytest.fixture
def problem():
    model = trees.model_of({"top": Formula("and", ("a", "b"))}, {"a": 0.5, "b": 0.25})
    return FaultTreeProblem(model, "top", Budget())


def test_a_view_shares_what_is_derived_and_changes_nothing(problem):
    budget, other = problem.budget, Budget()
    view = problem.within(other, by_name=False, seed=7)
    assert (view.budget, view.by_name, view.seed) == (other, False, 7)
    assert (problem.budget, problem.by_name, problem.seed) == (budget, True, 0)
    assert (view.within(budget).by_name, view.within(budget).seed) == (False, 7)
    assert view.diagram() is problem.diagram()
    assert view.joint is problem.joint


@pytest.mark.parametrize(("limit", "tries"), [(OutOfTime, 1), (OutOfWork, 2)])
def test_a_limit_is_remembered_unless_it_was_the_callers_own_cap(problem, limit, tries):
    calls = []

    @derived
    def too_hard(_):
        calls.append(None)
        raise limit("too hard")

    for view in (problem, problem.within(Budget())):
        with pytest.raises(limit, match="too hard"):
            too_hard(view)
    assert len(calls) == tries


def test_the_modelled_events_follow_the_budget_of_each_view(problem):
    pair = Dependence("a", "b", 0.5, problem.model.about.where)
    dependent = FaultTreeProblem(problem.model._replace(dependences=(pair,)), "top", Budget())
    assert sorted(dependent.modelled.events) == ["a", "b"]
    other = Budget()
    assert dependent.within(other).modelled.budget is other


def test_a_matrix_has_pairs_but_no_events(write):
    model, (top,) = select(ftq.load(write("m.yaml", "joint: [[0.2, 0.05], [0.1]]")))
    matrix = problem_of(model, top, Budget())
    assert isinstance(matrix, MatrixProblem)
    assert (matrix.name, matrix.coherent, matrix.joint.pairs[1][0]) == ("union", True, 0.05)
    for member in ("events", "probabilities", "chances"):
        with pytest.raises(ftq.NotApplicable, match="needs a fault tree"):
            getattr(matrix, member)
    with pytest.raises(ftq.UsageError, match="needs a fault tree"):
        select_fault_tree(model)
