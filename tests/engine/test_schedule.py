"""What is left of the exact value at a time limit, a memory limit or Ctrl-C."""

import json
import subprocess
import sys

import pytest

from benchmarks import generate
from ftq.budget import MEGABYTE, Budget
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.exact import engine
from tests import trees


@pytest.mark.parametrize("seconds", [0.3, 1.5])
def test_past_the_time_limit_the_exact_row_is_a_true_enclosure(seconds):
    model, singles = trees.tangle()
    problem = FaultTreeProblem(model, "top", Budget())
    _ = problem.probabilities
    row = engine.exact(problem.within(Budget(seconds)))
    assert row.kind == "enclosure"
    assert "time limit" in row.notes[0]
    assert max(singles) * (1 - 1e-8) <= row.lower <= sum(singles)
    assert 0.9 * sum(singles) <= row.upper < 1  # S2 is far below a tenth of S1


@pytest.mark.parametrize("simplified", [True, False])
@pytest.mark.parametrize("coherent", [True, False])
def test_with_no_time_at_all_there_are_still_bounds(coherent, simplified):
    useful = 0
    for model in trees.random_models(5, coherent, 40):
        problem = FaultTreeProblem(model, "top", Budget())
        _ = problem.modules if simplified else problem.logic
        problem.budget.cancel()
        row = engine.exact(problem)
        assert (row.kind, row.value) == ("enclosure", None)
        assert row.lower <= min(1, trees.true_probability(model)) <= row.upper * (1 + 1e-12)
        useful += row.lower > 0 and row.upper < 1
    assert useful > 2


@pytest.fixture
def command(tmp_path):
    path = generate.save(trees.tangle()[0], tmp_path / "tangle.yaml")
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
    # A real signal, sent once the enclosure says something, so that the machine's speed does not matter.
    program = """
import os, runpy, signal
from ftq.engine.enclosure.refinement import Refinement
step = Refinement.step
def interrupted(self, budget):
    step(self, budget)
    if self.bounds[1] < 1:
        os.kill(os.getpid(), signal.SIGINT)
Refinement.step = interrupted
runpy.run_module("ftq", run_name="__main__")
"""
    done = subprocess.run([sys.executable, "-c", program, *command[3:]], capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (130, b"ftq: interrupted.\n")
    (row,) = json.loads(done.stdout)["tops"][0]["results"]
    assert row["kind"] == "enclosure"
    assert "interrupted" in row["notes"][0]
    assert row["lower"] <= sum(trees.tangle()[1]) <= row["upper"] / 0.9 < 1


def test_the_work_ends_once_the_bounds_give_the_verdict():
    model, singles = trees.tangle()
    found = FaultTreeProblem(model, "top", Budget()).narrow(lambda _, upper: upper < 2 * sum(singles))
    assert (found.exact, found.reason) == (False, "")  # so no limit ended it
    assert found.lower <= sum(singles) <= found.upper / 0.9
