"""The engine at real sizes: published trees, derived answers, limits."""

import csv
import json
import math
import random
import signal
import subprocess
import sys
import time
from itertools import islice

import pytest

import ftq
from benchmarks import generate
from ftq.budget import MEGABYTE, Budget, OutOfWork
from ftq.engine.bdd import race
from ftq.kernel import threads
from ftq.logic.from_model import logic_of
from ftq.logic.modules import join, split
from ftq.logic.simplify import assume, factor, fuse, splice
from ftq.model.parts import Formula
from ftq.problem.problem import Problem
from tests import trees


def reference(folder):
    with open(folder / "reference.tsv", encoding="utf-8") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def exact(model, **options):
    return ftq.quantify(model, "exact", **options)[0].results[0]


def tangle(seed=1, events=400, products=900):
    """An OR of random triples: no variable order gives it a BDD that fits."""
    rng = random.Random(seed)
    chances = {f"e{i}": 10 ** -rng.uniform(2, 4) for i in range(events)}
    gates = {f"g{i}": Formula("and", tuple(rng.sample(sorted(chances), 3))) for i in range(products)}
    singles = [math.prod(chances[name] for name in gate.inputs) for gate in gates.values()]
    return trees.model_of({**gates, "top": Formula("or", tuple(gates))}, chances), singles


def test_aralia_trees_give_their_reference_values(aralia):
    for line in reference(aralia):
        if line["minimal_cut_sets"]:
            model = ftq.load(aralia / f"{line['tree']}.xml")
            assert exact(model).value == pytest.approx(float(line["probability"]), rel=1e-9, abs=0)
            (sets,) = ftq.cut_sets(model, kind="minimal")
            assert sets.count == int(line["minimal_cut_sets"])
            assert sets.total == pytest.approx(float(line["rare_event_sum"]), rel=1e-9, abs=0)


def test_plant_models_give_their_reference_values(plant):
    lines = reference(plant)
    for name in {line["model"] for line in lines}:
        expected = {line["top"]: float(line["probability"]) for line in lines if line["model"] == name}
        found = {
            top.name: top.results[0].value for top in ftq.quantify(ftq.load(plant / f"{name}.xml"), "exact")
        }
        assert found == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("rewrite", [splice, assume, factor, fuse])
def test_each_rewrite_keeps_the_function(rewrite):
    def table(graph):
        size = 1 << graph.variables
        values = [[False] * size] + [
            [bool(state >> i & 1) for state in range(size)] for i in range(graph.variables)
        ]
        for k, inputs in graph.gates:
            counts = [sum(values[x >> 1][state] ^ (x & 1) for x in inputs) for state in range(size)]
            values.append([count >= k if k else count % 2 == 1 for count in counts])
        return [value ^ (graph.root & 1) for value in values[graph.root >> 1]]

    rng, changed = random.Random(1), 0
    for number in range(300):
        graph = logic_of(trees.random_model(rng, number % 3, 6, 14), "top", Budget()).graph
        graph = graph if rewrite is splice else splice(graph)
        changed += rewrite(graph) != graph
        assert table(rewrite(graph)) == table(graph)
    assert changed > 5


def test_modules_share_no_leaf_and_join_again():
    rng = random.Random(2)
    for number in range(200):
        graph = logic_of(trees.random_model(rng, number % 2, 30, 14), "top", Budget()).graph
        modules = split(graph)
        leaves = sorted(leaf for module in modules for leaf in module.leaves)
        assert leaves == list(range(graph.variables + len(modules) - 1))
        assert sorted(join(dict(enumerate(modules, graph.variables))).leaves) == list(range(graph.variables))


def test_the_race_gives_the_same_digits_on_any_number_of_cores(monkeypatch):
    monkeypatch.setattr(race, "_HEAD_START", 200)
    monkeypatch.setattr(race, "_HEAD_START_PER_STEP", 0)
    model, _ = tangle(events=36, products=50)
    with pytest.raises(OutOfWork):  # so there is a race
        Problem(model, "top", Budget()).diagram(most_work=0)
    rows = []
    for cores in (1, 2, 7):
        monkeypatch.setattr(threads, "cores", lambda cores=cores: cores)
        rows.append(exact(model)._replace(seconds=0))
    assert rows[0] == rows[1] == rows[2]
    assert rows[0].value == pytest.approx(ftq.quantify(model, "pivotal")[0].results[0].value, rel=1e-12)


def test_a_long_chain_needs_no_deep_stack():
    length, expected = 20_000, 0.5
    for i in reversed(range(length)):
        expected = 0.9 * expected if i % 2 else 0.01 + 0.99 * expected
    model = generate.chain(length)
    assert exact(model).value == pytest.approx(expected, rel=1e-12)
    (sets,) = ftq.cut_sets(model)
    assert sets.by_order == dict.fromkeys(range(1, length // 2 + 2), 1)
    assert [product.events for product in islice(sets, 2)] == [("e0",), ("e1", "e2")]


@pytest.mark.parametrize("p", [1e-7, 8.1e-20])
def test_many_like_events_do_not_drift(p):
    names = tuple(f"e{i}" for i in range(40_000))
    model = trees.model_of({"top": Formula("or", names)}, dict.fromkeys(names, p))
    union, total = (row.value for row in ftq.quantify(model, ["exact", "rare-event"])[0].results)
    assert union == pytest.approx(-math.expm1(len(names) * math.log1p(-p)), rel=1e-14, abs=0)
    assert total == pytest.approx(len(names) * p, rel=1e-14, abs=0)


def test_counts_are_exact_beyond_64_bits_and_ties_are_listed_by_name():
    names = tuple(f"e{i}" for i in range(200))
    model = trees.model_of({"top": Formula("count", names, 100)}, dict.fromkeys(names, 0.5))
    (sets,) = ftq.cut_sets(model)
    assert sets.by_order == {100: math.comb(200, 100)}
    assert [product.events for product in islice(sets, 3)] == [(*names[:99], last) for last in names[99:102]]


def test_shuffling_a_large_tree_changes_nothing():
    model = generate.plant(2500)
    assert exact(generate.disguised(model)).value == pytest.approx(exact(model).value, rel=1e-12)


def test_past_the_time_limit_the_exact_row_is_a_true_enclosure():
    model, singles = tangle()
    row = exact(model, time_limit=1.5)
    assert row.kind == "enclosure"
    assert "time limit" in row.notes[0]
    assert max(singles) <= row.lower <= sum(singles)
    assert 0.9 * sum(singles) <= row.upper <= sum(singles)  # S2 is far below a tenth of S1


def test_filters_work_without_the_whole_diagram():
    model, singles = tangle()
    (sets,) = ftq.cut_sets(model, cutoff=1e-8)
    assert [product.probability for product in sets] == pytest.approx(
        sorted((p for p in singles if p >= 1e-8), reverse=True), rel=1e-12, abs=0
    )
    (partial,) = ftq.cut_sets(model, time_limit=1)
    assert (partial.complete, partial.count) == (False, None)
    assert len(list(partial)) == sum(p >= partial.cutoff for p in singles)


@pytest.fixture
def command(tmp_path):
    path = generate.save(tangle()[0], tmp_path / "tangle.yaml")
    return [sys.executable, "-m", "ftq", "quantify", str(path), "-m", "exact", "--format", "json"]


def test_the_memory_limit_holds(command):
    # A small parent in between, since a child's peak starts from its parent's size.
    measure = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)"
    )
    limits = ["--memory-limit", "90M", "--time-limit", "3"]
    done = subprocess.run([sys.executable, "-c", measure, *command, *limits], capture_output=True, check=True)
    assert json.loads(done.stdout)["tops"][0]["results"][0]["kind"] == "enclosure"
    assert int(done.stderr) * (1 if sys.platform == "darwin" else 1024) < 90 * MEGABYTE


def test_ctrl_c_prints_the_best_so_far(command):
    with subprocess.Popen(
        [*command, "-m", "enclosure"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        time.sleep(3)
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=30)
    assert (process.returncode, errors) == (130, b"ftq: interrupted.\n")
    for row in json.loads(output)["tops"][0]["results"]:
        assert "interrupted" in row["notes"][0]
        assert row["kind"] == "skipped" or row["lower"] <= sum(tangle()[1]) <= row["upper"] / 0.9


def test_a_wide_vote_takes_work_in_proportion_to_its_diagram(write):
    names = [f"e{i}" for i in range(300)]
    gates = f"gates: {{top: {{atleast: 100, atmost: 200, of: [{', '.join(names)}]}}}}"
    model = ftq.load(write("m.yaml", f"{gates}\nevents: {{{', '.join(f'{name}: 0.25' for name in names)}}}"))
    problem = Problem(model, "top", Budget())
    value, _ = problem.diagram(most_work=1_000_000).chance(problem.chances, problem.budget)
    binomial = sum(math.comb(300, k) * 3 ** (300 - k) for k in range(100, 201)) / 4**300
    assert value == pytest.approx(binomial, rel=1e-12)
