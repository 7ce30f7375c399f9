"""Reading and writing FTAP."""

import pytest

from tests.formats.support import MODELS, assert_error, read

TEXT = (MODELS / "pumps.ftp").read_text()
TWO_OF_THREE = 0.1 * 0.2 + 0.1 * 0.3 + 0.2 * 0.3 - 2 * 0.1 * 0.2 * 0.3
NO_FLOW = 1 - 0.99 * (1 - TWO_OF_THREE)


def values(cli, *arguments):
    tops = cli("quantify", *arguments, "-m exact --format json").json["tops"]
    return {top["name"]: top["results"][0]["value"] for top in tops}


@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        TEXT.replace("\n", "\r\n\r\n"),
        TEXT.replace("         ", "\t").replace("E-01", "D-01"),
        TEXT.replace("PROCESS NO-FLOW DAMAGE", "process NO-FLOW\n  DAMAGE").replace("         1.", "1."),
    ],
)
def test_values(cli, write, text):
    found = values(cli, write("m.ftp", text))
    assert found == pytest.approx({"NO-FLOW": NO_FLOW, "DAMAGE": 2 * NO_FLOW * 0.75})


def test_the_cut_off_and_events_without_data():
    model = read(TEXT.replace("+ POWER", "+ UNLISTED POWER"))
    assert model.source_cutoff == 1e-9
    assert model.events["SPARE"].given is None and model.events["UNLISTED"].given is None
    assert [message.where.line for message in model.warnings] == [3]


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("PUMPS/3 2", "PUMPS/3 X", 4, 'kind "X"'),
        ("PUMPS/3 2", "PUMPS/3 4", 4, "at least 4 of only 3"),
        ("         P-C\n", "         P-A\n", 5, "repeats"),
        ("DAMAGE * LEAK", " OTHER + A\nDAMAGE * LEAK", 6, "An indented line continues"),
        ("-BYPASS", "- BYPASS", 6, '"-" is no input'),
        ("LIMIT", "TRUE P-A\nLIMIT", 17, 'command "TRUE"'),
        ("LEAK I", "LEAK T", 15, '"T" after the event "LEAK"'),
        ("2.500000E-01", "2,5E-01", 14, "not a number"),
        ("2.500000E-01", "2.5", 14, "2.5"),
        ("2.500000E-01 BYPASS", "2.500000E-01", 14, "no name"),
        ("-1.000000E+00 SPARE", "0.5 POWER", 16, "defined twice"),
        ("1.000000E-09", "-1", 17, "negative"),
        (TEXT[TEXT.index("ENDTREE") :], "", 6, "no ENDTREE"),
    ],
)
def test_faults(old, new, line, words):
    assert_error(TEXT.replace(old, new), line, words)


def test_tops_may_go_on_without_indent_and_a_gate_may_be_listed_without_data(cli, write):
    write("m.ftp", "T + A G\nG * A B\nENDTREE\nPROCESS T\nG\nIMPORT\n 0.1 A\n 0.2 B\n -1 G\n")
    assert values(cli, "m.ftp") == pytest.approx({"T": 0.1, "G": 0.02})


def test_caftas_own_file_is_refused(cli, tmp_path):
    (tmp_path / "m.CAF").write_bytes(b"\x01\x00\x00\x00\xff")
    code, _, err = cli("quantify m.CAF")
    assert code == 2 and "m.CAF:1: " in err and "as FTAP" in err


def test_a_round_trip_through_yaml(cli):
    assert cli("convert", MODELS / "pumps.ftp", "-o m.yaml").code == 0
    assert cli("convert m.yaml -o m.ftp").err == ""
    assert values(cli, "m.ftp") == pytest.approx({"NO-FLOW": NO_FLOW, "DAMAGE": 2 * NO_FLOW * 0.75})
    assert "LIMIT 1.0E-9" in cli("convert m.ftp --format ftap").out


@pytest.mark.parametrize(
    ("formula", "truth"),
    [
        ("{nand: [a, {nor: [b, c]}]}", lambda a, b, c: not (a and not (b or c))),
        ("{xor: [a, b, {not: c}]}", lambda a, b, c: (a + b + (not c)) % 2),
        ("{iff: [a, {imply: [b, c]}]}", lambda a, b, c: a == (not b or c)),
        ("{atleast: 1, atmost: 1, of: [a, b, {or: [b, c]}]}", lambda a, b, c: a + b + (b or c) == 1),
        ("{atmost: 1, of: [a, b, c]}", lambda a, b, c: a + b + c <= 1),
        ("{atmost: 3, of: [a, b, c]}", lambda a, b, c: True),
        ("{and: [a, on, {not: {not: b}}, {constant: true}]}", lambda a, b, c: a and b),
    ],
)
def test_every_connective_is_written(cli, write, formula, truth):
    write("m.yaml", f"gates:\n  top: {formula}\nevents: {{a: 0.1, b: 0.2, c: 0.3, top-1: 0.5, on: true}}")
    assert cli("convert m.yaml -o m.ftp").code == 0
    a, b, c = ({True: p, False: 1 - p} for p in (0.1, 0.2, 0.3))
    expected = sum(a[x] * b[y] * c[z] for x in a for y in b for z in c if truth(x, y, z))
    assert values(cli, "m.ftp") == pytest.approx({"top": expected})


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("events: {a: {rate: 0.1}}", 'm.yaml:2: "a" has a rate'),
        ("events: {a: {lognormal: {mean: 0.1, error-factor: 3}}}", "a distribution"),
        ("events: {a: {interval: [0.1, 0.2]}}", "a range"),
        ("events: {a: 0.1, b c: 0.1}", '"b c" has a name that has a space'),
        ("events: {a: 0.1}\nmeasure: average", "a choice of measure"),
        (
            "common-causes: {g: {model: beta-factor, members: [a, b], probability: 0.1, factors: [0.1]}}",
            "common-cause groups",
        ),
    ],
)
def test_what_does_not_fit_is_refused(cli, write, tmp_path, more, words):
    write("m.yaml", f"gates: {{top: a}}\n{more}")
    code, _, err = cli("convert m.yaml -o m.ftp")
    assert code == 2 and words in err and not (tmp_path / "m.ftp").exists()


def test_what_changes_no_number_is_named_in_a_note(cli, write):
    write("m.yaml", "gates: {top: {is: a, label: Top}}\nevents: {a: p}\nparameters: {p: 0.1}")
    code, out, err = cli("convert m.yaml --format ftap")
    assert code == 0 and "0.1 a" in out and "labels" in err and "parameters" in err


def test_a_frequency_per_hour_is_written_per_year(cli, write):
    write("m.yaml", "gates: {top: a}\nevents: {a: {frequency: 0.5, per: hour}}")
    assert "4380 a I" in cli("convert m.yaml --format ftap").out
