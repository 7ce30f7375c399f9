"""Sequences, against sums over their paths."""

import json
import random
from collections import Counter

import pytest

from ftq.errors import ModelError
from ftq.model.expansion.event_trees import paths as walker
from ftq.model.expansion.override import override
from tests.model.support import close, events_under, load, probability

LOGIC = {
    "gates": {"A": {"or": ["x", "y"]}, "B": {"or": ["x", "inner"]}, "inner": {"and": ["z", "h"]}},
    "events": {"x": 0.1, "y": 0.2, "z": 0.5, "h": False},
}


def fork(event, **paths):
    return {"fork": event, "paths": paths}


def path(end, *steps):
    return {"do": list(steps), **({"sequence": end} if isinstance(end, str) else end)}


def times(factor):
    return {"collect-expression": factor}


def collect(formula):
    return {"collect-formula": formula}


def tree(start, sequences=("S", "T"), events=("F", "G", "H"), **more):
    return {"functional-events": events, "sequences": sequences, "start": start, **more}


def model_of(start, *, sections=None, **more):
    return load(json.dumps({**LOGIC, "event-trees": {"tree": tree(start, **more)}, **(sections or {})}))


def test_success_branches_are_exact_and_collected_gates_stay_tops():
    after = fork("G", ok=path("T", collect({"not": "B"})), lost=path("S", collect("B")))
    model = model_of(fork("F", ok=path("T", collect({"not": "A"})), lost=path(after, collect("A"))))
    assert model.tops == ("A", "B", "S", "T")
    assert [probability(model, name) for name in "ST"] == close([0.1, 0.9])


def test_a_house_event_changes_only_what_is_collected_after_it():
    on = {"set-house-event": {"h": True}}
    model = model_of(
        fork("F", a=path("S", collect({"not": "B"}), on, collect("B")), b=path("T", collect("B")))
    )
    assert [probability(model, name) for name in "ST"] == close([0.45, 0.1])
    assert model.generated == {"B[h=true]", "inner[h=true]"}
    switched = override(model, mission_time=None, settings={"h": True})
    assert [probability(switched, name) for name in "ST"] == close([0, 0.55])


def random_fork(rng, events, weight, sums):
    if not events or rng.random() < 0.15:
        end = rng.choice("ST")
        sums[end] += weight
        return end
    factors = [rng.choice([rng.random(), 10 ** rng.uniform(-30, 0)]) / 4 for _ in range(rng.randint(1, 3))]
    if rng.random() < 0.5:
        factors.append(1 - sum(factors))
    paths = [path(random_fork(rng, events[1:], weight * factor, sums), times(factor)) for factor in factors]
    return fork(events[0], **{f"s{n}": item for n, item in enumerate(paths)})


@pytest.mark.parametrize("seed", range(40))
def test_paths_with_factors_add_up(seed):
    sums = Counter()
    model = model_of(path(random_fork(random.Random(seed), "FGH", 1.0, sums)))
    assert [probability(model, name) for name in "ST"] == close([sums["S"], sums["T"]])


def test_one_path_has_one_plain_event_for_each_factor():
    twice = {"rules": {"half": [times(0.5)]}}
    start = fork(
        "F", yes=path("S", {"rule": "half"}, {"rule": "half"}, collect("x")), no=path("T", times(0.5))
    )
    model = model_of(start, sections=twice)
    assert events_under(model, "S") == {"tree[F=yes]", "tree[F=yes]#2", "x"}
    assert probability(model, "S") == close(0.025)


def test_factors_on_paths_that_formulas_tell_apart_need_not_sum_to_one():
    model = model_of(
        fork("F", a=path("S", collect("x"), times(0.9)), b=path("S", collect({"not": "x"}), times(0.8)))
    )
    assert probability(model, "S") == close(0.81)


def test_a_rule_that_tests_the_path():
    taken = {"test-functional-event": {"name": "F", "state": "a"}}
    parameters = {"parameters": {"p": {"ite": {"if": taken, "then": 0.1, "else": 0.2}}}}
    model = model_of(fork("F", a=path("S"), b=path("S")), sequences={"S": [times("p")]}, sections=parameters)
    assert probability(model, "S") == close(0.3)


def test_a_sequence_is_split_only_where_initiating_events_make_it_differ():
    test = {"if": {"test-initiating-event": "fire"}, "then": [collect("x")], "else": [collect("y")]}
    sections = {
        "initiating-events": {"fire": {"event-tree": "tree"}, "flood": {"event-tree": "tree"}},
        "require": {"S": {"max-probability": 0.5}},
    }
    model = model_of(fork("F", a=path("S", test), b=path("T", times(0.3))), sections=sections)
    assert model.tops[2:] == ("S[fire]", "S[flood]", "T")
    assert [probability(model, name) for name in model.tops[2:]] == close([0.1, 0.2, 0.3])
    assert [need.top for need in model.requirements] == ["S[fire]", "S[flood]"]


def test_a_link_carries_on_in_the_other_tree():
    first = tree(path("S", collect("y")), {"S": [{"event-tree": "second"}], "unused": []})
    second = tree({"branch": "rest"}, ["T"], branches={"rest": path("T", collect("z"))})
    model = load(json.dumps({**LOGIC, "event-trees": {"first": first, "second": second}}))
    assert [probability(model, name) for name in ("S", "T", "unused")] == close([0.2, 0.1, 0])
    assert 'no path reaches sequence "unused"' in model.warnings[0].text


@pytest.mark.parametrize(
    ("start", "words"),
    [
        (path("S", times(2)), "not a frequency"),
        (fork("F", a=path("S", times(0.6)), b=path("S", times(0.7))), 'paths a and b of fork "F".* is 1.3'),
        (fork("F", a=path("S", times(0.6)), b=path("S", collect("x"))), "nothing says how likely"),
    ],
)
def test_what_has_no_exact_meaning_is_refused(start, words):
    with pytest.raises(ModelError, match=f"model.yaml:1: .*{words}"):
        model_of(start)


def test_a_cycle_of_branches_is_refused():
    with pytest.raises(ModelError, match="cycle"):
        model_of({"branch": "b"}, branches={"b": fork("F", again={"branch": "b"}, out=path("S"))})


def test_too_many_paths_are_refused(monkeypatch):
    monkeypatch.setattr(walker, "MAX_EVENT_TREE_STEPS", 1000)
    branches = {f"b{n}": fork("F", a={"branch": f"b{n + 1}"}, b={"branch": f"b{n + 1}"}) for n in range(50)}
    with pytest.raises(ModelError, match=r"too many paths.* paths\. Fork on fewer"):
        model_of({"branch": "b0"}, branches={**branches, "b50": path("S")})


@pytest.mark.parametrize(("own_events", "expected"), [(["G"], 0.1), (["F"], 0.2)])
def test_a_linked_tree_sees_earlier_states_unless_it_defines_the_event_itself(own_events, expected):
    taken = {"test-functional-event": {"name": "F", "state": "a"}}
    first = tree(fork("F", a=path("S")), {"S": [{"event-tree": "second"}]})
    second = tree(path("T", {"if": taken, "then": [collect("x")], "else": [collect("y")]}), ["T"], own_events)
    model = load(json.dumps({**LOGIC, "event-trees": {"first": first, "second": second}}))
    assert probability(model, "T") == close(expected)


def test_a_second_fork_on_one_functional_event_is_a_warning_that_open_psa_refuses(cli, tmp_path):
    (tmp_path / "twice.yaml").write_text(
        """event-trees:
      t:
        functional-events: [F]
        sequences: [s, lost]
        branches: {again: {fork: F, paths: {works: {sequence: s}, fails: {do: [HALF], sequence: lost}}}}
        start: {fork: F, paths: {fails: {do: [HALF], branch: again}}}""".replace(
            "HALF", "{collect-expression: 0.5}"
        )
    )
    outcome = cli("quantify", tmp_path / "twice.yaml", "--top lost -m exact --format json")
    assert outcome.json["tops"][0]["results"][0]["value"] == 0.25
    assert ':5: warning: this path has forked on "F" already, and took the state "fails"' in outcome.err
    refused = cli("convert", tmp_path / "twice.yaml", "-o", tmp_path / "twice.xml")
    assert refused.code == 2 and 'has forked on "F" already' in refused.err
