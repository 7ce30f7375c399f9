"""Initiating frequencies, initiators within sequences, and end states as sums."""

import pytest

from ftq.errors import ModelError, UsageError
from ftq.model.definitions.tops import chosen_measure, initiators_of, terms_of
from ftq.model.expressions.frequencies import point_frequencies
from tests.model.support import changed, close, load, probability

TREE = """event-trees:
  t:
    functional-events: [f]
    sequences: {ok: {end-state: safe}, bad: {end-state: damage}}
    start:
      fork: f
      paths:
        works: {do: [{collect-formula: {not: g}}], sequence: ok}
        fails: {do: [{collect-formula: g}], sequence: bad}
"""
TWO = """initiating-events:
  fire: {event-tree: t, frequency: 2, per: year}
  flood: {event-tree: t, frequency: 1e-5, per: hour}
"""
PLAIN = f"{TREE}{TWO}gates: {{g: a}}\nevents: {{a: 0.1}}\n"
FLOODS = 1e-5 * 8760


def yearly(model, top):
    return sum(
        8760 * point_frequencies(model, [term.initiator])[0] * probability(model, term.gate)
        for term in terms_of(model, top)
    )


def test_an_end_state_sums_over_initiating_events():
    model = load(PLAIN)
    assert model.tops == ("g", "ok", "bad", "safe", "damage")
    assert yearly(model, "damage") == close((2 + FLOODS) * 0.1)
    assert yearly(model, "bad") == close((2 + FLOODS) * 0.1)
    assert probability(model, "bad") == close(0.1)
    assert initiators_of(model, "damage") == ["fire", "flood"]
    assert initiators_of(model, "g") == []


def test_what_is_in_an_end_state_twice_counts_once():
    model = load(
        PLAIN + "end-states:\n  burnt: {sequences: {sequence: bad, initiating-event: fire}}\n"
        "  any: {end-states: [burnt, damage, safe], sequences: bad}"
    )
    assert yearly(model, "burnt") == close(0.2)
    assert yearly(model, "any") == close(2 + FLOODS)


def test_a_group_starts_the_tree_of_its_members_and_can_be_tested():
    model = load(
        f"""{TREE}gates: {{g: a}}
events: {{a: {{ite: {{if: {{test-initiating-event: wet}}, then: 0.5, else: 0.1}}}}}}
initiating-events:
  fire: {{frequency: 1, per: year}}
  flood: {{frequency: 2, per: year}}
  rain: {{frequency: 4, per: year}}
initiating-groups: {{all: {{event-tree: t, members: [fire, wet]}}, wet: {{members: [flood, rain]}}}}
end-states: {{soaked: {{sequences: {{sequence: bad, initiating-event: wet}}}}}}"""
    )
    assert yearly(model, "damage") == close(0.1 + 6 * 0.5)
    assert yearly(model, "soaked") == close(3)
    assert probability(model, "g") == close(0.1)  # outside a sequence, no initiating event has happened


INSIDE = f"""{TREE}initiating-events: {{fire: {{event-tree: t}}, water: {{event-tree: t, event: flood}}}}
events: {{a: 0.1, b: 0.3, fire: {{frequency: 2, per: year}}, flood: {{frequency: 5, per: year}}}}
"""


def test_in_its_sequences_an_initiator_is_true_and_the_others_are_false():
    model = load(INSIDE + "gates: {g: {or: [{and: [fire, a]}, {and: [flood, b]}]}}")
    assert yearly(model, "bad[fire]") == close(0.2)
    assert yearly(model, "bad[water]") == close(1.5)
    assert yearly(model, "safe") == close(2 * 0.9 + 5 * 0.7)
    assert model.warnings == ()


def test_a_sequence_with_frequencies_that_is_asked_for_stays_one_top():
    model = load(INSIDE + "gates: {g: {or: [fire, a]}}\ntop: bad")
    assert model.tops == ("bad",)
    assert yearly(model, "bad") == close(2.5)


def test_a_sequence_that_needs_a_second_initiator_draws_a_warning():
    model = load(INSIDE + "gates: {g: {and: [h, a]}, h: {or: [flood]}}")
    (warning,) = model.warnings
    assert 'sequence "bad" follows "fire", but also needs the initiator "flood"' in warning.text
    assert yearly(model, "damage") == close(0.5)


def test_a_held_gate_is_collected_on_every_path():
    model = load(
        f"{TREE}initiating-events: {{i: {{event-tree: t, event: h}}}}\n"
        "gates: {g: {or: [a, b]}, h: {and: [a, c]}}\nevents: {a: 0.1, b: 0.2, c: 0.5}"
    )
    assert probability(model, "bad") == close(0.05)
    assert probability(model, "ok") == 0


def test_each_path_has_a_gate_with_its_own_factors():
    model = load(
        """event-trees:
  t:
    functional-events: [f]
    sequences: [s]
    start:
      fork: f
      paths:
        x: {do: [{collect-expression: 0.6}, {collect-formula: a}], sequence: s}
        y: {do: [{collect-expression: 0.3}, {collect-formula: b}], sequence: s}
events: {a: 0.1, b: 0.01}"""
    )
    (term,) = terms_of(model, "s")
    assert [probability(model, path) for path in term.paths] == [close(0.06), close(0.003)]
    assert probability(model, "s") == close(0.063)


def test_a_frequency_is_set_in_its_own_unit():
    assert yearly(changed(load(PLAIN), fire=30, flood=False), "damage") == close(3)
    inside = load(INSIDE + "gates: {g: a}")
    assert yearly(changed(inside, flood=8), "damage") == close(1)


@pytest.mark.parametrize(
    ("text", "settings", "words"),
    [
        (PLAIN, {"fire": -1}, "0 or more"),
        (PLAIN, {"fire": True}, "takes a frequency"),
        (INSIDE + "gates: {g: a}", {"water": 1}, 'Set "flood"'),
    ],
)
def test_bad_settings(text, settings, words):
    with pytest.raises(UsageError, match=words):
        changed(load(text), **settings)


def test_a_top_has_its_own_measure_or_the_models():
    text = PLAIN.replace("g: a", "g: {is: a, measure: peak}")
    model = load(text + "measure: average\nend-states: {safe: {measure: frequency}}")
    assert [chosen_measure(model, top) for top in ("g", "safe", "bad")] == ["peak", "frequency", "average"]


def test_an_end_state_keeps_its_name_from_a_gate_but_not_from_a_sequence():
    model = load(PLAIN.replace("g: a", "g: a, damage: a").replace("end-state: safe", "end-state: ok"))
    assert model.tops == ("g", "damage-gate", "ok", "bad", "ok-end-state", "damage")
    assert len(model.warnings) == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PLAIN + "end-states: {damgae: {label: Misspelt}}", "has no sequence"),
        (PLAIN.replace("event-tree: t, ", "", 1), "starts no event tree"),
    ],
    ids=["end state", "initiating event"],
)
def test_what_adds_nothing_draws_a_warning(text, words):
    (warning,) = load(text).warnings
    assert words in warning.text


LINKED = """event-trees:
  t: {sequences: {s: {do: [{event-tree: u}], end-state: e}}, start: {sequence: s}}
  u: {sequences: {later: {end-state: e}}, start: {sequence: later}}
"""


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (PLAIN.replace(", per: year", ""), 11, "needs its unit"),
        (PLAIN.replace("per: year", "per: yaer"), 11, 'Did you mean "year"'),
        (PLAIN.replace("frequency: 2", "frequency: -2"), 11, "must be 0 or more"),
        (PLAIN.replace("frequency: 2", "event: a, frequency: 2"), 11, "Keep one"),
        (PLAIN.replace("a: 0.1", "a: {rate: 1e-6, per: year}"), 14, '"per" goes with "frequency"'),
        (PLAIN.replace("a: 0.1", "a: {probability: 0.1, frequency: 1, per: year}"), 14, "Keep one"),
        (PLAIN + "end-states: {x: {sequences: [bda]}}", 15, "not defined"),
        (PLAIN + "end-states: {x: {end-states: [y]}, y: {end-states: [x]}}", 15, "cycle"),
        (PLAIN + "measure: avarage", 15, 'Did you mean "average"'),
        (PLAIN + "require: {max-frequency: 1e-4}", 15, "1e-4/year"),
        (PLAIN + "require: {sil: 5}", 15, "1, 2, 3 or 4"),
        (
            PLAIN.replace("1e-5", "{mul: [2, f]}") + "parameters: {f: {value: 1, unit: years-1}}",
            12,
            "in years",
        ),
        (PLAIN.replace("y: 2", "y: f") + "parameters: {f: {value: 1, unit: hours-1}}", 11, "in hours"),
        (INSIDE + "gates: {g: a}\ndependence: {between: [a, fire], degree: 1}", 13, "is an initiator"),
        (LINKED, 2, 'count "later" twice'),
        (
            TWO + TREE + "  u: {sequences: [s], start: {sequence: s}}\nevents: {g: 0.1}\n"
            "initiating-groups: {all: {event-tree: u, members: [fire]}}",
            2,
            'both "t" and "u"',
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_mistakes(text, line, words):
    with pytest.raises(ModelError) as caught:
        load(text)
    (message,) = caught.value.messages
    assert message.where.line == line
    assert words in message.text
