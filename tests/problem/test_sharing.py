"""Tops that are solved together have the values and the properties that they have alone."""

import itertools
import math
import random

import pytest

from ftq.analyses.quantify import quantify
from ftq.budget import Budget
from ftq.engine.bdd import multiplexed
from ftq.formats.read import read_model
from ftq.limits import sharing as limits
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.sharing import Sharing
from tests.conftest import SAMPLES

RULES = {
    "or": any,
    "and": all,
    "nor": lambda states: not any(states),
    "xor": lambda states: sum(states) % 2 == 1,
    "atleast: 2, of": lambda states: sum(states) >= 2,
}


@pytest.fixture
def at_any_size(monkeypatch):
    monkeypatch.setattr(limits, "MIN_SUMMED_EVENTS", 0)
    monkeypatch.setattr(limits, "MIN_OVERLAP", 0)


def model_of(text):
    return read_model(["m"], files={"m": text.encode()})


def random_model(seed):
    """A model in which every gate is a top, and their probabilities from the truth table."""
    rng = random.Random(seed)
    events = {f"e{i}": rng.choice([0, 1, 1e-9, rng.random(), rng.random(), rng.random()]) for i in range(8)}
    gates = {}
    for i in range(rng.randint(4, 14)):
        gates[f"g{i}"] = rng.choice(list(RULES)), rng.sample([*events, *gates], rng.randint(2, 3))
    values = dict.fromkeys(gates, 0.0)
    for row in itertools.product([False, True], repeat=len(events)):
        state = dict(zip(events, row, strict=True))
        weight = math.prod(p if state[name] else 1 - p for name, p in events.items())
        for name, (op, inputs) in gates.items():
            state[name] = RULES[op]([state[item] for item in inputs])
            values[name] += weight * state[name]
    lines = [f"  {name}: {{{op}: [{', '.join(inputs)}]}}" for name, (op, inputs) in gates.items()]
    return model_of("\n".join([f"top: {list(gates)}", f"events: {events}", "gates:", *lines])), values


@pytest.mark.parametrize("seed", range(60))
def test_values_are_those_of_the_truth_table(seed, at_any_size):
    model, expected = random_model(seed)
    sharing = Sharing(model, Budget())
    found = {name: sharing.value(name).probability for name in expected}
    assert found == pytest.approx(expected, rel=1e-12, abs=0)
    for name in expected:
        alone, together = (FaultTreeProblem(model, name, Budget(), sharing=own) for own in (None, sharing))
        assert (together.certain, together.coherent) == (alone.certain, alone.coherent)


def voting_plant(extra=""):
    """Twelve tops, each true if at least so many of the same 100 events are."""
    names = ", ".join(f"e{i}" for i in range(100))
    gates = "".join(f"  g{k}: {{atleast: {k}, of: [{names}]}}\n" for k in range(2, 14))
    events = "".join(f"  e{i}: 0.05\n" for i in range(100))
    events += "  open: {label: No data}\n  vague: {uniform: {min: 0, max: 1}}"
    return model_of(f"gates:\n{gates}{extra}events:\n{events}")


def at_least(k):
    return math.fsum(math.comb(100, n) * 0.05**n * 0.95 ** (100 - n) for n in range(k, 101))


def exact(model, tops=()):
    return {top.name: top.results[0].value for top in quantify(model, ["exact"], tops, Budget())}


def test_no_top_of_a_plant_needs_a_graph_of_its_own(monkeypatch):
    monkeypatch.setattr("ftq.problem.reading.logic_of", None)
    assert exact(voting_plant()) == pytest.approx({f"g{k}": at_least(k) for k in range(2, 14)}, rel=1e-12)


def test_the_digits_do_not_depend_on_the_tops_asked_for():
    model = voting_plant()
    together = exact(model)
    assert all(exact(model, [name]) == {name: together[name]} for name in ("g2", "g7", "g13"))


def test_the_slower_orders_are_dropped_until_one_finishes(monkeypatch):
    monkeypatch.setattr(multiplexed, "FIRST_TRIAL_WORK", 1)
    assert Sharing(voting_plant(), Budget()).value("g5").probability == pytest.approx(at_least(5), rel=1e-12)


def test_past_the_cap_each_top_is_solved_alone(monkeypatch):
    monkeypatch.setattr(multiplexed, "FIRST_TRIAL_WORK", 1)
    monkeypatch.setattr(limits, "MAX_WORK", 100)
    model = voting_plant()
    assert Sharing(model, Budget()).value("g5") is None
    assert exact(model, ["g5"]) == pytest.approx({"g5": at_least(5)}, rel=1e-12)


def test_a_top_without_data_is_left_out_and_a_distribution_is_noticed():
    sharing = Sharing(voting_plant("  a: {or: [e1, open]}\n  b: {or: [e1, vague]}\n"), Budget())
    assert sharing.facts("a") is None and sharing.value("a") is None
    assert sharing.value("b").probability == pytest.approx(1 - 0.95 * 0.5)
    assert sharing.facts("b").uncertain and not sharing.facts("g2").uncertain


def test_other_probabilities_do_not_get_the_shared_value():
    model = voting_plant()
    problem = FaultTreeProblem(model, "g2", Budget(), sharing=Sharing(model, Budget()))
    never = [given._replace(p=0.0, q=1.0) for given in problem.given]
    assert problem.with_given(never).narrow().lower == 0


def test_each_event_tree_is_a_group(at_any_size, monkeypatch):
    monkeypatch.setattr(limits, "MIN_TOPS", 2)
    sizes, solve = [], multiplexed.common_diagram
    monkeypatch.setattr(
        multiplexed, "common_diagram", lambda *args: sizes.append(len(args[1])) or solve(*args)
    )
    exact(read_model([str(SAMPLES / "saphire" / "POOL.MARD")]))
    assert sizes == [3, 2, 2]


def test_a_top_that_cannot_occur_is_told_from_one_that_underflows(at_any_size):
    model = model_of("""
        top: [never, tiny, either, both]
        gates:
          never: {and: [both, {not: either}]}
          tiny: {and: [both, {not: c}]}
          either: {or: [a, b]}
          both: {and: [a, b]}
        events: {a: 1e-200, b: 1e-200, c: 0.5}
    """)
    sharing = Sharing(model, Budget())
    assert [sharing.value(top).probability for top in ("never", "tiny")] == [0, 0]
    assert [sharing.value(top).impossible for top in ("never", "tiny")] == [True, False]
    assert [sharing.facts(top).coherent for top in ("never", "tiny")] == [True, False]
