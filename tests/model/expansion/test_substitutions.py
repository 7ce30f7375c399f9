"""Delete terms, recovery rules and exchange events, against derivations and truth tables."""

import math
import random
from itertools import combinations, product

import pytest

from ftq.errors import ModelError
from ftq.model.expansion import minimal_sets
from ftq.model.expansion.expand import expand_for
from tests.model.support import changed, close, load, probability

TRAINS = """
gates:
  top: {and: [train-a, train-b]}
  train-a: {or: [a, m]}
  train-b: {or: [b, n]}
events: {a: 0.01, b: 0.02, m: 0.1, n: 0.3, t: 0.5, h: false}
"""
BOTH = 0.109 * 0.314
TREE = """
event-trees:
  tree:
    functional-events: [F]
    sequences: [ok, lost]
    start:
      fork: F
      paths:
        works: {do: [{collect-formula: {not: top}}], sequence: ok}
        fails: {do: [{collect-formula: top}], sequence: lost}
"""
DELETE = "{hypothesis: {and: [m, n]}, target: false}"
EXCHANGE = "{hypothesis: {and: [a, b]}, source: b, target: t}"


def with_rule(rule, text=TRAINS):
    return load(f"{text}substitutions:\n  s: {rule}\n")


def test_a_delete_term_drops_the_states_in_which_it_holds():
    assert probability(with_rule(DELETE), "top") == close(BOTH - 0.03)


def test_a_recovery_rule_needs_its_target_where_its_hypothesis_holds():
    model = with_rule("{hypothesis: {and: [a, b]}, target: t}")
    assert probability(model, "top") == close(BOTH - 0.01 * 0.02 * 0.5)


def test_every_sequence_has_the_constraint():
    model = with_rule(DELETE, TRAINS + TREE)
    assert [probability(model, name) for name in ("ok", "lost")] == close([1 - BOTH, BOTH - 0.03])


def test_an_inner_gate_has_it_once_it_is_asked_for_even_after_an_override():
    model = expand_for(with_rule(DELETE), ["train-a"])
    assert probability(model, "train-a") == close(0.109 - 0.03)
    assert probability(changed(model, n=1.0), "train-a") == close(0.109 - 0.1)
    assert model.tops == ("top",)


def test_a_target_that_is_set_false_discards_the_set():
    model = changed(with_rule(EXCHANGE), t=False)
    assert probability(model, "top") == close(BOTH - 0.01 * 0.02 * 0.9 * 0.7)


@pytest.mark.parametrize("seed", range(40))
def test_sources_are_replaced_in_the_minimal_cut_sets(seed):
    rng, names = random.Random(seed), "abcdefg"
    p = {name: rng.randint(1, 9) / 10 for name in names}
    votes = [(rng.randint(1, 2), rng.sample(names[:5], 3)) for _ in range(3)]
    rules = [(set(rng.sample(names[:5], 2)), target) for target in "fg"]
    deleted = set(rng.sample(names[:5], 2))

    def fails(events):
        return sum(len(events & set(inputs)) >= k for k, inputs in votes) >= 2

    def rewritten(events):
        applying = [(hypothesis, target) for hypothesis, target in rules if hypothesis <= events]
        return events - {min(hypothesis) for hypothesis, _ in applying} | {target for _, target in applying}

    subsets = (set(events) for size in range(6) for events in combinations(names[:5], size))
    minimal = [events for events in subsets if fails(events) and not any(fails(events - {e}) for e in events)]
    sets = [rewritten(events) for events in minimal if not deleted <= events]
    expected = 0.0
    for states in product((False, True), repeat=len(names)):
        true = {name for name, state in zip(names, states, strict=True) if state}
        if any(events <= true for events in sets) and not deleted <= true:
            expected += math.prod(p[name] if name in true else 1 - p[name] for name in names)

    inputs = ", ".join(f"{{atleast: {k}, of: {listed}}}" for k, listed in votes)
    text = f"gates: {{top: {{atleast: 2, of: [{inputs}]}}}}\nevents: {p}\nsubstitutions:\n"
    text += f"  d: {{hypothesis: {{and: {sorted(deleted)}}}, target: false}}\n"
    for hypothesis, to in rules:
        both = sorted(hypothesis)
        text += f"  {to}: {{hypothesis: {{and: {both}}}, source: {both[0]}, target: {to}}}\n"
    assert probability(load(text), "top") == close(expected)


@pytest.mark.parametrize(
    ("rule", "text", "words"),
    [
        ("{hypothesis: train-a, target: false}", TRAINS, "no basic event"),
        ("{hypothesis: a, target: h}", TRAINS, "no basic event"),
        ("{hypothesis: a, target: nobody}", TRAINS, "not defined"),
        ("{hypothesis: a}", TRAINS, 'needs the key "target"'),
        ("{hypothesis: {not: a}, source: b, target: t}", TRAINS, "may use only"),
        (EXCHANGE, TRAINS + TREE, "not supported for the sequences"),
        (EXCHANGE, TRAINS.replace("[b, n]", "[b, {not: n}]"), "has a negation"),
        (
            "{hypothesis: x, source: x, target: t}",
            TRAINS + "common-causes: {g: {members: [x, y], beta: 0.1, probability: 0.1}}\n",
            "common-cause events",
        ),
    ],
)
def test_what_has_no_meaning_is_refused_at_its_line(rule, text, words):
    with pytest.raises(ModelError, match=words) as caught:
        with_rule(rule, text)
    assert caught.value.messages[0].where.line == text.count("\n") + 2


def test_too_large_a_top_is_refused(monkeypatch):
    monkeypatch.setattr(minimal_sets, "MAX_SUBSTITUTION_WORK", 10)
    with pytest.raises(ModelError, match="too large"):
        with_rule(EXCHANGE)


@pytest.mark.parametrize("op", ["and", "or", "nand", "nor", "xor", "iff", "atleast: 1, atmost: 2, of"])
def test_the_diagram_of_a_connective_has_its_truth_table(op):
    model = load(f"gates: {{top: {{{op}: [a, b, {{imply: [c, d]}}]}}}}\nevents: {dict.fromkeys('abcd', 0.5)}")
    diagrams = minimal_sets.Diagrams(model)
    function = diagrams.function("top")
    for states in product((False, True), repeat=4):
        given, only = dict(zip("abcd", states, strict=True)), 1
        for name, state in given.items():
            only = diagrams.changed(only, diagrams.level(name), state)
        assert bool(diagrams.satisfying(only, function)) == probability(changed(model, **given), "top")
