"""Published trees against their reference values. These need outside data."""

import csv

import pytest

import ftq
from ftq.budget import Budget
from ftq.problem.tops import problem_of, select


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


def test_nus9601_is_solved_by_contraction(aralia):
    row = exact(ftq.load(aralia / "nus9601.xml"), time_limit=600)
    assert (row.kind, row.details) == ("exact", {"engine": "contraction"})
    assert row.value == pytest.approx(9.94453321e-06, rel=1e-9)  # published by fuzzybits, to nine digits


def test_generated_trees_are_known_to_seven_digits(synthetic):
    for line in reference(synthetic):
        model, (top,) = select(ftq.load(synthetic / f"{line['tree']}.xml"), ())
        problem, expected = problem_of(model, top, Budget(600)), float(line["probability"])
        found = problem.narrow(lambda lower, upper: upper <= lower * (1 + 1e-7))
        assert found[:2] == pytest.approx((expected, expected), rel=1e-7, abs=0)


def test_plant_models_give_their_reference_values(plant):
    lines = reference(plant)
    for name in {line["model"] for line in lines}:
        expected = {line["top"]: float(line["probability"]) for line in lines if line["model"] == name}
        found = {
            top.name: top.results[0].value for top in ftq.quantify(ftq.load(plant / f"{name}.xml"), "exact")
        }
        assert found == pytest.approx(expected, rel=1e-9, abs=0)
