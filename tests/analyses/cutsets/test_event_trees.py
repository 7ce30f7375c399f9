"""Sequences that are solved together, against their truth tables."""

import math
import random

import pytest

import ftq
from ftq.analyses.cutsets import event_trees, one_path
from ftq.limits import sharing
from tests import trees
from tests.analyses.plants import random_plant
from tests.model.support import close


@pytest.fixture(autouse=True)
def small_groups(monkeypatch):
    monkeypatch.setattr(sharing, "MIN_TOPS", 2)
    monkeypatch.setattr(sharing, "MIN_SUMMED_EVENTS", 1)


def check(plant, cutoff):
    tops = ftq.cut_sets(plant.model, tops=[sequence for _, sequence, _ in plant.ways], cutoff=cutoff)
    for top, (initiator, _, states) in zip(tops, plant.ways, strict=True):
        rate, given = plant.frequencies[initiator], plant.probabilities
        passing = {
            one
            for one in trees.minimal_sets(states)
            if rate * math.prod(map(given.get, one)) >= (cutoff or 0)
        }
        assert {frozenset(one.events) for one in top} == passing
        assert top.exact == close(rate * trees.mass(states, given))
        if not cutoff:
            assert top.coherent == all(state | {name} in states for state in states for name in given)


@pytest.mark.parametrize("coherent", [True, False])
def test_random_plants(coherent, monkeypatch):
    monkeypatch.setattr(one_path, "find", lambda *_: pytest.fail("a sequence was solved alone"))
    rng = random.Random(11)
    for _ in range(25):
        plant = random_plant(rng, coherent, lambda rng: rng.choice([0.0, 1.0, 0.1, rng.random()]))
        check(plant, rng.choice([None, 1e-3]))


def test_a_group_that_is_too_costly_is_solved_one_by_one(monkeypatch):
    def too_costly(*_):
        raise ftq.LimitReached("it would take too long")

    monkeypatch.setattr(event_trees, "derive_together", too_costly)
    check(random_plant(random.Random(1), True), None)
