"""Probabilities over a range of time, or of a parameter."""

import numpy as np
import pytest

from ftq.errors import ModelError
from ftq.model.expansion.override import override
from ftq.model.expressions.probabilities import point_probabilities
from ftq.model.expressions.sweep import over_event, over_parameter, over_time, steps
from tests.model.support import close, one_event

FULL_TEST = """{periodic-test: {rate: 1e-3, rate-in-test: 2e-3, repair-rate: 0.1, interval: 100,
  first-test: 30, failure-by-test: 0.01, test-duration: 5, available-in-test: false, coverage: 0.9,
  bad-restart: 0.02}}"""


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
    each = [point_probabilities(override(model, mission_time=time, settings={}), ["a"])[0] for time in times]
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


def test_a_range_that_would_spoil_phi_factors_is_refused():
    group = "{model: phi-factor, members: [b, c], probability: 0.01, factors: [0.9, both]}"
    model = one_event("0.1", f"parameters: {{both: 0.1}}\ncommon-causes: {{g: {group}}}")
    with pytest.raises(ModelError, match="do not sum to 1 all over this range"):
        over_parameter(model, ["g[b,c]"], "both", np.array([0.1, 0.2]))
