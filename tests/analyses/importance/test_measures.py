"""Importance under each measure, for end states, initiators and groups, against sums over states."""

import csv
import math
import random

import pytest

import ftq
from ftq.analyses.importance import instant
from tests import trees
from tests.analyses.plants import all_states, random_plant, random_system
from tests.model.support import close, load

PUMPS = """
gates: {top: {or: [{atleast: 2, of: [p1, p2, p3]}, tank]}}
events: {tank: {probability: 1e-3, attributes: {system: storage}}}
common-causes:
  pumps: {members: [p1, p2, p3], probability: 0.1, beta: 0.2, attributes: {system: feed}}
"""


def about(value, rel=1e-9):
    """For a share or a ratio, in which the brute force's subtraction leaves noise."""
    return pytest.approx(value, rel=rel, abs=rel)


def check_factors(row, value, true, false, rel=1e-9):
    assert (row.criticality, row.raw) == (about(1 - false / value, rel), about(true / value, rel))
    assert row.rrw == (about(value / false, rel) if false else math.inf)


@pytest.mark.parametrize("coherent", [True, False])
@pytest.mark.parametrize("unfolded", [True, False])
def test_an_end_state_against_its_truth_table(coherent, unfolded, monkeypatch):
    if not unfolded:
        monkeypatch.setattr(instant, "_fits", lambda problem, work: work >= 0)
        monkeypatch.setattr(instant, "UNFOLDED_WORK", -(10**9))
    rng = random.Random(9)
    for _ in range(10):
        plant = random_plant(rng, coherent, lambda rng: rng.choice([0.0, 1.0, 0.1, 0.01, rng.random()]))
        members = rng.sample(sorted(plant.probabilities), 2)
        (top,) = ftq.importance(plant.model, groups={"pair": members, "mixed": ["leak", members[0]]})
        value, rows = plant.frequency(), {row.name: row for row in (*top.events, *top.groups)}
        assert (top.value, top.probability, top.frequencies) == (close(value), None, close(plant.frequencies))
        if not value:
            continue
        for name in rows.keys() & plant.probabilities.keys():
            true, false = plant.frequency(**{name: 1}), plant.frequency(**{name: 0})
            check_factors(rows[name], value, true, false)
            assert rows[name].birnbaum == about(true - false)
            assert rows[name].diagnostic == about(plant.probabilities[name] * true / value)
            union = 0.0
            for initiator, _, states in plant.ways:
                own = [
                    prime for prime in trees.prime_implicants(states, plant.probabilities) if name in prime[0]
                ]
                covered = {
                    state for state in states if any(on <= state and not off & state for on, off in own)
                }
                union += plant.frequencies[initiator] * trees.mass(covered, plant.probabilities)
            assert rows[name].fussell_vesely == about(union / value)
        for name, rate in plant.frequencies.items():
            added = value - plant.frequency(**{name: 0})
            assert (rows[name].criticality, rows[name].birnbaum) == (
                about(added / value),
                about(added / rate),
            )
            assert rows[name].probability is rows[name].raw is None
        check_factors(
            rows["pair"], value, *(plant.frequency(**dict.fromkeys(members, state)) for state in (1, 0))
        )
        true, false = plant.frequency(**{members[0]: 1}), plant.frequency(leak=0, **{members[0]: 0})
        check_factors(rows["mixed"], value, true, false)


@pytest.mark.parametrize("measure", ["average", "peak", "frequency", "average-frequency"])
@pytest.mark.parametrize("coherent", [True, False])
def test_repairable_systems_against_their_states(measure, coherent):
    rng, rel = random.Random(10), 1e-6 if measure == "peak" else 1e-7
    for _ in range(4):
        system = random_system(rng, coherent)
        if not (value := system.measure(measure)):
            continue
        (top,) = ftq.importance(system.model, measure=measure, groups={"pair": ["e1", "e2"]})
        assert top.value == close(value, rel)
        primes = trees.prime_implicants(system.states, system.rates)
        for row in top.events:
            true, false = (system.measure(measure, **{row.name: state}) for state in (1, 0))
            check_factors(row, value, true, false, rel)
            assert row.birnbaum / value == about((true - false) / value, rel)
            own = [(on, off) for on, off in primes if row.name in on]
            union = {x for x in all_states(system.rates) if any(on <= x and not off & x for on, off in own)}
            assert row.fussell_vesely == about(min(1, system.measure(measure, union) / value), rel)
            if not measure.endswith("frequency"):
                joint = system.measure(measure, {state for state in system.states if row.name in state})
                assert row.diagnostic == about(joint / value, rel)
        check_factors(top.groups[0], value, *(system.measure(measure, e1=x, e2=x) for x in (1, 0)), rel)


def test_initiators_under_an_average_frequency():
    model = load("""
gates: {top: {or: [{and: [often, valve]}, seldom]}}
events:
  often: {frequency: 2, per: year}
  seldom: {frequency: 1e-3, per: year}
  valve: {periodic-test: {rate: 1e-5, interval: 876}}
""")
    mean = 1 + math.expm1(-876e-5) / 876e-5
    value = 2 * mean + 1e-3
    rows = {row.name: row for row in ftq.importance(model, measure="average-frequency")[0].events}
    assert (rows["often"].birnbaum, rows["often"].criticality) == about((mean, 2 * mean / value))
    assert (rows["valve"].probability, rows["valve"].raw) == about((mean, 2.001 / value))
    assert rows["seldom"].rrw == about(value / (2 * mean))


def with_tank(pumps):
    return 1 - (1 - pumps) * (1 - 1e-3)


PUMPS_FAIL = with_tank(0.02 + 0.98 * (3 * 0.08**2 * 0.92 + 0.08**3))


@pytest.mark.parametrize(
    "option", ["--group pumps", "--group-by common-cause", "--group-by system", "--group g=pumps"]
)
def test_a_common_cause_group(option, cli, write):
    group = cli("importance", write("m.yaml", PUMPS), option, "--format json").json["tops"][0]["groups"][0]
    assert (group["raw"], group["rrw"]) == about((1 / PUMPS_FAIL, PUMPS_FAIL / 1e-3))


def test_a_member_that_never_fails_leaves_the_others_their_common_cause():
    (group,) = ftq.importance(load(PUMPS), groups={"one": "p1"})[0].groups
    true, false = with_tank(1 - 0.98 * 0.92**2), with_tank(0.02 + 0.98 * 0.08**2)
    check_factors(group, PUMPS_FAIL, true, false)


def test_groups_in_a_table_and_in_csv(cli, write):
    path, option = write("m.yaml", PUMPS), "--group 'shared=pumps[p1,p2,p3], tank' --group-by system"
    rows = list(csv.DictReader(cli("importance", path, option, "--format csv").out.splitlines()))
    groups = {row["event"]: float(row["rrw"]) for row in rows if row["kind"] == "group"}
    assert list(groups) == ["feed", "shared", "storage"]
    assert groups["shared"] == about(PUMPS_FAIL / (3 * 0.08**2 * 0.92 + 0.08**3))
    assert "Groups by system" in cli("importance", path, option).out


@pytest.mark.parametrize(
    ("option", "said"),
    [
        ("--group g=tnak", 'Did you mean "tank"?'),
        ("--group g=top", "only basic events"),
        ("--group pump", 'Did you mean "pumps"?'),
        ("--group g=", "such as"),
        ("--group g=p1 --group g=p2", "given twice"),
        ("--group-by room", "There are: system"),
    ],
)
def test_bad_groups(option, said, cli, write):
    result = cli("importance", write("m.yaml", PUMPS), option)
    assert (result.code, result.out) == (2, "")
    assert said in result.err


def test_a_hole_in_a_frequency_is_named(cli, write):
    text = "gates: {top: {or: [leak, relief]}}\nevents: {leak: {frequency: 1, per: year}, relief: 0.1}"
    result = cli("importance", write("m.yaml", text))
    assert result.code == 3
    assert "{relief}" in result.err


def test_a_group_holds_an_event_in_every_phase():
    text = """
<opsa-mef>
<define-alignment name="year">
<define-phase name="normal" time-fraction="0.75"/><define-phase name="service" time-fraction="0.25"/>
</define-alignment>
<define-fault-tree name="t">
<define-gate name="top"><or><basic-event name="pump"/><basic-event name="tank"/></or></define-gate>
<define-basic-event name="pump">
<exponential><float value="1e-5"/><system-mission-time/></exponential></define-basic-event>
<define-basic-event name="tank"><float value="0.01"/></define-basic-event></define-fault-tree>
</opsa-mef>
"""
    (top,) = ftq.importance(load(text, "m.xml"), tops="top", groups={"g": "pump"})
    assert (top.groups[0].raw, top.groups[0].rrw) == about((1 / top.value, top.value / 0.01))
