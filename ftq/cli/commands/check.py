"""`ftq check`: holds models to their requirements, and gives the verdict as the exit code."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from ftq.analyses.batch.baselines import Earlier, Matching, baselines
from ftq.analyses.batch.check import Asked, check_new, check_one, removed_model
from ftq.analyses.batch.discover import Found
from ftq.analyses.batch.jobs import Job, Outcome, Setting, exit_code
from ftq.analyses.checking.requirements import options
from ftq.cli.declaration import Option, OptionGroup, Values, command
from ftq.cli.messages import caution
from ftq.cli.options import MEASURE, TOP, printer_options, protect
from ftq.cli.paths import MODELS, collect_outcomes, run_jobs, warn_of_unused_unit
from ftq.cli.printer import Printer
from ftq.cli.values import Number, input_path
from ftq.errors import UsageError
from ftq.measures.measure import Choice
from ftq.output.batch.check import view
from ftq.output.writers import FORMATS


def _fraction_text(text: str) -> str:
    """Only checks it. `_read_increase` needs the text as typed, to tell 5 from 500%."""
    try:
        float(text.removesuffix("%"))
    except ValueError:
        raise ValueError(f'"{text}" is not a fraction such as 0.1, or a share such as 10%.') from None
    return text


def _read_increase(max_increase: str | None, **others: Any) -> Values:
    text, rise = max_increase, None
    if text and text.endswith("%"):
        rise = float(text[:-1]) / 100
    elif text:
        rise = float(text)
        if 1 <= rise < math.inf:
            caution(f"--max-increase {text} allows a rise of {100 * rise:g}%. For less, write {text}%.")
    return {**others, "max_increase": rise}


_REQUIREMENTS = [
    Option(
        "--max-probability",
        "P",
        "The highest probability of each top; or average or peak, by its measure.",
        Number(float, 0, 1),
    ),
    Option("--max-frequency", "F/UNIT", "The highest frequency of each top: 1e-4/year or 1e-8/hour."),
    Option(
        "--sil",
        "N",
        "The least SIL of IEC 61508: by PFH if the measure is average-frequency, else by PFDavg.",
        Number(int, 1, 4),
    ),
    Option(
        "--min-order",
        "K",
        "The fewest failures in any cut set. 2 means no single point of failure.",
        Number(int, 1),
    ),
    Option(
        "--baseline",
        "FILE",
        "JSON from quantify, check or batch, an earlier model, or a folder of earlier models.",
        input_path,
    ),
    Option(
        "--max-increase",
        "FRACTION",
        "The most that a top may rise over the baseline: 0.1 or 10%.  [default: the model's, else 0]",
        _fraction_text,
    ),
]
REQUIREMENTS = OptionGroup(_REQUIREMENTS, _read_increase)


@command(
    REQUIREMENTS,
    Option("--allow-new", help="Hold a model that the baseline lacks to its other requirements only."),
    Option("--fail-on-removed", help="Fail if a model of the baseline is no longer among those checked."),
    TOP,
    MEASURE,
    MODELS,
    printer_options(*FORMATS, "junit", "github"),
)
def check(
    files: Sequence[Found],
    setting: Setting,
    jobs: int | None,
    printer: Printer,
    tops: Sequence[str],
    choice: Choice,
    baseline: str | None,
    allow_new: bool,
    fail_on_removed: bool,
    **limits: Any,
) -> int:
    """Pass or fail models in CI.

    Requirements come from these options and from the models. A verdict rests on guaranteed bounds alone:
    exit code 0 is a pass, 1 a failure, and 3 undecided. PATH... is files and folders, each file a model.

    \b
    Examples:
      ftq check cooling.yaml --max-probability 1e-4 --min-order 2
      ftq check trip.yaml --sil 3
      ftq check plant.yaml --top damage --max-frequency 1e-4/year
      ftq check models/ --baseline main.json --max-increase 5% --format github
    """
    requirements = options(**limits, has_baseline=baseline is not None)
    models = [found for found in files if not found.skipped]
    earlier: Sequence[Earlier | None] = [None] * len(models)
    removed: list[Outcome] = []
    if baseline is not None:
        matching = baselines(baseline, models, setting.shared)
        earlier, removed = matching.earlier, _unmatched(baseline, matching, allow_new, fail_on_removed)
    elif allow_new:
        raise UsageError("--allow-new needs --baseline, to say which models are new.")
    elif fail_on_removed:
        raise UsageError("--fail-on-removed needs --baseline, to say which models there were.")
    new = [allow_new and old is not None and old.absent for old in earlier]
    protect(printer.path, (path for old in earlier if old for path in (old.path, *old.shared)))
    asked = Asked(requirements, tops, setting, choice, full_evidence=printer.format == "json")
    work = [
        Job(found.path, setting, partial(check_new, asked) if is_new else partial(check_one, asked, old))
        for found, old, is_new in zip(models, earlier, new, strict=True)
    ]
    rows = collect_outcomes(files, run_jobs(work, jobs), printer.path, removed)
    warn_of_unused_unit(
        choice, [one.measure for row in rows for top in row.tops for one in (top, *top.verdicts)]
    )
    if printer.format in FORMATS:
        printer.show(view(rows))
    else:
        from ftq.output.batch.ci import WRITERS

        with printer.open() as stream:
            stream.writelines(f"{line}\n" for line in WRITERS[printer.format](rows, printer.digits))
    return exit_code(rows)


def _unmatched(baseline: str, matching: Matching, allow_new: bool, fail_on_removed: bool) -> list[Outcome]:
    """Warn of the models that only one side has. Those that were removed may fail instead."""
    missing = [*matching.removed, *matching.unnamed]
    if allow_new and all(old.absent for old in matching.earlier):
        if missing:  # a wrong baseline, more likely, and nothing would be compared
            raise UsageError(f"the baseline {baseline} has none of these models.")
        caution(f"the baseline {baseline} has no models yet, so nothing is compared with it.")
    if fail_on_removed:
        return [removed_model(path) for path in missing]
    for path in matching.removed:
        caution(f"the baseline has {path}, which is no longer checked. --fail-on-removed makes that fail.")
    return []
