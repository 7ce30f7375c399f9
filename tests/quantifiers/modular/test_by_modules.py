"""What a method gives by modules, against values worked out by hand."""

import math
from itertools import count

import pytest
from pytest import approx

import ftq
from ftq.budget import Budget, OutOfTime
from ftq.model.definitions.parts import Formula
from ftq.problem.tops import problem_of as any_problem
from ftq.quantifiers import registry
from ftq.quantifiers.modular import pivoting
from ftq.quantifiers.modular.implied_states import most_probable_states
from ftq.quantifiers.modular.method import by_modules
from tests import trees
from tests.quantifiers.bounds.support import broken, matrix_model, rows_of
from tests.quantifiers.modular.support import bridge, large_module, method_of, modular_row, problem_of

P = 0.1
BRIDGE, BRIDGE_S1 = bridge("x", P)[2], 2 * P**2 + 2 * P**3


def of_bridges(top, names="xy", p=P):
    gates, events = {}, {}
    for name in names:
        own_gates, own_events, _ = bridge(name, p)
        gates |= own_gates
        events |= own_events
    return trees.model_of({**gates, "top": top}, events)


def vote_of_ors(groups=12, size=8, least=9, p=1e-3):
    """A rare top of many events in which none is repeated, and its probability."""
    gates = {f"g{i}": Formula("or", tuple(f"e{i}.{j}" for j in range(size))) for i in range(groups)}
    events = {name: p for gate in gates.values() for name in gate.inputs}
    one = 1 - (1 - p) ** size
    truth = sum(math.comb(groups, k) * one**k * (1 - one) ** (groups - k) for k in range(least, groups + 1))
    return trees.model_of({**gates, "top": Formula("count", tuple(gates), least)}, events), truth


def test_each_module_gets_the_methods_own_bound():
    row = modular_row(problem_of(of_bridges(Formula("or", ("x", "y")))), "rare-event")
    assert (row.kind, row.lower, row.notes) == ("upper", None, ("by modules",))
    assert row.value == row.upper == approx(1 - (1 - BRIDGE_S1) ** 2)
    assert [(part["inputs"], part["upper"]) for part in row.details["bounded"]] == [
        (5, approx(BRIDGE_S1))
    ] * 2


@pytest.mark.parametrize(
    ("method", "kind"),
    [("st", "upper"), ("kounias", "lower"), ("ftaiopt", "enclosure"), ("monte-carlo", "approximation")],
)
def test_one_gate_modules_have_closed_forms_and_the_row_keeps_its_kind(method, kind):
    model, truth = vote_of_ors()
    row = modular_row(problem_of(model), method)
    assert row.kind == kind
    assert (row.value or row.upper) == approx(truth, rel=1e-11, abs=0)


def test_both_bounds_of_a_two_way_module_are_carried():
    method = method_of(lambda _: ftq.Result.enclosure(0.01, 0.6))
    row = modular_row(problem_of(of_bridges(Formula("xor", ("x", "y")))), method)
    assert (row.lower, row.upper) == approx((2 * 0.01 * 0.99, 0.01 * 0.4 + 0.99 * 0.6))


def test_a_one_sided_method_says_where_the_other_side_comes_from():
    row = modular_row(problem_of(of_bridges(Formula("and", ("x", Formula("not", ("y",)))))), "rare-event")
    assert row.upper == approx(BRIDGE_S1 * (1 - BRIDGE), rel=1e-4)
    assert "other bound" in row.notes[-1]


def test_an_approximation_in_one_module_leaves_no_promise():
    answers = iter([ftq.Result.upper_bound(0.5), ftq.Result.approximation(0.25, ["a guess"])])
    row = modular_row(problem_of(of_bridges(Formula("and", ("x", "y")))), method_of(lambda _: next(answers)))
    assert row[:4] == ("approximation", 0.125, None, None)
    assert "in one module: a guess" in row.notes


def test_a_method_that_skips_a_module_is_skipped():
    with pytest.raises(ftq.NotApplicable, match="not today"):
        modular_row(
            problem_of(of_bridges(Formula("or", ("x", "y")))),
            method_of(lambda _: ftq.Result.skipped("not today")),
        )


def test_a_limit_in_one_module_costs_only_that_module():
    problem, calls = problem_of(of_bridges(Formula("and", ("x", "y")))), []

    def run(_):
        calls.append(None)
        if len(calls) > 1:
            raise OutOfTime("time is up")
        return ftq.Result.upper_bound(0.5)

    row = modular_row(problem, method_of(run))
    assert row.upper == approx(0.5 * BRIDGE, rel=2e-3)
    assert "time is up, so for 1 of 2 modules" in row.notes[1]
    with pytest.raises(OutOfTime):
        modular_row(problem, method_of(run))


def test_pivoting_tightens_a_large_module(monkeypatch):
    model, errors = large_module(), []
    truth = rows_of(model, ["minterms"])["minterms"].value
    for pivots in (0, 3, 32):
        monkeypatch.setattr(pivoting, "PIVOTS", pivots)
        row = modular_row(problem_of(model), "st")
        assert bool(row.details["pivots"]) == bool(pivots)
        errors.append(row.upper / truth - 1)
    assert errors[0] == approx(rows_of(model, ["st"])["st"].upper / truth - 1)
    assert errors[0] > errors[1] > errors[2] >= 0
    assert errors[2] < errors[0] / 3


def test_the_first_pivot_is_the_event_that_most_is_shared_through(monkeypatch):
    """Given the power, or without it, the trains share nothing but their last spare."""
    monkeypatch.setattr(pivoting, "PIVOTS", 1)
    trains = tuple(Formula("or", ("power", f"pump{i}", f"spare{i // 2}")) for i in range(8))
    events = {name: 0.05 if name == "power" else 0.01 for train in trains for name in train.inputs}
    model = trees.model_of({"top": Formula("count", trains, 3)}, events)
    assert modular_row(problem_of(model), "st").details["pivots"] == ["power"]


def test_a_small_module_is_pivoted_on_where_its_inputs_are_likely():
    """Three of four trains with a common cause. S1 would be 23% high."""
    trains = tuple(Formula("or", ("common", f"pump{i}")) for i in range(4))
    events = {"common": 1e-4} | {f"pump{i}": 0.25 for i in range(4)}
    row = modular_row(problem_of(trees.model_of({"top": Formula("count", trains, 3)}, events)), "rare-event")
    assert row.upper == approx(1e-4 + (1 - 1e-4) * (4 * 0.25**3 * 0.75 + 0.25**4))


def test_the_pivots_so_far_stand_when_their_time_runs_out(monkeypatch):
    best_pivot, calls = pivoting._best_pivot, count()

    def two_pivots(*arguments):
        if next(calls) == 2:
            raise OutOfTime("time is up")
        return best_pivot(*arguments)

    monkeypatch.setattr(pivoting, "_best_pivot", two_pivots)
    model = large_module()
    row = modular_row(problem_of(model), "st")
    assert row.notes[0] == "by modules, with 2 pivots"
    assert not broken(row, rows_of(model, ["minterms"])["minterms"].value)


def test_the_branches_take_the_variable_order_of_the_top(monkeypatch):
    model = large_module()
    problem, alone = problem_of(model), modular_row(problem_of(model), "st")
    problem.diagram()
    monkeypatch.setattr("ftq.engine.bdd.diagram._orders", None)
    assert modular_row(problem, "st").upper == approx(alone.upper, rel=1e-12)


def module_with_negations():
    """Three events are not all alike. Its 3 cut sets sum to less than its 6 prime implicants."""
    products = (Formula("and", (x, Formula("not", (y,)))) for x, y in ("ab", "bc", "ca"))
    return trees.model_of({"top": Formula("or", tuple(products))}, dict.fromkeys("abc", P))


def test_a_module_with_negations_gives_a_method_one_list_of_products():
    """`ms` reads both `joint`s, which must agree."""
    same = []

    def run(module):
        same.append(module.joint.names == module.for_upper_bound().joint.names)
        return ftq.Result.upper_bound(1)

    modular_row(problem_of(module_with_negations()), method_of(run))
    assert same == [True]


def test_a_default_lower_bound_gets_the_prime_implicants_of_a_module():
    """Three of them are disjoint, and make up the whole."""
    row = modular_row(problem_of(module_with_negations()).within(Budget(), by_name=False), "kounias")
    assert row.lower == approx(3 * P * (1 - P))


def test_methods_share_the_branches():
    problem, seen = problem_of(large_module()), []

    def run(module):
        seen.append(id(module.joint))
        return ftq.Result.upper_bound(1)

    for _ in range(2):
        modular_row(problem, method_of(run))
    assert len(seen) == 2 * len(set(seen)) > 2


def test_no_probability_comes_from_the_exact_engine(monkeypatch):
    problem = problem_of(large_module())
    monkeypatch.setattr("ftq.engine.bdd.diagram.Diagram.probability", None)
    monkeypatch.setattr("ftq.problem.fault_tree.FaultTreeProblem.narrow", None)
    assert all(modular_row(problem, name).kind != "skipped" for name in registry.DEFAULT[1:])
    monkeypatch.setattr("ftq.problem.structure.Structure.diagram", None)
    assert modular_row(problem_of(large_module()), "ftaiopt").kind == "enclosure"


def test_an_eps_holds_for_the_top_and_not_only_for_each_module():
    model = of_bridges(Formula("or", tuple("abcdefgh")), "abcdefgh", 0.02)
    for eps in (1e-2, 1e-3, 1e-4):
        row = modular_row(problem_of(model), f"ftaiopt:{eps}")
        assert row.upper - row.lower <= eps
        assert not broken(row, 1 - (1 - bridge("x", 0.02)[2]) ** 8)


@pytest.mark.parametrize("negated", [False, True])
def test_implied_states_are_skipped(negated):
    """Any two of 200 events decide it, so no state with three is evaluated."""
    names = [f"e{i}" for i in range(200)]
    top = Formula("count", tuple(names), *((0, 1) if negated else (2,)))
    problem = problem_of(trees.model_of({"top": top}, dict.fromkeys(names, 0.01)))
    found = most_probable_states(problem.logic.graph, problem.probabilities, lambda _: 0, 1e9, Budget())
    at_most_one = 0.99**200 + 200 * 0.01 * 0.99**199
    assert found[:2] == approx([at_most_one if negated else 1 - at_most_one] * 2, rel=1e-12)
    assert found.states < math.comb(200, 3) / 10


def test_the_default_table_goes_by_modules_only_where_the_plain_run_is_too_wide():
    model, truth = vote_of_ors()
    row = rows_of(model, [])["ftaiopt"]
    assert (row.lower, row.upper) == approx((truth, truth), rel=1e-11, abs=0)
    assert row.notes[0].startswith("by modules")
    assert {"m", "k", "states", "modules"} <= set(row.details)
    assert rows_of(model, ["ftaiopt"])["ftaiopt"].lower == 0  # by name it is the paper's
    assert not rows_of(of_bridges(Formula("or", ("x", "y"))), [])["ftaiopt"].notes


@pytest.mark.parametrize("name", ["frechet", "interval", "pivotal"])
def test_a_method_that_must_see_the_whole_tree_says_so(name):
    model = of_bridges(Formula("and", ("x", "y")))
    row = modular_row(problem_of(model), name)
    assert row[:4] == rows_of(model, [name])[name][:4]
    assert "as a whole" in row.notes[-1]


def test_a_matrix_has_no_modules():
    problem = any_problem(matrix_model([[0.2, 0.1], [0.1, 0.3]]), "top", Budget())
    row = by_modules(registry.method("st", by_name=True)).run(problem)
    assert row.upper == approx(0.4)
    assert "no modules" in row.notes[-1]
