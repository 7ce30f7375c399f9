"""`ftq report`: checks and analyses a model, and writes it all as one HTML page."""

import os
import shlex
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ftq import __version__
from ftq.analyses.batch.baselines import baselines
from ftq.analyses.batch.check import Asked, check_one
from ftq.analyses.batch.discover import Found
from ftq.analyses.batch.jobs import Outcome, Setting, digest, digests
from ftq.analyses.checking.check import FAIL, PASS, overall
from ftq.analyses.checking.requirements import NothingToCheck, left_out, options
from ftq.analyses.report.missing import Missing
from ftq.analyses.report.request import Request
from ftq.analyses.unused_options import unused_options
from ftq.budget import MEGABYTE, Budget
from ftq.cli.commands.check import REQUIREMENTS
from ftq.cli.commands.show import COMMON_CAUSES
from ftq.cli.declaration import Invocation, Values
from ftq.cli.messages import caution, complain, warn
from ftq.cli.options import (
    DEPTH,
    FOLD_CERTAIN,
    METHOD,
    ROW_LIMIT,
    TABLE_ROWS,
    Context,
    model_command,
    printer_options,
    protect,
    with_grace,
)
from ftq.errors import UsageError
from ftq.limits.cli import MAX_REPORT_CUT_SETS, REPORT_VERDICTS_SHARE
from ftq.model.definitions.model import Model

if TYPE_CHECKING:
    from ftq.analyses.report.findings import Findings


@model_command(
    REQUIREMENTS,
    METHOD,
    DEPTH,
    COMMON_CAUSES,
    ROW_LIMIT,
    FOLD_CERTAIN,
    pass_invocation=True,
    printer=printer_options("html"),
    measured=True,
)
def report(
    ctx: Context,
    methods: Sequence[str],
    depth: float | None,
    common_causes: bool,
    limit: float | None,
    fold_certain: bool,
    invocation: Invocation,
    baseline: str | None,
    **limits: Any,
) -> int:
    """Write a report for an assessor, as one HTML file.

    It holds the results and verdicts, the cut sets, importance, curves and trees, what was assumed, and every
    input. It works offline, and a browser prints it to PDF. Exit codes are those of `ftq check`.

    \b
    Examples:
      ftq report cooling.yaml -o cooling.html
      ftq report trip.yaml --measure average --sil 2 -o trip.html
      ftq report plant.xml --max-frequency 1e-4/year -o plant.html
    """
    # Imported late, so that `ftq --help` does not load every analysis.
    from ftq.analyses.report.findings import findings
    from ftq.output.report.assumptions import choice_of_sections
    from ftq.output.report.page import Origin, Report, page

    model, budget, printer, given = ctx.model, ctx.budget, ctx.printer, invocation.values
    outcome = _check(ctx, given, limits, baseline)
    inputs = (*digests(model), *((f"{path} (baseline)", digest) for path, digest in outcome.digests))
    protect(printer.path, (path for path, _ in outcome.digests))
    found = findings(
        model, Request(ctx.tops, methods, ctx.choice, depth, fold_certain, common_causes), budget
    )
    warnings = dict.fromkeys([*found.warnings, *outcome.warnings])
    warn(warning for warning in warnings if warning not in model.warnings)
    drawing = with_grace(budget)
    origin = Origin(
        _command(invocation.arguments, printer.path),
        _facts(model, budget, given["memory_limit"]),
        inputs,
        given["settings"],
    )
    whole = Report(
        found, outcome.tops, _rows(limit, found), [*map(str, warnings), *_unused(ctx, given)], origin
    )
    printer.write_utf8("\n".join([*page(whole, printer.digits, drawing), ""]))

    if warning := choice_of_sections(found):
        caution(warning[0].lower() + warning[1:])
    verdict = overall(top.verdict for top in outcome.tops)
    incomplete = found.incomplete or [model.name] * (not drawing.seconds_left)
    if verdict != PASS:
        complain(f"the verdict is {verdict}. The report says why.")
    if incomplete:
        complain(f'the report on "{incomplete[0]}" is not complete. It says what is missing, and why.')
    return 1 if verdict == FAIL else 3 if incomplete or verdict != PASS else 0


def _check(ctx: Context, given: Values, limits: Mapping[str, Any], baseline: str | None) -> Outcome:
    """The verdicts, as `ftq check` gives them. Unlike that command, a report may have nothing to check."""
    requirements = options(**limits, has_baseline=baseline is not None)
    model, tops, budget = ctx.model, ctx.tops, ctx.budget.share(REPORT_VERDICTS_SHARE)
    path, *shared = given["files"]
    setting = Setting(tuple(shared), given["mission_time"], given["settings"], budget.time_limit, None)
    asked = Asked(requirements, tops, setting, ctx.choice)
    if baseline is None:
        with suppress(NothingToCheck):
            return check_one(asked, None, model, budget)
        return Outcome(warnings=tuple(left_out(model, tops)))
    (earlier,) = baselines(baseline, [Found(path, os.path.basename(path), True)], shared).earlier
    outcome = check_one(asked, earlier, model, budget)
    if outcome.digests:
        return outcome
    with open(earlier.path, "rb") as stream:
        return outcome._replace(digests=((earlier.path, digest(stream.read())),))


def _unused(ctx: Context, given: Values) -> list[str]:
    """The warnings about options and files that have no effect. Standard error has had them already."""
    files, settings, timed = given["files"], given["settings"], given["mission_time"] is not None
    if len(files) == 1 and not (settings or timed):
        return []
    return list(unused_options(ctx.model, ctx.tops, files, timed, settings))


def _rows(limit: float | None, found: "Findings") -> int:
    """How many cut sets and events to list for each top."""
    rows = TABLE_ROWS if limit is None else int(min(limit, MAX_REPORT_CUT_SETS + 1))
    for top in found.sections:
        sets = top.cut_sets
        if (
            sets
            and not isinstance(sets, Missing)
            and min(rows, sum(sets.by_order.values())) > MAX_REPORT_CUT_SETS
        ):
            raise UsageError(
                f'"{top.name}" has too many cut sets for a report. `ftq cutsets` lists them all.'
            )
    return rows


def _command(arguments: Sequence[str], output: str | None) -> str:
    """The command line without -o, so that a report is the same under any name."""
    words = list(arguments)
    for spelling in (["-o", output], ["--output", output], [f"-o{output}"], [f"--output={output}"]):
        for place in reversed(range(len(words))):
            if words[place : place + len(spelling)] == spelling:
                del words[place : place + len(spelling)]
    return shlex.join(["ftq", *words])


def _facts(model: Model, budget: Budget, memory_limit: int | None) -> list[tuple[str, str]]:
    """What a reader needs besides the command line and the files. None depends on the machine or the day."""
    return [
        ("Version", f"ftq {__version__}"),
        ("Mission time", f"{model.mission_time:.12g} hours"),
        ("Time limit", f"{budget.time_limit:g} s"),
        ("Memory limit", f"{memory_limit / MEGABYTE:g} MB" if memory_limit else "half of the machine's"),
    ]
