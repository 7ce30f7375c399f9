"""One time limit among several tops, on a clock that the jobs move."""

import pytest

from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget


@pytest.fixture
def run(monkeypatch):
    """Share 60 s among tops that need so many seconds. Gives each try's top and time, and which finished."""
    clock = [0.0]
    monkeypatch.setattr("ftq.budget.monotonic", lambda: clock[0])

    def run(**needs):
        tries = []

        def job(name, part):
            allowed = part.seconds_left
            tries.append((name, allowed))
            clock[0] += min(allowed, needs[name])
            return needs[name] <= allowed

        return tries, share_time(list(needs), job, lambda finished: not finished, Budget(60))

    return run


def test_a_hard_top_does_not_starve_the_others(run):
    assert run(hard=1000, b=5, c=25) == ([("hard", 20), ("b", 20), ("c", 35)], [False, True, True])


def test_a_top_that_timed_out_gets_what_the_others_left(run):
    tries, finished = run(hard=40, b=0, c=0, d=0)
    assert (tries[0], tries[-1], finished) == (("hard", 15), ("hard", 45), [True] * 4)


def test_no_second_try_with_little_more_time(run):
    assert run(hard=1000, b=0) == ([("hard", 30), ("b", 30)], [False, True])
