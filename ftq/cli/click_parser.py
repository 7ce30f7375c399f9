"""The full parser, built with click from the commands' declarations.

It prints the help, completes words in a shell, and explains usage errors. It runs nothing.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from ftq import __version__
from ftq.cli.commands import COMMANDS, load
from ftq.cli.declaration import Command, Option, Values
from ftq.cli.values import Number
from ftq.errors import FtqError, suggest
from ftq.formats.table import FORMATS, titles


def _parameter(option: Option) -> click.Parameter:
    """A click parameter that only collects the words, and leaves their meaning to the declaration."""

    def value(ctx: click.Context, param: click.Parameter, words: str | Sequence[str] | None) -> Any:
        try:
            return option.value([words] if isinstance(words, str) else words or ())
        except ValueError as error:
            raise click.BadParameter(str(error)) from None

    common: Values = {"callback": value, "metavar": option.metavar or None}
    if offer := option.completions:
        common["shell_complete"] = lambda _, __, typed: [word for word in offer() if word.startswith(typed)]
    elif option.metavar.strip("[.]") in ("FILE", "PATH"):
        common["type"] = click.Path(readable=False)  # so that the shell offers files
    if not option.flags:
        required = option.default is None
        return click.Argument([option.key], required, nargs=-1 if option.repeated else 1, **common)
    common["multiple" if option.metavar else "is_flag"] = True
    limits = f"  [{option.parse.range}]" if isinstance(option.parse, Number) and option.parse.range else ""
    return click.Option([*option.flags.split(), option.key], help=option.help + limits, **common)


class _Commands(click.Group):
    """The table of commands as a click group. Invoking one returns it with its values."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command = load(cmd_name)
        return click.Command(
            cmd_name,
            callback=lambda **values: (command, values),
            params=list(map(_parameter, command.options)),
            help=command.help,
        )

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in COMMANDS and not args[0].startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f'No such command "{args[0]}".{suggest(args[0], COMMANDS)}')
        return super().resolve_command(ctx, args)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _closed_pipe_as_failure():  # `ftq --help` and --version print here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _closed_pipe_as_failure():  # and a command's --help here
            return super().invoke(ctx)


@contextmanager
def _closed_pipe_as_failure() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:  # click would make it exit code 1, which means a failed check
        raise click.exceptions.Exit(FtqError.exit_code) from None


_HELP = f"""Quantify fault trees: the exact value, or a guaranteed interval.

Models are {titles(format for format in FORMATS if not format.data_only)}. Any may be gzipped.
Their events' data may be in a {titles(format for format in FORMATS if format.data_only)} table.
Results go to standard output, and messages to standard error.

\b
Exit codes:
  0  answered                    3    no full answer
  1  a check failed              4    ftq failed, or cannot write
  2  invalid command or model    130  interrupted

New here? `ftq init` writes a model to start from.
"""
ftq = _Commands(
    "ftq", help=_HELP, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
click.version_option(__version__, message="ftq %(version)s")(ftq)


def parse(arguments: list[str]) -> tuple[Command, Values] | int:
    """The command and the values of its options; or the exit code, if click has printed help or an error."""
    try:
        parsed: tuple[Command, Values] | int = ftq.main(arguments, "ftq", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except click.Abort:
        raise KeyboardInterrupt from None
    return parsed
