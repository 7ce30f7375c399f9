"""The part of a batch that runs on a Dask worker.

Dask runs tasks on threads, which share their memory and cannot be stopped. So the task starts a process for
its job, and kills it if the job hangs or is cancelled. The process ends by itself if the worker dies.
"""

import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from time import monotonic
from typing import Any

from ftq import __version__
from ftq.analyses.batch.jobs import Job, Outcome, attempt
from ftq.analyses.batch.pool import POLL_SECONDS, exit_with_parent, memory_share
from ftq.budget import MEGABYTE, resident_memory
from ftq.errors import FtqError
from ftq.libraries import guard_imports
from ftq.limits.cli import JOB_RESTARTS


def run_task(packed: bytes, version: str) -> bytes:
    """The pickled outcome of a pickled job. They travel as bytes, since Dask takes tuples for tasks."""
    from distributed import Reschedule, get_worker

    if version != __version__:
        raise FtqError(f"a worker has ftq {__version__}, not {version}")
    worker = get_worker()
    key = worker.get_current_task()
    job: Job = pickle.loads(packed)
    memory = _memory_limit(job.setting.memory_limit, worker)
    job = job._replace(setting=job.setting._replace(memory_limit=memory))

    def check_wanted() -> None:
        task = worker.state.tasks.get(key)
        if task is None or task.state == "cancelled" or worker.status.name in ("closing", "closed", "failed"):
            raise Reschedule  # unlike an error, this is right even if the scheduler wants the task after all

    for _ in range(1 + JOB_RESTARTS):
        if isinstance(ending := _in_process(job, check_wanted), Outcome):
            break
    return pickle.dumps(ending if isinstance(ending, Outcome) else job.lost(ending))


def _memory_limit(asked: int | None, worker: Any) -> int:
    """A job's limit: what was asked for, within one thread's part of the worker's limit.

    Dask measures only the worker's own process, so it would not notice the jobs passing that limit.
    """
    threads, most = worker.state.nthreads, worker.memory_manager.memory_limit
    limit = asked or memory_share(threads)
    return min(limit, max(MEGABYTE, (most - resident_memory()) // threads)) if most else limit


def _in_process(job: Job, check_wanted: Callable[[], None]) -> Outcome | int:
    """The outcome of a job on a new process, or the exit code if that ends without one."""
    ours, theirs = Pipe()
    command = [sys.executable, "-P", "-m", __name__, str(theirs.fileno())]
    with ours:
        with theirs:  # in a session of its own, so that Ctrl-C at the worker is not taken for the job's fault
            process = subprocess.Popen(command, pass_fds=[theirs.fileno()], start_new_session=True)
        try:
            with suppress(EOFError, OSError):
                ours.send(job)
                ours.recv()  # it has started, and the clock with it
                deadline = monotonic() + job.setting.hang_timeout
                while not ours.poll(POLL_SECONDS):
                    check_wanted()
                    if monotonic() > deadline:
                        return job.hung()
                outcome: Outcome = ours.recv()
                return outcome
            with suppress(subprocess.TimeoutExpired):  # for its own exit code
                process.wait(POLL_SECONDS)
        finally:
            process.kill()
            process.wait()
    return process.returncode


def _serve(pipe: Connection) -> None:
    guard_imports()
    job = pipe.recv()
    exit_with_parent(pipe.fileno())
    pipe.send(None)
    pipe.send(attempt(job))


if __name__ == "__main__":  # the process that `_in_process` starts
    with suppress(EOFError, ConnectionError):  # the worker has died meanwhile
        _serve(Connection(int(sys.argv[1])))
