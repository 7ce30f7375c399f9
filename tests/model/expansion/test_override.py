"""--set and --mission-time."""

from math import exp

import pytest

from ftq.errors import UsageError
from ftq.model.expansion.override import override
from ftq.model.expressions.probabilities import point_probabilities
from tests.model.support import changed, close, load, probability

PLANT = """
gates: {top: {and: [a, b, {not: bypass}]}}
events: {a: {rate: r}, b: b, bypass: false}
parameters: {r: 1e-4, b: 0.5}
"""


def test_overrides():
    model = load(PLANT)
    assert probability(changed(model, r=1.0), "top") == 0.5
    assert probability(changed(model, bypass=True), "top") == 0
    assert probability(changed(model, a=0.2, **{"parameter:b": 0.1}), "top") == close(0.02)
    assert probability(override(model, mission_time=1e4, settings={"event:b": 1.0}), "top") == close(
        1 - exp(-1)
    )
    assert point_probabilities(changed(model, a=0.999999999999), ["a"])[0].q == close(1e-12)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"bypas": True}, 'Did you mean "bypass"'),
        ({"b": 0.1}, '"event:b" or "parameter:b"'),
        ({"top": 0.1}, "it is a gate"),
        ({"bypass": 0.5}, "true or false"),
        ({"a": 2.0}, "from 0 to 1"),
        ({"r": float("nan")}, "finite"),
    ],
)
def test_bad_overrides(settings, words):
    with pytest.raises(UsageError, match=words):
        changed(load(PLANT), **settings)


def test_an_event_set_to_a_constant_leaves_its_dependence():
    model = load("""
    gates: {top: {and: [a, b]}}
    events: {a: 0.1, b: 0.2}
    dependence: [{between: [a, b], degree: 0.5}]""")
    assert changed(model, a=True).dependences == ()
    assert len(changed(model, a=0.3).dependences) == 1
