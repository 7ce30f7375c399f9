"""`ftq diff`: what changed in a model, and what each change did to each top."""

import sys
from collections.abc import Mapping, Sequence

from ftq.budget import Budget, enforced
from ftq.cli.declaration import Option, command
from ftq.cli.messages import caution, complain, warn
from ftq.cli.options import BUDGET, MEASURE, OVERRIDES, PRINTER, ROW_LIMIT, TOP, protect
from ftq.cli.paths import WITH
from ftq.cli.printer import Printer
from ftq.cli.values import input_path
from ftq.errors import UsageError
from ftq.limits.cli import MAX_CUT_SETS_BY_DEFAULT
from ftq.limits.diff import DEFAULT_SETS
from ftq.measures.measure import Choice


def _files(flag: str, name: str, help: str) -> Option:
    return Option(flag, "FILE", f"{help} Repeatable.", input_path, name=name, repeated=tuple)


@command(
    Option("", "OLD NEW", parse=input_path, name="models", repeated=tuple),
    BUDGET,
    WITH,
    _files("--old-with", "old_with", "Read OLD with this file."),
    _files("--new-with", "new_with", "Read NEW with this file."),
    Option("--allow-missing", help="Take a model that does not exist as empty: it is new, or was deleted."),
    *OVERRIDES,
    PRINTER,
    MEASURE,
    TOP,
    ROW_LIMIT,
    Option("--exit-code", help="Exit with 1 if the model's meaning changed."),
)
def diff(
    *,
    models: Sequence[str],
    budget: Budget,
    shared: Sequence[str],
    old_with: Sequence[str],
    new_with: Sequence[str],
    allow_missing: bool,
    mission_time: float | None,
    settings: Mapping[str, float | bool],
    printer: Printer,
    choice: Choice,
    tops: Sequence[str],
    limit: float | None,
    exit_code: bool,
) -> int:
    """Say what changed in a model, and what each change did.

    OLD and NEW are models in any format, or REVISION:path in a git repository. Order, layout and format make
    no change. A revision gets its own version of each --with file. Without --limit, every format gives
    20 of the cut sets that came, and 20 that went.

    \b
    Examples:
      ftq diff old.xml new.yaml
      ftq diff HEAD:cooling.yaml cooling.yaml
      ftq diff main:plant.yaml plant.yaml --with data.csv --format markdown
    """
    from ftq.analyses.diff import compare
    from ftq.analyses.diff.sides import read_sides, side_of
    from ftq.output.results.diff import view
    from ftq.output.results.diff.tables import notes_of

    if len(models) != 2:
        hint = "For the last commit, write HEAD:path." if len(models) < 2 else "Give more files by --with."
        raise UsageError(f"name two models, OLD and NEW. {hint}")
    with enforced(budget):
        sides = side_of(models[0], shared, old_with), side_of(models[1], shared, new_with)
        old, new, notes = read_sides(*sides, mission_time, settings, allow_missing)
    warn(new.warnings)
    protect(printer.path, (source.path for source in (*old.sources, *new.sources)))
    rows = None if limit is None else int(min(limit, sys.maxsize))
    sets = DEFAULT_SETS if rows is None else min(rows, MAX_CUT_SETS_BY_DEFAULT)
    found = compare.diff(old, new, tops, budget, choice, sets)
    if mission_time is not None or settings:
        notes.append("--mission-time and --set apply to both models, and hide a change in what they override")
    found = found._replace(notes=(*notes, *found.notes))
    if choice.per and not found.has_frequencies:
        caution("--per has no effect, since the measure is not a frequency. See --measure.")
    warn(dict.fromkeys(warning for top in found.tops for warning in top.warnings))
    printer.show(view(found, models, rows))
    for note in () if printer.human_readable else found.notes:
        complain(note)
    printer.print_notes((top.name, notes_of(top)) for top in found.tops)
    return 1 if exit_code and found.changes else 0 if found.complete else 3
