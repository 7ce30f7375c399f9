from textwrap import dedent, indent
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

from ftq.fuzzy.similarity import Belief, compose, cosine_amplitude, rule_strength
from ftq.fuzzy.tools import point
from tests.conftest import SAMPLES

# Cooper and Ross, equations 17 to 20.
TRUTHS, PROBABILITIES = (0.6, 0.8, 0.7), (0.21, 0.53, 0.36)
ACTIVE = [[1, 0.5, 0.87], [0.5, 1, 0.5], [0.87, 0.5, 1]]
PASSIVE = [[1, 0.6, 0.5], [0.6, 1, 0.6], [0.5, 0.6, 1]]
EVENTS = ", ".join(
    f"{n}: {{probability: {p}, truth: {t}}}" for n, p, t in zip("ITF", PROBABILITIES, TRUTHS, strict=True)
)


@pytest.fixture
def assess(cli, write):
    """Run some steps, which start on line 2."""
    return lambda steps: cli(
        "assess", write("a.yaml", "assess:\n" + indent(dedent(steps).strip(), "  ")), "--format json"
    )


def last(outcome):
    """Each value of the last step: a number, or the four corners of its support and core."""
    assert outcome.code == 0, outcome.err
    found = {}
    for name, value in outcome.json["steps"][-1]["values"].items():
        support, *_, core = value["cuts"]
        corners = [support["lower"], core["lower"], core["upper"], support["upper"]]
        found[name] = corners[0] if corners[0] == corners[3] else corners
    return found


def tree(gate):
    return f"x: {{similarity: {{events: {{{EVENTS}}}, gates: {{g: {gate}}}}}}}"


@pytest.mark.parametrize(
    ("relation", "truths", "probabilities"),
    [
        (ACTIVE, [0.7, 0.8, 0.7], [0.5, 0.53, 0.5]),
        (PASSIVE, [0.6, 0.8, 0.7], [0.53, 0.53, 0.53]),  # the paper prints 0.5 for the first truth
    ],
)
def test_equations_18_and_20(relation, truths, probabilities):
    beliefs = [Belief(point(p), t) for p, t in zip(PROBABILITIES, TRUTHS, strict=True)]
    composed = compose(beliefs, np.array(relation))
    assert [belief.truth for belief in composed] == truths
    assert [belief.probability.centroid() for belief in composed] == probabilities


@pytest.mark.parametrize(("relation", "row"), [(ACTIVE, [0, 0.13, 0.5]), (PASSIVE, [0, 0.15, 0.53])])
def test_the_first_level_probabilities_of_tables_1_and_2(assess, relation, row):
    found = last(assess(tree(f"{{and: [I, T, F], relation: {relation}}}")))
    assert [round(found[norm], 2) for norm in ("lukasiewicz", "probabilistic", "zadeh")] == row


def test_truth_goes_up_by_each_implication(assess):
    found = last(assess(tree("{or: [T, I]}")))  # 0.8 implies 0.6
    assert [found[f"{n}-truth"] for n in ("lukasiewicz", "probabilistic", "zadeh")] == approx([0.8, 0.6, 0.6])
    assert [found[n] for n in ("lukasiewicz", "probabilistic", "zadeh")] == approx([0.74, 0.6287, 0.53])


def test_relations_from_data_and_from_rules(assess):
    assert cosine_amplitude([[3, 4], [4, -3], [-1e200, 0]]) == approx(
        np.array([[1, 0, 0.6], [0, 1, 0.8], [0.6, 0.8, 1]])
    )
    # The grid is [[0, 0, 0], [.2, .5, .2], [.2, .9, .2]], and its centroid is at row 1.59 of column 1.
    assert rule_strength([([0, 0.5, 1], [0.2, 0.9, 0.2])]) == 0.9
    rules = "[{if: {I: [1, 0.3, 0]}, then: {F: [1, 0.4, 0]}}, {if: {F: [0, 0.4, 1]}, then: {I: [0, 0.3, 1]}}]"
    for way, degree in ((f"rules: {rules}", 0.3), ("data: {F: [3, 4], I: [1, 0]}", 0.6)):
        (step,) = assess(tree(f"{{and: [I, F], {way}}}")).json["steps"]
        assert step["details"]["relations"]["g"] == [[1, approx(degree)], [approx(degree), 1]]


def test_a_contest_with_and_without_a_bounded_stress(assess):
    """The sides 300 - 100a and 250 + 100a cross at 1/4. The stress's side, 270 - 100a, crosses at 1/10."""
    race = "r: {weak-link: {triangle: [100, 200, 300]}, strong-link: {triangle: [250, 350, 450]}}"
    safe = "s: {weak-link: 100, strong-link: 900}"
    free = last(assess(f"x: {{contest: {{races: {{{safe}, {race}}}}}}}"))
    assert (free["margin"], free["possibility"], free["necessity"]) == ([-50, 150, 150, 350], approx(0.25), 0)
    bounded = last(assess(f"x: {{contest: {{races: {{{race}}}, stress: {{triangle: [0, 170, 270]}}}}}}"))
    assert bounded["possibility"] == approx(0.1)
    tied = last(assess("x: {contest: {races: {r: {weak-link: 5, strong-link: 5}}}}"))
    assert (tied["possibility"], tied["necessity"]) == (1, 1)


def test_a_weighted_sum_against_a_goal(assess):
    """The sum is the triangle 6, 8, 9 and the margin -2, 1, 3, which is below 0 up to membership 2/3."""
    found = last(
        assess("""
        x:
          weighted-sum:
            goal: {triangle: [6, 7, 8]}
            attributes: {a: {weight: 0.5, score: {triangle: [4, 8, 10]}}, b: {weight: 0.5, score: 8}}
        """)
    )
    assert found == {
        "sum": [6, 8, 8, 9],
        "margin": [-2, 1, 1, 3],
        "possibility": 1,
        "necessity": approx(1 / 3),
    }


def test_a_goal_that_is_met_but_for_rounding_is_met(assess):
    attributes = "{a: {weight: 0.1, score: 7}, b: {weight: 0.2, score: 7}, c: {weight: 0.7, score: 7}}"
    found = last(assess(f"x: {{weighted-sum: {{goal: 7, attributes: {attributes}}}}}"))
    assert (found["margin"], found["possibility"], found["necessity"]) == (0, 1, 1)


def test_a_fault_tree_feeds_the_extremes(assess, write):
    write("m.yaml", "gates: {top: {and: [a, b]}}\nevents: {a: 0.5, b: {triangle: [0.2, 0.4, 0.6]}}")
    found = last(
        assess("""
        tree: {fault-tree: {model: m.yaml}}
        x:
          extreme:
            credible: tree
            causes: {quake: {triangle: [0, 0.1, 0.5]}}
            preventers: {luck: {triangle: [0.05, 0.15, 0.9]}}
        """)
    )
    assert found == {"credible": approx([0.1, 0.2, 0.2, 0.3]), "extended": approx([0.05, 0.15, 0.2, 0.5])}


def test_links_in_series_and_in_parallel(assess):
    """From 12 to 16, a gives 0.2 to 0.6, b gives 1 and c gives 0: max(c, min(a, b)) is a's."""
    found = last(
        assess("""
        x:
          link:
            links: {a: {triangle: [10, 20, 20]}, b: {triangle: [0, 5, 9]}, c: 30}
            fails: {or: [c, {and: [a, b]}]}
            stress: {triangle: [12, 13, 16]}
        """)
    )
    assert found["failure"] == approx([0.2, 0.3, 0.3, 0.6])
    assert found["average"] == approx(((12 + 13 + 16) / 3 - 10) / 10)


def test_a_choice_and_its_tie_break(assess):
    """The terms max(1 - importance, rating) are 0.6, 0.9 for a; 0.6, 0.7 for b; and 0.9, 0.5 for c."""
    outcome = assess("""
        grade: {value: 0.9}
        x:
          choice:
            objectives: {safe: 0.8, cheap: 0.5}
            alternatives:
              c: {safe: 0.9, cheap: 0.1}
              b: {safe: 0.6, cheap: 0.7}
              a: {safe: 0.6, cheap: grade.value}
        """)
    assert last(outcome) == {"a": 0.6, "b": 0.6, "c": 0.5}
    assert outcome.json["steps"][-1]["details"] == {"ranking": ["a", "b", "c"], "best": ["a"]}


@pytest.mark.parametrize(
    ("step", "words"),
    [
        ("x: {value: {interval: [2, 1]}}", "reversed"),
        ("x: {value: {triangle: [1, 2]}}", "3 numbers"),
        ("x: {value: [1, 2]}", "needs its shape"),
        ("x: {value: }", "expected a number"),
        ("x: {value: frist}", 'Did you mean "first"'),
        ("x: {value: first.sum}", "not a value of that step"),
        ("x: {value: x}", "above it"),
        ("x: {contset: {}}", 'Did you mean "contest"'),
        ("x: {label: nothing}", "exactly one"),
        ("x: {weighted-sum: {goal: 5, attributes: {a: {weight: 0.9, score: 5}}}}", "sum to 0.9"),
        ("x: {weighted-sum: {goal: 5, attributes: {a: {weight: 1, score: first}}}}", "from 0 to 10"),
        ("x: {link: {links: {a: 1}, fails: {or: [a, b]}, stress: 1}}", '"b" is not one of the links'),
        ("x: {choice: {objectives: {a: 1, b: 1}, alternatives: {c: {a: 1}}}}", 'rating for "b"'),
        ("x: {fault-tree: {model: absent.yaml}}", "absent.yaml"),
        (tree("{and: [I, Q]}"), '"Q" is not an event'),
        (tree("{and: [I, T], relation: [[1, 0.2], [0.3, 1]]}"), "symmetric"),
        (tree("{and: [I, T], data: {I: [0, 0], T: [1, 2]}}"), "all 0"),
    ],
)
def test_faults_are_reported_once_with_their_line(assess, step, words):
    outcome = assess(f"first: {{value: 20}}\n{step}\nlast: {{value: x}}")
    (message,) = outcome.err.splitlines()
    assert outcome.code == 2 and "a.yaml:3: " in message and words in message


@pytest.mark.parametrize("name", ["fire-race", "hoist-review", "interlocks"])
def test_the_samples_in_every_format(cli, name):
    path = SAMPLES / f"imprecise/{name}.yaml"
    table = cli("assess", path)
    assert (table.code, table.err) == (0, "") and max(map(len, table.out.splitlines())) <= 80
    assert cli("assess", path, "--format csv").out.startswith("step,tool,value,alpha")
    assert ElementTree.fromstring(cli("assess", path, "--format svg").out).tag.endswith("svg")
