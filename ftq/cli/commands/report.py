import os
import platform
import shlex
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

import click

from ftq import __version__
from ftq.analyses.batch.baselines import baselines
from ftq.analyses.batch.check import check_one
from ftq.analyses.batch.discover import Found
from ftq.analyses.batch.jobs import Outcome, Setting, digest, digests
from ftq.analyses.checking.check import FAIL, PASS, overall
from ftq.analyses.checking.requirements import left_out, options
from ftq.analyses.report import Findings, Gap, findings
from ftq.budget import MEGABYTE, Budget
from ftq.cli.commands.check import requirement_options
from ftq.cli.commands.show import depth_option
from ftq.cli.messages import caution, complain, warn
from ftq.cli.options import (
    TABLE_ROWS,
    fold_option,
    limited,
    method_option,
    prints_as,
    protect,
    reads_model,
    rows_option,
    top_option,
    with_grace,
)
from ftq.cli.printer import Printer
from ftq.errors import UsageError
from ftq.model.model import Model
from ftq.output.report.page import Origin, Report, page

_VERDICTS_SHARE = 0.4  # of the time limit
_MOST_ROWS = 100_000


class _Remembering(click.Command):
    """Keeps its arguments as they were typed."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["ftq.command"] = shlex.join(["ftq", "report", *args])
        return super().parse_args(ctx, args)


@click.command(cls=_Remembering)
@limited
@reads_model
@prints_as("html")
@requirement_options
@method_option
@top_option
@depth_option
@rows_option
@fold_option
def report(
    model: Model,
    budget: Budget,
    printer: Printer,
    methods: Sequence[str],
    tops: Sequence[str],
    depth: float | None,
    limit: float | None,
    fold_certain: bool,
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
    outcome = _check(model, tops, limits, baseline, budget.within(_VERDICTS_SHARE * budget.seconds_left))
    warn(outcome.warnings)
    inputs = (*digests(model), *((f"{path} (baseline)", digest) for path, digest in outcome.digests))
    protect(printer.path, (path for path, _ in outcome.digests))
    found = findings(model, methods, tops, depth, fold_certain, budget)
    warnings = [str(warning) for warning in (*model.warnings, *outcome.warnings)]
    drawing = with_grace(budget)
    whole = Report(model, outcome.tops, found, _rows(limit, found), warnings, _origin(model, budget, inputs))
    printer.write_utf8("\n".join([*page(whole, printer.digits, drawing), ""]))

    verdict = overall(top.verdict for top in outcome.tops)
    incomplete = [top.name for top in found if not (top.complete and drawing.seconds_left)]
    if verdict != PASS:
        complain(f"the verdict is {verdict}. The report says why.")
    if incomplete:
        complain(f'the report on "{incomplete[0]}" is not complete. It says what is missing, and why.')
    return 1 if verdict == FAIL else 3 if incomplete or verdict != PASS else 0


def _check(
    model: Model, tops: Sequence[str], limits: Mapping[str, Any], baseline: str | None, budget: Budget
) -> Outcome:
    """Unlike `ftq check`, a report may have nothing to check."""
    needs = options(**limits, has_baseline=baseline is not None)
    given = click.get_current_context().params
    path, *shared = given["files"]
    setting = Setting(tuple(shared), given["mission_time"], given["settings"], budget.time_limit, None)
    if baseline is None:
        with suppress(*() if needs else (UsageError,)):
            return check_one(needs, tops, setting, False, None, model, budget)
        return Outcome(warnings=tuple(left_out(model, tops)))
    (earlier,) = baselines(baseline, [Found(path, os.path.basename(path), True)], shared, caution)
    outcome = check_one(needs, tops, setting, False, earlier, model, budget)
    if outcome.digests:
        return outcome
    with open(earlier.path, "rb") as stream:
        return outcome._replace(digests=((earlier.path, digest(stream.read())),))


def _rows(limit: float | None, tops: Sequence[Findings]) -> int:
    rows = TABLE_ROWS if limit is None else int(min(limit, _MOST_ROWS + 1))
    for top in tops:
        if not isinstance(top.cut_sets, Gap) and min(rows, sum(top.cut_sets.by_order.values())) > _MOST_ROWS:
            raise UsageError(
                f'"{top.name}" has too many cut sets for a report. `ftq cutsets` lists them all.'
            )
    return rows


def _origin(model: Model, budget: Budget, inputs: Sequence[tuple[str, str]]) -> Origin:
    facts = [
        ("Version", f"ftq {__version__}, Python {platform.python_version()}, {platform.machine()}"),
        ("Made", f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC"),
        ("Mission time", f"{model.mission_time:.12g} hours"),
        ("Limits", f"{budget.time_limit:g} s, {budget.memory.limit / MEGABYTE:,.0f} MB"),
    ]
    return Origin(click.get_current_context().meta["ftq.command"], facts, inputs)
