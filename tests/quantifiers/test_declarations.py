"""The runner acts on what a method declares, whatever its name."""

import sys
from types import SimpleNamespace

import pytest

import ftq
from ftq.analyses.quantify import plan
from ftq.budget import Budget
from ftq.engine.schedule import Enclosure, Schedule
from ftq.model.definitions.parts import Formula
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers import registry
from tests import trees

MODEL = trees.model_of({"top": Formula("or", ("a", "b"))}, {"a": 0.1, "b": 0.1})


@pytest.fixture
def add_toy(monkeypatch):
    """Add a method as a contributor would: a module, and a line in the table."""

    def add(run, **declared):
        module = SimpleNamespace(TOY=ftq.Quantifier(run, "both", "A toy.", **declared))
        monkeypatch.setitem(sys.modules, "toy_method", module)
        monkeypatch.setitem(registry.BUILT_IN, "toy", "toy_method:TOY")

    return add


def test_a_method_that_needs_a_tree_is_skipped_for_a_matrix(add_toy, write):
    add_toy(lambda _: ftq.Result.upper_bound(1), needs_fault_tree=True)
    assert ftq.quantify(MODEL, "toy")[0].results[0].kind == "upper"
    (top,) = ftq.quantify(ftq.load(write("m.yaml", "joint: [[0.2, 0.05], [0.1]]")), "all")
    skipped = {row.method for row in top.results if "needs a fault tree" in "".join(row.notes)}
    assert skipped == {
        *("toy", "exact", "pivotal", "disjoint", "minterms", "enclosure"),
        *("ftaiopt", "monte-carlo", "interval", "frechet"),
    }


def test_the_seed_is_for_methods_that_declare_it(add_toy):
    add_toy(lambda problem: ftq.Result.approximation(problem.seed / 10), uses_seed=True)
    assert [name for name in registry.BUILT_IN if registry.may_use_seed([name])] == ["monte-carlo", "toy"]
    assert ftq.quantify(MODEL, "toy", seed=3)[0].results[0].value == 0.3


@pytest.mark.parametrize("wanted", [True, False])
def test_a_method_can_ask_for_a_second_run(add_toy, monkeypatch, wanted):
    add_toy(lambda _: ftq.Result.enclosure(0, 1), wants_more_time=lambda _: wanted)
    asked = []
    monkeypatch.setattr(
        plan, "share_time", lambda names, job, again, budget: asked.append(again(job(names[0], budget)))
    )
    ftq.quantify(MODEL, "toy")
    assert asked == [wanted]


def test_an_interval_that_time_cut_short_asks_for_a_second_run():
    wants_more_time = registry.load("interval").wants_more_time
    rows = [ftq.Result.enclosure(0, 1, exact_range=exact) for exact in (False, True)]
    assert [wants_more_time(row) for row in rows] == [True, False]


@pytest.mark.parametrize("method", ["exact", "enclosure"])
def test_ctrl_c_keeps_the_enclosure_found_so_far(monkeypatch, method):
    enclose = Schedule.enclose

    def enclose_and_interrupt(schedule, budget, *_):
        enclose(schedule, budget)
        raise KeyboardInterrupt

    monkeypatch.setattr(Schedule, "enclose", enclose_and_interrupt)
    monkeypatch.setattr(FaultTreeProblem, "narrow", lambda problem: problem.schedule.enclose(problem.budget))
    with pytest.raises(plan.Interrupted) as caught:
        plan.quantify(MODEL, [method], [], Budget())
    (top,) = caught.value.comparisons
    (row,) = top.results
    assert row.kind == "enclosure"
    assert (row.lower, row.upper, *top.reference) == pytest.approx([0.19] * 4)


def test_an_enclosure_that_time_left_open_asks_for_a_second_run(monkeypatch):
    found, asked = Enclosure(0.1, 0.2, reason="time ran out"), []
    monkeypatch.setattr(FaultTreeProblem, "narrow", lambda _: found)
    monkeypatch.setattr(FaultTreeProblem, "enclosure_so_far", lambda *_: found)
    monkeypatch.setattr(
        plan, "share_time", lambda names, job, again, budget: asked.append(again(job(names[0], budget)))
    )
    ftq.quantify(MODEL, "exact")
    assert asked == [True]


def test_only_the_last_method_gets_all_the_time_that_is_left(add_toy):
    add_toy(lambda problem: ftq.Result.approximation(problem.budget.seconds_left))
    first, last = (
        ftq.quantify(MODEL, methods, time_limit=1000)[0].results[0].value
        for methods in (["toy", "pivotal"], ["toy"])
    )
    assert first < 0.9 * last
