"""Giving up on prime implicants early."""

import random

import pytest

import ftq
from ftq.analyses.cutsets import derivation
from ftq.cutsets import native
from ftq.model.definitions.parts import Formula
from tests import trees


@pytest.fixture
def many_primes(monkeypatch):
    monkeypatch.setattr(native, "FIRST_FORECAST_WORK", 100)
    rng, names = random.Random(2), [f"e{i}" for i in range(22)]
    gates = {f"not-{name}": Formula("not", (name,)) for name in names}
    terms = {f"g{i}": Formula("and", tuple(rng.sample([*names, *gates], 4))) for i in range(30)}
    return trees.model_of({**gates, **terms, "top": Formula("or", tuple(terms))}, dict.fromkeys(names, 0.1))


def test_a_forecast_beyond_the_time_limit_ends_the_search(many_primes, monkeypatch):
    monkeypatch.setattr(derivation, "STEPS_PER_SECOND", 10)
    (top,) = ftq.cut_sets(many_primes)
    assert (top.kind, top.complete) == ("minimal", False)
    assert "would take longer than the time limit" in top.notes[0]
    assert ftq.cut_sets(many_primes, kind="prime")[0].complete


def test_pausing_for_forecasts_changes_no_list(many_primes):
    paused, unpaused = (ftq.cut_sets(many_primes, kind=kind)[0] for kind in ("auto", "prime"))
    assert (paused.kind, paused.by_order) == ("prime", unpaused.by_order)
