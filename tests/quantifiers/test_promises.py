"""No method breaks its promise, and each follows its definition."""

import csv
import math
import random
from fractions import Fraction
from itertools import combinations, pairwise

import pytest

import ftq
from ftq.budget import Budget
from ftq.cutsets import joint
from ftq.model.definitions.parts import Formula
from ftq.numbers import at_most
from ftq.problem import products
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers import registry
from ftq.quantifiers.bounds import inclusion_exclusion, second_order
from tests import trees
from tests.quantifiers.bounds.support import broken, rows_of

LEVELS = [f"level:{m}" for m in range(1, 6)]
DEGREES = [f"bonferroni:{k}" for k in (1, 2, 3, 4, 40)]


def tiny(rng):
    return rng.choice([1e-4, 1e-7, 10 ** -rng.uniform(2, 9), 0.5])


def check_relations(rows):
    assert at_most(rows["st"].value, min(rows["ms"].value, rows["sm"].value))
    assert rows["level:1"].value == rows["sm"].value
    assert all(rows[higher].value <= rows[lower].value for lower, higher in pairwise(LEVELS))


@pytest.mark.parametrize("coherent", [True, False])
@pytest.mark.parametrize("most", [1, 3, 1000])
def test_every_method_on_random_trees(monkeypatch, coherent, most):
    monkeypatch.setattr(joint, "MAX_JOINT_PRODUCTS", most)
    rng, cut = random.Random(most), 0
    # monte-carlo promises nothing, and takes long over it.
    methods = [*(name for name in registry.BUILT_IN if name != "monte-carlo"), *LEVELS, *DEGREES]
    for number in range(14):
        model = trees.random_model(
            rng, coherent, rng.randint(5, 8), rng.randint(3, 9), [None, tiny][number % 2]
        )
        truth, rows = trees.true_probability(model), rows_of(model, methods)
        assert [name for name, row in rows.items() if broken(row, truth)] == []
        check_relations(rows)
        assert rows["lp"].upper <= min(rows["st"].upper, rows["level:2"].upper)
        for weaker in ("boole", "ditlevsen", "bonferroni:2"):
            assert at_most(rows[weaker].lower, rows["kounias"].lower)
        cut += any(f"the {most} most probable" in note for note in rows["st"].notes)
    assert bool(cut) == (most < 1000)


def test_pruning_keeps_promises_and_relations(monkeypatch):
    monkeypatch.setattr(second_order, "LEVEL_STEPS", 0)
    monkeypatch.setattr(second_order, "KOUNIAS_TRIAL_SIZE", 0)
    monkeypatch.setattr(inclusion_exclusion, "BONFERRONI_STEPS", 2000)
    monkeypatch.setattr(inclusion_exclusion, "BONFERRONI_FIRST_PRODUCTS", 4)
    rng, pruned = random.Random(1), 0
    for number in range(16):
        model = trees.random_model(rng, number % 2, 9, 14)
        rows = rows_of(model, ["ms", "sm", "st", "kounias", *LEVELS, *DEGREES])
        truth = trees.true_probability(model)
        assert not any(broken(row, truth) for row in rows.values())
        check_relations(rows)
        pruned += any("promising" in note for note in rows["level:2"].notes)
    assert pruned


@pytest.mark.parametrize("coherent", [True, False])
def test_bonferroni_follows_its_definition(coherent):
    rng = random.Random(2)
    for _ in range(25):
        model = trees.random_model(rng, coherent, 6, 6)
        probability = {name: Fraction(p) for name, p in trees.probabilities_of(model).items()}
        primes = trees.prime_implicants(trees.failing_states(model), model.events)

        def together(products, probability=probability):
            on, off = (frozenset().union(*side) for side in zip(*products, strict=True))
            return (
                0
                if on & off
                else math.prod([*map(probability.get, on), *(1 - probability[name] for name in off)])
            )

        rows, total = rows_of(model, DEGREES[:4]), 0
        for k in range(1, 5):
            total += (-1) ** (k + 1) * sum(map(together, combinations(primes, k)))
            assert rows[f"bonferroni:{k}"].value == pytest.approx(float(total), rel=1e-11)


def voting(least, size, p):
    events = {f"e{i}": p for i in range(size)}
    return trees.model_of({"top": Formula("count", tuple(events), least)}, events)


@pytest.mark.parametrize(("least", "size"), [(1, 90), (3, 8)])
def test_bonferroni_survives_huge_terms(least, size):
    row = rows_of(voting(least, size, 0.75), "bonferroni:99")["bonferroni:99"]
    truth = sum(math.comb(size, k) * Fraction(3**k, 4**size) for k in range(least, size + 1))
    assert max(row.details["sums"]) > 1e14
    assert (row.kind, row.value) == ("exact", pytest.approx(float(truth), rel=1e-14))


def test_lower_bounds_reach_beyond_the_list():
    """Two of 5 of 40 events that share j have the probability p^(10 - j)."""
    count, p = math.comb(40, 5), Fraction(1, 1024)
    second = sum(count * math.comb(5, j) * math.comb(35, 5 - j) * p ** (10 - j) for j in range(5)) / 2
    for row in rows_of(voting(5, 40, float(p)), ["bonferroni:2", "kounias"]).values():
        assert row.lower == pytest.approx(float(count * p**5 - second), rel=1e-12, abs=0)
        assert row.details["products"] == count


def test_cut_sets_without_their_negations_bound_only_from_above(monkeypatch):
    gates = {"top": Formula("xor", ("a", "b"))}
    model = trees.model_of(gates, {"a": 0.5, "b": 0.5})
    primes = products.prime_implicants

    def only_with_effort(structure, literals, budget, most_work):
        if most_work < 10_000_000:
            raise ftq.LimitReached("too many")
        return primes(structure, literals, budget, most_work)

    monkeypatch.setattr(products, "prime_implicants", only_with_effort)
    assert not FaultTreeProblem(model, "top", Budget()).joint.implies
    default = rows_of(model, [])
    assert (default["kounias"].kind, default["bonferroni:2"].kind) == ("skipped", "skipped")
    named = rows_of(model, ["st", "kounias", "boole", "lp", "bonferroni:3", "bonferroni:2"])
    assert default["st"].upper == named["st"].upper == 0.75
    assert (named["bonferroni:3"].kind, named["bonferroni:3"].upper) == ("upper", 0.75)
    assert (named["kounias"].lower, named["bonferroni:2"].lower, named["boole"].lower) == (0.5, 0.5, 0.25)
    assert (named["lp"].lower, named["lp"].upper) == (0.5, 0.75)


@pytest.mark.parametrize(("formula", "truth"), [("{and: [a, {not: a}]}", 0), ("{or: [a, {not: a}]}", 1)])
def test_constant_tops(cli, write, formula, truth):
    path = write("constant.yaml", f"gates: {{top: {formula}}}\nevents: {{a: 0.3}}")
    methods = ["boole", "ms", "sm", "st", "kounias", "ditlevsen", "level:3", "lp", *DEGREES]
    for row in rows_of(ftq.load(path), methods).values():
        assert {row.lower, row.upper} - {None} == {truth}
    assert cli("orderings", path, "--format json").json["tops"][0]["best"] == truth
    assert cli("orderings", path).code == 0


@pytest.mark.parametrize(
    "method", ["level:0", "level:x", "level:", "bonferroni:-1", "bonferroni:2.5", "st:1"]
)
def test_bad_arguments(cli, write, method):
    outcome = cli("quantify", write("a.yaml", "joint: [[0.1]]"), "-m", method)
    assert outcome.code == 2
    assert "whole number" in outcome.err or "takes no argument" in outcome.err


@pytest.mark.parametrize("name", ["chinese", "das9204", "das9209", "edf9206", "jbd9601", "das9601"])
def test_default_table_on_aralia(aralia, name):
    with open(aralia / "reference.tsv") as stream:
        (truth,) = (
            row["probability"] for row in csv.DictReader(stream, delimiter="\t") if row["tree"] == name
        )
    (top,) = ftq.quantify(ftq.load(aralia / f"{name}.xml"))
    assert [row.method for row in top.results if broken(row, float(truth))] == []
    assert not top.coherent or all(row.kind != "skipped" for row in top.results)
