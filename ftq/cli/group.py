"""The click group that holds every command."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

import click

from ftq import __version__
from ftq.errors import FtqError, suggest

# Each is a function of that name in ftq.cli.<name>, imported only when it is run.
COMMANDS = (
    "quantify",
    "cutsets",
    "orderings",
    "importance",
    "curve",
    "uncertainty",
    "check",
    "validate",
    "batch",
    "fuzzy",
    "assess",
    "convert",
    "show",
    "draw",
    "report",
    "methods",
    "init",
    "schema",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"ftq.cli.commands.{cmd_name}"), cmd_name)
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in COMMANDS and not args[0].startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f'No such command "{args[0]}".{suggest(args[0], COMMANDS)}')
        return super().resolve_command(ctx, args)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _closed_pipe_is_no_verdict():  # --help and --version print here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> int:
        with _closed_pipe_is_no_verdict():
            return super().invoke(ctx) or 0


@contextmanager
def _closed_pipe_is_no_verdict() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:  # click would make it exit code 1, which means a failed check
        raise click.exceptions.Exit(FtqError.exit_code) from None


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, message="ftq %(version)s")
def ftq() -> None:
    """Quantify fault trees: the exact value, or a guaranteed interval.

    Models are YAML or Open-PSA XML. Results go to standard output, and messages to standard error.

    \b
    Exit codes:
      0  answered                    3    no full answer
      1  a check failed              4    ftq failed, or cannot write
      2  invalid command or model    130  interrupted

    New here? `ftq init` writes a model to start from.
    """


def dispatch(arguments: list[str]) -> int:
    """Parse a command line and run it. A command returns its exit code, or None for 0."""
    try:
        code: int = ftq.main(arguments, "ftq", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except click.Abort:
        raise KeyboardInterrupt from None
    return code
