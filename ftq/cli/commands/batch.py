"""`ftq batch`: quantifies many models, here or on a Dask cluster, and saves each result for --resume."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial

from ftq.analyses.batch.discover import Found
from ftq.analyses.batch.jobs import Job, Outcome, Setting, exit_code
from ftq.analyses.batch.journal import Journal
from ftq.analyses.batch.pool import Arrivals, run_locally
from ftq.analyses.batch.quantify import quantify_one
from ftq.budget import cores
from ftq.cli.declaration import Option, command
from ftq.cli.messages import caution, complain
from ftq.cli.options import BY_MODULES, MEASURE, METHOD, PRINTER, SEED, TOP, warn_of_unused_seed
from ftq.cli.paths import MODELS, collect_outcomes, warn_of_unused_unit, with_progress_bar
from ftq.cli.printer import Printer
from ftq.cli.values import Number
from ftq.errors import UsageError
from ftq.limits.cli import WORKER_WAIT_SECONDS
from ftq.measures.measure import Choice
from ftq.output.batch.quantify import view
from ftq.quantifiers import registry


@command(
    MODELS,
    PRINTER,
    METHOD,
    BY_MODULES,
    TOP,
    MEASURE,
    SEED,
    Option("--resume", help="Reuse saved results whose files and options are unchanged."),
    Option("--scheduler", "ADDRESS", "Run on the Dask cluster that has this scheduler."),
    Option(
        "--worker-wait",
        "SECONDS",
        f"How long to wait while the cluster has no worker.  [default: {WORKER_WAIT_SECONDS:g}]",
        Number(float, 0),
    ),
)
def batch(
    files: Sequence[Found],
    setting: Setting,
    jobs: int | None,
    printer: Printer,
    methods: Sequence[str],
    by_modules: bool,
    tops: Sequence[str],
    choice: Choice,
    seed: int | None,
    resume: bool,
    scheduler: str | None,
    worker_wait: float | None,
) -> int:
    """Quantify many models.

    PATH... is files and folders. Each file is a model of its own, and one that fails costs only its row.

    \b
    Examples:
      ftq batch models/ -m exact
      ftq batch models/ --with data.xml --resume -o results.json
    """
    if scheduler is not None and jobs:
        raise UsageError("--jobs does not go with --scheduler: the cluster's workers decide how many run.")
    if scheduler == "":
        raise UsageError("the scheduler's address is empty.")
    if scheduler is None and worker_wait is not None:
        raise UsageError("--worker-wait needs --scheduler.")
    warn_of_unused_seed(seed, methods)
    for typed in methods:  # a bad one is one error, not one for each model; and the workers inherit the rest
        registry.choose(typed)
    # An option that was not given stays out of the key, so that adding one to ftq orphans no journal.
    given = {name: value for name, value in {**choice._asdict(), "by_modules": by_modules}.items() if value}
    journal = Journal({**setting._asdict(), "methods": methods, "tops": tops, "seed": seed, **given}, caution)
    saved = journal.unchanged() if resume else {}
    paths = [found.path for found in files if not found.skipped]
    done: list[Outcome] = [saved[path] for path in paths if path in saved]
    work = [
        Job(path, setting, partial(quantify_one, methods, tops, seed, choice, by_modules))
        for path in paths
        if path not in saved
    ]
    try:
        with closing(with_progress_bar(_start(work, jobs, scheduler, worker_wait), len(work))) as outcomes:
            for outcome in outcomes:
                journal.save(outcome)
                done.append(outcome)
    except KeyboardInterrupt:
        if journal.working:
            complain(f"{len(done)} of {len(paths)} models are done. Add --resume to go on from there.")
        raise
    rows = collect_outcomes(files, done, printer.path)
    warn_of_unused_unit(choice, [top.measure for row in rows for top in row.tops])
    printer.show(view(rows))
    return exit_code(rows)


def _start(work: Sequence[Job], jobs: int | None, scheduler: str | None, wait: float | None) -> Arrivals:
    if not scheduler:
        return run_locally(work, jobs or cores())
    from ftq.analyses.batch.cluster import require_dask, run_on_cluster

    require_dask()
    return run_on_cluster(work, scheduler, WORKER_WAIT_SECONDS if wait is None else wait, caution)
