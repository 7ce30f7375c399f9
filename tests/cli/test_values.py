"""The values of options: what they mean, and what a user is told about a bad one."""

import os

import pytest

from ftq.cli import shortcut


@pytest.mark.parametrize(
    ("line", "key", "value"),
    [
        ("quantify", "time_limit", 60),
        ("quantify --memory-limit 1.5GiB", "memory_limit", 3 * 2**29),
        ("quantify --memory-limit 500m", "memory_limit", 500 * 2**20),
        ("quantify --digits 17", "digits", 17),
        ("quantify --mission-time 0", "mission_time", 0),
        ("quantify --set a=b=1e-3 --set h=False", "settings", {"a=b": 0.001, "h": False}),
        ("uncertainty --samples 2e3", "samples", 2000),
        ("cutsets --limit all", "limit", float("inf")),
        ("curve --from -3", "start", -3),
    ],
)
def test_a_good_value(line, key, value):
    assert shortcut.parse([*line.split(), "m.yaml"])[1][key] == value


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("quantify --time-limit 0", "0.0 is not in the range x>0"),
        ("quantify --time-limit nan", "nan is not a finite number"),
        ("quantify --mission-time inf", "inf is not a finite number"),
        ("quantify --mission-time -1", "-1.0 is not in the range x>=0"),
        ("quantify --digits 18", "18 is not in the range 1<=x<=17"),
        ("quantify --digits 2.5", "'2.5' is not a valid integer"),
        ("quantify --memory-limit 500", '"500" is not a size'),
        ("quantify --set a=1 --set a=0", '"a" is set twice'),
        ("quantify --set a", '"a" is not NAME=VALUE'),
        ("quantify --format xml", "'xml' is not one of 'table', "),
        ("quantify --output ''", "the name is empty"),
        ("cutsets --limit -1", '"-1" is neither a count nor "all"'),
        ("check --max-increase much", '"much" is not a fraction'),
    ],
)
def test_a_bad_value_names_its_option(cli, line, message):
    outcome = cli(line, "m.yaml")
    assert outcome.code == 2 and f"'{line.split()[1]}': {message}" in outcome.err


def test_an_unreadable_input_is_a_usage_error(cli, write, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    outcome = cli("quantify", write("m.yaml", ""))
    assert outcome.code == 2 and "is not readable" in outcome.err
