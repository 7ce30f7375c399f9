import random

import pytest
from pytest import approx

from ftq.analyses.cutsets import Request, cutsets
from ftq.analyses.quantify import quantify
from ftq.budget import Budget
from ftq.errors import NotApplicable
from ftq.model.definitions.parts import Formula
from ftq.quantifiers.imprecise.interval import interval
from tests.quantifiers.imprecise.support import (
    dependent_mass,
    problem_of,
    range_over_corners,
    with_pairs,
    with_ranges,
)
from tests.trees import failing_states, model_of, probabilities_of, random_model

MODEL = """
gates:
  top: {or: [{and: [a, b]}, c]}
events: {a: 0.01, b: 0.02, c: 0.001}
dependence:
  - {between: [a, b], degree: 0.5}
"""
BOTH = (0.01 * 0.02 + 0.01) / 2  # halfway from the product to the lesser


def random_pairs(rng, model):
    names = rng.sample(list(model.events), 4)
    return [(*pair, rng.choice([-1, 1, rng.uniform(-1, 1)])) for pair in (names[:2], names[2:])]


@pytest.mark.parametrize(("degree", "both"), [(0, 0.42), (1, 0.6), (-1, 0.3), (0.5, 0.51), (-0.25, 0.39)])
def test_the_joint_probability_moves_linearly_to_a_frechet_limit(degree, both):
    model = with_pairs(
        model_of({"top": Formula("and", ("a", "b"))}, {"a": 0.6, "b": 0.7}), [("a", "b", degree)]
    )
    assert quantify(model, ["exact"], [], Budget())[0].results[0].value == approx(both, rel=1e-12)


def test_tiny_probabilities_do_not_cancel():
    model = model_of({"top": Formula("and", ("a", Formula("not", ("b",))))}, {"a": 3e-18, "b": 1e-18})
    (top,) = quantify(with_pairs(model, [("b", "a", 1)]), ["exact"], [], Budget())
    assert top.results[0].value == approx(2e-18, rel=1e-12, abs=0)


def test_every_method_honours_pairs_or_is_skipped():
    rng = random.Random(11)
    for _ in range(25):
        model = random_model(
            rng, rng.random() < 0.5, 6, 6, lambda rng: rng.choice([0, 1, *[rng.random()] * 8])
        )
        pairs = random_pairs(rng, model)
        truth = dependent_mass(failing_states(model), probabilities_of(model), pairs)
        (top,) = quantify(with_pairs(model, pairs), ["all"], [], Budget())
        assert top.results[0].value == approx(truth, abs=1e-14)
        assert top.coherent == problem_of(model).coherent
        for row in top.results:
            assert row.lower is None or row.lower <= truth + 1e-14, row
            assert row.upper is None or row.upper >= truth - 1e-14, row


def test_ranges_with_pairs_match_all_corners_or_are_refused():
    rng, answered = random.Random(13), 0
    for _ in range(80):
        model = random_model(rng, rng.random() < 0.3, events=6, gates=6)
        pairs = random_pairs(rng, model)
        model = with_ranges(
            model, {n: sorted((rng.random(), rng.random())) for n in rng.sample([*model.events], 3)}
        )
        try:
            result = interval(problem_of(with_pairs(model, pairs)))
        except NotApplicable as error:
            assert "acts both ways" in str(error)
            continue
        answered += 1
        assert (result.lower, result.upper) == approx(range_over_corners(model, pairs), abs=1e-13)
    assert answered > 30


def test_products_have_their_true_probabilities():
    rng = random.Random(17)
    for _ in range(20):
        model = random_model(rng, False, events=5, gates=5)
        pairs, states = random_pairs(rng, model), failing_states(model)
        products = list(cutsets(with_pairs(model, pairs), Request(), [], Budget())[0])
        for events, negated, probability in products:
            inside = [state for state in states if state >= set(events) and not state & set(negated)]
            assert probability == approx(dependent_mass(inside, probabilities_of(model), pairs), abs=1e-14)


def test_cut_sets_are_ranked_by_their_joint_probabilities(cli, write):
    (top,) = cli("cutsets", write("m.yaml", MODEL), "--format json").json["tops"]
    assert [(s["events"], s["probability"]) for s in top["sets"]] == [
        (["a", "b"], approx(BOTH)),
        (["c"], 0.001),
    ]
    assert top["total"] == approx(BOTH + 0.001)


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("cutsets --cutoff 1e-3", 2),
        ("importance", 2),
        ("curve", 2),
        ("uncertainty", 2),
        ("quantify -m mcub", 3),
        ("fuzzy --rule zadeh", 3),
    ],
)
def test_what_cannot_honour_a_pair_refuses(cli, write, command, code):
    outcome = cli(command, write("m.yaml", MODEL))
    assert outcome.code == code
    assert '"a" and "b"' in outcome.err
