"""Running a batch's jobs on a Dask cluster.

Each job carries the contents of its files, so the workers need no shared disk.
"""

import logging
import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from importlib.util import find_spec
from queue import Empty, SimpleQueue
from typing import Any

from ftq import __version__
from ftq.analyses.batch.jobs import BROKEN, INVALID, Job, Outcome, attempt
from ftq.analyses.batch.pool import POLL_SECONDS, Arrivals, largest_first, memory_share
from ftq.errors import FtqError, UsageError
from ftq.formats.survey import contents
from ftq.limits.analyses import CONNECT_SECONDS


def require_dask() -> None:
    if not find_spec("distributed"):
        raise UsageError("--scheduler needs Dask. Install it with: pip install 'ftq[cluster]'")


def run_on_cluster(jobs: Sequence[Job], address: str, warn: Callable[[str], None]) -> Arrivals:
    """Submit the jobs to the scheduler at `address`, and yield their outcomes as they arrive."""
    from distributed import Client

    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot reach the scheduler at {address}: {error}") from None
    with ExitStack() as cleanup, client:
        # Dask logs a traceback for each broken connection, which the rows already report.
        logging.disable(logging.ERROR)
        cleanup.callback(logging.disable, logging.NOTSET)
        if not client.nthreads():
            warn(f"the scheduler at {address} has no workers yet. Waiting for one.")
        finished: SimpleQueue[Any] = SimpleQueue()
        running = {}
        for place, job in enumerate(largest_first(jobs)):
            try:
                job = job._replace(files=contents([job.path, *job.setting.shared]))
            except FtqError as error:
                yield Outcome("error", INVALID, str(error), path=job.path)
                continue
            # As bytes, since Dask would take a job's tuples for tasks of its own.
            future = client.submit(_on_worker, pickle.dumps(job), __version__, pure=False, priority=-place)
            running[future] = job._replace(files=None)
            future.add_done_callback(finished.put)
        while running:
            try:
                future = finished.get(timeout=POLL_SECONDS)
            except Empty:
                if client.status == "closed":
                    message = f"the scheduler at {address} is gone. --resume goes on from here."
                    raise FtqError(message) from None
                yield None
                continue
            yield _outcome(future, running.pop(future))


def _outcome(future: Any, job: Job) -> Outcome:
    from concurrent.futures import CancelledError

    try:
        outcome: Outcome = pickle.loads(future.result())
    except CancelledError:
        return Outcome("error", BROKEN, "the scheduler cancelled it, or is gone", path=job.path)
    except Exception as error:
        return Outcome("error", BROKEN, f"the cluster could not run it: {error!r}", path=job.path)
    return outcome


def _on_worker(packed: bytes, version: str) -> bytes:
    """Run a job in a process of its own: Dask's threads share their memory, and cannot be stopped."""
    from distributed import get_worker

    if version != __version__:
        raise FtqError(f"a worker has ftq {__version__}, not {version}")
    job: Job = pickle.loads(packed)
    command = [sys.executable, "-P", "-m", __name__, str(get_worker().state.nthreads)]
    try:
        done = subprocess.run(command, input=packed, stdout=subprocess.PIPE, timeout=job.setting.hang_timeout)
    except subprocess.TimeoutExpired:
        return pickle.dumps(job.hung())
    return pickle.dumps(job.lost(done.returncode)) if done.returncode else done.stdout


if __name__ == "__main__":  # the process that `_on_worker` starts; its argument is the worker's thread count
    results, sys.stdout = sys.stdout.buffer, sys.stderr
    pickle.dump(attempt(pickle.load(sys.stdin.buffer), memory_share(int(sys.argv[1]))), results)
    results.flush()
