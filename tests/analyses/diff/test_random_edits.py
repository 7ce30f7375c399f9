"""Random edits of random trees. All that diff says is checked against truth tables."""

import json
import math
import random
from itertools import combinations

import pytest
from pytest import approx

from ftq.analyses.diff import sets
from ftq.budget import OutOfWork
from tests.analyses.diff.reading import alone, changes

OPS = {
    "and": all,
    "or": any,
    "xor": lambda states: sum(states) % 2 == 1,
    "nand": lambda states: not all(states),
    "two": lambda states: sum(states) >= 2,
}


def random_model(rng):
    """Definitions by name: a probability, a house event's state, or a connective with its inputs."""
    model = {f"e{i}": rng.choice([0.0, 1.0, *[rng.uniform(0.05, 0.9)] * 8]) for i in range(6)}
    model["h"] = rng.random() < 0.5
    for i in range(5):
        inputs = {*rng.sample(sorted(model), 3), f"g{i - 1}" if i else "e0"}
        model[f"g{i}"] = rng.choice([*OPS, "and", "or", "or", "or"]), sorted(inputs)
    return model


def random_edits(rng, model):
    """Each edit is the definitions that it sets, its own first."""
    edits = {}
    for name in rng.sample(sorted(model), rng.randint(1, 4)):
        part = model[name]
        if isinstance(part, bool):
            edits[name] = {name: not part}
        elif isinstance(part, float):
            edits[name] = {name: rng.choice([p for p in (0.0, 1.0, rng.random(), rng.random()) if p != part])}
        elif (how := rng.randrange(3)) == 0:
            edits[name] = {name: (rng.choice([op for op in OPS if op != part[0]]), part[1])}
        elif how == 1:
            edits[name] = {name: (part[0], part[1][1:])}
        else:
            edits[name] = {name: (part[0], [*part[1], f"x{name}"]), f"x{name}": rng.uniform(0.05, 0.9)}
    return edits


def shuffled_text(rng, model):
    document = {"top": "g4", "gates": {}, "events": {}}
    for name in rng.sample(sorted(model), len(model)):
        if isinstance(model[name], tuple):
            op, inputs = model[name][0], rng.sample(model[name][1], len(model[name][1]))
            document["gates"][name] = {"atleast": 2, "of": inputs} if op == "two" else {op: inputs}
        else:
            document["events"][name] = model[name]
    return json.dumps(document)


def holds(model, failed, name="g4"):
    part = model[name]
    if isinstance(part, tuple):
        return OPS[part[0]]([holds(model, failed, inner) for inner in part[1]])
    return part if isinstance(part, bool) else name in failed


def failing_states(model):
    names = [name for name, part in model.items() if isinstance(part, float)]
    states = (frozenset(one) for size in range(len(names) + 1) for one in combinations(names, size))
    return names, [state for state in states if holds(model, state)]


def probability(model):
    names, states = failing_states(model)
    return sum(math.prod(model[e] if e in state else 1 - model[e] for e in names) for state in states)


def minimal_sets(model):
    found = []
    for state in failing_states(model)[1]:
        if not any(smaller <= state for smaller in found):
            found.append(state)
    return set(found)


def edited_pair(seed):
    rng = random.Random(seed)
    old = random_model(rng)
    edits = random_edits(rng, old)
    new = old | {name: part for edit in edits.values() for name, part in edit.items()}
    return old, new, edits, (shuffled_text(rng, old), shuffled_text(rng, new))


def assert_sets(listed, expected, model):
    assert {frozenset(one["events"]) for one in listed} == expected and len(listed) == len(expected)
    values = sorted((math.prod(model[name] for name in one) for one in expected), reverse=True)
    assert [one["probability"] for one in listed] == approx(values)


@pytest.mark.parametrize("seed", range(60))
def test_diff_finds_exactly_the_edits_and_their_effects(diff, seed):
    old, new, edits, texts = edited_pair(seed)
    found = diff(*texts, "--limit all")
    kinds = {bool: "house-event", float: "event", tuple: "gate"}
    made = [name for edit in edits.values() for name in edit]
    expected = [(kinds[type(new[name])], name, "changed" if name in old else "added") for name in made]
    assert sorted(changes(found)) == sorted(expected)

    (top,) = found["tops"]
    before = probability(old)
    assert (top["before"], top["after"]) == approx((before, probability(new)))
    assert alone(top).keys() <= edits.keys()
    for name, edit in edits.items():
        assert alone(top).get(name, before) == approx(probability(old | edit))
    effects = [round(abs(value - before), 9) for value in alone(top).values()]
    assert effects == sorted(effects, reverse=True)
    assert_sets(top["new_sets"], minimal_sets(new) - minimal_sets(old), new)
    assert_sets(top["gone_sets"], minimal_sets(old) - minimal_sets(new), old)
    assert top["new_sets_count"] == len(top["new_sets"])


@pytest.mark.parametrize("seed", range(25))
def test_sets_are_exact_down_to_the_cutoff_where_the_whole_bdd_is_out_of_reach(diff, monkeypatch, seed):
    def out_of_reach(*_):
        raise OutOfWork("too large")

    monkeypatch.setattr(sets, "_all_sets", out_of_reach)
    monkeypatch.setattr(sets, "CUTOFFS", (0.5, 0.1))
    old, new, _, texts = edited_pair(seed)
    (top,) = diff(*texts, "--limit all")["tops"]
    for key, own, other in (("new_sets", new, old), ("gone_sets", old, new)):
        only = minimal_sets(own) - minimal_sets(other)
        assert_sets(top[key], {one for one in only if math.prod(map(own.get, one)) >= 0.1}, own)
        assert not only or (top[f"{key}_cutoff"], top[f"{key}_count"]) == (0.1, None)
