"""What `ftq show` prints, and the values that it gives to gates."""

import random
from itertools import product

import pytest

from ftq.analyses.tree_view import gate_values
from ftq.analyses.tree_view.outline import outlines
from ftq.budget import Budget, OutOfTime
from ftq.engine.schedule import Enclosure
from ftq.model.definitions.parts import BasicEvent, Formula, Imprecise
from ftq.problem.fault_tree import FaultTreeProblem
from tests.conftest import SAMPLES
from tests.trees import ABOUT, failing_states, mass, model_of, random_model, true_probability


def nodes_of(outcome):
    assert outcome.code == 0, outcome.err
    return {node["name"]: node for node in outcome.json["tops"][0]["nodes"]}


def chain(length):
    gates = {f"g{i}": Formula("or", (f"g{i + 1}", f"e{i}")) for i in range(length)}
    return model_of(gates, {f"g{length}": 1e-6} | {f"e{i}": 1e-6 for i in range(length)}, "g0")


@pytest.mark.parametrize("seed", range(60))
def test_every_gate_has_the_probability_of_its_truth_table(seed):
    rng = random.Random(seed)
    model = random_model(
        rng, seed % 3 == 0, events=7, gates=6, draw=lambda r: r.choice([0, 1, *[r.random()] * 9])
    )
    (tree,) = outlines(model, (), rng.choice([None, 1]), Budget())
    for node in tree.nodes:
        assert node.value.kind == "exact"
        assert node.value.low.p == pytest.approx(true_probability(model, node.name), rel=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_a_gate_over_intervals_has_the_range_of_its_corners(seed):
    model = random_model(random.Random(seed), False, events=6, gates=5)
    ranges = {"e1": (0.1, 0.7), "e2": (0.2, 0.9)}
    points = {name: event.probability.value for name, event in model.events.items()}
    events = model.events | {name: BasicEvent(Imprecise(ends), ABOUT) for name, ends in ranges.items()}
    (tree,) = outlines(model._replace(events=events), (), None, Budget())
    for node in tree.nodes:
        states = failing_states(model, node.name)
        corners = [mass(states, points | {"e1": a, "e2": b}) for a, b in product(*ranges.values())]
        assert (node.value.low.p, node.value.high.p) == pytest.approx((min(corners), max(corners)))


def test_a_dependent_pair_is_not_taken_for_independent_inputs(cli, write):
    model = "gates: {top: {and: [a, {or: [b, c]}]}}\nevents: {a: 0.1, b: 0.2, c: 0}\n"
    write("m.yaml", model + "dependence: [{between: [a, b], degree: 1}]")
    # At degree 1 the rarer event implies the other.
    assert nodes_of(cli("show m.yaml --format json"))["top"]["probability"] == pytest.approx(0.1)


def test_a_negation_keeps_the_digits_of_a_nearly_certain_input():
    gates = {"any": Formula("or", tuple("abcd")), "top": Formula("not", ("any",))}
    (tree,) = outlines(model_of(gates, dict.fromkeys("abcd", 1 - 2**-20)), (), None, Budget())
    assert tree.top.value.low.p == 2**-80


def test_the_terminal_shows_branches_probabilities_and_labels(cli):
    lines = [" ".join(line.split()) for line in cli("show", SAMPLES / "cooling.yaml").out.splitlines()]
    assert "│ ├─ sensors 2/3 4.67200e-03 Two of three sensors fail" in lines  # 3 p² - 2 p³
    assert "│ └─ no-power AND #1 1.00000e-03 The pumps have no power" in lines
    assert "├─ no-power (see #1) 1.00000e-03 The pumps have no power" in lines
    assert "└─ b-in-maintenance false Train B is out for maintenance" in lines


def test_a_shared_gate_is_developed_where_a_depth_limit_cannot_hide_it(cli, write):
    model = "gates: {top: {or: [{and: [g, a]}, g]}, g: {and: [b, c]}}\nevents: {a: 0.5, b: 0.5, c: 0.5}"
    nodes = cli("show --depth 2 --format json", write("m.yaml", model)).json["tops"][0]["nodes"]
    assert [(node["name"], node["kind"], node["parent"]) for node in nodes] == [
        ("top", "gate", None),
        (None, "gate", 0),
        ("g", "transfer", 1),
        ("a", "event", 1),
        ("g", "gate", 0),
        ("b", "event", 4),
        ("c", "event", 4),
    ]


def test_an_event_without_data_costs_only_the_gates_above_it(cli, write):
    model = "gates: {top: {or: [g, x]}, g: {and: [a, b]}}\nevents: {a: 0.5, b: 0.5, x: {label: New}}"
    nodes = nodes_of(cli("show --format json", write("m.yaml", model)))
    assert (nodes["top"]["upper"], nodes["g"]["probability"], nodes["x"]["kind"]) == (
        None,
        0.25,
        "undeveloped",
    )


def test_a_long_chain_is_cut_short_and_still_counts_in_full():
    (tree,) = outlines(chain(5000), (), None, Budget())
    assert tree.automatic and tree.nodes[-1].depth == 12
    assert tree.top.value.low.p == pytest.approx(1 - (1 - 1e-6) ** 5001, rel=1e-9)


def test_a_wide_gate_says_what_it_leaves_out(cli, write):
    names = [f"e{i}" for i in range(500)]
    path = write("m.yaml", f"gates: {{top: {{or: {names}}}}}\nevents: {dict.fromkeys(names, 0.001)}")
    assert all(words in cli("show", path).out for words in ("… 460 more inputs", "The tree is large"))
    assert len(nodes_of(cli("show --depth all --format json", path))) == 501


@pytest.mark.parametrize(
    ("found", "code", "shown"), [((0.1, 0.2), 0, "[5.0e-02, 1.0e-01]"), (None, 3, "out of reach")]
)
def test_a_gate_out_of_reach_has_its_enclosure_or_says_so(cli, write, monkeypatch, found, code, shown):
    def give_up(problem):
        raise OutOfTime("time is up")

    monkeypatch.setattr(gate_values, "_quickly", give_up)
    monkeypatch.setattr(
        FaultTreeProblem, "narrow", (lambda _: Enclosure(*found, False, "time is up")) if found else give_up
    )
    model = "gates: {top: {and: [c, g]}, g: {xor: [a, b]}}\nevents: {a: 0.1, b: 0.1, c: 0.5}"
    outcome = cli("show --digits 2", write("m.yaml", model))
    assert outcome.code == code and shown in outcome.out.splitlines()[1] and "time is up" in outcome.out


def test_names_cannot_steer_the_terminal(cli, write):
    path = write(
        "m.yaml", 'gates: {top: {or: ["[/b]x", b], label: "\\e[31m\\nred"}}\nevents: {"[/b]x": 0.5, b: 0.5}'
    )
    out = cli("show", path).out
    assert "[/b]x" in out and "\\x1b[31m red" in out and "\x1b" not in out


@pytest.mark.parametrize("options", ["--depth -1", "--depth deep", "--top nothing"])
def test_bad_options_are_refused(cli, options):
    assert cli("show", SAMPLES / "cooling.yaml", options).code == 2


def test_a_matrix_has_no_tree(cli):
    outcome = cli("show", SAMPLES / "matrices" / "series-4.yaml")
    assert outcome.code == 2 and "a matrix has no tree" in outcome.err


@pytest.mark.parametrize("top", ["blackout", "grid-loss"])
def test_an_event_tree_takes_settings_and_a_unit(cli, top):
    outcome = cli(
        "show", SAMPLES / "small-plant.yaml", "--top", top, "--per hour --set diesel-a=0.5 --format json"
    )
    assert outcome.code == 0 and not outcome.err
    (tree,) = outcome.json["event_trees"]
    values = {branch["sequence"]: branch["value"] for branch in tree["branches"]}
    assert values["B3"] == pytest.approx(0.05 / 8760 * 0.5 * 0.02)


@pytest.mark.parametrize(
    "more",
    [
        "alignments: {x: {phases: {day: 0.5, night: 0.5}}}",
        "substitutions: {s: {hypothesis: {and: [pump-a, pump-b]}, target: false}}",
    ],
)
def test_the_fault_trees_of_a_plant_are_shown_as_written_under_phases_and_substitutions(cli, write, more):
    write("m.yaml", (SAMPLES / "small-plant.yaml").read_text() + more)
    for command in "show", "draw", "report -m exact":
        out = cli(command, "m.yaml").out
        assert f"{0.02**2:.5e}" in out and f"{1 - (1 - 5e-5) * (1 - 0.01**2):.5e}" in out
