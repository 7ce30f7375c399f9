"""A job: reading and analysing one model of a batch.

Whatever goes wrong becomes the job's `Outcome`, so that one bad model does not stop the others.
"""

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from time import perf_counter
from typing import Any, NamedTuple

from ftq.budget import STARVED, Budget, enforced, is_starvation
from ftq.errors import FtqError, LimitReached, Message, ModelError
from ftq.formats.read import read_model
from ftq.limits.analyses import HANG_FACTOR, HANG_SECONDS
from ftq.model.definitions.model import Model

OK, FAILED_CHECK, INVALID, INCOMPLETE, BROKEN = range(5)  # exit codes
_PRECEDENCE = (BROKEN, INVALID, FAILED_CHECK, INCOMPLETE)


class Outcome(NamedTuple):
    """What became of one file. `status` is ok, error, limit or skipped, and `error` says why if not ok."""

    status: str = "ok"
    code: int = OK
    error: str = ""
    tops: tuple[Any, ...] = ()  # of the analysis's own type
    faults: tuple[Message, ...] = ()  # `error` by line, where a model is invalid
    warnings: tuple[Message, ...] = ()
    path: str = ""
    model: str | None = None
    digests: tuple[tuple[str, str], ...] = ()  # each file that was read, and its SHA-256
    seconds: float = 0.0
    resumed: bool = False


class Setting(NamedTuple):
    """The options that all models of a run share: the --with files, the overrides and the limits on each."""

    shared: tuple[str, ...]
    mission_time: float | None
    settings: Mapping[str, float | bool]
    time_limit: float
    memory_limit: int | None

    @property
    def hang_timeout(self) -> float:
        """The seconds after which a job that has not stopped by itself counts as hung."""
        return min(HANG_FACTOR * self.time_limit + HANG_SECONDS, 1e6)  # a timeout must be finite

    def applied_to(self, model: Model) -> Model:
        """The model with --mission-time and --set applied."""
        if self.mission_time is None and not self.settings:
            return model
        from ftq.model.expansion.override import override

        return override(model, mission_time=self.mission_time, settings=self.settings)


class Job(NamedTuple):
    """One model file, and the analysis to run on it. It can be pickled for a cluster."""

    path: str
    setting: Setting
    analyse: Callable[[Model, Budget], Outcome]
    files: Mapping[str, bytes] | None = None  # to read in place of the disk

    def hung(self) -> Outcome:
        """The outcome if its process had to be stopped from outside."""
        error = f"it was stopped for running on past the time limit of {self.setting.time_limit:g} s"
        return Outcome("limit", INCOMPLETE, error, path=self.path, seconds=self.setting.hang_timeout)

    def lost(self, code: int | None) -> Outcome:
        """The outcome if its process ended with this exit code, which is negative for a signal."""
        how = "was lost" if code is None else f"ended with code {code}"
        if code and code < 0:
            how = f"was killed by signal {-code}" + ", perhaps for lack of memory" * (code == -9)
        return Outcome("error", BROKEN, f"its worker {how}", path=self.path)


def attempt(
    job: Job, default_memory: int | None = None, on_progress: Callable[[str], None] | None = None
) -> Outcome:
    """Run a job. Only Ctrl-C comes out as an exception."""
    start, setting, model = perf_counter(), job.setting, None
    try:
        budget = Budget(setting.time_limit, setting.memory_limit or default_memory, on_progress)
        with enforced(budget):
            paths, hours = [job.path, *setting.shared], setting.mission_time
            model = read_model(paths, files=job.files, mission_time=hours, settings=setting.settings)
        outcome = job.analyse(model, budget)
    except ModelError as error:
        outcome = Outcome("error", INVALID, str(error), faults=error.messages)
    except FtqError as error:
        status = "limit" if isinstance(error, LimitReached) else "error"
        outcome = Outcome(status, error.exit_code, str(error))
    except Exception as error:
        outcome = _unexpected(error)
    if model:
        outcome = outcome._replace(
            model=model.name,
            warnings=model.warnings + outcome.warnings,
            digests=digests(model) + outcome.digests,
        )
    return outcome._replace(path=job.path, seconds=perf_counter() - start)


def _unexpected(error: Exception) -> Outcome:
    if is_starvation(error):
        return Outcome("limit", INCOMPLETE, STARVED)
    if os.environ.get("FTQ_TRACEBACK"):
        sys.excepthook(type(error), error, error.__traceback__)
    return Outcome("error", BROKEN, f"internal error: {error!r}. Please report it.")


def digests(model: Model) -> tuple[tuple[str, str], ...]:
    """The path and the SHA-256 of each file that a model was read from."""
    return tuple((path, digest(content)) for path, content in model.sources)


def digest(content: bytes) -> str:
    from hashlib import sha256

    return sha256(content).hexdigest()


def exit_code(outcomes: Iterable[Outcome]) -> int:
    """The most serious of the exit codes."""
    codes = {outcome.code for outcome in outcomes}
    return next((code for code in _PRECEDENCE if code in codes), OK)
