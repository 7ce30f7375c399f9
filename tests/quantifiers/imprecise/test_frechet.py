import random
from itertools import product

import pytest
from pytest import approx
from scipy.optimize import linprog

from ftq.model.definitions.parts import Formula
from ftq.quantifiers.imprecise import frechet as module
from ftq.quantifiers.imprecise.frechet import frechet
from tests.quantifiers.imprecise.support import ends_of, joint, problem_of, with_pairs, with_ranges
from tests.trees import failing_states, model_of, probabilities_of, random_model

# Two of three, written so that no gate's own bounds are enough.
MAJORITY = Formula("or", tuple(Formula("and", pair) for pair in (("a", "b"), ("a", "c"), ("b", "c"))))


def by_definition(model, pairs=()):
    """One plain programme over all outcomes of all events."""
    ends, failing = ends_of(model), failing_states(model)
    states = [
        frozenset(n for n, bit in zip(ends, bits, strict=True) if bit)
        for bits in product((0, 1), repeat=len(ends))
    ]
    rows = [([1] * len(states), 1, 1), *(([n in s for s in states], e[0], e[-1]) for n, e in ends.items())]
    rows += [
        ([a in s and b in s for s in states], *[joint(ends[a][0], ends[b][0], d)] * 2) for a, b, d in pairs
    ]
    matrix = [[sign * x for x in row] for row, _, _ in rows for sign in (1, -1)]
    limits = [limit for _, low, high in rows for limit in (high, -low)]
    return [sign * linprog([sign * (s in failing) for s in states], matrix, limits).fun for sign in (1, -1)]


def bounds(model):
    result = frechet(problem_of(model))
    return result.lower, result.upper


def random_case(rng):
    model = random_model(
        rng, rng.random() < 0.4, 6, rng.randint(1, 7), lambda rng: rng.uniform(0.01, 0.99) ** 2
    )
    ranges = {name: sorted((rng.random(), rng.random())) for name in model.events if rng.random() < 0.3}
    return with_ranges(model, ranges)


def test_few_events_get_the_best_possible_bounds():
    rng = random.Random(2)
    for _ in range(60):
        model = random_case(rng)
        result = frechet(problem_of(model))
        assert result.details["best_possible"]
        assert (result.lower, result.upper) == approx(by_definition(model), abs=1e-7)


def test_gate_by_gate_is_never_narrower(monkeypatch):
    monkeypatch.setattr(module, "FRECHET_LP_EVENTS", 0)
    rng = random.Random(4)
    for _ in range(40):
        model = random_case(rng)
        result, (lower, upper) = frechet(problem_of(model)), by_definition(model)
        assert result.lower <= lower + 1e-7 and upper <= result.upper + 1e-7
        assert result.details["best_possible"] or "perhaps wider" in result.notes[0]


def test_declared_pairs_keep_their_joint_probabilities():
    rng = random.Random(6)
    for _ in range(15):
        model = random_model(rng, False, events=5, gates=5, draw=lambda rng: rng.random())
        pairs = [(*rng.sample([*model.events], 2), rng.uniform(-1, 1))]
        assert bounds(with_pairs(model, pairs)) == approx(by_definition(model, pairs), abs=1e-7)


@pytest.mark.parametrize(
    ("probabilities", "expected"),
    [
        ((0.4, 0.5, 0.6), (0.25, 0.75)),
        ((4e-9, 5e-9, 6e-9), (0, 7.5e-9)),  # Markov: half the sum
        ((1e-30, 2e-12, 0.5), (0, 2e-12 + 1e-30)),  # one of the two rare events is needed
        ((1e-9, 0.3, 0.7), (5e-10, 0.3 + 1e-9)),  # half of what the sum has over 1; the two least
    ],
)
def test_solver_tolerances_do_not_show(probabilities, expected):
    lower, upper = bounds(model_of({"top": MAJORITY}, dict(zip("abc", probabilities, strict=True))))
    voting = bounds(
        model_of({"top": Formula("count", tuple("abc"), 2)}, dict(zip("abc", probabilities, strict=True)))
    )
    assert (lower, upper) == approx(expected, rel=1e-14, abs=0) == voting


def test_rare_events_scale_the_upper_bound():
    """With no negations, and probabilities that sum to less than 1, the programme is homogeneous."""
    rng = random.Random(8)
    for _ in range(15):
        model = random_model(rng, True, events=6, gates=6, draw=lambda rng: rng.uniform(0.01, 0.1))
        gates = {name: gate.formula for name, gate in model.gates.items()}
        rare = model_of(gates, {name: p * 1e-15 for name, p in probabilities_of(model).items()})
        assert bounds(rare) == approx([end * 1e-15 for end in by_definition(model)], rel=1e-6, abs=1e-30)


def test_typed_decimals_add_exactly():
    assert bounds(model_of({"top": Formula("and", ("a", "b"))}, {"a": 0.1, "b": 0.9})) == (0, 0.1)
