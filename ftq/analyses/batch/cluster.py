"""Running a batch's jobs on a Dask cluster: the client's part. The workers' is in `cluster_worker`.

Each job carries the contents of its files, so the workers need no shared disk. Dask runs a task again if its
worker dies, even after it has finished there. A job's outcome is therefore taken once, when it has been
fetched, and the task is then released.
"""

import asyncio
import logging
import pickle
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any

from ftq import __version__
from ftq.analyses.batch.cluster_worker import run_task
from ftq.analyses.batch.jobs import BROKEN, INVALID, Job, Outcome
from ftq.analyses.batch.pool import POLL_SECONDS, Arrivals, largest_first
from ftq.budget import MEGABYTE
from ftq.errors import FtqError, UsageError
from ftq.formats.survey import contents
from ftq.limits.analyses import CONNECT_SECONDS
from ftq.limits.cli import RESUBMISSIONS, ROLL_CALL_SECONDS


def require_dask() -> None:
    if not find_spec("distributed"):
        raise UsageError("--scheduler needs Dask. Install it with: pip install 'ftq[cluster]'")


def run_on_cluster(jobs: Sequence[Job], address: str, wait: float, warn: Callable[[str], None]) -> Arrivals:
    """Submit the jobs to the scheduler at `address`, and yield one outcome for each as they arrive.

    If the cluster can run nothing for `wait` seconds, the jobs that are left end as errors.
    """
    with _connected(address) as client:
        roll_call = _RollCall(client, wait, jobs[0].setting.memory_limit if jobs else None, warn)
        finished: SimpleQueue[Future[Outcome]] = SimpleQueue()
        running: dict[Future[Outcome], str] = {}
        for place, job in enumerate(largest_first(jobs)):
            try:
                job = job._replace(files=contents([job.path, *job.setting.shared]))
            except FtqError as error:
                yield Outcome("error", INVALID, str(error), path=job.path)
                continue
            future = asyncio.run_coroutine_threadsafe(_run(client, job, -place), client.loop.asyncio_loop)
            running[future] = job.path
            future.add_done_callback(finished.put)
        while running:
            try:
                future = finished.get(timeout=POLL_SECONDS)
            except Empty:
                if reason := roll_call.reason_to_give_up():
                    warn(f"{reason}. --resume goes on from here.")
                    yield from (Outcome("error", BROKEN, reason, path=path) for path in running.values())
                    return
                yield None
            else:
                yield _outcome(future, running.pop(future))


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    """A client. When it leaves, or its process dies, the scheduler cancels all its tasks."""
    from distributed import Client

    # Dask logs a traceback for each broken connection, which the rows already report.
    logging.disable(logging.CRITICAL)
    try:
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise UsageError(f"cannot reach the scheduler at {address}: {error}") from None
        try:
            yield client
        finally:
            with suppress(OSError):  # the scheduler does not answer
                client.close(timeout=CONNECT_SECONDS)
    finally:
        logging.disable(logging.NOTSET)


async def _run(client: Any, job: Job, priority: int) -> Outcome:
    """Submit a job and fetch its outcome, on the client's event loop: a fetch can wait as long as a run."""
    from distributed import KilledWorker

    for _ in range(1 + RESUBMISSIONS):
        task = client.submit(run_task, pickle.dumps(job), __version__, pure=False, priority=priority)
        try:
            with suppress(KilledWorker):
                outcome: Outcome = pickle.loads(await task)
                return outcome
        finally:
            task.release()
    return Outcome("error", BROKEN, "every worker that it was sent to died", path=job.path)


def _outcome(future: Future[Outcome], path: str) -> Outcome:
    try:
        return future.result()
    except CancelledError:
        return Outcome("error", BROKEN, "the scheduler cancelled it, or is gone", path=path)
    except Exception as error:
        return Outcome("error", BROKEN, f"the cluster could not run it: {error!r}", path=path)


class _RollCall:
    """Asks the scheduler for its workers from time to time, since Dask itself waits for one without end."""

    def __init__(self, client: Any, wait: float, memory: int | None, warn: Callable[[str], None]) -> None:
        self._client, self._wait, self._memory, self._warn = client, wait, memory, warn
        self._address = client.scheduler.address
        self._had_workers = False
        self._idle_since: float | None = None
        self._due = 0.0
        self.reason_to_give_up()

    def reason_to_give_up(self) -> str:
        """Why the cluster can run nothing, once that has lasted for the whole wait. Else nothing."""
        if self._client.status == "closed":
            return f"the scheduler at {self._address} is gone"
        if monotonic() < self._due:
            return ""
        trouble = self._trouble()
        self._due = monotonic() + ROLL_CALL_SECONDS
        if not trouble:
            self._idle_since = None
        elif self._idle_since is None:
            self._idle_since = monotonic()
            self._warn(f"{trouble}. Waiting for up to {self._wait:g} s, which --worker-wait sets.")
        elif monotonic() - self._idle_since > self._wait:
            return trouble
        return ""

    def _trouble(self) -> str:
        client, scheduler = self._client, f"the scheduler at {self._address}"
        try:
            workers = client.sync(client.scheduler.identity, callback_timeout=CONNECT_SECONDS)["workers"]
        except (OSError, AttributeError):  # a client that has just closed has no scheduler
            return f"{scheduler} does not answer"
        if not workers:
            return f"{scheduler} has " + ("lost its last worker" if self._had_workers else "no workers yet")
        self._had_workers = True
        self._compare_memory(list(workers.values()))
        if all(worker.get("status") == "paused" for worker in workers.values()):
            return f"every worker of {scheduler} has paused for lack of memory"
        return ""

    def _compare_memory(self, workers: Sequence[Any]) -> None:
        """Say once if a worker leaves its jobs less than --memory-limit."""
        shares = [
            (worker["memory_limit"] - worker["metrics"].get("memory", 0)) / worker["nthreads"]
            for worker in workers
            if worker["memory_limit"]
        ]
        if self._memory and shares and min(shares) < self._memory:
            self._memory = None
            least = f"{max(0, min(shares)) / MEGABYTE:,.0f} MB"
            self._warn(
                f"a worker's own limit leaves each model about {least}, which overrides --memory-limit."
            )
