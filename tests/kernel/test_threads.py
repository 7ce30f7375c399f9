"""Work goes on where the system refuses threads."""

from threading import Thread, current_thread

import pytest

from ftq.budget import Budget, OutOfMemory
from ftq.kernel import threads


@pytest.fixture(params=["no room", "no thread"])
def refused(request, monkeypatch):
    def start(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threads, "cores", lambda: 4)
    if request.param == "no room":
        monkeypatch.setattr(threads, "system_has_room", lambda _: False)
    else:
        monkeypatch.setattr(Thread, "start", start)


def test_the_caller_does_the_work(refused):
    assert threads.in_parallel([current_thread] * 3, Budget()) == [current_thread()] * 3


def test_a_deep_recursion_is_not_risked_on_the_callers_stack(refused):
    with pytest.raises(OutOfMemory, match="could not start a thread"):
        threads.with_deep_stack(lambda _: pytest.fail("it ran"), Budget(), 100_000)
