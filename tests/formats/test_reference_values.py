"""Other tools' models give the values of a separate converter and BDD program, also after `convert`."""

import csv

import pytest

import ftq

FOLDERS = ("saphsolve", "mard", "ftap", "galileo", "openpra")


def rows_by_model(folder, prefix):
    with open(folder / "reference.tsv", encoding="utf-8", newline="") as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    assert {row["file"].partition("/")[0] for row in rows} == set(FOLDERS)
    models = {}
    for row in rows:
        if row["file"].startswith(prefix + "/"):
            models.setdefault((row["file"], row["mission_time"]), []).append(row)
    return models


@pytest.mark.parametrize("converted", [False, True], ids=["directly", "as-yaml"])
@pytest.mark.parametrize("prefix", FOLDERS)
def test_every_reference_value_holds(cli, other_formats, tmp_path, prefix, converted):
    for (file, hours), rows in rows_by_model(other_formats, prefix).items():
        path = other_formats / file
        if converted:
            original, path = path, tmp_path / f"{path.stem}-{hours}.yaml"
            assert cli("convert", original, "-o", path).code == 0
        model = ftq.load(path, mission_time=float(hours) if hours else None)
        for measure, per in (("probability", None), ("frequency", "year")):
            if expected := {row["top"]: float(row[measure]) for row in rows if row[measure]}:
                tops = ftq.quantify(model, "exact", tops=list(expected), measure=measure, per=per)
                for end in ("lower", "upper"):
                    found = {top.name: getattr(top.reference, end) for top in tops}
                    assert found == pytest.approx(expected, rel=1e-8, abs=0), (file, measure)
