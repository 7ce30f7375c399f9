import pytest

from ftq.formats.read import read_model
from ftq.model.definitions.parts import Formula, Number
from tests.formats.support import MODELS, SAMPLES, assert_error, meaning, read

A = '<event name="a"/>'
DATA = '<model-data><define-basic-event name="a"><float value="0.1"/></define-basic-event></model-data>'


def gate(body):
    return f'<define-gate name="top">{body}</define-gate>'


def document(tree=None, rest=""):
    tree = f'<define-fault-tree name="t">\n{tree or gate(A)}</define-fault-tree>'
    return f"<opsa-mef>{DATA}{tree}\n{rest}</opsa-mef>"


def attribute(name, value):
    return f'<attributes><attribute name="{name}" value="{value}"/></attributes>'


def test_both_formats_spell_the_same_model():
    xml, yaml = (read_model([str(MODELS / f"everything.{ending}")]).written for ending in ("xml", "yaml"))
    assert meaning(xml) == meaning(yaml)
    assert xml.gates["tree.part.inner"].formula == "tree.part.a"
    assert xml.common_causes["motors"].factors == (Number(0.1), Number(0.3))
    assert xml.about.attributes == (("owner", "plant", ""),)
    assert (xml.tops, xml.mission_time, xml.warnings) == (("top", "ok"), 100, ())
    assert {need[:3] for need in xml.requirements} == {
        ("max-probability", 0.5, None),
        ("min-order", 2, "top"),
        ("max-increase", 0.1, "ok"),
    }


def test_the_cooling_samples_agree():
    xml, yaml = (read_model([str(SAMPLES / f"cooling.{ending}")]).written for ending in ("xml", "yaml"))
    assert meaning(xml.events) == meaning(yaml.events)
    assert meaning(xml.house_events) == meaning(yaml.house_events)
    assert [gate.formula for gate in xml.gates.values()] == [gate.formula for gate in yaml.gates.values()]


def test_private_and_public_names():
    backup = f"""<define-fault-tree name="backup">
        <define-gate name="top" role="private">{A}</define-gate>
        <define-gate name="spare"><gate name="top"/></define-gate></define-fault-tree>"""
    model = read(document(gate('<and><gate name="backup.top"/><gate name="backup.spare"/></and>'), backup))
    assert model.gates["top"].formula == Formula("and", ("backup.top", "spare"))
    assert model.gates["spare"].formula == "backup.top"


def test_an_undefined_basic_event_has_no_probability():
    model = read(document(gate('<or><basic-event name="aa"/><event name="a"/></or>')))
    assert model.events["aa"].probability is None
    assert model.events["aa"].about.where.line == 2
    assert 'Did you mean "a"?' in model.warnings[0].text


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("<opsa-mef>", '\n <?xml version="1.0"?><!DOCTYPE opsa-mef SYSTEM "mef.dtd"><opsa-mef>'),
        ("<opsa-mef>", '<opsa-mef xmlns="urn:mef" xmlns:xsi="urn:xsi" xsi:schemaLocation="x">'),
        (A, '<!-- a comment --><m:Event xmlns:m="urn:mef" NAME=" a "/>'),
        ("0.1", " 1E-1 "),
    ],
)
def test_harmless_variations(old, new):
    assert meaning(read(document().replace(old, new))) == meaning(read(document()))


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('<event name="b"/>', "not defined"),
        ('<gate name="a"/>', 'basic event "a"'),
        ('<event name="a" type="gate"/>', 'basic event "a"'),
        ("<event/>", "name="),
        ("", "exactly one formula"),
        (A + A, "exactly one formula"),
        (f"<or>b {A}</or>", "stray text"),
        (f"<adn>{A}</adn>", 'Did you mean "and"?'),
        (f'<atleast min="1" max="1">{A}</atleast>', '"max"'),
        (f'<atleast min="2">{A}</atleast>', "2 of only 1"),
        (f'<event name="a">{A}</event>', "cannot hold"),
        ('<constant value="maybe"/>', "true or false"),
        (f"<or>{A}", "mismatched tag"),
        (attribute("ftq-max-probabilty", 0.1) + A, 'Did you mean "ftq-max-probability"?'),
        (attribute("ftq-max-probability", "low") + A, "not a number"),
        (attribute("ftq-mission-time", 1) + A, "means nothing here"),
    ],
)
def test_bad_gates(body, words):
    assert_error(document(gate(body)), 2, words)


def rule(body):
    return f'<define-rule name="r">{body}</define-rule>'


def parameter(body):
    return f'<define-parameter name="p">{body}</define-parameter>'


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        (DATA, "defined twice"),
        ('<define-extern-library name="s"/>', '"define-extern-library" is not supported'),
        ('<define-alignment name="s"/>', "must sum to 1"),
        (parameter('<extern-function name="f"/>'), '"extern-function" is not supported'),
        (parameter('<float value="0,1"/>'), "decimal point"),
        (parameter('<float value="NaN"/>'), "not a number"),
        (parameter('<exponential><float value="1"/></exponential>'), "2 arguments"),
        (parameter('<system-mission-time unit="years"/>'), "hours"),
        (rule('<set-parameter name="p"/>'), '"set-parameter" is not supported'),
        (
            '<define-house-event name="h"/>'
            + rule(
                '<set-house-event name="h" direction="backward"><constant value="true"/></set-house-event>'
            ),
            '"backward" is not supported',
        ),
        ('<define-initiating-event name="i" event-tree="none"/>', "not defined"),
        ('<define-event-tree name="e"><initial-state/></define-event-tree>', "must end in"),
    ],
)
def test_bad_definitions(rest, words):
    assert_error(document(rest=rest), 3, words)


def test_a_gap_among_factor_levels():
    text = (MODELS / "everything.xml").read_text().replace('level="3"', 'level="4"')
    assert_error(text, text[: text.index('level="4"')].count("\n") + 1, "needs level 3")


def test_entities_are_refused():
    assert_error('<!DOCTYPE opsa-mef [<!ENTITY x "a">]>\n' + document(), 1, "refused")
    assert_error('<!DOCTYPE opsa-mef SYSTEM "x.dtd">' + document(gate('<event name="a&x;"/>')), 2, "refused")
