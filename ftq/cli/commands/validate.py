"""`ftq validate`: reads models and reports their errors and warnings, without solving them."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from os.path import realpath

from ftq.analyses.batch.discover import Found
from ftq.analyses.batch.jobs import Job, Setting, exit_code
from ftq.analyses.batch.validate import validate_one
from ftq.cli.declaration import Option, command
from ftq.cli.options import TEXT_PRINTER
from ftq.cli.paths import MODELS, collect_outcomes, run_jobs
from ftq.cli.printer import Printer
from ftq.output.batch.validate import view


@command(MODELS, TEXT_PRINTER, Option("--strict", help="Exit with 1 if there is a warning."))
def validate(
    files: Sequence[Found], setting: Setting, jobs: int | None, printer: Printer, strict: bool
) -> int:
    """Read models without solving them.

    Reports every error, and warns of unused events and gates, events without data, constant tops, and
    holes in a frequency. PATH... is files and folders. Each file is a model of its own.

    \b
    Examples:
      ftq validate models/
      ftq validate logic.xml --with data.xml --strict
    """
    models = [found for found in files if not found.skipped]
    users = Counter(path for found in models for path in (*found.includes, *map(realpath, setting.shared)))
    analyse = partial(validate_one, strict, {path for path, count in users.items() if count > 1})
    rows = collect_outcomes(
        files, run_jobs([Job(found.path, setting, analyse) for found in models], jobs), printer.path
    )
    printer.show(view(rows))
    return exit_code(rows)
