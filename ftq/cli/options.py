"""The options that commands share. Each decorator adds some, and passes on what they mean.

Stack them in this order, under `click.command`: `limited`, `reads_model`, `prints`.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from functools import wraps
from typing import Any

import click

from ftq.budget import DEFAULT_TIME_LIMIT, Budget, enforced
from ftq.cli.endings import format_of
from ftq.cli.messages import caution, progress, warn
from ftq.cli.printer import Printer
from ftq.formats.read import read_model
from ftq.formats.text import looks_numeric, parse_float
from ftq.output.files import refuse_input, require_writable
from ftq.output.text import DEFAULT_DIGITS
from ftq.output.view import FORMATS

Command = Callable[..., Any]
TABLE_ROWS = 20
_GRACE = 5.0  # seconds


class Real(click.FloatRange):
    """A finite number in a range. click's own lets nan through."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return number

    def _describe_range(self) -> str:
        return "" if self.min is None and self.max is None else super()._describe_range()


class Count(click.IntRange):
    """A whole number in a range, which may be written like 1e5."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if isinstance(value, str) and (match := re.fullmatch(r"([0-9]+)[eE]([0-9]{1,2})", value)):
            value = match[1] + "0" * int(match[2])
        return super().convert(value, param, ctx)


def _size(ctx: click.Context, param: click.Parameter, text: str | None) -> int | None:
    if text is None:
        return None
    match = re.fullmatch(r"\s*(\d{1,15}(?:\.\d+)?)\s*([KMGT]?)(?:i?B)?\s*", text, re.IGNORECASE)
    size = int(float(match[1]) * 1024 ** " KMGT".index(match[2].upper() or " ")) if match else 0
    if size < 1 << 20:
        raise click.BadParameter(f'"{text}" is not a size such as 500M or 4G.')
    return size


def _settings(ctx: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> dict[str, float | bool]:
    settings: dict[str, float | bool] = {}
    for text in texts:
        name, _, value = text.rpartition("=")
        if name in settings:
            raise click.BadParameter(f'"{name}" is set twice.')
        word = value.strip().lower()
        if not (name and (word in ("true", "false") or looks_numeric(word))):
            raise click.BadParameter(f'"{text}" is not NAME=VALUE, with a number, true or false.')
        try:
            settings[name] = word == "true" if word in ("true", "false") else parse_float(word)
        except ValueError as error:
            raise click.BadParameter(str(error)) from None
    return settings


def count_or_all(ctx: click.Context, param: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    if text != "all" and not (text.isascii() and text.isdigit() and len(text) < 19):
        raise click.BadParameter(f'"{text}" is neither a count nor "all".')
    return math.inf if text == "all" else int(text)


def _output(ctx: click.Context, param: click.Parameter, path: str | None) -> str | None:
    if path is None or path in ("-", "/dev/stdout") or ctx.resilient_parsing:
        return None
    if not path:
        raise click.BadParameter("the name is empty.")
    require_writable(path)
    return path


def _method_names(ctx: click.Context, param: click.Parameter, typed: str) -> list[str]:
    from ftq.quantifiers.registry import names

    return [name for name in (*names(), "all") if name.startswith(typed)]


def stack(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """Several click options as one decorator."""

    def apply(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


limit_options = stack(
    click.option(
        "--time-limit",
        type=Real(0, min_open=True),
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help=f"Stop after this long, with the best answer so far.  [default: {DEFAULT_TIME_LIMIT:g}]",
    ),
    click.option(
        "--memory-limit",
        callback=_size,
        metavar="SIZE",
        help="Such as 500M or 4G.  [default: half of the memory]",
    ),
)
override_options = stack(
    click.option("--mission-time", type=Real(0), metavar="HOURS", help="Override the model's mission time."),
    click.option(
        "--set",
        "settings",
        multiple=True,
        callback=_settings,
        metavar="NAME=VALUE",
        help="Override an event, a house event or a parameter. Repeatable.",
    ),
)
top_option = click.option(
    "--top",
    "tops",
    multiple=True,
    metavar="NAME",
    help="Any gate or sequence, not the model's tops. Repeatable.",
)
method_option = click.option(
    "-m",
    "--method",
    "methods",
    multiple=True,
    metavar="NAME[:ARG]",
    shell_complete=_method_names,
    help="A method from `ftq methods`, or all. Repeatable.",
)
rows_option = click.option(
    "--limit",
    callback=count_or_all,
    metavar="N|all",
    help=f"List the first N; 0 only counts.  [default: {TABLE_ROWS} in a table or report, else all]",
)
fold_option = click.option(
    "--fold-certain", is_flag=True, help="Treat events of probability 0 or 1 as constants."
)
seed_option = click.option(
    "--seed",
    type=click.IntRange(0, 2**64 - 1),
    metavar="N",
    help="Start the random numbers here. The same seed gives the same result.  [default: 0]",
)
output_option = click.option(
    "-o",
    "--output",
    type=click.Path(readable=False),
    callback=_output,
    metavar="FILE",
    help="Write to this file, not to standard output.",
)
_digits_option = click.option(
    "--digits",
    type=click.IntRange(1, 17),
    metavar="N",
    help=f"Significant digits shown. JSON and CSV always have all.  [default: {DEFAULT_DIGITS}]",
)


def most_rows(limit: float | None, printer: Printer) -> int | None:
    """How many rows --limit allows, or None for all."""
    if limit is None:
        return TABLE_ROWS if printer.format == "table" else None
    return None if limit == math.inf else int(limit)


def warn_of_unused_seed(seed: int | None, methods: Sequence[str]) -> None:
    from ftq.quantifiers.registry import may_use_seed

    if seed is not None and not may_use_seed(methods):
        caution("--seed has no effect, since none of these methods samples. -m monte-carlo does.")


def limited(command: Command) -> Command:
    """--time-limit and --memory-limit, passed on as `budget`."""

    @limit_options
    @wraps(command)
    def wrapper(time_limit: float, memory_limit: int | None, **others: Any) -> Any:
        return command(budget=Budget(time_limit, memory_limit, progress().report), **others)

    return wrapper


def with_grace(budget: Budget) -> Budget:
    """A budget for drawing what has been found, even if finding it took all the time."""
    return budget.unhurried().within(budget.seconds_left + _GRACE)


def reads_model(command: Command) -> Command:
    """FILE..., --mission-time and --set, passed on as `model`."""

    @click.argument("files", nargs=-1, required=True, type=click.Path(allow_dash=True), metavar="FILE...")
    @override_options
    @wraps(command)
    def wrapper(
        files: tuple[str, ...], mission_time: float | None, settings: Mapping[str, Any], **others: Any
    ) -> Any:
        with enforced(others["budget"]) if "budget" in others else nullcontext():
            model = read_model(files, mission_time=mission_time, settings=settings)
        warn(model.warnings)
        if "tops" in others and (len(files) > 1 or settings or mission_time is not None):
            from ftq.analyses.unused_options import unused_options

            for text in unused_options(model, others["tops"], files, mission_time is not None, settings):
                caution(text)
        protect(others["output"], (source.path for source in model.sources))
        return command(model=model, **others)

    return wrapper


def protect(output: str | None, inputs: Iterable[str]) -> None:
    """Refuse an output file that is one of the inputs."""
    if output:
        refuse_input(output, ("/dev/stdin" if path == "-" else path for path in inputs))


def prints_as(*formats: str, has_numbers: bool = True) -> Callable[[Command], Command]:
    """--format, -o and --digits, passed on as `printer`. The first format is the default."""

    def decorate(command: Command) -> Command:
        @click.option(
            "--format",
            type=click.Choice(formats, case_sensitive=False),
            help=f"[default: by the ending of -o, else {formats[0]}]",
        )
        @output_option
        @(_digits_option if has_numbers else stack())
        @wraps(command)
        def wrapper(format: str | None, output: str | None, digits: int | None = None, **others: Any) -> Any:
            format = format_of(output, format, formats) or formats[0]
            if digits and format in ("json", "csv"):
                caution(f"--digits has no effect on {format.upper()}, which is at full precision.")
            return command(printer=Printer(format, output, digits or DEFAULT_DIGITS), **others)

        return wrapper

    return decorate


prints = prints_as(*FORMATS)
prints_plots = prints_as(*FORMATS, "svg")
prints_text = prints_as(*FORMATS, has_numbers=False)
