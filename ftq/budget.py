"""The time and the memory that a run may use.

Limits are cooperative: long loops call `Budget.check`, and the kernel asks `Memory` before it allocates. Both
raise a `LimitReached`, which a caller may catch to give the best answer so far.
"""

from __future__ import annotations

import errno
import math
import os
import resource
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from threading import RLock, current_thread, main_thread
from time import monotonic

from ftq.errors import LimitReached, UsageError
from ftq.limits.cli import DEFAULT_MEMORY_SHARE, STARVED_BYTES

DEFAULT_TIME_LIMIT = 60.0
MEGABYTE = 1 << 20
STARVED = "the system has no more memory to give"
_HEADROOM = 12 * MEGABYTE  # for what Python allocates between two looks at the process
_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class OutOfTime(LimitReached):
    """The deadline has passed."""


class OutOfMemory(LimitReached):
    """An allocation would pass the memory limit."""


class OutOfWork(LimitReached):
    """A step needs more work than it was allowed. Unlike the clock, this repeats from run to run."""


def cores() -> int:
    """How many processors this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def resident_memory() -> int:
    """The bytes that this process holds; its peak, where the system tells no more."""
    try:
        with open("/proc/self/statm", "rb") as stream:
            return int(stream.read().split()[1]) * resource.getpagesize()
    except OSError:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def memory_caps() -> list[int]:
    """The caps in bytes that `ulimit -v` and `ulimit -d` have put on this process."""
    caps = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return [cap for cap in caps if cap != resource.RLIM_INFINITY]


def system_has_room(size: int) -> bool:
    """Whether the system would let this process map so many more bytes. None of them is touched."""
    if not memory_caps():
        return True
    try:
        import mmap

        mmap.mmap(-1, size, mmap.MAP_PRIVATE).close()
    except (ImportError, MemoryError, OSError):
        return False
    return True


def is_starvation(error: BaseException) -> bool:
    """Whether an unexpected error came of the system's refusing memory.

    Few say so: the loader raises ImportError, and C code whatever is nearest to hand. So where the process is
    at its cap, that is taken for the cause.
    """
    if isinstance(error, OSError) and error.errno:
        return error.errno == errno.ENOMEM
    return isinstance(error, MemoryError) or not system_has_room(STARVED_BYTES)


def available_memory() -> int:
    """The least of the machine's memory, the container's and the process's own limit."""
    limits = [os.sysconf("SC_PHYS_PAGES") * resource.getpagesize(), *memory_caps()]
    for path in _CGROUP_LIMITS:
        try:
            with open(path, "rb") as stream:
                limits.append(int(stream.read()))
        except (OSError, ValueError):  # absent, or "max"
            continue
    return min(limit for limit in limits if limit > 0)


class Memory:
    """The account of a process's memory. The kernel asks it before every allocation."""

    def __init__(self, limit: int | None) -> None:
        self._other = resident_memory()  # all that is not the kernel's
        self._held = 0
        self._lock = RLock()  # a block may be freed by the garbage collector inside `take`
        self.limit = limit or int(DEFAULT_MEMORY_SHARE * (available_memory() + self._other))

    @property
    def free(self) -> int:
        """The bytes that are left, with all that Python and its libraries hold by now."""
        return self.limit - _HEADROOM - max(self._other + self._held, resident_memory())

    def take(self, size: int) -> None:
        """Account for an allocation of `size` bytes, or raise OutOfMemory."""
        with self._lock:
            if size >= MEGABYTE:
                self._other = max(self._other, resident_memory() - self._held)
            if size > self.limit - _HEADROOM - self._other - self._held:
                raise self.exhausted()
            self._held += size

    def give(self, size: int) -> None:
        """Account for `size` bytes that were freed."""
        with self._lock:
            self._held -= size

    def check(self) -> None:
        if resident_memory() > self.limit - _HEADROOM // 2:
            raise self.exhausted()

    def exhausted(self) -> OutOfMemory:
        return OutOfMemory(f"the memory limit of {self.limit / MEGABYTE:,.0f} MB was reached")


class Budget:
    """A deadline and a memory limit, counted from now. Long loops call `check`.

    `on_progress` is given a line of text for the progress display, whenever the work reports one.
    """

    def __init__(
        self,
        time_limit: float = DEFAULT_TIME_LIMIT,
        memory_limit: int | None = None,
        on_progress: Callable[[str], None] | None = None,
    ) -> None:
        if not time_limit > 0:
            raise UsageError(f"the time limit must be above 0 seconds, not {time_limit:g}")
        if memory_limit is not None and memory_limit <= 0:
            raise UsageError(f"the memory limit must be above 0 bytes, not {memory_limit}")
        self.time_limit = time_limit
        self.memory = Memory(memory_limit)
        self._deadline = monotonic() + time_limit
        self._watcher = on_progress
        self._parent: Budget | None = None
        self._cancelled = False
        self._next_memory_check = 0.0

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._deadline - monotonic())

    def within(self, seconds: float = math.inf) -> Budget:
        """A part of this budget that ends after `seconds` at the latest, and can be cancelled alone."""
        part = object.__new__(Budget)
        part.__dict__.update(self.__dict__)
        part._deadline = min(self._deadline, monotonic() + seconds)
        part._parent = self
        return part

    def share(self, fraction: float) -> Budget:
        """A part of this budget that has this fraction of the time that is left."""
        return self.within(fraction * self.seconds_left)

    def without_deadline(self) -> Budget:
        """A budget with the same memory and no deadline, for finishing what must be printed."""
        untimed = self.within()
        untimed._deadline, untimed._parent, untimed._cancelled = math.inf, None, False
        return untimed

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop this budget's clock, while the process waits for someone else."""
        left, self._deadline = self._deadline - monotonic(), math.inf
        try:
            yield
        finally:
            self._deadline = monotonic() + left

    def cancel(self) -> None:
        """End this budget and its parts now, from any thread."""
        self._cancelled = True

    def check(self) -> None:
        """Raise LimitReached if the time or the memory is used up."""
        now = monotonic()
        if now > self._deadline or self._is_cancelled():
            raise self.expired()
        if now > self._next_memory_check:
            self._next_memory_check = now + 0.01
            self.memory.check()

    def expired(self) -> OutOfTime:
        return OutOfTime(f"the time limit of {self.time_limit:g} s was reached")

    def report(self, status: str) -> None:
        """Say what is being worked on, for the progress display."""
        if self._watcher:
            self._watcher(status)

    def _is_cancelled(self) -> bool:
        return self._cancelled or (self._parent is not None and self._parent._is_cancelled())


def enforced(budget: Budget) -> AbstractContextManager[None]:
    """Enforce a budget on code that never checks it, such as a reader or a plug-in."""
    return watched(budget.check)


@contextmanager
def watched(check: Callable[[], None]) -> Iterator[None]:
    """Have a timer signal call `check`, which may raise, twenty times a second.

    Signals reach only the main thread, so on any other this does nothing. Nor does it where a timer is
    running already.
    """
    if current_thread() is not main_thread() or signal.getitimer(signal.ITIMER_REAL)[0]:
        yield
        return
    before = signal.signal(signal.SIGALRM, lambda *_: check())
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
