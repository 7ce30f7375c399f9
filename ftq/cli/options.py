"""The options that commands share. Each decorator adds some, and passes on what they mean.

Stack them in this order, under `click.command`: `limited`, `reads_model`, `prints`.
"""

import math
import os
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from functools import wraps
from typing import Any

import click

from ftq.budget import DEFAULT_TIME_LIMIT, Budget, policed
from ftq.cli.messages import complain, progress, warn
from ftq.cli.printer import Printer
from ftq.errors import UsageError
from ftq.formats.read import read_model
from ftq.model.parts import Model
from ftq.output.files import refuse_input
from ftq.output.text import DEFAULT_DIGITS
from ftq.output.view import FORMATS

Command = Callable[..., Any]
TABLE_ROWS = 20
ENDINGS = {".json": "json", ".csv": "csv", ".md": "markdown"}


class Real(click.FloatRange):
    """A finite number in a range. click's own lets nan through."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return number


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
        try:
            word = value.strip().lower()
            settings[name] = word == "true" if word in ("true", "false") else float(word)
        except ValueError:
            name = ""
        if not name:
            raise click.BadParameter(f'"{text}" is not NAME=VALUE, with a number, true or false.')
    return settings


def _limit(ctx: click.Context, param: click.Parameter, text: str | None) -> str | None:
    if text is None or text == "all" or (text.isascii() and text.isdigit() and len(text) < 19):
        return text
    raise click.BadParameter(f'"{text}" is neither a count nor "all".')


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
    callback=_limit,
    metavar="N|all",
    help=f"List the first N; 0 only counts.  [default: {TABLE_ROWS} in a table, else all]",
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
    "-o", "--output", type=click.Path(), metavar="FILE", help="Write to this file, not to standard output."
)
digits_option = click.option(
    "--digits",
    type=click.IntRange(1, 17),
    metavar="N",
    help=f"Significant digits shown. JSON and CSV always have all.  [default: {DEFAULT_DIGITS}]",
)


def limited(command: Command) -> Command:
    """--time-limit and --memory-limit, passed on as `budget`."""

    @limit_options
    @wraps(command)
    def wrapper(time_limit: float, memory_limit: int | None, **others: Any) -> Any:
        return command(budget=Budget(time_limit, memory_limit, progress().report), **others)

    return wrapper


def reads_model(command: Command) -> Command:
    """FILE..., --mission-time and --set, passed on as `model`."""

    @click.argument("files", nargs=-1, required=True, type=click.Path(allow_dash=True), metavar="FILE...")
    @override_options
    @wraps(command)
    def wrapper(
        files: tuple[str, ...], mission_time: float | None, settings: Mapping[str, Any], **others: Any
    ) -> Any:
        with policed(others["budget"]) if "budget" in others else nullcontext():
            model = read_model(files, mission_time=mission_time, settings=settings)
        warn(model.warnings)
        protect(others.get("output"), model)
        return command(model=model, **others)

    return wrapper


def protect(path: str | None, model: Model) -> None:
    """Refuse an output file that the model was read from."""
    if path:
        refuse_input(path, (source.path for source in model.sources))


def format_of(output: str, asked: str | None, endings: Mapping[str, str]) -> str:
    """The format of an output file that has no default one."""
    by_ending = endings.get(os.path.splitext(output)[1].lower())
    if asked and by_ending and asked != by_ending:
        raise UsageError(f"--format {asked} does not match the ending of {output}.")
    if not (format := asked or by_ending) or not output:
        *others, last = endings
        raise UsageError(f'cannot tell the format of "{output}". End it in {", ".join(others)} or {last}.')
    return format


def prints_as(formats: Iterable[str], endings: Mapping[str, str]) -> Callable[[Command], Command]:
    """--format, -o and --digits, passed on as `printer`. The first format is the default."""
    choices = list(formats)

    def decorate(command: Command) -> Command:
        @click.option(
            "--format",
            type=click.Choice(choices, case_sensitive=False),
            help=f"[default: by the ending of -o, else {choices[0]}]",
        )
        @output_option
        @digits_option
        @wraps(command)
        def wrapper(format: str | None, output: str | None, digits: int | None, **others: Any) -> Any:
            format = format or endings.get(os.path.splitext(output or "")[1].lower(), choices[0])
            if digits and format in ("json", "csv"):
                complain(f"warning: --digits has no effect on {format.upper()}, which is at full precision.")
            if output == "":
                raise UsageError("the name of the output file is empty.")
            return command(printer=Printer(format, output, digits or DEFAULT_DIGITS), **others)

        return wrapper

    return decorate


prints = prints_as(FORMATS, ENDINGS)
prints_plots = prints_as((*FORMATS, "svg"), {**ENDINGS, ".svg": "svg"})
