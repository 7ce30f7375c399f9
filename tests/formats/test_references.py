"""Other tools' own FTAP and Galileo files give their reference values, directly and through YAML."""

import csv

import pytest

from tests.formats.test_ftap import values


@pytest.mark.parametrize("converted", [False, True])
def test_reference_values(cli, other_formats, converted):
    with open(other_formats / "reference.tsv") as stream:
        rows = [row for row in csv.DictReader(stream, delimiter="\t") if row["file"].endswith(("ftp", "dft"))]
    assert rows
    paths = {}
    for row in rows:
        if row["file"] not in paths:
            paths[row["file"]] = other_formats / row["file"]
            if converted:
                assert cli("convert", paths[row["file"]], f"-o {len(paths)}.yaml").code == 0
                paths[row["file"]] = f"{len(paths)}.yaml"
        time = f"--mission-time {row['mission_time']}" if row["mission_time"] else ""
        expected = float(row["frequency"] or row["probability"])
        found = values(cli, paths[row["file"]], f"--top {row['top']} {time}")
        assert found == {row["top"]: pytest.approx(expected, rel=1e-8, abs=0)}
