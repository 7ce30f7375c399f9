import math
from collections.abc import Sequence
from functools import partial

import click

from ftq.analyses.batch.baselines import Earlier, baselines
from ftq.analyses.batch.check import check_new, check_one
from ftq.analyses.batch.discover import Found
from ftq.analyses.batch.jobs import Job, Setting, exit_code
from ftq.analyses.checking.requirements import options
from ftq.cli.messages import caution
from ftq.cli.options import Real, prints_as, protect, stack, top_option
from ftq.cli.paths import gathered, reads_paths, run
from ftq.cli.printer import Printer
from ftq.errors import UsageError
from ftq.output.batch.check import view
from ftq.output.view import FORMATS


def _fraction(ctx: click.Context, param: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        raise click.BadParameter(f'"{text}" is not a fraction such as 0.1, or a share such as 10%.') from None
    if text.endswith("%"):
        return number / 100
    if 1 <= number < math.inf:
        caution(f"--max-increase {text} allows a rise of {100 * number:g}%. For less, write {text}%.")
    return number


requirement_options = stack(
    click.option(
        "--max-probability", type=Real(0, 1), metavar="P", help="The highest probability of each top."
    ),
    click.option(
        "--min-order",
        type=click.IntRange(1),
        metavar="K",
        help="The fewest failures in any cut set. 2 means no single point of failure.",
    ),
    click.option(
        "--baseline",
        type=click.Path(),
        metavar="FILE",
        help="JSON from quantify, check or batch, an earlier model, or a folder of earlier models.",
    ),
    click.option(
        "--max-increase",
        callback=_fraction,
        metavar="FRACTION",
        help="The most that a top may rise over the baseline: 0.1 or 10%.  [default: the model's, else 0]",
    ),
)


@click.command()
@requirement_options
@click.option(
    "--allow-new", is_flag=True, help="Hold a model that the baseline lacks to its other requirements only."
)
@top_option
@reads_paths
@prints_as(*FORMATS, "junit", "github")
def check(
    files: Sequence[Found],
    setting: Setting,
    jobs: int | None,
    printer: Printer,
    tops: Sequence[str],
    max_probability: float | None,
    min_order: int | None,
    baseline: str | None,
    max_increase: float | None,
    allow_new: bool,
) -> int:
    """Pass or fail models in CI.

    Requirements come from these options and from the models. A verdict rests on guaranteed bounds alone:
    exit code 0 is a pass, 1 a failure, and 3 undecided. PATH... is files and folders, each file a model.

    \b
    Examples:
      ftq check cooling.yaml --max-probability 1e-4 --min-order 2
      ftq check models/ --baseline main.json --max-increase 5% --format github
    """
    needs = options(max_probability, min_order, max_increase, baseline is not None)
    models = [found for found in files if not found.skipped]
    earlier: Sequence[Earlier | None] = [None] * len(models)
    if baseline is not None:
        earlier = baselines(baseline, models, setting.shared, caution)
    elif allow_new:
        raise UsageError("--allow-new needs --baseline, to say which models are new.")
    new = [allow_new and old is not None and old.absent for old in earlier]
    if new and all(new):  # a wrong baseline, more likely, and nothing would be compared
        raise UsageError(f"the baseline {baseline} has none of these models.")
    protect(printer.path, (path for old in earlier if old for path in (old.path, *old.shared)))
    asked = needs, tops, setting, printer.format == "json"
    work = [
        Job(found.path, setting, partial(check_new, *asked) if is_new else partial(check_one, *asked, old))
        for found, old, is_new in zip(models, earlier, new, strict=True)
    ]
    rows = gathered(files, run(work, jobs), printer.path)
    if printer.format in FORMATS:
        printer.show(view(rows))
    else:
        from ftq.output.batch.ci import WRITERS

        with printer.open() as stream:
            stream.writelines(f"{line}\n" for line in WRITERS[printer.format](rows, printer.digits))
    return exit_code(rows)
