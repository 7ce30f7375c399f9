"""The field's words are explained, and a suggested spelling never means something else."""

import pytest

from ftq.formats.vocabulary import WORDS
from ftq.formats.yaml.reader import EVENT_KEYS, GATE_KEYS
from ftq.model.validation.spelling import intended_keyword
from tests.formats.support import errors


def gate_in_yaml(word):
    return f"gates: {{top: {{{word}: [a, b]}}}}\nevents: {{a: 0.1, b: 0.1}}"


def event_in_yaml(word):
    return f"gates: {{top: a}}\nevents: {{a: {{{word}: 100}}}}"


def gate_in_xml(word):
    return f'<opsa-mef><define-gate name="top"><{word}/></define-gate></opsa-mef>'


def event_in_xml(word):
    return f'<opsa-mef><define-basic-event name="a"><{word}/></define-basic-event></opsa-mef>'


@pytest.mark.parametrize(
    ("model", "word", "advice"),
    [
        (gate_in_yaml, "pand", "dynamic"),
        (gate_in_yaml, "Priority_AND", "dynamic"),
        (gate_in_yaml, "spare", "not supported"),
        (gate_in_yaml, "fdep", "{or: [event, trigger]}"),
        (gate_in_yaml, "inhibit", "{and:"),
        (gate_in_yaml, "2oo3", "atleast"),
        (event_in_yaml, "dormant", "periodic-test"),
        (event_in_yaml, "fit", "500 FIT"),
        (event_in_yaml, "mtbf", "1 / MTTF"),
        (event_in_yaml, "mttr", "glm"),
        (event_in_yaml, "unavailability", '"probability"'),
        (event_in_yaml, "beta-factor", '"common-causes"'),
        (gate_in_xml, "seq", "dynamic"),
        (gate_in_xml, "pand-gate", "dynamic"),
        (gate_in_xml, "vote", "<atleast"),
        (event_in_xml, "dormant", "<periodic-test>"),
        (event_in_xml, "fit", "1e-9"),
        (event_in_xml, "lambda", "<exponential>"),
        (lambda word: f"toplevel t;\nt {word} a b;\na prob=0.1;\nb prob=0.1;", "inhibit", "a condition"),
    ],
)
def test_a_word_of_the_field_is_explained(model, word, advice):
    message = errors(model(word))[0]
    assert advice in message
    assert "Did you mean" not in message


def test_no_listed_word_is_a_key():
    assert WORDS.keys().isdisjoint([*GATE_KEYS, *EVENT_KEYS])


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        *(("adn", "and"), ("orr", "or"), ("at-least", "atleast"), ("probabilty", "probability")),
        *(("weibul", "weibull"), ("rtae", "rate"), ("log-normal", "lognormal"), ("lable", "label")),
        *((word, "") for word in ("pand", "xand", "por", "fit", "dormant", "gate", "median", "integral")),
    ],
)
def test_only_a_slip_gets_a_spelling(word, meant):
    assert intended_keyword(word, [*GATE_KEYS, *EVENT_KEYS]) == meant
