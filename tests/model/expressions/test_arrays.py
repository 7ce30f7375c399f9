"""Sweeps and samples."""

import numpy as np
import pytest
from scipy import stats

from ftq.errors import ModelError
from ftq.model.expressions.sampling import sample
from ftq.model.expressions.sweep import over_event, over_parameter, over_time, steps
from ftq.model.override import override
from ftq.model.probabilities import chances
from tests.model.support import close, load, one_event

FULL_TEST = """{periodic-test: {rate: 1e-3, rate-in-test: 2e-3, repair-rate: 0.1, interval: 100,
  first-test: 30, failure-by-test: 0.01, test-duration: 5, available-in-test: false, coverage: 0.9,
  bad-restart: 0.02}}"""


def draws(model, names=("a",), samples=4000, seed=1, **options):
    chunks = list(sample(model, names, samples=samples, seed=seed, **options))
    return [np.hstack(part) for part in zip(*chunks, strict=True)]


@pytest.mark.parametrize(
    "law",
    [
        FULL_TEST,
        "{periodic-test: {rate: 1e-3, interval: 100}}",
        "{glm: {rate: 1e-3, repair-rate: 0.1}}",
        "{weibull: {scale: 300, shape: 2, shift: 50}}",
        "{ite: {if: {gt: [mission-time, 1]}, then: {div: [1, mission-time]}, else: 1}}",
    ],
)
def test_an_array_of_times_gives_what_each_time_gives(law):
    model, times = one_event(law), np.arange(0.0, 900, 32.5)
    table = over_time(model, ["a"], times)
    each = [chances(override(model, mission_time=time, settings={}), ["a"])[0] for time in times]
    assert [*table.p[0], *table.q[0]] == close([p for p, _ in each] + [q for _, q in each])


def test_ranges_of_a_parameter_and_of_an_event():
    model, values = one_event("{mul: [2, r]}", "parameters: {r: 0.1}"), np.array([0.0, 0.25])
    assert over_parameter(model, ["a"], "r", values).p.tolist() == [[0, 0.5]]
    assert over_event(model, ["a"], "a", values).q.tolist() == [[1, 0.75]]
    with pytest.raises(ModelError, match=r"model.yaml:2: .* is 1.5"):
        over_parameter(model, ["a"], "r", np.array([0.1, 0.75]))


def test_steps_are_found_and_the_value_at_one_is_the_one_before():
    assert steps(one_event(FULL_TEST), ["a"], 33, 232).tolist() == [35, 130, 135, 230]
    model = one_event("{periodic-test: {rate: 0.1, interval: 0.7, time: {div: [mission-time, 3]}}}")
    times = steps(model, ["a"], 0, 2000)
    assert times == close(2.1 * np.arange(1, 953))
    assert over_time(model, ["a"], times).p[0] == close(np.full(952, -np.expm1(-0.07)), rel=1e-9)
    assert over_time(model, ["a"], times * (1 + 1e-12)).p.max() < 1e-9


def test_steps_on_a_clock_that_is_not_linear_are_refused():
    with pytest.raises(ModelError, match="cannot be told"):
        steps(
            one_event("{periodic-test: {rate: 0.1, interval: 5, time: {sqrt: mission-time}}}"), ["a"], 0, 99
        )


def test_a_range_that_would_change_an_event_trees_logic_is_refused():
    start = "{do: [{if: {gt: [mission-time, 10]}, then: [{collect-formula: a}]}], sequence: S}"
    model = one_event("0.1", f"event-trees: {{tree: {{sequences: [S], start: {start}}}}}")
    assert over_time(model, ["a"], np.array([20.0, 30])).p.tolist() == [[0.1, 0.1]]
    with pytest.raises(ModelError, match="changes its outcome"):
        over_time(model, ["a"], np.array([5.0, 30]))


SIGMA = np.log(3) / stats.norm.ppf(0.95)
DEVIATES = [
    ("{uniform: {min: 0.1, max: 0.3}}", stats.uniform(0.1, 0.2)),
    ("{normal: {mean: 0.5, sd: 0.01}}", stats.norm(0.5, 0.01)),
    ("{lognormal: {mu: -9, sigma: 0.5}}", stats.lognorm(0.5, scale=np.exp(-9))),
    ("{lognormal: {mean: 1e-3, error-factor: 3}}", stats.lognorm(SIGMA, scale=1e-3 / np.exp(SIGMA**2 / 2))),
    ("{gamma: {shape: 0.5, scale: 1e-3}}", stats.gamma(0.5, scale=1e-3)),
    ("{beta: {alpha: 2, beta: 30}}", stats.beta(2, 30)),
]


@pytest.mark.parametrize(("deviate", "distribution"), DEVIATES)
def test_deviates_have_their_distributions(deviate, distribution):
    model = one_event(deviate)
    p, q, clipped = draws(model)
    assert stats.kstest(p[0], distribution.cdf).pvalue > 0.001
    assert p + q == close(np.ones_like(p))
    assert not clipped.any()
    strata = np.floor(distribution.cdf(draws(model, samples=1000, latin=True, chunk=300)[0][0]) * 1000)
    assert sorted(strata) == list(range(1000))


@pytest.mark.parametrize("latin", [False, True])
@pytest.mark.parametrize("deviate", [deviate for deviate, _ in DEVIATES])
def test_a_seed_fixes_the_samples_whatever_the_chunks(deviate, latin):
    model = load(f"gates: {{top: {{or: [a, b]}}}}\nevents: {{a: {deviate}, b: {deviate}}}")
    both = draws(model, "ab", latin=latin)[0]
    assert np.array_equal(both[1], draws(model, "b", latin=latin, chunk=777)[0][0])
    assert not np.array_equal(both, draws(model, "ab", latin=latin, seed=2)[0])
    assert abs(stats.spearmanr(*both).statistic) < 0.06


def test_a_histogram_draws_each_value_by_the_width_of_its_bin():
    p = draws(one_event("{histogram: {from: 10, bins: [[11, 0.1], [14, 0.5]]}}"), latin=True)[0]
    assert [np.sum(p == 0.1), np.sum(p == 0.5)] == [1000, 3000]


def test_what_is_shared_is_drawn_once():
    model = load("""
gates: {top: {or: [a, b, m1]}}
events: {a: r, b: {mul: [2, r]}}
parameters: {r: {uniform: {min: 0, max: 0.1}}}
common-causes:
  g: {model: beta-factor, members: [m1, m2], probability: 0.1, factors: [{beta: {alpha: 1, beta: 9}}]}
""")
    a, b, own, other, common = draws(model, ["a", "b", "g[m1]", "g[m2]", "g[m1,m2]"])[0]
    assert np.array_equal(b, 2 * a)
    assert np.array_equal(own, other)
    assert own + common == close(np.full(4000, 0.1))


@pytest.mark.parametrize(
    ("law", "edge"), [("{rate: {normal: {mean: 0, sd: 1e-6}}}", 0), ("{uniform: {min: 0.5, max: 1.5}}", 1)]
)
def test_draws_out_of_range_are_clipped_and_marked(law, edge):
    p, q, clipped = draws(one_event(law), latin=True)
    assert clipped.sum() == 2000
    assert np.array_equal(p == edge, clipped)
    assert np.array_equal(q == 1 - edge, clipped)
