"""FTAIOPT and Monte Carlo, against truth tables and closed forms."""

import math
import random
from fractions import Fraction
from itertools import combinations

import pytest

import ftq
from ftq.budget import Budget, OutOfTime
from ftq.kernel import threads
from ftq.model.definitions.parts import Formula
from ftq.numbers import at_most, natural
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.states import evaluator as states
from ftq.quantifiers.states import ftaiopt, monte_carlo
from tests.conftest import SAMPLES
from tests.trees import failing_states, mass, model_of, probabilities_of, random_model, true_probability


def row(model, method, **options):
    return ftq.quantify(model, method, **options)[0].results[0]


def gate(op, n, p, least=0):
    probabilities = {f"e{i}": p for i in range(n)}
    return model_of({"top": Formula(op, tuple(probabilities), least)}, probabilities)


def binomial(n, p, counts):
    return math.fsum(math.comb(n, j) * p**j * (1 - p) ** (n - j) for j in counts)


def by_the_paper(model, eps):
    """Steps 1 to 10 of section 6.1, state by state and in fractions."""
    events = FaultTreeProblem(model, "top", Budget()).events
    p = {name: Fraction(probabilities_of(model)[name]) for name in events}
    likely = frozenset(name for name in events if p[name] > 0.5)
    order = sorted(events, key=lambda name: (-min(p[name], 1 - p[name]), natural(name)))
    failing, taken = failing_states(model), []
    for m in range(len(order) + 1):
        for k in range(m, len(order) + 1):
            chosen = taken + [likely ^ set(flipped) for flipped in combinations(order[:k], m)]
            left = 1 - sum(math.prod(p[e] if e in state else 1 - p[e] for e in events) for state in chosen)
            if left <= eps:
                lower = mass(failing.intersection(chosen), p)
                return (m, k, len(chosen)), lower, lower + float(left)
        taken = chosen
    raise AssertionError("all the states leave nothing out")


@pytest.mark.parametrize("seed", range(30))
def test_ftaiopt_follows_the_paper(seed):
    rng = random.Random(seed)
    model, eps = random_model(rng, coherent=seed % 2, events=7), 10 ** -rng.uniform(0.1, 9)
    plan, lower, upper = by_the_paper(model, eps)
    result = row(model, f"ftaiopt:{eps}")
    assert tuple(result.details[key] for key in ("m", "k", "states")) == plan
    assert (result.lower, result.upper) == pytest.approx((lower, upper), rel=1e-12, abs=1e-300)
    assert ftq.ftaiopt_states(model, eps) == result.details["states_needed"] == plan[2]


@pytest.mark.parametrize("seed", range(60))
def test_ftaiopt_encloses_under_any_state_budget(seed, monkeypatch):
    rng = random.Random(seed)
    extreme = lambda rng: rng.choice([1e-20, 1e-7, 0.3, 0.5, 1 - 2**-40])  # noqa: E731
    model = random_model(rng, coherent=seed % 2, draw=extreme if seed % 3 else None)
    truth, most = true_probability(model), rng.choice([1, 2, 5, 20, 100])
    monkeypatch.setattr(ftaiopt, "FTAIOPT_STATES", most)
    monkeypatch.setattr(ftaiopt, "FTAIOPT_QUICK_SECONDS", most * ftaiopt._STATE_SECONDS)
    for method in ("ftaiopt", "ftaiopt:1e-30"):
        result = row(model, method)
        assert at_most(result.lower, truth) and at_most(truth, result.upper)
        assert result.details["states"] <= most
    assert bool(result.notes) == (result.details["states"] < result.details["states_needed"])


def test_ftaiopt_across_blocks_and_pieces(monkeypatch):
    monkeypatch.setattr(states, "_PIECE_SECONDS", 0)
    result = row(gate("count", 40, 0.01, least=3), "ftaiopt:1e-6")
    m, k = result.details["m"], result.details["k"]
    last = math.comb(k, m) * 0.01**m * 0.99 ** (40 - m)
    assert result.details["states"] > 10**6
    assert result.lower == pytest.approx(binomial(40, 0.01, range(3, m)) + last, rel=1e-13)
    assert result.upper == pytest.approx(binomial(40, 0.01, range(3, 41)), rel=1e-13)


def test_ftaiopt_by_default_is_tight_beside_a_tiny_top():
    result = row(gate("count", 10, 1e-10, least=2), "ftaiopt")
    assert result.lower == pytest.approx(45e-20, rel=1e-8, abs=0)
    assert result.upper <= 1.001 * result.lower


def test_ftaiopt_keeps_its_last_stage_when_time_runs_out(monkeypatch):
    def until_layer_two(job, work, budget):
        if next(calls) == 2:
            raise OutOfTime("the time limit was reached")
        return states.on_all_cores(job, work, budget)

    calls = iter((1, 2))
    monkeypatch.setattr(ftaiopt, "on_all_cores", until_layer_two)
    result = row(gate("or", 10, 0.1), "ftaiopt:1e-11")
    assert (result.lower, result.upper) == pytest.approx((0.9**9, 1 - 0.9**10))
    assert "takes 1,024 states" in result.notes[0] and "after 11," in result.notes[0]


def test_ftaiopt_with_a_thousand_expected_failures(cli, write, monkeypatch):
    monkeypatch.setattr(ftaiopt, "FTAIOPT_QUICK_SECONDS", 1e-4)
    names = [f"e{i}" for i in range(2500)]
    events = "".join(f"  {name}: 0.4\n" for name in names)
    path = write("many.yaml", f"gates:\n  top: {{or: [{', '.join(names)}]}}\nevents:\n{events}")
    [result] = cli("quantify", path, "-m ftaiopt:1e-3 --format json").json["tops"][0]["results"]
    assert (result["lower"], result["upper"]) == (0, 1)
    assert f"takes {result['details']['states_needed']} states" in result["notes"][0]


@pytest.mark.parametrize("method", ["ftaiopt:1e-5", "monte-carlo:200000", "minterms"])
def test_the_same_digits_on_any_number_of_cores(method, monkeypatch):
    model = random_model(random.Random(3), False, events=20, gates=30, draw=lambda rng: rng.random() ** 3)
    monkeypatch.setattr(states, "_PIECE_SECONDS", 0)
    results = []
    for count in (1, 3):
        for module in (threads, states):
            monkeypatch.setattr(module, "cores", lambda count=count: count)
        results.append(row(model, method)._replace(seconds=0))
    assert results[0] == results[1] and results[0].kind != "skipped"


def within_five_sigma(result, truth):
    samples = result.details["samples"]
    return (
        abs(result.details["hits"] - samples * truth) <= 5 * math.sqrt(abs(samples * truth * (1 - truth))) + 2
    )


@pytest.mark.parametrize("seed", range(20))
def test_monte_carlo_agrees_with_truth_tables(seed):
    model = random_model(random.Random(seed), coherent=seed % 2)
    result = row(model, "monte-carlo:100001", seed=seed)
    assert within_five_sigma(result, true_probability(model))
    assert (result.kind, result.lower, result.upper) == ("approximation", None, None)


@pytest.mark.parametrize("p", [1e-7, 1e-4, 0.0078, 0.0079, 0.03])
def test_monte_carlo_is_unbiased_near_zero_and_one(p):
    truth = 1 - (1 - p) ** 50
    assert within_five_sigma(row(gate("or", 50, p), "monte-carlo:1e7"), truth)
    assert within_five_sigma(row(gate("nand", 50, 1 - p), "monte-carlo:1e7"), truth)


def test_monte_carlo_is_honest_at_zero_hits():
    result = row(gate("or", 2, 1e-300), "monte-carlo:1000")
    assert result.value == 0 and "none of 1,000" in result.notes[0]
    assert result.details["confidence_interval"] == pytest.approx([0, 1 - 0.025**0.001])


def test_the_confidence_interval_leaves_equal_tails():
    low, high = monte_carlo.clopper_pearson(7, 50)
    assert binomial(50, low, range(7, 51)) == pytest.approx(0.025)
    assert binomial(50, high, range(8)) == pytest.approx(0.025)


def test_the_seed_decides_the_sample(cli):
    def details(option):
        outcome = cli("quantify", SAMPLES / "platz.yaml", "-m monte-carlo --format json", option)
        assert not outcome.err
        return outcome.json["tops"][0]["results"][0]["details"]

    assert details("") == details("--seed 0")
    assert details("--seed 1")["hits"] != details("--seed 2")["hits"]


def test_a_seed_that_nothing_uses_is_a_warning(cli):
    assert "--seed has no effect" in cli("quantify", SAMPLES / "platz.yaml", "-m exact --seed 1").err
    with pytest.warns(UserWarning, match="no effect"):
        row(gate("or", 2, 0.1), "exact", seed=1)


@pytest.mark.parametrize(
    "method", ["ftaiopt:0", "ftaiopt:1", "ftaiopt:nan", "ftaiopt:", "monte-carlo:0", "monte-carlo:2.5"]
)
def test_bad_arguments(method):
    with pytest.raises(ftq.UsageError, match="it must be"):
        row(gate("or", 2, 0.1), method)
