"""What is left of the numbers at the edges: long sums, little time, and Ctrl-C."""

import random
from decimal import Decimal, localcontext
from itertools import count

import pytest

import ftq
from ftq import libraries
from ftq.analyses.quantify import plan
from ftq.budget import Budget, OutOfTime
from ftq.cutsets import family, native
from ftq.engine.ranges import HIGH, LOW, search
from ftq.engine.schedule import Enclosure
from ftq.model.definitions.parts import Formula
from ftq.model.expressions.probabilities import Probability
from ftq.problem import products
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers import registry
from ftq.quantifiers.protocol import Result
from ftq.quantifiers.states import ftaiopt
from tests import trees
from tests.conftest import SAMPLES
from tests.quantifiers.bounds.support import rows_of


def wide(op, size, p):
    events = {f"e{i}": p for i in range(size)}
    return trees.model_of({"top": Formula(op, tuple(events))}, events)


def out_of_time(*_, **__):
    raise OutOfTime("the time limit was reached")


@pytest.mark.parametrize("op", ["nor", "xor"])
def test_long_sums_do_not_drift(op):
    size, p = 10_000, 1.1e-6  # the rounding of 1 - p alone would add up to over 1e-13
    with localcontext(prec=50):
        truth = float((1 - Decimal(p)) ** size if op == "nor" else (1 - (1 - 2 * Decimal(p)) ** size) / 2)
    model = wide(op, size, p)
    problem = FaultTreeProblem(model, "top", Budget())
    ends = search(problem.modules, problem.diagram(), [(Probability(p, 1 - p),) * 2] * size, problem.budget)
    values = [ends[LOW].probability.p, ends[HIGH].probability.p, rows_of(model, ["pivotal"])["pivotal"].value]
    assert values == pytest.approx([truth] * 3, rel=5e-14, abs=0)


def test_slow_methods_run_last_but_keep_their_rows(monkeypatch):
    ran = []

    def load(name, real=registry.load):
        return real(name)._replace(run=lambda _: ran.append(name) or Result.approximation(0.5))

    monkeypatch.setattr(registry, "load", load)
    asked = ["enclosure", "pivotal", "kounias", "exact"]
    assert list(rows_of(wide("or", 2, 0.1), asked)) == asked
    assert ran == ["exact", "kounias", "pivotal", "enclosure"]


def test_a_partial_list_bounds_from_below_unless_it_is_empty(monkeypatch):
    monkeypatch.setattr(products, "derive", out_of_time)
    rows = rows_of(wide("or", 2, 0.1), ["kounias", "st"])
    assert (rows["kounias"].lower, rows["st"].kind) == (pytest.approx(0.19), "skipped")
    (row,) = rows_of(wide("and", 2, 1e-200), ["kounias"]).values()  # below any cut-off
    assert row.kind == "skipped"
    assert "no cut set was found" in row.notes[0]


def test_all_minimal_cut_sets_stand_in_for_prime_implicants_out_of_reach(monkeypatch):
    def no_primes(*args, prime, derive=native.derive, **options):
        return out_of_time() if prime else derive(*args, prime=prime, **options)

    monkeypatch.setattr(native, "derive", no_primes)
    model = ftq.load(SAMPLES / "gas-leak.yaml")
    (found,) = ftq.cut_sets(model, engine="native")
    assert (found.kind, found.complete, found.count, found.cutoff) == ("minimal", False, None, 0)
    assert "prime implicants are out of reach" in found.notes[0]
    assert {product.events for product in found} == {
        ("detector-1", "detector-2"),
        ("relief-valve", "vent-valve"),
        ("isolation-valve", "operator"),
        ("detector-1", "wrong-vent"),
        ("detector-2", "wrong-vent"),
    }
    (insisted,) = ftq.cut_sets(model, engine="native", kind="prime")
    assert (insisted.kind, insisted.complete, list(insisted)) == ("prime", False, [])


def test_interval_on_points_is_the_enclosure_of_the_exact_value(monkeypatch):
    monkeypatch.setattr(FaultTreeProblem, "diagram", out_of_time)
    monkeypatch.setattr(FaultTreeProblem, "narrow", lambda _: Enclosure(0.17, 0.19, reason="time ran out"))
    row = rows_of(wide("xor", 2, 0.1), ["interval"])["interval"]
    assert (row.lower, row.upper, row.details["exact_range"]) == (0.17, 0.19, False)


def test_a_hopeless_quick_run_goes_by_modules_at_once(monkeypatch):
    monkeypatch.setattr(ftaiopt, "FTAIOPT_QUICK_SECONDS", 1e-9)
    row = rows_of(wide("or", 100, 0.1), [])["ftaiopt"]
    assert row.lower == pytest.approx(1 - 0.9**100)
    assert "m" not in row.details
    assert rows_of(wide("or", 100, 0.1), ["ftaiopt"])["ftaiopt"].kind == "enclosure"
    assert rows_of(wide("or", 100, 1e-6), [])["ftaiopt"].kind == "enclosure"


def test_ctrl_c_in_a_second_pass_keeps_the_first(monkeypatch):
    calls = count()

    def narrow(_):
        if next(calls):
            raise KeyboardInterrupt
        return Enclosure(0.1, 0.2, reason="time ran out")

    monkeypatch.setattr(FaultTreeProblem, "narrow", narrow)
    monkeypatch.setattr(plan, "share_time", lambda names, job, _, part: [job(n, part) for n in names * 2])
    with pytest.raises(plan.Interrupted) as caught:
        plan.quantify(wide("or", 2, 0.1), ["exact"], [], Budget())
    (top,) = caught.value.comparisons
    assert top.reference == (0.1, 0.2)


def test_frechet_holds_the_exact_value_near_one():
    rows = rows_of(wide("not", 1, 0.999999999), ["exact", "frechet"])
    assert rows["frechet"].lower <= rows["exact"].value <= 1e-9 <= rows["frechet"].upper


def test_the_default_table_says_why_ranges_skip_it():
    (top,) = ftq.quantify(ftq.load(SAMPLES / "imprecise/hoist.yaml"))
    assert [row.method for row in top.results] == ["interval"]
    assert "they need point values" in top.notes[0]


@pytest.mark.parametrize("coherent", [True, False])
def test_ties_set_aside_still_come_by_order_and_name(monkeypatch, coherent):
    monkeypatch.setattr(family, "_WINDOW", 4)
    monkeypatch.setattr(family, "_FIRST_BATCH", 1)
    monkeypatch.setattr(family, "_LARGEST_BATCH", 1)
    rng = random.Random(0)
    for _ in range(10):
        model = trees.random_model(rng, coherent, 9, 10, lambda _: 0.5)
        (top,) = ftq.cut_sets(model, engine="native")
        listed = [
            (row.order, sorted([(name, 0) for name in row.events] + [(name, 1) for name in row.negated]))
            for row in top
        ]
        assert listed == sorted(listed)
        assert len(listed) == top.count


def test_a_library_that_does_not_fit_is_not_used(monkeypatch):
    monkeypatch.setattr(libraries, "resident_memory", lambda: 1 << 60)
    rows = rows_of(ftq.load(SAMPLES / "platz.yaml"), ["exact", "lp", "monte-carlo", "frechet"])
    assert all("memory limit" in rows[name].notes[0] for name in ("lp", "monte-carlo"))
    assert rows["frechet"].lower <= rows["exact"].value <= rows["frechet"].upper
    assert not rows["frechet"].details["best_possible"]
