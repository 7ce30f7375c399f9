"""Deadlines, their parts, and the account of memory."""

import errno
import math

import pytest

from ftq.budget import MEGABYTE, Budget, Memory, OutOfMemory, OutOfTime, is_starvation, resident_memory


def test_a_part_ends_no_later_than_the_whole(monkeypatch):
    monkeypatch.setattr("ftq.budget.monotonic", lambda: 0.0)
    whole = Budget(40)
    assert [part.seconds_left for part in (whole.within(5), whole.within(99), whole.share(0.25))] == [
        5,
        40,
        10,
    ]
    assert whole.within(0).without_deadline().seconds_left == math.inf


def test_cancelling_ends_the_parts_but_not_the_whole():
    whole = Budget()
    part = whole.within()
    inner = part.within()
    part.cancel()
    whole.check()
    with pytest.raises(OutOfTime):
        inner.check()


def test_memory_that_is_given_back_can_be_taken_again():
    memory = Memory(resident_memory() + 1000 * MEGABYTE)
    memory.take(600 * MEGABYTE)
    with pytest.raises(OutOfMemory):
        memory.take(600 * MEGABYTE)
    memory.give(600 * MEGABYTE)
    memory.take(600 * MEGABYTE)


def test_free_memory_counts_what_was_loaded_after_the_start(monkeypatch):
    memory = Budget(memory_limit=1 << 40).memory
    monkeypatch.setattr("ftq.budget.resident_memory", lambda: 1 << 40)
    assert memory.free < 0


@pytest.mark.parametrize("room", [True, False])
def test_an_odd_error_is_starvation_only_at_the_cap(monkeypatch, room):
    monkeypatch.setattr("ftq.budget.system_has_room", lambda _: room)
    assert is_starvation(ImportError("failed to map segment from shared object")) != room
    assert is_starvation(MemoryError()) and is_starvation(OSError(errno.ENOMEM, "Cannot allocate memory"))
    assert not is_starvation(OSError(errno.ENOSPC, "No space left on device"))
