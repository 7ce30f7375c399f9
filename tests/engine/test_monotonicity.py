"""Coherence: a verdict is never wrong, and where there is none nothing rests on it."""

import pytest

import ftq
from ftq.budget import Budget
from ftq.engine.monotonicity import refute_monotonicity
from ftq.model.definitions.parts import Formula
from ftq.problem import structure
from ftq.problem.fault_tree import FaultTreeProblem
from tests import trees


def test_the_search_refutes_no_monotone_tree_and_nearly_all_others():
    missed = refuted = 0
    for model in trees.random_models(2, False, 150):
        states, graph = trees.failing_states(model), FaultTreeProblem(model, "top", Budget()).logic.graph
        rises = all(state | {name} in states for state in states for name in model.events)
        falls = all(state - {name} in states for state in states for name in model.events)
        found = refute_monotonicity(graph, [graph.root, graph.root ^ 1], Budget())
        for monotone, shown in zip((rises, falls), found, strict=True):
            assert not (monotone and shown)
            missed, refuted = missed + (not monotone and not shown), refuted + shown
    assert missed < refuted / 50


def chain(length, last):
    """(e0 + e1)(e1 + e2)..., with each OR written as "one or both", and a last gate of this kind."""
    gates = {}
    for i in range(length):
        gates[f"odd{i}"] = Formula("xor", (f"e{i}", f"e{i + 1}"))
        gates[f"both{i}"] = Formula("and", (f"e{i}", f"e{i + 1}"))
        gates[f"either{i}"] = Formula("or", (f"odd{i}", f"both{i}"))
    gates["last"] = Formula(last, ("e0", "z"))
    gates["top"] = Formula("and", (*(f"either{i}" for i in range(length)), "last"))
    return trees.model_of(gates, dict.fromkeys([*(f"e{i}" for i in range(length + 1)), "z"], 0.5))


@pytest.mark.parametrize(("last", "coherent"), [("or", True), ("xor", False)])
def test_a_large_tree_with_negations_gets_its_verdict(last, coherent):
    assert ftq.quantify(chain(100, last), "exact")[0].coherent is coherent


def test_where_the_test_is_too_costly_coherence_is_unknown(monkeypatch):
    monkeypatch.setattr(structure, "COHERENCE_TEST_NODES", 0)
    (top,) = ftq.quantify(chain(3, "or"), ["exact", "mcub"])
    assert top.coherent is None
    assert top.results[1].upper is None or top.results[1].upper >= top.results[0].value
