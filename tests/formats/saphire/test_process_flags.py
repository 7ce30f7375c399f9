"""Process flag W gives the success of a fault tree a factor in cut sets, and leaves exact values alone."""

import math

import pytest

import ftq
from ftq.errors import ModelError
from tests.formats.saphire.support import LEAK, POOL, edited, read_files

BEI = "POOL_Subs/POOL.BEI"
COOLING = "COOLING , 1, , , 0, 1.000E+000, 0, 0, 0, , , 0, 1.000E+000"
FLAGGED = POOL | {BEI: edited(POOL[BEI], (COOLING, "COOLING , S, , , 0, 0.4, 0, 0, 0, , W, 0, 0.4"))}
# LEAK-1 is /COOLING MAKEUP, after 0.02 leaks a year. Without the flag, COOLING deletes GRID DIESEL.
SETS = {("VALVE",): 0.05 * 0.6, ("DIESEL", "GRID"): 0.25 * 0.04 * 0.6}
EXACT = 0.02 * 0.05 * (1 - 0.01) * (1 - 0.2 * -math.expm1(-0.12))


def sets_of(model, **options):
    (found,) = ftq.cut_sets(model, tops=["LEAK-1"], **options)
    return found


@pytest.mark.parametrize("ending", ["", ".yaml", ".xml"])
def test_a_flagged_success_is_a_factor_and_deletes_no_set(cli, tmp_path, ending):
    (tmp_path / "POOL_Subs").mkdir()
    for name, text in FLAGGED.items():
        (tmp_path / name).write_text(text)
    path = tmp_path / f"POOL{ending or '.MARD'}"
    if ending:
        assert cli("convert", tmp_path / "POOL.MARD", "-o", path).code == 0
    found = sets_of(ftq.load(path))
    assert {item.events: item.probability for item in found} == pytest.approx(SETS)
    assert {item.negated for item in found} == {("COOLING",)}
    assert found.mcub == pytest.approx(0.02 * (1 - math.prod(1 - p for p in SETS.values())))
    assert found.exact == pytest.approx(EXACT)
    assert "process flag W" in " ".join(cli("cutsets", path, "--top LEAK-1").out.split())


def test_the_cut_off_sees_the_factor():
    # GRID DIESEL is 2e-4 a year without the factor, and 1.2e-4 with it.
    assert [sets_of(read_files(FLAGGED), cutoff=cutoff).count for cutoff in (1e-4, 1.5e-4)] == [2, 1]


def test_prime_implicants_are_those_of_the_logic():
    found = sets_of(read_files(FLAGGED), kind="prime")
    assert found.count == 4 and not any("COOLING" in item.negated for item in found)


def test_the_flag_is_read_from_the_solvers_input():
    model = read_files({"LEAK.JSInp": edited(LEAK, ('"gatet": " "', '"gatet": "W"'))})
    # Its event has the value 1, so that SAPHIRE would never see the tree succeed.
    assert model.gates["COOLING"].about.attributes == (("saphire-success-factor", "0", ""),)
    assert sets_of(model).mcub == 0


def test_a_factor_must_be_a_probability():
    model = read_files(FLAGGED).written
    gate = model.gates["COOLING"]
    about = gate.about._replace(attributes=(("saphire-success-factor", "high", ""),))
    with pytest.raises(ModelError, match="must be from 0 to 1"):
        sets_of(model._replace(gates={**model.gates, "COOLING": gate._replace(about=about)}))


def test_a_published_plant_has_the_frequencies_that_saphire_stored(other_formats):
    model = ftq.load(other_formats / "mard" / "MHTGR.MARD")
    sequences = (model.written or model).event_trees["LOOP"].sequences
    stored = {name: float(rule.about.attributes[0][1]) for name, rule in sequences.items()}
    found = {top.name: top.mcub for top in ftq.cut_sets(model, tops=list(stored), cutoff=1e-12)}
    assert found == pytest.approx(stored, rel=2e-3, abs=0)
