"""What the shared options do, beyond being parsed."""

import time

import pytest

from ftq.budget import Budget
from ftq.cli.options import with_grace
from tests.conftest import SAMPLES


@pytest.mark.parametrize(("format", "warned"), [("json", True), ("csv", True), ("table", False)])
def test_digits_that_have_no_effect_are_a_warning(cli, format, warned):
    outcome = cli("quantify", SAMPLES / "platz.yaml", "-m exact --digits 3 --format", format)
    assert ("--digits has no effect" in outcome.err) == warned
    assert ("5.80e-02" in outcome.out) != warned  # Platz (1982)


def test_the_time_limit_covers_reading(cli, monkeypatch):
    monkeypatch.setattr("ftq.cli.options.read_model", lambda *_, **__: time.sleep(5))
    outcome = cli("quantify m.yaml --time-limit 0.01")
    assert (outcome.code, outcome.err) == (3, "ftq: the time limit of 0.01 s was reached\n")


def test_the_memory_limit_reaches_the_budget(cli):
    outcome = cli("quantify", SAMPLES / "platz.yaml", "-m exact --memory-limit 2M --format json")
    assert "memory limit of 2 MB" in outcome.json["tops"][0]["results"][0]["notes"][0]


def test_there_is_time_to_draw_after_the_deadline():
    assert 1 < with_grace(Budget().within(0)).seconds_left < 10
