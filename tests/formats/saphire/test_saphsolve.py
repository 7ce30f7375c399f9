import gzip
import json

import pytest

from tests.formats.saphire.support import FOLDER, LEAK, edited, line_of, only_error, probability, read_files

# Power is lost with probability 0.25 x 0.04, and both pumps fail with 0.1 x 0.2.
GIVEN_LEAK = {"LEAK-1": 0.99 * 0.98 * 0.3, "LEAK-2": 0.99 * 0.02 * 0.95, "LEAK-3": 0.01 + 0.99 * 0.02 * 0.05}
NO_GATES = '"numgates": 1}\n      }\n    ]'
MAKEUP_POWER = '"gatelist": [\n          {"gateid": 3, "gatetype": "and"'


def leak(*edits):
    return read_files({"m": edited(LEAK, *edits)})


def values(model):
    return {name: probability(model, name) for name in GIVEN_LEAK}


def test_sequences_and_their_sum_are_the_tops(cli):
    outcome = cli("quantify", FOLDER / "LEAK.JSInp", "-m exact --format json")
    expected = {name: 0.02 * p for name, p in GIVEN_LEAK.items()} | {"LEAK": 0.02 * sum(GIVEN_LEAK.values())}
    assert {top["name"]: top["results"][0]["value"] for top in outcome.json["tops"]} == pytest.approx(
        expected
    )
    assert {top["unit"] for top in outcome.json["tops"]} == {"per year"}
    assert (outcome.code, outcome.err) == (0, "")


def test_what_is_kept():
    model = leak().written
    assert list(model.gates) == ["COOLING", "G2", "G3", "MAKEUP"]
    assert model.gates["G3"].about.where.line == line_of(LEAK, '{"gateid": 3')
    assert {name: house.state for name, house in model.house_events.items()} == {"WINTER": False}
    assert "COOLING" not in model.events
    assert (model.name, model.source_cutoff) == ("LEAK", 1e-4)


def test_a_gate_number_is_local_to_its_tree():
    model = leak((MAKEUP_POWER, MAKEUP_POWER.replace("and", "or")))
    assert probability(model, "COOLING") == pytest.approx(1 - 0.99 * 0.98)
    assert probability(model, "MAKEUP") == pytest.approx(1 - 0.75 * 0.96 * 0.95)


def test_equal_gates_over_different_ones_differ_too():
    document = json.loads(LEAK)
    for tree, event in zip(document["saphiresolveinput"]["faulttreelist"], (2, 3), strict=False):
        tree["ftheader"]["gtid"] = 1
        tree["gatelist"] = [
            {"gateid": 1, "gatetype": "or", "compgateinput": [2]},
            {"gateid": 2, "gatetype": "or", "eventinput": [event]},
        ]
    model = read_files({"m": json.dumps(document)})
    assert [probability(model, name) for name in ("COOLING", "MAKEUP")] == pytest.approx([0.9, 0.8])


def test_k_of_n_counts_negated_inputs():
    model = leak(('"and", "numinputs": 3', '"2/3", "numinputs": 3'))
    assert probability(model, "G2") == pytest.approx(1 - 0.9 * 0.8)


@pytest.mark.parametrize(
    "ending",
    ['"numgates": 1},\n  }\n }\n ]', '"numgates": 1}, "gatelist": [{}]}]'],
    ids=["saphire", "mended"],
)
def test_a_last_tree_without_gates_is_its_event(ending):
    assert values(leak((NO_GATES, ending))) == pytest.approx(GIVEN_LEAK)


def test_a_top_gate_without_inputs_is_no_gate():
    ending = '"numgates": 1}, "gatelist": [{"gateid": 5, "gatetype": "or", "numinputs": 0}]}]'
    assert values(leak((NO_GATES, ending))) == pytest.approx(GIVEN_LEAK)


@pytest.mark.parametrize("namesake", ["VALVE", "COOLING", "IE-LEAK"])
def test_the_event_tree_may_have_the_name_of_another_part(cli, write, namesake):
    path = write("m.JSInp", edited(LEAK, ('"name": "LEAK"', f'"name": "{namesake}"')))
    assert cli("convert", path, "-o m.yaml").code == 0
    for model in (path, "m.yaml"):
        (top,) = cli("quantify", model, f"--top {namesake} -m exact --format json").json["tops"]
        assert top["results"][0]["value"] == pytest.approx(0.02 * sum(GIVEN_LEAK.values()))


def test_saphire_leaves_out_the_comma_after_a_tree_without_gates():
    tree = '{\n"ftheader": {"ftid": 3, "gtid": 5, "evid": 13, "defflag": 0, "numgates": 1},\n  }\n'
    start = LEAK.index(',\n      {\n        "ftheader": {"ftid": 3')
    text = LEAK[:start] + "]" + LEAK[LEAK.index(NO_GATES) + len(NO_GATES) :]
    text = edited(text, ('"faulttreelist": [', '"faulttreelist": [' + tree))
    model = read_files({"m": text})
    assert values(model) == pytest.approx(GIVEN_LEAK)
    assert model.events["VALVE"].about.where.line == line_of(text, "VALVE")


def test_an_initiator_in_a_fault_tree_is_true_in_its_own_sequences():
    model = leak(('"gateinput": [3], "eventinput": [6]', '"gateinput": [3], "eventinput": [1]'))
    assert probability(model, "LEAK-3") == pytest.approx(1 - 0.99 * 0.98)


def test_the_event_of_a_fault_tree_keeps_its_own_value_with_a_warning():
    model = leak(
        ('"eventinput": [6]', '"eventinput": [11]'),
        ('"COOLING", "value": 1.0E+00', '"COOLING", "value": 0.5'),
    )
    assert probability(model, "MAKEUP") == pytest.approx(1 - 0.99 * 0.5)
    assert '"COOLING-event"' in model.warnings[0].text


def test_an_ignored_event_is_read_where_its_value_has_no_effect():
    assert values(leak(('"calctype": "F"', '"calctype": "I"'))) == pytest.approx(GIVEN_LEAK)


def test_a_file_without_sequences_has_its_fault_trees_as_tops():
    document = json.loads(LEAK)
    del document["saphiresolveinput"]["sequencelist"]
    assert read_files({"m": json.dumps(document)}).tops == ("COOLING", "MAKEUP")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"gatet": " "', '"gatet": "I"', 'process flag I is set on "COOLING"'),
        ('"gatet": " "', '"gatet": "Y"', "ftq solves the logic"),
        ('"initf": " "', '"initf": "I"', "does not start this event tree"),
        ('"defflag": 0', '"defflag": 7', "names a flag set"),
        ('"ENoTrunc"', '"ESizeTrunc"', '"sizeopt"'),
    ],
)
def test_saphires_own_approximations_are_named_and_change_no_value(old, new, words):
    model = leak((old, new))
    ((where, text),) = model.warnings
    assert words in text and where.line == line_of(LEAK, old)
    assert values(model) == pytest.approx(GIVEN_LEAK)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"eventlist"', '"recoverylist": [1], "eventlist"', '"recoverylist" is not supported'),
        ('"flagnum": 0', '"flagsets": [1]', '"flagsets" is not supported'),
        ('"eventinput": [6]', '"eventinput": [6], "delay": 2', '"delay" is not supported'),
        ('"name": "VALVE"', '"name": "VALVE", "tau": 720', '"tau" is not supported'),
        ('"seqid": 2', '"seqid": 2, "flagset": 4', '"flagset" is not supported'),
        ('"compflag": " "', '"compflag": "C"', '"compflag"'),
        ('"gatet": " "', '"gatet": "Q"', 'process flag "Q"'),
        ('"sizeopt"', '"transrepl": true, "sizeopt"', "transformations"),
        ('"calctype": "3"', '"calctype": "I"', "ignore"),
        ('"initf": " "', '"initf": "Z"', 'initiator flag "Z"'),
        ('"gatetype": "or"', '"gatetype": "xor"', 'of kind "xor"'),
        ('"gatetype": "or"', '"gatetype": "2/3"', "has 2 inputs"),
        ('"numinputs": 3', '"numinputs": 4', "should have 4 inputs"),
        ('"gateinput": [3], "e', '"gateinput": [2], "e', "uses gate 2, which that tree does not define"),
        ('"eventinput": [6]', '"eventinput": [60]', "event 60 is not"),
        ('"gtid": 4', '"gtid": 9', "is gate 9"),
        ("[262145, 262146]", "[262145, 262150]", "fault tree 6"),
        ("[262145, 262146]", "[262145, 524290]", "524290"),
        ("[262145, 262146]", "[262145]", "should list 2"),
        ('"seqid": 2, "etid": 1, "initid": 1', '"seqid": 2, "initid": 2', "another initiator"),
        ('"id": "3"', '"id": "2"', "event 2 is defined twice"),
        ('"name": "PUMP-B"', '"name": "PUMP-A"', "defined twice"),
        ("5.0E-02", "5.0E+02", '"VALVE"'),
        ("5.0E-02", "5.0E-999", "too small"),
        ("5.0E-02", "NaN", "not a number"),
        ("5.0E-02", '"0.05"', '"value" must be a number'),
    ],
)
def test_refusals_name_the_thing_and_its_line(old, new, words):
    where, text = only_error({"m": edited(LEAK, (old, new))})
    assert words in text and where.line == line_of(LEAK, old)


def test_two_event_trees_are_not_one_model(cli, write):
    outcome = cli("quantify", write("a.JSInp", LEAK), write("b.JSInp", LEAK))
    assert outcome.code == 2 and outcome.err.count("b.JSInp:") == 1 and "ftq batch" in outcome.err


@pytest.mark.parametrize("content", [LEAK.encode("utf-16"), LEAK.replace("\n", "\r\n").encode("utf-8-sig")])
def test_windows_text_gzipped(content):
    assert values(read_files({"m.JSInp.gz": gzip.compress(content)})) == pytest.approx(GIVEN_LEAK)
