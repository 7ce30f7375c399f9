"""The options that commands share, each declared once.

A command on one model gets most of them from `model_command`, as a `Context`. To give them all a new
option, declare it here, list it beside `TOP` in `model_command`, and give `Context` a field of its name.
Commands on many models take `MODELS` from paths.py, and any other command lists the groups that it needs, in
the order BUDGET, MODEL, PRINTER.
"""

import gc
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ftq.budget import DEFAULT_TIME_LIMIT, Budget, enforced
from ftq.cli.declaration import Command, Option, OptionGroup, Values, choice, command
from ftq.cli.endings import format_of
from ftq.cli.messages import caution, progress, warn
from ftq.cli.printer import Printer
from ftq.cli.values import Number, count_or_all, input_path, memory_size, output_path, overrides
from ftq.formats.read import collector_paused, read_model
from ftq.limits.cli import DRAWING_GRACE_SECONDS
from ftq.measures.measure import NO_CHOICE, Choice
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import HOURS_IN, MEASURES
from ftq.output.text import DEFAULT_DIGITS
from ftq.output.writers import FORMATS, FULL_PRECISION, WRITERS
from ftq.quantifiers import registry

TABLE_ROWS = 20

LIMITS = (
    Option(
        "--time-limit",
        "SECONDS",
        f"Stop after this long, with the best answer so far.  [default: {DEFAULT_TIME_LIMIT:g}]",
        Number(float, 0, low_excluded=True),
        DEFAULT_TIME_LIMIT,
    ),
    Option("--memory-limit", "SIZE", "Such as 500M or 4G.  [default: half of the memory]", memory_size),
)
OVERRIDES = (
    Option("--mission-time", "HOURS", "Override the model's mission time.", Number(float, 0)),
    Option(
        "--set",
        "NAME=VALUE",
        "Override an event, a house event or a parameter. Repeatable.",
        name="settings",
        repeated=overrides,
    ),
)
TOP = Option("--top", "NAME", "Any gate, sequence or end state. Repeatable.", name="tops", repeated=tuple)
METHOD = Option(
    "-m --method",
    "NAME[:ARG]",
    "A method from `ftq methods`, or all. Repeatable.",
    name="methods",
    repeated=tuple,
    completions=lambda: (*registry.names(), "all"),
)
BY_MODULES = Option("--by-modules", help="Apply each method to one independent subtree at a time.")
ROW_LIMIT = Option(
    "--limit",
    "N|all",
    f"List the first N; 0 only counts.  [default: {TABLE_ROWS} in a table or report, else all]",
    count_or_all,
)
DEPTH = Option(
    "--depth", "N|all", "Levels below the top.  [default: all, unless the tree is large]", count_or_all
)
FOLD_CERTAIN = Option("--fold-certain", help="Treat events of probability 0 or 1 as constants.")
SEED = Option(
    "--seed",
    "N",
    "Start the random numbers here. The same seed gives the same result.  [default: 0]",
    Number(int, 0, 2**64 - 1),
)
_MEASURE = (
    choice(
        "--measure",
        MEASURES,
        f"One of {', '.join(MEASURES)}.  [default: the model's; else probability, or with an initiator "
        "frequency]",
    )._replace(metavar="NAME"),
    choice("--per", tuple(HOURS_IN), "The unit of a frequency.  [default: the initiators', else hour]"),
)
OUTPUT = Option("-o --output", "FILE", "Write to this file, not to standard output.", output_path)
_DIGITS = Option(
    "--digits",
    "N",
    f"Significant digits shown. JSON and CSV always have all.  [default: {DEFAULT_DIGITS}]",
    Number(int, 1, 17),
)


def _make_budget(time_limit: float, memory_limit: int | None, **others: Any) -> Values:
    return {**others, "budget": Budget(time_limit, memory_limit, progress().report)}


def _read_model(
    files: Sequence[str], mission_time: float | None, settings: Mapping[str, Any], **others: Any
) -> Values:
    with enforced(others["budget"]), collector_paused():
        model = read_model(files, mission_time=mission_time, settings=settings)
        gc.freeze()  # the model lives to the end, so no collection need ever look at it
    warn(model.warnings)
    if "tops" in others and (len(files) > 1 or settings or mission_time is not None):
        from ftq.analyses.unused_options import unused_options

        for text in unused_options(model, others["tops"], files, mission_time is not None, settings):
            caution(text)
    protect(others["output"], (source.path for source in model.sources))
    return {**others, "model": model}


def _make_choice(measure: str | None, per: str | None, **others: Any) -> Values:
    chosen = Choice(measure, per)
    if per and "model" in others:
        from ftq.analyses.unused_options import per_applies

        if not per_applies(others["model"], others.get("tops", ()), chosen):
            caution("--per has no effect, since the measure is not a frequency. See --measure.")
    return {**others, "choice": chosen}


def printer_options(*formats: str, has_numbers: bool = True) -> OptionGroup:
    """--format, -o and --digits, passed on as `printer`. The first format is the default."""

    def make_printer(
        format: str | None, output: str | None, digits: int | None = None, **others: Any
    ) -> Values:
        format = format_of(output, format, formats) or formats[0]
        if digits and format in FULL_PRECISION:
            caution(f"--digits has no effect on {format.upper()}, which is at full precision.")
        printer = Printer(format, output, digits or DEFAULT_DIGITS, others.get("budget"))
        return {**others, "printer": printer}

    options = [choice("--format", formats, f"[default: by the ending of -o, else {formats[0]}]"), OUTPUT]
    return OptionGroup([*options, _DIGITS] if has_numbers else options, make_printer)


_FILES = Option("", "FILE...", parse=input_path, name="files", repeated=tuple)
BUDGET = OptionGroup(LIMITS, _make_budget)
MODEL = OptionGroup([_FILES, *OVERRIDES], _read_model)
MEASURE = OptionGroup(_MEASURE, _make_choice)
PRINTER = printer_options(*FORMATS)
PLOT_PRINTER = printer_options(*WRITERS)
TEXT_PRINTER = printer_options(*FORMATS, has_numbers=False)


class Context(NamedTuple):
    """What the shared options come to, for a command that analyses one model."""

    model: Model
    tops: Sequence[str]  # empty for the model's own
    budget: Budget
    printer: Printer
    choice: Choice  # --measure and --per, for a command that takes them


def _make_context(**values: Any) -> Values:
    values.setdefault("choice", NO_CHOICE)
    ctx = Context(*map(values.pop, Context._fields))
    return {**values, "ctx": ctx}


def model_command(
    *options: Option | OptionGroup,
    printer: OptionGroup = PRINTER,
    pass_invocation: bool = False,
    measured: bool = False,
) -> Callable[..., Command]:
    """Like `command`, for one that analyses a model. It takes the shared options too, passed on as `ctx`.

    A command that is `measured` also takes --measure and --per.
    """
    shared = BUDGET, MODEL, printer, *[MEASURE] * measured, OptionGroup([TOP], _make_context)
    return command(*shared, *options, pass_invocation=pass_invocation)


def max_rows(limit: float | None, printer: Printer) -> int | None:
    """How many rows --limit allows, or None for all."""
    if limit is None:
        return TABLE_ROWS if printer.format == "table" else None
    return None if limit == math.inf else int(limit)


def warn_of_unused_seed(seed: int | None, methods: Sequence[str]) -> None:
    if seed is not None and not registry.may_use_seed(methods):
        caution("--seed has no effect, since none of these methods samples. -m monte-carlo does.")


def with_grace(budget: Budget) -> Budget:
    """A budget for drawing what has been found, even if finding it took all the time."""
    return budget.without_deadline().within(budget.seconds_left + DRAWING_GRACE_SECONDS)


def protect(output: str | None, inputs: Iterable[str]) -> None:
    """Refuse an output file that is one of the inputs."""
    if output:
        from ftq.output.files import refuse_input

        refuse_input(output, ("/dev/stdin" if path == "-" else path for path in inputs))
