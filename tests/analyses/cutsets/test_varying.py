"""The values of cut sets under averages, peaks and failure frequencies, against sums over states."""

import math
import random

import pytest

import ftq
from ftq.analyses.cutsets.paths import value_of
from tests import trees
from tests.analyses.plants import random_system
from tests.model.support import close, load

MEASURES = ["average", "peak", "frequency", "average-frequency"]


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("coherent", [True, False])
def test_random_systems(measure, coherent):
    rng, rel = random.Random(8), 1e-6 if measure == "peak" else 1e-8
    for _ in range(6):
        system = random_system(rng, coherent)
        primes = trees.prime_implicants(system.states, system.rates)
        every = {prime: system.of_set(measure, *prime) for prime in primes if any(prime)}
        if not every:
            continue
        cutoff = rng.choice([None, *(0.99 * value for value in sorted(every.values()))])
        expected = {prime: value for prime, value in every.items() if value >= (cutoff or 0)}
        (top,) = ftq.cut_sets(system.model, measure=measure, kind="prime", cutoff=cutoff)
        found = {(frozenset(one.events), frozenset(one.negated)): value_of(one) for one in top}
        assert found == close(expected, rel)
        assert list(found.values()) == close(sorted(expected.values(), reverse=True), rel)
        assert (top.count, top.total) == (len(expected), close(sum(expected.values()), rel))
        assert top.exact == close(system.measure(measure), rel)


@pytest.mark.parametrize("measure", ["average", "peak"])
@pytest.mark.parametrize("rate", [1e-6, 1e-3])
def test_the_min_cut_bound_is_exact_for_sets_that_share_nothing(measure, rate):
    tested = f"{{periodic-test: {{rate: {rate}, interval: 1000, first-test: %d}}}}"
    events = ", ".join(
        f"{name}: {tested % first}" for name, first in zip("abc", (1000, 500, 250), strict=True)
    )
    model = load(f"gates: {{top: {{or: [a, {{and: [b, c]}}]}}}}\nevents: {{{events}}}")
    (top,) = ftq.cut_sets(model, measure=measure)
    assert top.mcub == close(top.exact, 1e-9)
    assert top.total > top.mcub


def test_the_order_is_that_of_the_measure_and_not_of_the_last_instant():
    events = "{tested: {periodic-test: {rate: 1e-5, interval: 1000}}, plain: 1e-3}"
    model = load(f"mission-time: 1001\ngates: {{top: {{or: [tested, plain]}}}}\nevents: {events}")
    assert [one.events for one in ftq.cut_sets(model)[0]] == [("plain",), ("tested",)]
    first, _ = ftq.cut_sets(model, measure="peak")[0]
    assert (first.events, first.probability) == (("tested",), close(-math.expm1(-1e-2), 1e-9))


def test_failures_at_the_instant_of_a_test_count():
    test = (
        "{periodic-test: {rate: 1e-5, interval: 1000, first-test: 1000, repair-rate: 0.1, rate-in-test: 0,"
        " failure-by-test: 0.01, test-duration: 2, available-in-test: true, coverage: 1, bad-restart: 0}}"
    )
    model = load(f"gates: {{top: {{and: [a, b]}}}}\nevents: {{a: {test}, b: {test}}}")
    (top,) = ftq.cut_sets(model, measure="average-frequency")
    assert [one.frequency for one in top] == [close(top.exact, 1e-8)]
    assert top.total == close(top.exact, 1e-8)
    assert top.total > 8 * 0.01**2 / 8760  # eight tests fail both at once


def test_an_initiator_with_a_tested_barrier():
    events = "{demand: {frequency: 2, per: year}, valve: {periodic-test: {rate: 1e-5, interval: 876}}}"
    model = load(f"gates: {{top: {{and: [demand, valve]}}}}\nevents: {events}")
    mean = 1 + math.expm1(-876e-5) / 876e-5
    ((one,),) = ftq.cut_sets(model, measure="average-frequency")
    assert (one.initiator, one.probability, one.frequency) == (
        "demand",
        close(mean, 1e-9),
        close(2 * mean, 1e-9),
    )
