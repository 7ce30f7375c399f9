import csv
import io
import random
from xml.etree import ElementTree

import pytest
import yaml

import ftq
from ftq.engine.schedule import Enclosure
from ftq.problem.fault_tree import FaultTreeProblem
from tests.conftest import SAMPLES
from tests.trees import failing_states, minimal_sets, probabilities_of, random_model, true_probability

PLATZ = SAMPLES / "platz.yaml"  # 0.0579709639, with cut sets of order 2 and up


def tree(a=0.1, b=0.2, c=0.01, top="top", more=""):
    """P = ab + c - abc: 0.0298 as it stands."""
    gates = f"gates:\n  {top}: {{or: [both, c]}}\n  both: {{and: [a, b]}}\n"
    return f"{gates}events: {{a: {a}, b: {b}, c: {c}}}\n{more}"


def first_top(outcome):
    return outcome.json["models"][0]["tops"][0]


@pytest.mark.parametrize("seed", range(120))
def test_verdicts_agree_with_truth_tables(seed):
    rng = random.Random(seed)
    model = random_model(rng, coherent=seed % 2, draw=lambda rng: rng.choice([0, 1, 0.1, 0.5, rng.random()]))
    truth = true_probability(model)
    assert ftq.check(model, max_probability=min(1, truth))[0].verdict == "pass"
    if truth:
        assert ftq.check(model, max_probability=truth * (1 - 1e-9))[0].verdict == "fail"
    sure = {name for name, p in probabilities_of(model).items() if p == 1}
    sets = minimal_sets({state - sure for state in failing_states(model)})
    least = min(map(len, sets), default=100)
    for order in (1, 2, 3, 5, 50):
        (verdict,) = ftq.check(model, min_order=order)
        assert verdict.verdict == ("pass" if least >= order else "fail")
        assert verdict.upper == (None if least >= order else least)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ("--max-probability 0.06 --min-order 2", 0),
        ("--max-probability 0.05", 1),
        ("--max-probability 0.06 --min-order 3", 1),
        ("", 2),
        ("--max-increase 5%", 2),
        ("--max-probability nan", 2),
        ("--baseline missing.json", 2),
    ],
)
def test_exit_codes(cli, options, code):
    assert cli("check", PLATZ, options).code == code


def test_a_limit_is_inclusive(cli, write):
    assert cli("check", write("m.yaml", tree()), "--top both --max-probability 0.02").code == 0


@pytest.mark.parametrize(("limit", "code"), [(0.06, 0), (0.03, 3), (0.02, 3), (0.019, 1)])
def test_ranges_decide_only_outside_their_ends(cli, write, limit, code):
    path = write("m.yaml", tree(a="{interval: [0.1, 0.3]}"))
    assert cli("check", path, f"--top both --max-probability {limit}").code == code


def test_matrices(cli):
    platz, inconsistent = SAMPLES / "matrices/platz-10.yaml", SAMPLES / "matrices/random-6.yaml"
    assert [cli("check", platz, f"--max-probability {p}").code for p in (0.5, 0.7, 0.95)] == [1, 3, 0]
    assert cli("check", platz, "--min-order 2").code == 3
    outcome = cli("check", inconsistent, "--max-probability 0.99")
    assert outcome.code == 3 and "inconsistent" in outcome.out
    assert "inconsistent" in cli("validate", inconsistent).err


def test_dependence_is_honoured(cli, write):
    """Fully dependent, a and b occur together with probability min(0.1, 0.2)."""
    path = write("m.yaml", tree(more="dependence:\n  - {between: [a, b], degree: 1}\n"))
    top = first_top(cli("check", path, "--top both --max-probability 0.05 --min-order 2 --format json"))
    assert [need["verdict"] for need in top["requirements"]] == ["fail", "pass"]
    assert top["requirements"][0]["lower"] == pytest.approx(0.1)
    assert [found["events"] for found in top["cut_sets"]] == [["a", "b"]]


def test_only_probabilities_need_data(cli, write):
    path = write("m.yaml", tree(c="{label: Later}"))
    assert first_top(cli("check", path, "--min-order 2 --format json"))["smallest"]["sets"] == [
        {"events": ["c"], "probability": None}
    ]
    assert cli("check", path, "--max-probability 1").code == 2


def test_a_failure_explains_itself(cli, write):
    out = cli("check", write("m.yaml", tree()), "--max-probability 0.02").out
    assert "by 0.0098 (+49%)" in " ".join(out.split())
    assert "Single points of failure:\n  c: 1.00000e-02" in out
    assert "Leading cut sets:\n  a, b: 2.00000e-02" in out


def test_requirements_of_the_model_and_of_options_both_apply(cli, write):
    write("m.yaml", tree(more="require:\n  max-probability: 0.5\n  both: {min-order: 3}\n"))
    outcome = cli("check m.yaml --min-order 1 --format csv")
    rows = [
        (r["top"], r["kind"], r["verdict"], r["source"]) for r in csv.DictReader(io.StringIO(outcome.out))
    ]
    assert rows == [
        ("top", "min-order", "pass", ""),
        ("top", "max-probability", "pass", "m.yaml:6"),
        ("both", "min-order", "fail", "m.yaml:7"),
    ]
    narrowed = cli("check m.yaml --top top")
    assert narrowed.code == 0 and 'm.yaml:7: warning: min-order is not checked for "both"' in narrowed.err


def test_an_included_subtree_does_not_lose_its_requirement_in_silence(cli, write):
    write("m/sub.yaml", tree(top="sub", more="require: {max-probability: 0.01}"))
    write("m/main.yaml", "include: [sub.yaml]\ngates:\n  top: {and: [sub, d]}\nevents: {d: 0.1}")
    assert 'applies to "top", not to this file\'s gates' in cli("check m").err
    assert cli("check m/sub.yaml")[::2] == (1, "")


def test_an_increase_without_a_baseline_is_undecided(cli, write):
    outcome = cli("check", write("m.yaml", tree(more="require: {max-increase: 0.1}")))
    assert outcome.code == 3 and "--baseline" in outcome.out


@pytest.mark.parametrize(
    "maker", [None, "quantify", "batch", "check --max-probability 1", "check --min-order 1"]
)
def test_baselines(cli, write, maker):
    write("old.yaml", tree())
    baseline = "old.json" if maker else "old.yaml"
    if maker:
        assert cli(maker, "old.yaml -o old.json").code == 0
    write("new.yaml", tree(c=0.02))  # 0.0396: up by 32.9%
    for options, code in [("", 1), ("--max-increase 32%", 1), ("--max-increase 0.33", 0)]:
        assert cli("check new.yaml --baseline", baseline, options).code == code
    assert cli("check old.yaml --baseline", baseline).code == 0
    out = cli("check new.yaml --baseline", baseline).out
    if maker in ("quantify", "batch"):
        assert "holds no events or cut sets" in out
    else:
        assert "Events that changed since the baseline:\n  c: 1.00000e-02 to 2.00000e-02\n" in out
    write("renamed.yaml", tree(top="other"))
    outcome = cli("check renamed.yaml --baseline", baseline)
    assert outcome.code == 2 and 'lacks "other"' in outcome.err


def test_changes_of_structure(cli, write):
    write("old.yaml", tree())
    write("new.yaml", "gates:\n  top: {or: [a, c]}\nevents: {a: 0.1, c: 0.01}")
    changes = first_top(cli("check new.yaml --baseline old.yaml --format json"))["changes"]
    assert [(c["events"], c["how"]) for c in changes["events"]] == [(["b"], "removed")]
    assert [(c["events"], c["how"]) for c in changes["cut_sets"]] == [
        (["a"], "added"),
        (["a", "b"], "removed"),
    ]


def test_a_set_that_only_joins_the_leading_ones_is_not_called_added(cli, write):
    """Of 21 single failures the 20 most probable are kept, so raising the last pushes another out."""
    events = {f"e{n}": n / 1000 for n in range(1, 22)}
    for file, changed in (("old.yaml", {}), ("new.yaml", {"e1": 0.5})):
        write(file, yaml.safe_dump({"gates": {"top": {"or": list(events)}}, "events": events | changed}))
    changes = first_top(cli("check new.yaml --baseline old.yaml --format json"))["changes"]
    assert [(c["events"], c["how"]) for c in changes["cut_sets"]] == [(["e1"], "entered"), (["e2"], "left")]


def test_successive_enclosures_are_intersected(cli, write, monkeypatch):
    found = iter([(0.02, 0.5), (0.01, 0.03)])
    monkeypatch.setattr(FaultTreeProblem, "narrow", lambda *_: Enclosure(*next(found), False, "time is up"))
    outcome = cli("check", write("m.yaml", tree()), "--max-probability 0.04 --format csv")
    row = next(csv.DictReader(io.StringIO(outcome.out)))
    assert (outcome.code, float(row["lower"]), float(row["upper"])) == (0, 0.02, 0.03)


@pytest.mark.parametrize(("c", "code"), [(0.05, 0), (0.1, 0), (0.15, 3), (0.2, 3), (0.21, 1)])
def test_a_baseline_with_only_bounds(cli, write, c, code):
    write("old.yaml", tree(a=0, c="{interval: [0.1, 0.2]}"))
    write("new.yaml", tree(a=0, c=c))
    cli("quantify old.yaml -m interval -o old.json")
    assert [cli("check new.yaml --baseline", old).code for old in ("old.yaml", "old.json")] == [code, code]


def test_any_rise_from_zero_fails(cli, write):
    write("old.yaml", tree(a=0, c=0))
    write("new.yaml", tree())
    outcome = cli("check new.yaml --baseline old.yaml --max-increase 1000 --format json")
    assert outcome.code == 1 and first_top(outcome)["requirements"][0]["lower"] == "inf"


@pytest.mark.parametrize("maker", ["quantify -m monte-carlo", "cutsets"])
def test_output_that_promises_nothing_is_no_baseline(cli, write, maker):
    write("m.yaml", tree())
    cli(maker, "m.yaml -o old.json")
    assert cli("check m.yaml --baseline old.json").code == 2


def test_folders_are_matched_by_path(cli, write):
    for folder, c in (("old", 0.01), ("new", 0.02)):
        write(f"{folder}/x/m.yaml", tree(c=c))
        write(f"{folder}/y/m.yaml", tree(c=0.5))
    cli("batch old -m exact -o old.json")
    for baseline in ("old", "old.json"):
        models = cli("check new --format json --baseline", baseline).json["models"]
        assert [model["verdict"] for model in models] == ["fail", "pass"]
    assert cli("check new --baseline old/x/m.yaml").code == 2
    write("new/z.yaml", tree())
    outcome = cli("check new --baseline old --format json")
    assert outcome.code == 2 and [model["status"] for model in outcome.json["models"]] == [
        "ok",
        "ok",
        "error",
    ]


def test_a_change_in_shared_data_is_seen_or_warned_of(cli, write):
    for folder, p in (("old", 0.1), ("new", 0.2)):
        write(f"{folder}/m.yaml", "gates:\n  top: {or: [a]}")
        write(f"{folder}/data.yaml", f"events: {{a: {p}}}")
    assert cli("check new --with new/data.yaml --baseline old").code == 1
    assert "goes unseen" in cli("check new --with new/data.yaml --baseline old/m.yaml").err


def test_an_earlier_model_that_includes_todays_data_is_warned_of(cli, write):
    for name in ("old.yaml", "new.yaml"):
        write(name, "include: [data.yaml]\ngates:\n  top: {or: [a]}")
    write("data.yaml", "events: {a: 0.5}")
    assert "today's data.yaml" in cli("check new.yaml --baseline old.yaml").err


@pytest.mark.parametrize("baseline", ["old", "old.json"])
@pytest.mark.parametrize("left", [None, "# nothing"])
def test_a_model_that_is_no_longer_checked_is_warned_of(cli, write, baseline, left):
    for folder in ("old", "new"):
        write(f"{folder}/kept.yaml", tree())
        lost = write(f"{folder}/lost.yaml", tree())
    cli("check new --min-order 1 -o old.json")
    assert cli("check new --baseline", baseline).err == ""
    lost.write_text(left) if left else lost.unlink()
    assert "lost.yaml, which is no longer checked" in cli("check new --baseline", baseline).err
    assert "kept.yaml" not in cli("check new/kept.yaml --baseline", baseline).err


@pytest.mark.parametrize(
    ("formula", "order", "sets"),
    [
        ("{and: [a, sure]}", 1, [["a"]]),
        ("{and: [a, {not: sure}]}", 1, [["a"]]),
        ("{or: [{and: [a, b, sure]}, {and: [c, {not: sure}]}]}", 1, [["c"]]),
        ("{or: [{and: [a, b, sure]}, {and: [b, c, {not: sure}]}]}", 2, [["b", "c"], ["a", "b"]]),
    ],
)
def test_certain_events_neither_count_nor_hide_a_set(cli, write, formula, order, sets):
    write("m.yaml", f"gates:\n  top: {formula}\nevents: {{a: 0.1, b: 0.2, c: 0.3, sure: 1}}")
    smallest = first_top(cli("check m.yaml --min-order 3 --format json"))["smallest"]
    assert (smallest["order"], [found["events"] for found in smallest["sets"]]) == (order, sets)


def test_a_broken_model_is_never_green(cli, write):
    write("models/good.yaml", tree())
    write("models/broken.yaml", "gates: [")
    outcome = cli("check models --max-probability 1 --format json")
    assert (outcome.code, outcome.json["verdict"]) == (2, "undecided")
    assert (
        ElementTree.fromstring(cli("check models --max-probability 1 --format junit").out).get("errors")
        == "1"
    )
    assert "::error file=models/broken.yaml,line=" in cli("check models --min-order 1 --format github").out


def test_inputs_are_not_overwritten(cli, write):
    old = write("old.yaml", tree())
    write("new.yaml", tree())
    for target in ("old.yaml", "new.yaml"):
        assert cli("check new.yaml --baseline old.yaml -o", target).code == 2
    assert old.read_text() == tree()
    unmatched = write("base/new.xml", "<opsa-mef/>")
    write("models/new.xml", "<opsa-mef/>")
    assert cli("check models --baseline base -o", unmatched).code == 2
    assert unmatched.read_text() == "<opsa-mef/>"


AWKWARD = (
    'gates:\n  "t,1:%": {or: ["a\\n::error::x", "<b>&]]>", "=1+1", "[/b]|\\x01\\uffff"]}\nevents:\n'
    + "".join(f'  "{name}": 0.5\n' for name in ("a\\n::error::x", "<b>&]]>", "=1+1", "[/b]|\\x01\\uffff"))
)


def test_names_stay_text(cli, write):
    write("a,b.yaml", AWKWARD)
    run = {
        format: cli("check a,b.yaml --min-order 2 --format", format)
        for format in ("junit", "github", "markdown", "table")
    }
    assert {outcome.code for outcome in run.values()} == {1}
    assert "<b>&]]>" in ElementTree.fromstring(run["junit"].out).find(".//failure").text
    command, _ = run["github"].out.splitlines()
    assert command.startswith("::error file=a%2Cb.yaml,line=2,title=Fail%3A t%2C1%3A%25%2C min-order 2::")
    assert "<b>" not in run["markdown"].out and "[/b]|" in run["table"].out


def test_a_tree_without_a_bdd_is_decided(cli, aralia):
    """Its published probability is 9.94453321e-06."""
    outcome = cli("check", aralia / "nus9601.xml", "--max-probability 2e-5 --min-order 2 --format csv")
    row = next(csv.DictReader(io.StringIO(outcome.out)))
    assert outcome.code == 0 and float(row["lower"]) <= 9.94453321e-06 <= float(row["upper"])


@pytest.mark.parametrize("baseline", ["old", "old.json"])
def test_a_new_model_can_be_allowed(cli, write, baseline):
    write("old/a.yaml", tree())
    write("m/a.yaml", tree())
    cli("check m --max-probability 1 -o old.json")
    write("m/b.yaml", tree(c=0.5, more="require: {max-increase: 0.1}"))
    refused = cli("check m --baseline", baseline)
    assert refused.code == 2 and "--allow-new" in refused.err
    allowed = cli("check m --allow-new --format json --baseline", baseline)
    assert (allowed.code, [model["status"] for model in allowed.json["models"]]) == (0, ["ok", "skipped"])
    assert cli("check m --allow-new --max-probability 0.1 --baseline", baseline).code == 1
    write("m/a.yaml", tree(c=0.02))
    assert cli("check m --allow-new --baseline", baseline).code == 1


def test_not_every_model_may_be_new(cli, write):
    write("old/other.yaml", tree())
    write("m/a.yaml", tree())
    assert cli("check m --allow-new --max-probability 1 --baseline old").code == 2
    assert cli("check m --allow-new --max-probability 1").code == 2


def test_an_increase_that_may_lack_its_per_cent_sign_is_warned_of(cli, write):
    model = write("a.yaml", tree())
    assert "500%" in cli("check", model, "--baseline", model, "--max-increase 5").err
    assert "rise" not in cli("check", model, "--baseline", model, "--max-increase 5%").err


def test_dropped_negations_are_named(cli, write):
    model = write("a.yaml", "gates: {top: {and: [a, {not: b}]}}\nevents: {a: 0.5, b: 0.9}")
    assert "negations dropped" in cli("check", model, "--max-probability 0.01").out
    assert "negations" in cli("cutsets", model, "--kind minimal").out


@pytest.mark.parametrize("baseline", ["old", "old/m.yaml"])
@pytest.mark.parametrize(("rate", "code"), [(1e-6, 0), (1e-4, 1)])
def test_a_baseline_gets_the_shared_mission_time_too(cli, write, baseline, rate, code):
    for folder, value in (("old", 1e-6), ("new", rate)):
        write(f"{folder}/m.yaml", f"gates: {{top: {{or: [a]}}}}\nevents: {{a: {{rate: {value}}}}}")
        write(f"{folder}/site.yaml", "mission-time: 24")
    outcome = cli("check new --with new/site.yaml --format json --baseline", baseline)
    assert outcome.code == code
    assert first_top(outcome)["baseline"]["lower"] == pytest.approx(24e-6, rel=1e-4)


def test_a_baseline_from_before_its_data_moved_out(cli, write):
    write("old.yaml", "gates: {top: {or: [a]}}\nevents: {a: 0.1}")
    write("new.yaml", "gates: {top: {or: [a]}}")
    write("data.yaml", "events: {a: 0.2}")
    outcome = cli("check new.yaml --with data.yaml --baseline old.yaml")
    assert outcome.code == 1 and "read without data.yaml" in outcome.err


@pytest.mark.parametrize(("include", "option"), [("include: [part.yaml]", ""), ("", "--with part.yaml")])
def test_a_subsystems_top_does_not_hide_the_models(cli, write, include, option):
    write("part.yaml", "top: sub\ngates: {sub: {or: [a]}, spare: {not: a}}\nevents: {a: 1e-6}")
    write("plant.yaml", f"{include}\ngates: {{plant: {{or: [sub, x]}}}}\nevents: {{x: 0.5}}")
    outcome = cli("check plant.yaml --max-probability 1e-3 --format json", option)
    verdicts = {top["name"]: top["verdict"] for top in outcome.json["models"][0]["tops"]}
    assert verdicts == {"plant": "fail", "sub": "pass"}


def test_a_file_of_settings_may_choose_the_top(write):
    logic = write("logic.yaml", "gates: {one: {or: [a]}, two: {not: a}}\nevents: {a: 0.1}")
    assert ftq.load(logic, write("choice.yaml", "top: two")).tops == ("two",)


@pytest.mark.parametrize("step", [1, -1])
def test_a_collected_expression_is_no_failure(cli, write, step):
    paths = [
        "a: {do: [{collect-expression: 0.3}, {collect-formula: v}], sequence: S}",
        "b: {do: [{collect-expression: 0.7}, {collect-formula: {and: [x, y]}}], sequence: S}",
    ]
    fork = f"{{fork: F, paths: {{{', '.join(paths[::step])}}}}}"
    trees = f"event-trees: {{T: {{functional-events: [F], sequences: [S], start: {fork}}}}}"
    outcome = cli(
        "check --min-order 2 --format json", write("m.yaml", f"{trees}\nevents: {{v: 0.1, x: 0.1, y: 0.1}}")
    )
    top = first_top(outcome)
    assert (outcome.code, top["smallest"]["sets"][0]["events"]) == (1, ["v"])
    assert "collected expressions" in top["notes"][0]
