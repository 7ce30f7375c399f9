"""Plug-ins, installed in a temporary folder."""

import re
import sys
import tomllib

import pytest

import ftq
from ftq.analyses.quantify import quantify
from ftq.budget import Budget
from ftq.quantifiers import registry
from tests.conftest import SAMPLES

PLATZ = SAMPLES / "platz.yaml"


@pytest.fixture
def install(write, monkeypatch, tmp_path):
    """Lay out a module and its entry point as an installer does."""
    modules = []

    def call(name, target, source):
        modules.append(module := target.partition(":")[0])
        write(f"site/{module}.py", source)
        write(f"site/{module}-1.0.dist-info/METADATA", f"Name: {module}\nVersion: 1.0\n")
        write(f"site/{module}-1.0.dist-info/entry_points.txt", f"[{registry.GROUP}]\n{name} = {target}\n")
        monkeypatch.syspath_prepend(tmp_path / "site")
        registry.plug_ins.cache_clear()

    yield call
    registry.plug_ins.cache_clear()
    for module in modules:
        sys.modules.pop(module, None)


def quantifier(body, argument=None):
    return (
        f"import ftq, sys\ndef run(problem, *_):\n    {body}\nQ = ftq.Quantifier(run, 'x', 'y', {argument})\n"
    )


def test_the_example_in_the_docs(cli, install, write):
    page = (SAMPLES.parent / "docs" / "plug-ins.md").read_text(encoding="utf-8")
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL))
    ((name, target),) = tomllib.loads(blocks["toml"])["project"]["entry-points"][registry.GROUP].items()
    install(name, target, blocks["python"])
    write("site/broken-1.0.dist-info/entry_points.txt", "[ftq.quantifiers]\nno equals sign\n")
    listed = {entry["name"]: entry for entry in cli("methods --format json").json["methods"]}
    assert listed[name]["plug_in"]
    matrix = write("m.yaml", "joint: [[0.2, 0.05], [0.1]]")
    (row,) = cli("quantify", matrix, "--format json -m", name).json["tops"][0]["results"]
    assert (row["kind"], row["lower"]) == ("lower", pytest.approx(0.2**2 / 0.25 + 0.1**2 / 0.15))
    exact, row = cli("quantify", PLATZ, "--format json -m exact -m", name).json["tops"][0]["results"]
    assert 0.9 * exact["value"] < row["lower"] < exact["value"]


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("import no_such_module", "ModuleNotFoundError"),
        ("def (", "SyntaxError"),
        ("print('bye'); raise SystemExit(0)", "SystemExit"),
        ("Q = 3", "not an ftq.Quantifier"),
        ("", "AttributeError"),
        (quantifier("print('noise'); 1 / 0"), "ZeroDivisionError"),
        (quantifier("return 0.5"), "not an ftq.Result"),
        (quantifier("return ftq.Result('upper', 0.5)"), "do not fit"),
        (quantifier("return ftq.Result('skipped')"), "no reason"),
        (quantifier("return ftq.Result.enclosure(0.6, 0.5)"), "not rising"),
        (quantifier("return ftq.Result.approximation(float('nan'))"), "not a number"),
        (quantifier("return ftq.Result.approximation(0.1, odd={1})"), "JSON cannot carry"),
        (quantifier("problem.joint.pairs[0][1] = 1.0"), "read-only"),
        (quantifier("raise ftq.NotApplicable('not today')"), "not today"),
    ],
)
def test_a_failure_spoils_only_its_row(cli, install, source, reason):
    install("bad", "bad_plug_in:Q", source)
    outcome = cli("quantify", PLATZ, "-m bad -m st --format json")
    bad, good = outcome.json["tops"][0]["results"]
    assert (outcome.code, bad["kind"], good["upper"]) == (3, "skipped", pytest.approx(0.06049))
    assert reason in bad["notes"][0]
    assert "bad" in [entry["name"] for entry in cli("methods --format json").json["methods"]]


def test_an_endless_plug_in_is_stopped(cli, install):
    install("slow", "slow_plug_in:Q", quantifier("while True: pass"))
    (row,) = cli("quantify", PLATZ, "-m slow --time-limit 0.5 --format json").json["tops"][0]["results"]
    assert "time limit" in row["notes"][0]


def test_a_refuted_promise_is_withdrawn(cli, install):
    install("rash", "rash_plug_in:Q", quantifier("return ftq.Result.upper_bound(0.01)"))
    (top,) = cli("quantify", PLATZ, "-m rash -m st --format json").json["tops"]
    assert (top["results"][0]["kind"], top["results"][0]["upper"]) == ("approximation", None)
    assert top["enclosure"]["upper"] == pytest.approx(0.06049)


def test_arguments(cli, install):
    argument = "ftq.Argument('N', lambda text: 1 / int(text), 0.25)"
    install("half", "half_plug_in:Q", quantifier("return ftq.Result.approximation(*_)", argument))
    rows = cli("quantify", PLATZ, "-m half -m half:2 -m half:0 --format json").json["tops"][0]["results"]
    assert [row["value"] for row in rows] == [0.25, 0.5, None]
    assert cli("quantify", PLATZ, "-m half:x").code == 2


def test_a_built_in_name_cannot_be_taken(cli, install):
    install("st", "thief_plug_in:Q", quantifier("return ftq.Result.approximation(1)"))
    assert cli("quantify", PLATZ, "-m st --format json").json["tops"][0]["results"][0]["kind"] == "upper"


def test_what_a_plug_in_declares_cannot_harm_the_run(cli, install):
    declared = "None, is_reference=True, wants_more_time=lambda row: 1 / 0"
    install("bold", "bold:Q", quantifier("return ftq.Result.exact(0.9)", declared))
    (row,) = cli("quantify", PLATZ, "--format json -m bold").json["tops"][0]["results"]
    assert row["kind"] == "approximation"  # it is not its own reference, so the exact value refutes it


def test_a_plug_in_runs_after_every_built_in_method(install):
    install("late", "late:Q", quantifier("return ftq.Result.approximation(0.5)", "None, turn=-5"))
    started = []
    quantify(ftq.load(PLATZ), ["late", "pivotal", "exact"], [], Budget(60, None, started.append))
    assert started == ["exact", "pivotal", "late"]


def test_a_plug_in_runs_by_modules(cli, install, write):
    """Each bridge gets the plug-in's bound, and the AND above them its closed form."""
    install("half", "half:Q", quantifier("return ftq.Result.upper_bound(len(problem.events) / 10)"))
    bridge = "{or: [{and: [a#, b#]}, {and: [d#, e#]}, {and: [a#, c#, e#]}, {and: [b#, c#, d#]}]}"
    events = ", ".join(f"{letter}{side}: 0.1" for letter in "abcde" for side in "12")
    top = ", ".join(bridge.replace("#", side) for side in "12")
    model = write("m.yaml", f"gates:\n  top: {{and: [{top}]}}\nevents: {{{events}}}\n")
    for option, upper in (("", 1.0), ("--by-modules", 0.25)):
        assert (
            cli("quantify", model, "-m half --format json", option).json["tops"][0]["results"][0]["upper"]
            == upper
        )
