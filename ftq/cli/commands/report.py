"""`ftq report`: checks and analyses a model, and writes it all as one HTML page."""

import os
import platform
import shlex
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from ftq import __version__
from ftq.analyses.batch.baselines import baselines
from ftq.analyses.batch.check import Asked, check_one
from ftq.analyses.batch.discover import Found
from ftq.analyses.batch.jobs import Outcome, Setting, digest, digests
from ftq.analyses.checking.check import FAIL, PASS, overall
from ftq.analyses.checking.requirements import NothingToCheck, left_out, options
from ftq.analyses.report import Findings, Gap, findings
from ftq.budget import MEGABYTE, Budget
from ftq.cli.commands.check import REQUIREMENTS
from ftq.cli.declaration import Invocation, Values
from ftq.cli.messages import complain, warn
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
from ftq.measures.measure import Choice
from ftq.model.definitions.model import Model
from ftq.output.report.page import Origin, Report, page


@model_command(
    REQUIREMENTS,
    METHOD,
    DEPTH,
    ROW_LIMIT,
    FOLD_CERTAIN,
    pass_invocation=True,
    printer=printer_options("html"),
)
def report(
    ctx: Context,
    methods: Sequence[str],
    depth: float | None,
    limit: float | None,
    fold_certain: bool,
    invocation: Invocation,
    baseline: str | None,
    **limits: Any,
) -> int:
    """Write a report as one HTML file.

    It holds the verdicts, the tree, the methods (all by default) against the exact value, the leading cut
    sets, importance, and what it takes to reproduce it. It works offline, and a browser prints it to PDF.
    Exit codes are those of `ftq check`.

    \b
    Examples:
      ftq report cooling.yaml -o cooling.html
      ftq report plant.xml --top FT3.TOP --max-probability 1e-4 -o ft3.html
    """
    model, budget, printer = ctx.model, ctx.budget, ctx.printer
    outcome = _check(model, invocation.values, limits, baseline, budget.share(REPORT_VERDICTS_SHARE))
    warn(outcome.warnings)
    inputs = (*digests(model), *((f"{path} (baseline)", digest) for path, digest in outcome.digests))
    protect(printer.path, (path for path, _ in outcome.digests))
    found = findings(model, methods, ctx.tops, depth, fold_certain, budget)
    warnings = [str(warning) for warning in (*model.warnings, *outcome.warnings)]
    drawing = with_grace(budget)
    origin = Origin(shlex.join(["ftq", *invocation.arguments]), _facts(model, budget), inputs)
    whole = Report(model, outcome.tops, found, _rows(limit, found), warnings, origin)
    printer.write_utf8("\n".join([*page(whole, printer.digits, drawing), ""]))

    verdict = overall(top.verdict for top in outcome.tops)
    incomplete = [top.name for top in found if not (top.complete and drawing.seconds_left)]
    if verdict != PASS:
        complain(f"the verdict is {verdict}. The report says why.")
    if incomplete:
        complain(f'the report on "{incomplete[0]}" is not complete. It says what is missing, and why.')
    return 1 if verdict == FAIL else 3 if incomplete or verdict != PASS else 0


def _check(
    model: Model, given: Values, limits: Mapping[str, Any], baseline: str | None, budget: Budget
) -> Outcome:
    """The verdicts, as `ftq check` gives them. Unlike that command, a report may have nothing to check."""
    requirements = options(**limits, has_baseline=baseline is not None)
    tops = given["tops"]
    path, *shared = given["files"]
    setting = Setting(tuple(shared), given["mission_time"], given["settings"], budget.time_limit, None)
    asked = Asked(requirements, tops, setting, Choice(given.get("measure"), given.get("per")))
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


def _rows(limit: float | None, tops: Sequence[Findings]) -> int:
    """How many cut sets and events to list for each top."""
    rows = TABLE_ROWS if limit is None else int(min(limit, MAX_REPORT_CUT_SETS + 1))
    for top in tops:
        count = 0 if isinstance(top.cut_sets, Gap) else sum(top.cut_sets.by_order.values())
        if min(rows, count) > MAX_REPORT_CUT_SETS:
            raise UsageError(
                f'"{top.name}" has too many cut sets for a report. `ftq cutsets` lists them all.'
            )
    return rows


def _facts(model: Model, budget: Budget) -> list[tuple[str, str]]:
    """What a reader needs to reproduce the report, besides its command line and its files."""
    return [
        ("Version", f"ftq {__version__}, Python {platform.python_version()}, {platform.machine()}"),
        ("Made", f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC"),
        ("Mission time", f"{model.mission_time:.12g} hours"),
        ("Limits", f"{budget.time_limit:g} s, {budget.memory.limit / MEGABYTE:,.0f} MB"),
    ]
