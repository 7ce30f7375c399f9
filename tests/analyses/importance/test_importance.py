"""Importance against truth tables in exact fractions, derivations and SCRAM."""

import math
import random
import subprocess
from fractions import Fraction
from itertools import product
from xml.etree import ElementTree

import pytest

import ftq
from ftq.analyses.importance import instant
from ftq.model.definitions.parts import Formula
from ftq.model.expansion.override import override
from tests.conftest import SAMPLES
from tests.model.support import SCRAM_SHARE, needs_scram
from tests.trees import failing_states, model_of, prime_implicants, probabilities_of, random_model


def near(value, rel=1e-9):
    return pytest.approx(float(value), rel=rel, abs=0)


def exact_mass(states, probabilities):
    chances = {name: Fraction(p) for name, p in probabilities.items()}
    return sum(math.prod(p if name in state else 1 - p for name, p in chances.items()) for state in states)


def rows_of(model, **options):
    return {row.name: row for row in ftq.importance(model, **options)[0].events}


def check_against_truth_table(model):
    states, given = failing_states(model), probabilities_of(model)
    primes, top = prime_implicants(states, given), exact_mass(states, given)
    result = ftq.importance(model)[0]
    rows = {row.name: row for row in result.events}
    assert result.probability == near(top)
    assert set(rows) >= {name for on, off in primes for name in on | off}
    for name, row in rows.items():
        p = Fraction(given[name])
        true, false = (exact_mass(states, {**given, name: state}) for state in (1, 0))
        # Only an event that acts both ways can have effects that truly cancel.
        both_ways = any(name in on for on, _ in primes) and any(name in off for _, off in primes)
        noise = 1e-14 * float(true + false) * both_ways
        assert row.birnbaum == pytest.approx(float(true - false), rel=1e-9, abs=noise)
        if not top:
            assert row.criticality is row.diagnostic is row.fussell_vesely is None
            assert row.raw == (math.inf if true else None)
            continue
        own = [(on, off) for on, off in primes if name in on]
        union = {state for state in states if any(on <= state and not off & state for on, off in own)}
        assert row.fussell_vesely == near(exact_mass(union, given) / top)
        assert row.criticality == near(float(p) * row.birnbaum / float(top))
        assert (row.diagnostic, row.raw) == (near(p * true / top), near(true / top))
        assert row.rrw == (near(top / false) if false else math.inf)


def extreme(rng):
    return rng.choice([10 ** -rng.uniform(0, 25), 0.3, 1 - 2.0 ** -rng.randint(1, 50)])


def often_certain(rng):
    return rng.choice([0.0, 1.0, 0.1, 0.3, rng.random()])


@pytest.mark.parametrize("coherent", [True, False])
@pytest.mark.parametrize("draw", [None, extreme, often_certain])
def test_random_trees(coherent, draw):
    rng = random.Random(5)
    for _ in range(25):
        check_against_truth_table(random_model(rng, coherent, events=6, gates=rng.randint(3, 7), draw=draw))


def test_modules_used_both_ways():
    gates = {
        "inner": Formula("xor", ("a", "b")),
        "module": Formula("nand", ("inner", "c")),
        "other": Formula("xor", ("module", "d")),
        "top": Formula("or", ("other", "e")),
    }
    check_against_truth_table(model_of(gates, dict(zip("abcde", (0.1, 0.2, 0.3, 0.4, 0.05), strict=True))))


@pytest.mark.parametrize("coherent", [True, False])
def test_certain_events_one_at_a_time(coherent, monkeypatch):
    """The way that is taken when the unfolded BDD is out of reach."""
    monkeypatch.setattr(instant, "_fits", lambda problem, work: work >= 0)
    monkeypatch.setattr(instant, "UNFOLDED_WORK", -(10**9))
    rng = random.Random(6)
    for _ in range(30):
        check_against_truth_table(random_model(rng, coherent, events=6, gates=5, draw=often_certain))


def test_huge_rrw_and_tiny_birnbaum():
    pairs = {f"{x}{y}": Formula("and", (x, y)) for x, y in ("ab", "bc", "cd")}
    model = model_of(
        {**pairs, "top": Formula("or", tuple(pairs))}, {"a": 0.5, "b": 0.5, "c": 1e-20, "d": 0.5}
    )
    rows = rows_of(model)
    assert rows["b"].rrw == near(0.25 / 0.5e-20)
    assert rows["d"].birnbaum == near(0.5e-20)  # c, and not b


def test_an_event_that_is_absorbed_has_a_row():
    gates = {"both": Formula("and", ("a", "b")), "top": Formula("or", ("a", "both"))}
    assert rows_of(model_of(gates, {"a": 0.1, "b": 0.2}))["b"] == ("b", 0.2, 0, 0, 0, 0.2, 1, 1)


def test_ranking_and_folding():
    model = model_of(
        {"top": Formula("or", ("e10", "e9", "big", "off"))}, {"e10": 0.1, "e9": 0.1, "big": 0.2, "off": 0}
    )
    assert list(rows_of(model)) == ["big", "e9", "e10", "off"]
    assert list(rows_of(model, fold_certain=True)) == ["big", "e9", "e10"]


def test_a_deep_chain_of_modules():
    gates, last = {}, "e0"
    for i in range(1, 3001):
        gates[f"g{i}"], last = Formula("and" if i % 2 else "or", (last, f"e{i}")), f"g{i}"
    given = {f"e{i}": 0.999 if i % 2 else 0.001 for i in range(3001)}
    row = rows_of(model_of(gates, given, last))["e0"]
    assert row.birnbaum == near(0.999**3000)
    assert row.fussell_vesely == near(row.criticality / 0.999**1500)


def test_costly_fussell_vesely_is_null_with_a_note(cli):
    result = cli("importance", SAMPLES / "cooling.yaml", "--effort 0 --format json")
    assert result.code == 0
    assert {row["fussell_vesely"] for row in result.json["tops"][0]["events"]} == {None}
    assert "--effort" in result.err


@pytest.mark.parametrize(
    ("command", "case"),
    list(
        product(
            ["importance", "curve", "uncertainty"],
            [
                ("events: {a: 0.1, b: {interval: [0.1, 0.2]}}", 'm.yaml:2: event "b" has a range'),
                ("events: {a: 0.1, b: {label: x}}", 'm.yaml:2: event "b" has no probability'),
                ("events: {a: 0.1, b: 0.2}\ndependence: [{between: [a, b], degree: 1}]", "are dependent"),
            ],
        )
    ),
)
def test_refusals(command, case, cli, write):
    result = cli(command, write("m.yaml", "gates: {top: {and: [a, b]}}\n" + case[0]))
    assert (result.code, result.out) == (2, "")
    assert case[1] in result.err


@pytest.mark.parametrize("command", ["importance", "curve", "uncertainty"])
@pytest.mark.parametrize("format", ["table", "json", "csv", "markdown"])
def test_degenerate_tops_in_every_format(command, format, cli, write):
    gates = "gates: {always: {or: [a, 'on']}, never: {and: [a, {not: a}]}, one: {is: a}, no: {not: a}}"
    path = write("m.yaml", gates + "\nevents: {a: 0.25, 'on': true}")
    for tops in ("", "--top never --top one"):
        result = cli(command, path, tops, "--format", format)
        assert result.code == 0
        assert "one" in result.out
        assert format != "table" or max(map(len, result.out.splitlines())) <= 80


def test_plant_top_whose_unfolded_bdd_is_out_of_reach(plant):
    model = ftq.load(plant / "trans.xml")
    result = ftq.importance(model, tops="FT3.TOP")[0]
    assert result.complete
    certain = [row for row in result.events if row.probability in (0, 1) and row.birnbaum]
    for row in (certain[0], certain[-1], result.events[3]):
        true, false = (
            ftq.quantify(
                override(model, mission_time=None, settings={row.name: state}),
                "exact",
                tops="FT3.TOP",
            )[0]
            .results[0]
            .value
            for state in (True, False)
        )
        assert (row.raw * result.probability, row.rrw * false) == (near(true), near(result.probability))


@needs_scram
@pytest.mark.parametrize(
    "name",
    [
        "BSCU/BSCU",
        "HIPPS/HIPPS",
        "Lift/lift",
        "ThreeMotor/three_motor",
        "TwoTrain/common_cause",
        "SmallTree/SmallTree",
        "Theatre/theatre",
    ],
)
def test_scram_agrees(name):
    path = SCRAM_SHARE / "input" / f"{name}.xml"
    command = ["scram", "--bdd", "--importance", "true", "--ccf", "true", str(path)]
    report = ElementTree.fromstring(subprocess.run(command, capture_output=True, check=True).stdout)
    (theirs,), rows = report.findall("results/importance"), rows_of(ftq.load(path))
    assert len(theirs)
    for event in theirs:
        members = ",".join(sorted(member.get("name") for member in event))
        key = f"{event.get('ccf-group')}[{members}]" if members else event.get("name")
        (row,) = (row for own, row in rows.items() if own == key or own.endswith(f".{key}"))
        ours = {"MIF": row.birnbaum, "CIF": row.criticality, "DIF": row.diagnostic, "RAW": row.raw}
        if row.rrw < 1e9:  # beyond, SCRAM's subtraction leaves noise
            ours["RRW"] = row.rrw
        assert ours == {factor: near(event.get(factor), rel=1e-5) for factor in ours}, key
