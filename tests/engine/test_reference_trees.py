"""Published trees against their reference values. These need outside data."""

import csv

import pytest

import ftq


def reference(folder):
    with open(folder / "reference.tsv", encoding="utf-8") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def exact(model, **options):
    return ftq.quantify(model, "exact", **options)[0].results[0]


def test_aralia_trees_give_their_reference_values(aralia):
    for line in reference(aralia):
        if line["minimal_cut_sets"]:
            model = ftq.load(aralia / f"{line['tree']}.xml")
            assert exact(model).value == pytest.approx(float(line["probability"]), rel=1e-9, abs=0)
            (sets,) = ftq.cut_sets(model, kind="minimal")
            assert sets.count == int(line["minimal_cut_sets"])
            assert sets.total == pytest.approx(float(line["rare_event_sum"]), rel=1e-9, abs=0)


def test_plant_models_give_their_reference_values(plant):
    lines = reference(plant)
    for name in {line["model"] for line in lines}:
        expected = {line["top"]: float(line["probability"]) for line in lines if line["model"] == name}
        found = {
            top.name: top.results[0].value for top in ftq.quantify(ftq.load(plant / f"{name}.xml"), "exact")
        }
        assert found == pytest.approx(expected, rel=1e-9, abs=0)
