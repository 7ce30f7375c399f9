import gzip
import math
import shutil

import pytest

from ftq.formats.read import read_model
from ftq.formats.saphire import export
from ftq.formats.survey import contents
from tests.formats.saphire.support import FOLDER, POOL, edited, line_of, only_error, probability, read_files

PUMPS = -math.expm1(-5e-3 * 24) * 0.2
SEQUENCES = {
    "LEAK-1": 0.02 * 0.99 * (1 - PUMPS) * 0.05,
    "LEAK-2": 0.02 * (1 - 0.99 * (1 - PUMPS)),
    "TRIP-1": 3 * 0.99 * PUMPS * 0.95,
    "TRIP-2": 3 * (0.01 + 0.99 * PUMPS * 0.05),
}
TOPS = {
    "COOLING": 1 - 0.99 * (1 - PUMPS),
    "MAKEUP": 1 - 0.99 * 0.95,
    "POWER": 0.01,
    **SEQUENCES,
    "BOILING": SEQUENCES["LEAK-1"] + SEQUENCES["TRIP-1"],
    "UNCOVERED": SEQUENCES["LEAK-2"] + SEQUENCES["TRIP-2"],
}
VALVE = "VALVE   , 1, , , 0, 5.000E-002, 0, 0, 0, , , 0, 5.000E-002, , RANDOM"


def path(ending):
    return f"POOL_Subs/POOL.{ending}"


def changed(ending, old, new):
    return POOL | {path(ending): edited(POOL[path(ending)], (old, new))}


def with_file(ending, text):
    return POOL | {"POOL.MARD": POOL["POOL.MARD"] + f"POOL_Subs\\POOL.{ending}\n", path(ending): text}


def exact(cli, *arguments):
    outcome = cli("quantify", *arguments, "-m exact --format json")
    assert (outcome.code, outcome.err) == (0, "")
    return {top["name"]: top["results"][0]["value"] for top in outcome.json["tops"]}


def test_fault_trees_sequences_and_end_states_are_the_tops(cli):
    found = exact(cli, FOLDER / "POOL.MARD")
    assert list(found) == list(TOPS) and found == pytest.approx(TOPS)


@pytest.mark.parametrize("ending", ["yaml", "xml"])
def test_convert_keeps_values_labels_and_event_trees(cli, tmp_path, ending):
    assert cli("convert", FOLDER / "POOL.MARD", f"-o pool.{ending}").code == 0
    assert exact(cli, f"pool.{ending}") == pytest.approx(TOPS)
    model = read_model([str(tmp_path / f"pool.{ending}")]).written
    assert model.events["PUMP-A"].about.label == "Pump A stops, or will not run for a day"
    assert [model.gates[name].about.label for name in ("PUMPS", "POWER")] == ["Both pumps fail", "No power"]
    assert model.end_states["BOILING"].about.label == "The pool boils"
    assert model.event_trees["TRIP"].about.label == "Loss of flow"
    assert list(model.event_trees["TRIP"].functional_events) == ["COOLING", "MAKEUP"]
    assert model.source_cutoff == 1e-12


def test_files_in_another_letter_case_gzipped_and_as_windows_saves_them(cli, tmp_path):
    (tmp_path / "pool_subs").mkdir()
    for name, text in POOL.items():
        content = text.replace("\n", "\r\n").encode("utf-16" if name.endswith("FTL") else "utf-8-sig")
        (tmp_path / f"{name.lower()}.gz").write_bytes(gzip.compress(content))
    assert exact(cli, "pool.mard.gz") == pytest.approx(TOPS)


def test_a_folder_search_finds_one_model_and_a_worker_gets_its_files(cli, tmp_path):
    shutil.copytree(FOLDER, tmp_path / "plant")
    models = cli("batch plant -m exact --format json").json["models"]
    assert [(model["path"], model["status"]) for model in models if model["status"] != "skipped"] == [
        ("plant/LEAK.JSInp", "ok"),
        ("plant/POOL.MARD", "ok"),
    ]
    assert read_model(["plant/POOL.MARD"], files=contents(["plant/POOL.MARD"])).tops == tuple(TOPS)


@pytest.mark.parametrize(
    ("gate", "expected"),
    [
        ("NAND GRID DIESEL", 0.99),
        ("NOR GRID DIESEL", 0.75 * 0.96),
        ("and GRID /DIESEL", 0.25 * 0.96),
        ("2/3 GRID DIESEL\nPOWER CONT VALVE", 0.01 + 0.05 * (0.25 * 0.96 + 0.75 * 0.04)),
        ("AND GRID <TRUE> /<FALSE>", 0.25),
        ("OR /PUMPS", 1 - PUMPS),
    ],
)
def test_gate_kinds(gate, expected):
    model = read_files(changed("FTL", "AND   GRID DIESEL", gate))
    assert probability(model, "POWER") == pytest.approx(expected)


def test_within_a_sequence_its_initiator_is_true_and_the_others_false():
    model = read_files(changed("FTL", "CONT  VALVE", "CONT IE-LEAK"))
    assert probability(model, "LEAK-1") == pytest.approx(0.99 * (1 - PUMPS))
    assert probability(model, "TRIP-2") == pytest.approx(0.01)


def test_two_event_trees_may_have_one_initiator(cli, write):
    for name, text in changed("ETA", "TRIP, IE-TRIP", "TRIP, IE-LEAK").items():
        write(name, text)
    assert exact(cli, "POOL.MARD")["TRIP-2"] == pytest.approx(SEQUENCES["TRIP-2"] / 3 * 0.02)


@pytest.mark.parametrize("logic", ["", "COOLING OR"])
def test_a_fault_tree_without_logic_is_its_event(logic):
    text = f"POOL, COOLING =\n{logic}\n" + POOL[path("FTL")][POOL[path("FTL")].index("^EOS") :]
    model = read_files(
        changed(
            "BEI", "COOLING , 1, , , 0, 1.000E+000, 0, 0, 0, , , 0, 1.000E+000", "COOLING, 1,,,, 0.5,,,,,,,"
        )
        | {path("FTL"): text}
    )
    assert model.tops == tuple(TOPS) and probability(model, "COOLING") == 0.5
    assert 'no fault tree logic for "COOLING"' in model.warnings[0].text


def test_an_initiator_that_has_a_fault_tree_takes_the_frequency_of_its_event(cli, write):
    for name, text in (POOL | {path("FTL"): POOL[path("FTL")] + "POOL, IE-TRIP =\nIE-TRIP OR GRID"}).items():
        write(name, text)
    assert exact(cli, "POOL.MARD") == pytest.approx(TOPS | {"IE-TRIP": 0.25})


def test_a_sequence_may_ask_about_an_event():
    model = read_files(changed("SQL", "/COOLING MAKEUP", "/GRID VALVE"))
    assert probability(model, "LEAK-1") == pytest.approx(0.75 * 0.05)
    assert 'no fault tree logic for "GRID", "VALVE"' in model.warnings[0].text


@pytest.mark.parametrize(
    ("row", "value", "words"),
    [
        ("VALVE, C, , , 0, 1, 0, 0, 0, , , 0, 0.5, , RANDOM", 0.5, "Calc. Prob"),
        ("VALVE, 1, , , 0, 0.3, 0, 0, 0, , , 0, 0.5, , RANDOM", 0.3, "does not follow from the data"),
        ("VALVE, 1, , L, 3, 0.3, 0, 0, 0, , , 0, 0.3, , RANDOM", 0.3, "distributions"),
    ],
)
def test_what_is_said_of_events(row, value, words):
    model = read_files(changed("BEI", VALVE, row))
    ((where, text),) = model.warnings
    assert where == (path("BEI"), line_of(POOL[path("BEI")], VALVE)) and words in text
    assert probability(model, "MAKEUP") == pytest.approx(1 - 0.99 * (1 - value))


def test_an_event_that_nothing_uses_need_not_be_understood():
    assert "SPARE" not in read_files(changed("BEI", VALVE, "SPARE, 7, , , 0, 0, 0, 0, 0\n" + VALVE)).events


def test_change_sets_are_named_and_not_applied():
    (warning,) = read_files(with_file("CSD", "POOL =\nDROUGHT, , , POOL")).warnings
    assert 'without the change sets: "DROUGHT"' in warning.text


@pytest.mark.parametrize(
    ("ending", "old", "new", "words"),
    [
        ("BEI", "VALVE   , 1", "VALVE, 7", 'calculation type "7"'),
        ("BEI", "2.400E+001", "0", "mission time is 0"),
        ("BEI", "3.000E+000, Y", "3.000E+000, H", 'frequency unit "H"'),
        ("BEI", VALVE, VALVE.replace("RANDOM", "FIRE"), "model type"),
        ("BEI", VALVE, VALVE.replace("0, , , 0, 5", "0, , Z, 0, 5"), 'process flag "Z"'),
        ("BEI", "0, 4.000E-002", "0, 4%", "not a number"),
        ("BEI", "GRID    ,", "DIESEL,", "defined twice"),
        ("BEI", VALVE, "VALVE, 1", "columns"),
        ("FTL", "AND   GRID", "XOR GRID", 'of kind "XOR"'),
        ("FTL", "AND   GRID", "2/3 GRID", "has 2 inputs"),
        ("FTL", "GRID DIESEL", "GRID DEISEL", 'Did you mean "DIESEL"'),
        ("FTL", "POWER      TRAN", "GRID TRAN", 'transfers to fault tree "GRID"'),
        ("FTL", "POWER      AND", "PUMPS OR GRID\nPOWER AND", "defined differently"),
        ("SQL", "COOLING .", "COOLING", "must end with a dot"),
        ("SQL", "POOL, TRIP, 1", "POOL, FIRE, 1", "has no initiator"),
        ("SQA", "2, UNCOVERED", "3, UNCOVERED", '"LEAK-3" has no logic'),
        ("SQA", "1.000E-012", "1.000E-012" + "," * 15 + "NO-GRID", 'flag set "NO-GRID"'),
    ],
)
def test_refusals_name_the_thing_and_its_line(ending, old, new, words):
    where, text = only_error(changed(ending, old, new))
    assert words in text and where == (path(ending), line_of(POOL[path(ending)], old))


@pytest.mark.parametrize(
    ("ending", "line", "words"),
    [
        ("SQY", "if GRID then recovery = MEND; endif", "recovery"),
        ("ETR", "if always then COOLING = MAKEUP; endif", "linkage rules"),
        ("ETP", 'if GRID then partition = "BLACKOUT"; endif', "partition rules"),
        ("BET", "GRID, 1, OR", "transformations"),
        ("FTA", "COOLING" + "," * 21 + "NO-GRID", 'flag set "NO-GRID"'),
        ("XYZ", "anything", '".XYZ"'),
    ],
)
def test_other_files_must_hold_nothing_that_could_change_a_number(ending, line, words):
    assert read_files(with_file(ending, "POOL, LEAK =\n| a comment\n\n^EOS\n")).tops == tuple(TOPS)
    where, text = only_error(with_file(ending, f"POOL, LEAK =\n{line}\n^EOS\n"))
    assert words in text and where == (path(ending), 2)


def test_a_missing_file_is_an_error_if_it_is_needed():
    where, text = only_error({name: text for name, text in POOL.items() if name != path("SQA")})
    assert where == ("POOL.MARD", line_of(POOL["POOL.MARD"], "SQA")) and "end states" in text


def test_listed_files_stay_inside_the_folder():
    _, text = only_error(POOL | {"POOL.MARD": "..\\other.FTL"})
    assert "outside the model's folder" in text


def test_the_number_of_values_in_a_file_is_limited(monkeypatch):
    monkeypatch.setattr(export, "MAX_DOCUMENT_NODES", 100)
    where, text = only_error(POOL)
    assert where.file == path("BEI") and "more than 100 values" in text
