"""What batch, check and validate share: finding the models in PATH..., and running a job on each."""

import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from time import monotonic
from typing import TYPE_CHECKING, Any

from ftq.analyses.batch.discover import Found, discover
from ftq.analyses.batch.jobs import Job, Outcome, Setting, attempt
from ftq.budget import cores
from ftq.cli.declaration import Option, OptionGroup, Values
from ftq.cli.messages import caution, complain, end_progress, progress, warn
from ftq.cli.options import LIMITS, OVERRIDES, protect
from ftq.cli.values import Number, input_path
from ftq.measures.measure import Choice, Measure
from ftq.output.text import stopped

if TYPE_CHECKING:
    from ftq.analyses.batch.pool import Arrivals

_BAR_DELAY = 0.5  # seconds before the bar appears
_BAR_INTERVAL = 0.1  # seconds between two drawings of it


def _find_models(
    paths: Sequence[str],
    shared: tuple[str, ...],
    mission_time: float | None,
    settings: Mapping[str, float | bool],
    time_limit: float,
    memory_limit: int | None,
    **others: Any,
) -> Values:
    files = discover(paths, shared)
    models = [found for found in files if not found.skipped]
    read = (path for found in models for path in (found.path, *found.includes))
    protect(others["output"], (*shared, *read))
    setting = Setting(shared, mission_time, settings, time_limit, memory_limit)
    return {**others, "files": files, "setting": setting}


_PATHS = Option("", "PATH...", name="paths", repeated=tuple)
WITH = Option(
    "--with",
    "FILE",
    "Read each model together with this file of shared data. Repeatable.",
    input_path,
    name="shared",
    repeated=tuple,
)
_JOBS = Option(
    "-j --jobs",
    "N",
    "Models at a time. The limits apply to each.  [default: one for each core]",
    Number(int, 1, 256),
)
# Passed on as `files`, `setting` and `jobs`. It goes before the printer's options.
MODELS = OptionGroup([_PATHS, WITH, _JOBS, *LIMITS, *OVERRIDES], _find_models)


def run_jobs(work: Sequence[Job], jobs: int | None) -> list[Outcome]:
    """Run jobs on a pool; a lone one here, which is quicker and can show its own progress."""
    if len(work) == 1:
        outcome = attempt(work[0], on_progress=progress().report)
        end_progress()
        return [outcome]
    from ftq.analyses.batch.pool import run_locally

    return list(with_progress_bar(run_locally(work, jobs or cores()), len(work)))


def with_progress_bar(arrivals: "Arrivals", total: int) -> Generator[Outcome, None, None]:
    """The outcomes as they arrive. A None among the arrivals is only a chance to redraw the bar."""
    with closing(arrivals), _bar(total) as draw:
        done = 0
        for outcome in arrivals:
            if outcome:
                done += 1
                yield outcome
            draw(done)


@contextmanager
def _bar(total: int) -> Iterator[Callable[[int], None]]:
    """A progress bar on a terminal. It has no thread of its own, since workers are forked meanwhile."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda done: None
        return
    from rich import progress as rich
    from rich.console import Console

    bar = rich.Progress(
        rich.BarColumn(),
        rich.MofNCompleteColumn(),
        "models",
        rich.TimeElapsedColumn(),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task = bar.add_task("", total=total)
    due = monotonic() + _BAR_DELAY

    def draw(done: int) -> None:
        nonlocal due
        if monotonic() > due:
            due = monotonic() + _BAR_INTERVAL
            bar.start()
            bar.update(task, completed=done, refresh=True)

    try:
        yield draw
    finally:
        if bar.live.is_started:
            bar.stop()


def collect_outcomes(
    files: Sequence[Found], outcomes: Iterable[Outcome], output: str | None, more: Sequence[Outcome] = ()
) -> list[Outcome]:
    """An outcome for each file, in path order, then `more`. Warnings and errors go to standard error."""
    by_path = {outcome.path: outcome for outcome in outcomes}
    protect(output, (path for outcome in by_path.values() for path, _ in outcome.digests))
    rows = [
        by_path.get(found.path) or Outcome("skipped", error=found.skipped, path=found.path) for found in files
    ]
    rows += more
    warn(dict.fromkeys(warning for row in rows for warning in row.warnings))
    for row in rows:
        warn(row.faults, kind="")
        if row.status in ("error", "limit") and not row.faults:
            complain(stopped(f"{row.path}: {row.error}"))
    return rows


def warn_of_unused_unit(choice: Choice, measures: Sequence[Measure | None]) -> None:
    """Warn if --per was given, and none of the run's measures is a frequency."""
    if choice.per and measures and not any(measure and measure.is_frequency for measure in measures):
        caution("--per has no effect, since no top's measure is a frequency. See --measure.")
