"""Reading and writing static Galileo."""

import random
from itertools import compress, product
from math import exp, prod

import pytest

from ftq.errors import ModelError
from ftq.formats.read import read_model
from tests.formats.support import MODELS
from tests.formats.test_ftap import TWO_OF_THREE, values

TEXT = (MODELS / "pumps.dft").read_text()
NO_FLOW = 1 - exp(-0.001 * 100) * 0.95 * (1 - TWO_OF_THREE)  # a leak takes two pumps


@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        TEXT.replace("2of3", "vot2").replace(" or ", " OR\n").replace("=", " = "),
        TEXT.replace("dorm=0;", "repair=0 cov=1 res=0 repl=1 phases=1;;"),
        TEXT.replace('"A"', '"a;//b"').replace(" C;", " C/* third */;"),
    ],
)
def test_values(cli, write, text):
    assert values(cli, write("m.dft", text), "--mission-time 100") == pytest.approx({"No flow": NO_FLOW})


@pytest.mark.parametrize(
    ("logic", "expected"),
    [
        ("toplevel A;", 0.1),
        ("toplevel A; F fdep B A;", 1 - 0.9 * 0.8),
        ("toplevel A; F fdep B A; G fdep C B;", 1 - 0.9 * 0.8 * 0.7),
        ("toplevel T; T and A B; F fdep A B; G fdep B A;", 1 - 0.9 * 0.8),
        ("toplevel T; T or F A; F fdep B C;", 0.1),
        ("toplevel T; T and A B; F fdep C T;", 1 - 0.98 * 0.7),
        ("toplevel T; T or A; G and B C; F fdep G A;", 1 - 0.9 * 0.94),
        ("toplevel T; T and A A-fails; A-fails prob=0.5; F fdep B A;", 0.5 * (1 - 0.9 * 0.8)),
    ],
)
def test_dependencies_and_events_as_tops(cli, write, logic, expected):
    write("m.dft", f"{logic} A prob=0.1; B prob=0.2; C prob=0.3;")
    assert values(cli, "m.dft") == pytest.approx({logic[9]: expected})


@pytest.mark.parametrize("seed", range(25))
def test_a_trigger_above_its_dependents_spreads_failures_until_nothing_changes(cli, write, seed):
    rng, events, gates = random.Random(seed), {"A": 0.1, "B": 0.2, "C": 0.3, "D": 0.4, "E": 0.15}, {}
    for name in "PQRT":
        gates[name] = rng.randint(1, 3), rng.sample([*events, *gates], 3)
    links = [(trigger, rng.choice("ABCDEP")) for trigger in rng.sample("PQRTA", 4)]
    expected = 0
    for states in product((False, True), repeat=len(events)):
        failed = set(compress(events, states))
        for _ in range(9):
            failed |= {name for name, (k, inputs) in gates.items() if len(failed & {*inputs}) >= k}
            failed |= {dependent for trigger, dependent in links if trigger in failed}
        if "T" in failed:
            expected += prod(p if state else 1 - p for p, state in zip(events.values(), states, strict=True))
    lines = [f"{name} prob={p};" for name, p in events.items()]
    lines += [f"{name} {k}of3 {' '.join(inputs)};" for name, (k, inputs) in gates.items()]
    lines += [f"F{trigger} fdep {trigger} {dependent};" for trigger, dependent in links]
    assert values(cli, write("m.dft", "\n".join(["toplevel T;", *lines]))) == pytest.approx({"T": expected})


def test_rates_need_a_mission_time(cli, write):
    write("m.dft", TEXT)
    code, _, err = cli("quantify m.dft")
    assert code == 2 and "m.dft:11: " in err and "--mission-time" in err
    write("time.yaml", "mission-time: 100\ninclude: m.dft")
    assert values(cli, "time.yaml") == pytest.approx({"No flow": NO_FLOW})


def test_converting_keeps_the_mission_time_or_warns(cli):
    code, _, err = cli("convert", MODELS / "pumps.dft", "-o m.yaml")
    assert code == 0 and "takes 8760" in err
    assert cli("convert", MODELS / "pumps.dft", "-o m.yaml --mission-time 100").err == ""
    assert values(cli, "m.yaml") == pytest.approx({"No flow": NO_FLOW})
    assert "--mission-time 100" in cli("convert m.yaml -o m.dft").err
    assert values(cli, "m.dft --mission-time 100") == pytest.approx({"No flow": NO_FLOW})


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        *(
            ("2of3", kind, 5, f'"{kind}", which is dynamic')
            for kind in ("pand", "por", "seq", "csp", "wsp", "hsp", "pand-ex", "mutex", "2insp4")
        ),
        ("fdep", "pdep=0.5", 6, '"pdep"'),
        ("2of3", "xor", 5, 'kind "xor"'),
        ("2of3", "2of4", 5, "has 3 inputs"),
        ("dorm=0.5", "repair=2", 11, '"repair", which is not supported'),
        ("dorm=0.5", "phases=2", 11, "Erlang"),
        ("dorm=0.5", "shape=2", 11, "Weibull"),
        ("dorm=0.5", "colour=2", 11, '"colour"'),
        ("dorm=0.5", "prob=0.5", 11, "both"),
        ("dorm=0.5", "lambda=2", 11, "twice"),
        ("0.001", "x", 11, "not a number"),
        ("0.001", "-1", 11, "failure rate"),
        ("dorm=0.5;", "dorm=0.5", 11, "cut short"),
        ("prob=0.1;", "prob=0.1", 7, '";"'),
        ('"B"; //', '"B" //', 6, '";" may be missing'),
        ('"Leak" prob', '"Leak prob', 10, 'closing "'),
        ("power. */", "power.", 1, "no end"),
        ('"A" prob', 'param x; "A" prob', 7, "parametric"),
        ('"A" prob', 'toplevel C; "A" prob', 7, "once"),
        ('fdep "Leak"', 'fdep "Leek"', 6, 'Did you mean "Leak"?'),
    ],
)
def test_faults(old, new, line, words):
    with pytest.raises(ModelError) as caught:
        read_model(["m"], files={"m": TEXT.replace(old, new).encode()}, mission_time=1)
    where, text = caught.value.messages[0]
    assert where.line == line and words in text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("gates: {t: {and: [a, {not: b}]}}\nevents: {a: 0.1, b: 0.1}", '"t" has a negation'),
        ("gates: {t: a, u: a}\nevents: {a: 0.1}", "second top"),
        ("gates: {t: a}\nevents: {a: {frequency: 1, per: year}}", "a frequency"),
        ("gates: {t: a}\nevents: {a: {glm: {rate: 1, repair-rate: 2}}}", "a law"),
        ("gates: {'t\"': a}\nevents: {a: 0.1}", "a quote"),
    ],
)
def test_what_does_not_fit_is_refused(cli, write, text, words):
    code, out, err = cli("convert", write("m.yaml", text), "--format galileo")
    assert (code, out) == (2, "") and words in err
