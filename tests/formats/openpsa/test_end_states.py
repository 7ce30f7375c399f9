"""Open-PSA's consequences and initiating events, and how they survive a conversion."""

import subprocess

import pytest

from ftq.formats.openpsa.writer import notes, write_xml
from ftq.model.definitions.tops import terms_of
from ftq.model.expressions.probabilities import point_probabilities
from tests.formats.support import MODELS, assert_error
from tests.formats.test_convert import assert_survives
from tests.model.expansion.test_end_states import yearly
from tests.model.support import close, load, needs_scram, one_event, probability, scram

DOCUMENT = """<opsa-mef>
<define-initiating-event name="i" event-tree="t">%s</define-initiating-event>
%s
<define-event-tree name="t"><define-sequence name="s"/>
<initial-state><collect-formula><basic-event name="a"/></collect-formula><sequence name="s"/></initial-state>
</define-event-tree>
<model-data><define-basic-event name="a"><float value="0.1"/></define-basic-event></model-data>
</opsa-mef>"""
PARAMETER = '<define-parameter name="p" unit="%s"><float value="3"/></define-parameter>'
EVENT = '<define-basic-event name="e">%s</define-basic-event>'
THREE = '<frequency><float value="3"/></frequency>'


def read(held, more=""):
    return load(DOCUMENT % (held, more), "model.xml")


@pytest.mark.parametrize(
    ("held", "more", "frequency", "assumed"),
    [
        (THREE, "", 3, False),
        ('<frequency per="hour"><float value="1e-3"/></frequency>', "", 8.76, False),
        ('<parameter name="p"/>', PARAMETER % "years-1", 3, False),
        ('<parameter name="p"/>', PARAMETER % "fit", 3e-9 * 8760, False),
        ('<parameter name="p"/>', PARAMETER % "float", 3, True),
        ('<basic-event name="e"/>', EVENT % '<float value="3"/>', 3, True),
        ('<basic-event name="e"/>', EVENT % '<parameter name="p"/>' + PARAMETER % "years-1", 3, False),
        ('<basic-event name="e"/>', EVENT % THREE, 3, False),
        ('<float value="3"/>', "", 3, True),
    ],
)
def test_what_gives_an_initiating_event_its_frequency(held, more, frequency, assumed):
    model = read(held, more)
    assert yearly(model, "s") == close(frequency * 0.1)
    assert ["a frequency a year" in warning.text for warning in model.warnings] == [True] * assumed
    assert_survives(model)


def test_a_held_gate_or_event_with_a_law_is_a_condition():
    law = '<exponential><float value="1e-5"/><system-mission-time/></exponential>'
    gate = '<define-gate name="g"><basic-event name="e"/></define-gate>'
    for held in ('<gate name="g"/>', '<basic-event name="e"/>'):
        model = read(held, EVENT % law + gate)
        assert terms_of(model, "s")[0].initiator is None
        assert probability(model, "s") == close(0.1 * point_probabilities(model, ["e"])[0].p)
        assert_survives(model)


def test_consequences_and_their_groups_are_end_states():
    model = read(
        THREE,
        """<define-initiating-event name="j">
        <frequency><float value="5"/></frequency></define-initiating-event>
        <define-initiating-event-group name="others" event-tree="t"><initiating-event name="j"/>
        </define-initiating-event-group>
        <define-consequence name="c"><initiating-event name="i"/><sequence name="s"/></define-consequence>
        <define-consequence name="d"><sequence name="s"/><initiating-event name="j"/></define-consequence>
        <define-consequence-group name="inner"><consequence name="d"/></define-consequence-group>
        <define-consequence-group name="all">
          <consequence name="c"/><consequence name="d"/><consequence-group name="inner"/>
        </define-consequence-group>""",
    )
    assert [yearly(model, top) for top in ("c", "inner", "all")] == [close(0.3), close(0.5), close(0.8)]
    assert_survives(model)


def test_a_sequence_may_name_its_end_state_in_an_attribute():
    named = '<attributes><attribute name="ftq-end-state" value="lost"/></attributes></define-sequence>'
    model = load((DOCUMENT % (THREE, "")).replace('name="s"/>', f'name="s">{named}', 1), "model.xml")
    assert yearly(model, "lost") == close(0.3)


@pytest.mark.parametrize(
    ("held", "more", "line", "words"),
    [
        (THREE * 2, "", 2, "exactly one"),
        ('<bool value="true"/>', "", 2, "not allowed in an initiating event"),
        ('<consequence name="c"/>', "", 2, "Link the sequence"),
        ('<frequency per="day"><float value="1"/></frequency>', "", 2, "hour or year"),
        (
            "",
            '<define-consequence name="c"><initiating-event name="i"/></define-consequence>',
            3,
            "<sequence>",
        ),
        ("", '<define-consequence name="c"><sequence name="z"/></define-consequence>', 3, "not defined"),
    ],
)
def test_mistakes(held, more, line, words):
    assert_error(DOCUMENT % (held, more), line, words)


def plant():
    return load((MODELS / "plant.yaml").read_text())


def test_every_part_survives_both_formats():
    model = plant()
    assert model.warnings == ()
    assert_survives(model)
    assert any("frequencies" in note and "end states" in note for note in notes(model))


@needs_scram
def test_scram_accepts_what_it_has_no_place_for(tmp_path):
    (tmp_path / "m.xml").write_text(write_xml(plant()))
    run = subprocess.run(["scram", "--validate", tmp_path / "m.xml"], capture_output=True, check=False)
    assert run.returncode == 0, run.stderr


@needs_scram
@pytest.mark.parametrize("coverage", [0.7, 1])
def test_scram_computes_a_data_sheet_alike(tmp_path, coverage):
    model = one_event(
        "{iec-61508: {undetected: 1e-5, detected: 1e-4, mttr: 8, proof-test-interval: 1000, "
        f"proof-test-coverage: {coverage}, lifetime: 5000}}}}"
    )
    (tmp_path / "m.xml").write_text(write_xml(model))
    assert scram(tmp_path / "m.xml")["top"] == close(probability(model, "top"), 1e-5)
