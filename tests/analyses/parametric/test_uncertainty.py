"""Sampled statistics against distributions that are known in closed form."""

import math
from statistics import NormalDist

import pytest

import ftq
from ftq.budget import OutOfTime
from ftq.measures.vectorised import VectorisedTop
from tests.conftest import SAMPLES
from tests.model.support import load

LOGNORMAL = "{lognormal: {mean: 1e-4, error-factor: 3}}"
Z95 = NormalDist().inv_cdf(0.95)
SIGMA = math.log(3) / Z95


def both(a, b, parameters="{}", **options):
    text = f"gates: {{top: {{and: [a, b]}}}}\nevents: {{a: {a}, b: {b}}}\nparameters: {parameters}"
    return ftq.uncertainty(load(text), **{"samples": 100_000, **options})[0]


@pytest.mark.parametrize("sampling", ["monte-carlo", "latin-hypercube"])
def test_a_product_of_lognormals_is_lognormal(sampling):
    result, sigma = both(LOGNORMAL, LOGNORMAL, sampling=sampling), SIGMA * math.sqrt(2)
    median = 1e-8 * math.exp(-(sigma**2) / 2)
    assert abs(result.mean - 1e-8) < 4 * result.standard_error
    assert result.standard_error == pytest.approx(1e-8 * math.sqrt(math.expm1(sigma**2) / 1e5), rel=0.05)
    for percent, value in result.quantiles.items():
        assert value / median == pytest.approx(
            math.exp(sigma * NormalDist().inv_cdf(percent / 100)), rel=0.02
        )
    assert result.error_factor == pytest.approx(math.exp(sigma * Z95), rel=0.02)
    assert (sum(result.histogram.counts), result.histogram.log) == (100_000, True)


def test_a_shared_parameter_is_drawn_once():
    result = both("{probability: p}", "{probability: p}", f"{{p: {LOGNORMAL}}}")
    assert result.mean / result.point == pytest.approx(math.exp(SIGMA**2), rel=0.03)


def test_a_latin_hypercube_fills_every_stratum():
    result = both("{uniform: {min: 0, max: 1}}", 1, samples=3600, sampling="latin-hypercube")
    assert result.mean == pytest.approx(0.5, abs=1 / 3600)
    assert all(abs(count - 100) <= 2 for count in result.histogram.counts)


def test_clipped_draws_are_counted_and_a_mean_of_zero_is_not_folded():
    result = both("{normal: {mean: 0, sd: 0.01}}", 1)
    assert result.clipped == pytest.approx(50_000, rel=0.02)
    assert result.mean == pytest.approx(0.01 / math.sqrt(2 * math.pi), rel=0.02)
    assert "clipped" in result.notes[0]


def test_the_seed_decides():
    first, again, other = (both(LOGNORMAL, 0.5, samples=100, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


def test_no_distributions():
    result = both(0.5, 0.2, samples=7)
    assert (result.mean, result.median, result.standard_error, result.histogram) == (0.1, 0.1, 0, None)
    assert "no event under this top has a distribution" in result.notes[0]


def test_sampling_that_is_cut_short_says_how_far_it_came(cli, monkeypatch):
    at, sizes = VectorisedTop.at, []

    def only_once(self, probabilities, frequencies):
        if probabilities.p.shape[1] == 1:  # the point value
            return at(self, probabilities)
        if sizes:
            raise OutOfTime("the time limit was reached")
        sizes.append(probabilities.p.shape[1])
        return at(self, probabilities)

    monkeypatch.setattr(VectorisedTop, "at", only_once)
    monkeypatch.setattr(
        "ftq.analyses.parametric.uncertainty.share_time",
        lambda names, job, _, budget: [job(names[0], budget)],
    )
    result = cli("uncertainty", SAMPLES / "pressure-trip.yaml", "--samples 1000000000 --format json")
    top = result.json["tops"][0]
    assert (result.code, top["complete"], top["samples"]) == (3, False, sizes[0])
    assert f"only {sizes[0]:,} of the 1,000,000,000 samples" in result.err
