"""Common-cause groups, against the formulas of their models."""

import pytest

from ftq.errors import ModelError
from ftq.model.expansion.expand import expand
from ftq.model.expressions.probabilities import point_probabilities
from tests.model.support import changed, close, load, probability


def pumps(model, factors, more=""):
    return load(f"""
gates: {{top: {{atleast: 2, of: [p1, p2, p3]}}}}
common-causes:
  pumps: {{model: {model}, members: [p1, p2, p3], probability: 0.01, factors: {factors}}}
{more}""")


@pytest.mark.parametrize(
    ("model", "factors", "shares"),
    [
        ("MGL", [0.1, 0.3], [0.9, 0.1 * 0.7 / 2, 0.1 * 0.3]),
        ("alpha-factor", [0.9, 0.07, 0.03], [0.9 / 1.13, 0.07 / 1.13, 0.09 / 1.13]),
        ("phi-factor", [0.9, 0.07, 0.03], [0.9, 0.07, 0.03]),
    ],
)
def test_levels_follow_the_specification(model, factors, shares):
    found = point_probabilities(pumps(model, factors), ["pumps[p2]", "pumps[p1,p3]", "pumps[p1,p2,p3]"])
    assert [item.p for item in found] == close([0.01 * share for share in shares])


def test_two_of_three():
    single, double, triple = 0.009, 0.00035, 0.0003
    fewer_than_two = (1 - single) ** 3 + 3 * single * (1 - single) ** 2
    expected = 1 - (1 - triple) * (1 - double) ** 3 * fewer_than_two
    assert probability(pumps("MGL", [0.1, 0.3]), "top") == close(expected)


def test_a_beta_factor_has_two_levels_and_members_are_no_tops():
    model = pumps("beta-factor", [0.1])
    assert list(model.events) == ["pumps[p1]", "pumps[p2]", "pumps[p3]", "pumps[p1,p2,p3]"]
    assert model.tops == ("top",)
    assert model.generated == {*model.events, "p1", "p2", "p3"}
    assert expand(model) == model


def test_a_generated_name_gives_way_to_the_users():
    model = pumps("beta-factor", [0.1], 'events: {"pumps[p1]": 0.5}')
    assert [item.p for item in point_probabilities(model, ["pumps[p1]", "pumps[p1]#2"])] == close(
        [0.5, 0.009]
    )


@pytest.mark.parametrize(
    ("model", "factors", "words"),
    [
        ("MGL", [0.1, 1.5], "factor of .* is 1.5"),
        ("phi-factor", [0.5, 0.2, 0.1], "sum to 0.8"),
        ("alpha-factor", [0, 0, 0], "all 0"),
    ],
)
def test_bad_factors(model, factors, words):
    with pytest.raises(ModelError, match=f"model.yaml:4: .*{words}"):
        pumps(model, factors)


def test_only_the_beta_factor_model_takes_a_large_group():
    text = (
        "gates: {top: {is: m0}}\ncommon-causes: {g: {model: %s, members: %s, probability: 0.1, factors: %s}}"
    )
    members = [f"m{n}" for n in range(40)]
    assert "g[all]" in load(text % ("beta-factor", members, [0.1])).events
    with pytest.raises(ModelError, match="65,535"):
        load(text % ("MGL", members, [0.1] * 39))


def test_setting_a_member_leaves_the_others_as_they_were():
    model = changed(pumps("beta-factor", [0.1]), p1=True)
    assert probability(model, "top") == close(1 - 0.999 * 0.991**2)
    assert model.tops == ("top",)


def test_setting_a_common_cause_event():
    model = changed(pumps("beta-factor", [0.1]), **{"pumps[p1,p2,p3]": 0.0})
    assert probability(model, "top") == close(3 * 0.009**2 - 2 * 0.009**3)
