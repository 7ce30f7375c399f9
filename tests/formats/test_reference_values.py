"""Other tools' models give the values of a separate converter and BDD program, also after `convert`."""

import csv

import pytest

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


@pytest.mark.parametrize("ending", ["", ".yaml"], ids=["directly", "as-yaml"])
@pytest.mark.parametrize("prefix", FOLDERS)
def test_every_reference_value_holds(cli, other_formats, tmp_path, prefix, ending):
    for (file, hours), rows in rows_by_model(other_formats, prefix).items():
        path, time = other_formats / file, f"--mission-time {hours}" if hours else ""
        if ending:
            original, path = path, tmp_path / f"{path.stem}-{hours}{ending}"
            assert cli("convert", original, "-o", path).code == 0
        for measure in ("probability", "frequency"):
            expected = {row["top"]: float(row[measure]) for row in rows if row[measure]}
            if expected:
                tops = " ".join(f"--top '{top}'" for top in expected)
                unit = "--per year" * (measure == "frequency")
                outcome = cli(
                    "quantify", path, time, tops, f"--measure {measure} {unit} -m exact --format json"
                )
                found = {top["name"]: top["results"][0]["value"] for top in outcome.json["tops"]}
                assert found == pytest.approx(expected, rel=1e-8, abs=0), (file, measure)
