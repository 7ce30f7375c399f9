"""Samples, against scipy's distributions."""

import numpy as np
import pytest
from scipy import stats

from ftq.model.expressions.sampling import sample
from tests.model.support import close, load, one_event


def draws(model, names=("a",), samples=4000, seed=1, **options):
    chunks = list(sample(model, names, samples=samples, seed=seed, **options))
    return [np.hstack(part) for part in zip(*chunks, strict=True)]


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
    p, q, clipped, *_ = draws(model)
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
    p, q, clipped, *_ = draws(one_event(law), latin=True)
    assert clipped.sum() == 2000
    assert np.array_equal(p == edge, clipped)
    assert np.array_equal(q == 1 - edge, clipped)
