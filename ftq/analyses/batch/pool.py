"""Running a batch's jobs on local processes, which are forked once and take one model after another.

Each worker has its own pipe and one job at a time, so a death or a hang is pinned on the right model. The
standard library's pools lose every job when one worker dies, and cannot end a single one.
"""

import gc
import os
import signal
import sys
from collections import Counter
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from time import monotonic
from typing import NoReturn

from ftq.analyses.batch.jobs import Job, Outcome, attempt
from ftq.budget import available_memory, resident_memory
from ftq.errors import LimitReached
from ftq.kernel.threads import start_thread
from ftq.limits.analyses import WORKER_GROWTH
from ftq.limits.cli import JOB_RESTARTS

POLL_SECONDS = 0.2  # between two looks at the workers

# Outcomes as they arrive, with None at least every POLL_SECONDS. Closing it stops the work.
Arrivals = Generator[Outcome | None, None, None]


def largest_first(jobs: Sequence[Job]) -> list[Job]:
    """The order in which to start jobs, so that a long one does not run alone at the end."""
    return sorted(jobs, key=lambda job: -os.path.getsize(job.path) if os.path.isfile(job.path) else 0)


def memory_share(workers: int) -> int:
    """Each worker's part of the default memory limit."""
    return resident_memory() + available_memory() // 2 // workers


def exit_with_parent(lifeline: int) -> None:
    """End this process, even in mid-job, once the other end of a pipe closes. Nothing may be sent on it."""

    def watch() -> None:
        wait([lifeline])
        os._exit(1)

    start_thread(watch)  # without room for a thread, the time limit still ends the job


def run_locally(jobs: Sequence[Job], size: int) -> Arrivals:
    """Run jobs on at most `size` processes, and yield one outcome for each."""
    jobs = largest_first(jobs)
    waiting = list(reversed(range(len(jobs))))
    starts: Counter[int] = Counter()
    memory = memory_share(max(1, min(size, len(jobs))))
    workers: dict[Connection, _Worker] = {}
    lifeline = Pipe(duplex=False)
    try:
        while waiting or workers:
            while waiting and len(workers) < size:
                try:
                    _fork_worker(workers, lifeline, jobs, memory).begin(waiting.pop())
                except OSError as error:  # out of processes, open files or memory: fewer workers will do
                    if not (size := len(workers)):
                        raise LimitReached(f"cannot start a process: {error.strerror}.") from None
            ready = wait(list(workers), POLL_SECONDS)
            for pipe, worker in list(workers.items()):
                if pipe in ready:
                    outcome, reusable = worker.collect()
                elif monotonic() > worker.deadline:
                    outcome, reusable = worker.job.hung(), False
                else:
                    continue
                starts[worker.index] += 1
                if outcome:
                    yield outcome
                elif starts[worker.index] <= JOB_RESTARTS and os.path.isfile(worker.job.path):  # not a pipe
                    waiting.append(worker.index)
                else:
                    yield worker.job.lost(worker.stop())
                if reusable and waiting:
                    worker.begin(waiting.pop())
                else:
                    workers.pop(pipe).stop()
            yield None
    finally:
        for end in lifeline:
            end.close()
        for worker in workers.values():
            worker.stop()


class _Worker:
    """The parent's handle on one worker process."""

    def __init__(self, pid: int, pipe: Connection, jobs: Sequence[Job]) -> None:
        self._pid = pid
        self._pipe = pipe
        self._jobs = jobs
        self._code: int | None = None

    def begin(self, index: int) -> None:
        self.index, self.job = index, self._jobs[index]
        self.deadline = monotonic() + self.job.setting.hang_timeout
        with suppress(OSError):  # if it has just died, `collect` finds out
            self._pipe.send(index)

    def collect(self) -> tuple[Outcome | None, bool]:
        """The job's outcome, or None if the process died; and whether this worker can take another."""
        try:
            outcome, reusable = self._pipe.recv()
        except (EOFError, OSError):
            return None, False
        return outcome, reusable

    def stop(self) -> int:
        """Kill the process, if it still runs, and return its exit code."""
        if self._code is None:
            with suppress(ProcessLookupError):
                os.kill(self._pid, signal.SIGKILL)
            self._code = os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
            self._pipe.close()
        return self._code


def _fork_worker(
    workers: dict[Connection, _Worker],
    lifeline: tuple[Connection, Connection],
    jobs: Sequence[Job],
    memory: int,
) -> _Worker:
    """Start a worker, and add it to `workers`."""
    ours, theirs = Pipe()
    # Ctrl-C must wait until the child ignores it and the parent knows of the child.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        pid = os.fork()
        if not pid:
            _serve(theirs, lifeline[0], [ours, lifeline[1], *workers], jobs, memory)
        workers[ours] = _Worker(pid, ours, jobs)
    finally:
        theirs.close()
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return workers[ours]


def _serve(
    pipe: Connection, lifeline: Connection, inherited: Sequence[Connection], jobs: Sequence[Job], memory: int
) -> NoReturn:
    """A worker's loop: receive a job's index, run the job, and send back its outcome."""
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        for other in inherited:  # the parent's ends, which must close when it dies
            other.close()
        exit_with_parent(lifeline.fileno())
        sys.stdout = sys.stderr  # what a plug-in prints must not end up among the results
        gc.freeze()
        most = resident_memory() + WORKER_GROWTH
        while True:
            outcome = attempt(jobs[pipe.recv()], memory)
            pipe.send((outcome, resident_memory() < most))
    finally:
        os._exit(1)
