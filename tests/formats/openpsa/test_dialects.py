"""Open-PSA as other tools write it, and how its names are resolved."""

from math import exp

import pytest

from tests.formats.support import MODELS, assert_error
from tests.model.support import close, load, probability

EDITED = (MODELS / "pumps.opsa").read_text()
TREE = """<define-event-tree name="fire"><define-sequence name="out"/><initial-state>
<collect-expression><float value="0.25"/></collect-expression><sequence name="out"/>
</initial-state></define-event-tree>"""
GROUP = """<define-CCF-group name="g" model="beta-factor">
<members><basic-event name="a"/><basic-event name="b"/></members>
<distribution><float value="0.1"/></distribution><factor><float value="0.2"/></factor></define-CCF-group>"""


def event(name, value, role="public"):
    return f'<define-basic-event name="{name}" role="{role}"><float value="{value}"/></define-basic-event>'


def warnings(model):
    return [message.text for message in model.warnings]


def test_the_dialect_of_xfta_and_its_editors():
    model = load(EDITED, "m.opsa")
    assert probability(model, "no-flow") == close(1 - exp(-0.0876) * 0.98)
    assert model.warnings == ()
    assert [name for name, _, _ in model.about.attributes] == ["author", "version", "pure", "compute-1-time"]
    assert model.gates["no-flow"].about.attributes == ()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [('value="8760"', 'value="720"', "--mission-time"), ('name="clogging"/', 'name="None"/', "taken as 0")],
)
def test_what_an_editor_may_not_have_meant_draws_a_warning(old, new, words):
    (warning,) = warnings(load(EDITED.replace(old, new)))
    assert words in warning


def test_a_parameter_that_is_called_none_keeps_its_value():
    text = EDITED.replace('name="clogging"', 'name="None"')
    assert probability(load(text), "no-flow") == close(1 - 0.98 * exp(-0.0876) * 0.98)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ('element-id="2"', 'negated="true"', 10, '"negated"'),
        ('version="1.0">', 'time="10">', 3, '"time"'),
        ("<mission-time/>", '<mission-time value="10"/>', 16, '"value"'),
        ('unit="None"', 'unit="weeks"', 18, '"weeks"'),
    ],
)
def test_what_could_change_a_number_is_refused_in_a_dialect_too(old, new, line, words):
    assert_error(EDITED.replace(old, new), line, words)


@pytest.mark.parametrize(
    "before",
    ["", '<?xml version="1.0"?>\n<!-- <a> -->\n', '<define-initiating-event name="i" event-tree="fire"/>'],
)
def test_definitions_need_no_root(before):
    assert probability(load(before + TREE), "out") == 0.25


def test_a_script_is_told_from_a_model():
    assert_error("<xfta><load/></xfta>", 1, "XFTA script")


@pytest.mark.parametrize("parts", [(GROUP, event("a", 0.9)), (event("a", 0.9), GROUP)])
def test_a_group_wins_over_the_definition_of_its_member(parts):
    gate = '<define-gate name="top"><and><basic-event name="a"/><basic-event name="b"/></and></define-gate>'
    model = load(f"<opsa-mef>{gate}{''.join(parts)}</opsa-mef>")
    assert probability(model, "top") == close(0.02 + 0.98 * 0.08**2)
    (warning,) = warnings(model)
    assert "Its probability is the group's" in warning


@pytest.mark.parametrize(
    ("name", "own", "public", "expected", "words"),
    [
        ("v", True, True, 0.1, ""),
        ("v", False, True, 0.3, 'For the other, write "plant.v"'),
        ("v", False, False, 0.2, 'taken as "plant.v"'),
        ("plant.v", True, True, 0.2, ""),
        ("inner.v", True, True, 0.4, ""),
        ("plant.line.inner.v", False, False, 0.4, ""),
    ],
)
def test_a_name_is_its_own_containers_or_else_public(name, own, public, expected, words):
    model = load(
        f"""<opsa-mef><define-fault-tree name="plant">{event("v", 0.2, "private")}
        <define-component name="line">{event("v", 0.1, "private") * own}
        <define-component name="inner">{event("v", 0.4, "private")}</define-component>
        <define-gate name="top"><basic-event name="{name}"/></define-gate>
        </define-component></define-fault-tree>{event("v", 0.3) * public}</opsa-mef>"""
    )
    assert probability(model, "top") == expected
    assert [words in text for text in warnings(model)] == [True] * bool(words)
