"""Each kernel allocation fails in turn. The answer must be right or absent, and nothing may leak."""

import gc
import random
import subprocess
import sys
from itertools import count

import pytest

import ftq
from ftq.budget import Budget, Memory
from ftq.engine import bounding
from ftq.engine.bdd import race
from ftq.engine.contraction.search import Contraction
from ftq.problem.fault_tree import FaultTreeProblem
from tests import trees
from tests.conftest import SAMPLES

MODEL = trees.random_model(random.Random(11), False, 12, 40)
TRUTH = trees.true_probability(MODEL)


def rows(*methods):
    def job():
        for row in ftq.quantify(MODEL, methods)[0].results:
            assert (
                (row.lower or 0) * (1 - 1e-12)
                <= TRUTH
                <= (1 if row.upper is None else row.upper) * (1 + 1e-12)
            )

    return job


def listing(**options):
    def job():
        (sets,) = ftq.cut_sets(MODEL, engine="native", **options)
        return (sets.kind, list(sets)) if sets.complete and not sets.notes else None

    return job


def birnbaum():
    return {event.name: round(event.birnbaum, 11) for event in ftq.importance(MODEL)[0].events} or None


def contraction():
    problem = FaultTreeProblem(MODEL, "top", Budget())
    found = Contraction(problem.logic.graph, problem.probabilities, problem.budget)
    while not found.probability:
        found.turn(problem.budget)
    return found.probability, found.conditionals(True, problem.budget)


def bounding_diagrams():
    problem = FaultTreeProblem(MODEL, "top", Budget())
    found = bounding.bounding_diagrams(
        problem.modules, problem.probabilities, None, problem.budget, 20, False
    )
    lower, upper = (side.probability(problem.probabilities, problem.budget)[0] for side in found[:2])
    assert lower * (1 - 1e-12) <= TRUTH <= upper * (1 + 1e-12)


JOBS = {
    "contraction": contraction,
    "bounding": bounding_diagrams,
    "exact": rows("exact"),
    "enclosure": rows("enclosure"),
    "bounds": rows("rare-event", "st", "kounias", "level:2"),
    "states": rows("ftaiopt:1e-3", "minterms", "monte-carlo:1000"),
    "interval": rows("interval"),
    "primes": listing(),
    "filtered": listing(kind="minimal", max_order=3, cutoff=1e-6),
    "importance": birnbaum,
}


@pytest.mark.parametrize("job", JOBS)
def test_any_allocation_may_fail(job, monkeypatch):
    monkeypatch.setattr(race, "RACE_HEAD_START", 40)
    monkeypatch.setattr(race, "RACE_HEAD_START_PER_STEP", 0)
    take, give, held, calls, failing = Memory.take, Memory.give, [], count(), -1

    def unreliable(memory, size):
        if next(calls) == failing:
            raise memory.exhausted()
        take(memory, size)
        held.append(size)

    def counted(memory, size):
        held.append(-size)
        give(memory, size)

    gc.collect()
    monkeypatch.setattr(Memory, "take", unreliable)
    monkeypatch.setattr(Memory, "give", counted)
    expected, total = JOBS[job](), next(calls)
    assert total > 10
    for failing in sorted(random.Random(0).sample(range(total), min(total, 60))):  # noqa: B007
        calls = count()
        try:
            found = JOBS[job]()
        except ftq.LimitReached:
            continue
        assert found is None or found == expected
    gc.collect()
    assert sum(held) == 0


def test_results_in_a_cycle_go_quietly_at_exit():
    program = "import ftq, sys; found = ftq.cut_sets(ftq.load(sys.argv[1])); found.append(found)"
    done = subprocess.run([sys.executable, "-c", program, SAMPLES / "data-centre.yaml"], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
