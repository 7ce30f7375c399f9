"""Threads for kernel calls: to use every core, and to give recursive calls a deep enough stack.

A recursive BDD operation nests once for each variable, which overflows an ordinary stack on large trees.
"""

from collections.abc import Callable, Sequence
from threading import Lock, Thread, stack_size
from typing import TypeVar

from ftq.budget import MEGABYTE, Budget, OutOfMemory, cores, system_has_room

T = TypeVar("T")

_SHALLOW = 2000  # variables that any thread's stack can recurse through
_STACK_PER_VARIABLE = 1024
_FIRST_STEPS = 4 * MEGABYTE  # `Thread.start` waits for ever if the new thread finds no memory for them
_starting = Lock()  # the stack size is a global setting


def start_thread(job: Callable[[], object], variables: int = 0) -> Thread | None:
    """Start `job` on a thread that can recurse through so many variables. None if the system refuses."""
    stack = 8 * MEGABYTE + -(-variables * _STACK_PER_VARIABLE // MEGABYTE) * MEGABYTE
    if not system_has_room(stack + _FIRST_STEPS):
        return None
    thread = Thread(target=job, daemon=True)
    with _starting:
        before = stack_size(stack)
        try:
            thread.start()
        except RuntimeError:
            return None
        finally:
            stack_size(before)
    return thread


def in_parallel(jobs: Sequence[Callable[[], T]], budget: Budget, variables: int = 0) -> list[T]:
    """Run jobs in order on all cores, and return their results.

    The jobs must watch `budget`. It is cancelled when one fails or at Ctrl-C, so that the others stop.
    Where the system refuses threads, fewer do the work, or the caller's alone.
    """
    workers = min(cores(), len(jobs))
    if workers <= 1 and variables <= _SHALLOW:
        return [job() for job in jobs]
    waiting = list(enumerate(jobs))[::-1]
    results: dict[int, T] = {}
    errors: list[BaseException] = []

    def work() -> None:
        while not errors:
            try:
                number, job = waiting.pop()
            except IndexError:
                return
            try:
                results[number] = job()
            except BaseException as error:
                errors.append(error)
                budget.cancel()

    threads = []
    try:
        for _ in range(workers):
            if thread := start_thread(work, variables):
                threads.append(thread)
        if not threads:
            if variables > _SHALLOW:
                raise OutOfMemory("the system could not start a thread")
            work()
        for thread in threads:
            thread.join()
    except BaseException as error:
        errors.insert(0, error)
        budget.cancel()
        for thread in threads:
            thread.join()
    if errors:
        try:
            raise errors[0]
        finally:
            errors.clear()  # the traceback would keep the jobs' tables alive
    return [results[number] for number in range(len(jobs))]


def with_deep_stack(job: Callable[[Budget], T], budget: Budget, variables: int) -> T:
    """Run one job that recurses through a diagram of so many variables."""
    part = budget.within()
    return in_parallel([lambda: job(part)], part, variables)[0]
