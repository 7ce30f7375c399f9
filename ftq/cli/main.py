"""The `ftq` command: finds the subcommand, and turns every way of ending into an exit code."""

import gc
import os
import sys
from importlib import import_module
from typing import NoReturn

import click

from ftq import __version__
from ftq.cli.messages import complain, warn
from ftq.errors import FtqError, ModelError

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
FAILED, INTERRUPTED = 4, 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"ftq.cli.{cmd_name}"), cmd_name)
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in COMMANDS and not args[0].startswith("-") and not ctx.resilient_parsing:
            from ftq.errors import suggest

            ctx.fail(f'No such command "{args[0]}".{suggest(args[0], COMMANDS)}')
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> int:
        try:
            return super().invoke(ctx) or 0
        except BrokenPipeError:  # click would make it exit code 1, which means a failed check
            return FAILED


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, message="ftq %(version)s")
def ftq() -> None:
    """Quantify fault trees: the exact value, or a guaranteed interval.

    Models are YAML or Open-PSA XML. Results go to standard output, and messages to standard error.

    \b
    Exit codes:
      0  answered         2  invalid command or model    4    ftq failed, or cannot write
      1  a check failed   3  no full answer              130  interrupted
    """


def run(arguments: list[str]) -> int:
    """Run a command line, and return its exit code. A command returns its own, or None for 0."""
    try:
        code: int = ftq.main(arguments, "ftq", standalone_mode=False)
        sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except (click.Abort, KeyboardInterrupt):
        complain("interrupted.")
        return INTERRUPTED
    except ModelError as error:
        warn(error.messages, kind="")
        return error.exit_code
    except FtqError as error:
        complain(str(error))
        return error.exit_code
    except BrokenPipeError:  # the reader has seen enough, and needs no message
        return FAILED
    except MemoryError:
        complain("the system has no more memory to give.")
        return 3
    except OSError as error:
        complain(f"{error.filename or 'cannot write the output'}: {error.strerror}.")
        return FAILED
    except Exception as error:
        if os.environ.get("FTQ_TRACEBACK"):
            sys.excepthook(type(error), error, error.__traceback__)
        complain(f"internal error: {error!r}. Please report it; FTQ_TRACEBACK=1 shows where it arose.")
        return FAILED
    return code


def main() -> NoReturn:
    # A model is millions of small objects without cycles. Looking for cycles among them doubles the time.
    gc.set_threshold(1_000_000)
    if sys.stdout is None:
        complain("cannot write the output: standard output is closed.")
        sys.exit(FAILED)
    sys.stdout.reconfigure(errors="backslashreplace", write_through=False)  # type: ignore[union-attr]
    code = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError:  # already reported; Python would report it again on leaving
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    gc.freeze()  # spares the last collection
    sys.exit(code)
