"""A quick part of the sweep, on real processes. It is judged by processor time, and not by the clock."""

import math
import signal
import sys

import pytest

from benchmarks.sweep import oversized, trials
from benchmarks.sweep.commands import LONG, SHORT, Line, make_models
from benchmarks.sweep.process import Conditions, Run, run
from ftq.cli.commands import COMMANDS

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the sweep needs /proc and `ulimit -v`")


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    make_models(folder)
    return folder


def line(lines, text):
    return next(line for line in lines if text in line.text)


def test_the_sweep_has_every_command():
    assert {line.command for line in SHORT} == set(COMMANDS)


@pytest.mark.parametrize("megabytes", [140, 230])
def test_scipy_under_a_cap(made, megabytes):
    assert not list(trials.capped(line(SHORT, "monte-carlo"), made, megabytes))


def test_wider_bounds_under_a_cap_give_the_reason(made):
    assert not list(trials.capped(line(SHORT, "frechet"), made, 100))


def test_a_library_that_does_not_fit_is_named(made):
    found = run(line(SHORT, "curve").arguments(made), Conditions(address_space=80 << 20))
    assert found.code == 3 and "too little memory to load numpy" in found.err


def test_a_method_that_does_not_fit_costs_only_its_row(made):
    found = run(line(SHORT, "-m all").arguments(made), Conditions(address_space=80 << 20))
    assert found.code == 0 and b'"kind": "exact"' in found.out and b"memory" in found.out


@pytest.mark.parametrize("seconds", [1e-9, 1e7])
def test_extreme_time_limits(made, seconds):
    assert not list(trials.timed(line(SHORT, "wide.yaml"), made, seconds))


def test_failed_writes(made):
    quantify = SHORT[0]
    assert not [*trials.disk_full(quantify, made), *trials.unheard(line(SHORT, "pumps.ftp"), made)]


@pytest.mark.parametrize(
    ("text", "number"), [("--limit all", signal.SIGTERM), ("pyeda", signal.SIGINT), ("batch", signal.SIGINT)]
)
def test_a_signal_leaves_nothing_behind(made, text, number):
    assert not list(trials.interrupted(line(LONG, text), made, number, 0.5))


@pytest.mark.parametrize("name", ["bytes", "aliases", "XML nesting"])
def test_oversized_input(name):
    case = next(case for case in oversized.CASES if case.name == name)
    # A child's peak starts at the memory of the test process, so it says nothing here.
    assert not list(oversized.refused(case._replace(seconds=30, megabytes=math.inf)))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"code": 1}, "exit code 1"),
        ({"code": None}, "hung"),
        ({"orphans": True}, "left a process"),
        ({"files": {".ftq-1.tmp": b""}}, "left a file"),
        ({"out": b'{"lower": 0.1,'}, "half written"),
        ({"out": b'{"lower": 0.3, "upper": 0.4}', "err": "the memory limit"}, "is above an upper bound"),
        ({"out": b'{"lower": 0.0, "upper": 0.4}'}, "not the reason"),
        ({"seconds": 1e6}, "processor time"),
    ],
)
def test_the_sweep_sees_a_fault(monkeypatch, tmp_path, change, fault):
    usual = Run(0, b'{"lower": 0.1, "upper": 0.2}', "", {}, 0.1, 20, False)
    monkeypatch.setattr(
        trials, "run", lambda _, given: usual._replace(**change if given.address_space else {})
    )
    assert fault in next(trials.capped(Line("quantify"), tmp_path, 100))
