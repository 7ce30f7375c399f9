"""The `ftq` command: runs a command line, and turns every way of ending into an exit code."""

import gc
import os
import sys
from typing import NoReturn

from ftq.cli import shortcut
from ftq.cli.declaration import Command, Invocation, Values
from ftq.cli.messages import complain, end_progress, warn
from ftq.errors import FtqError, ModelError

FAILED, INTERRUPTED = 4, 130


def run(arguments: list[str]) -> int:
    """Run a command line, and return its exit code."""
    try:
        code = _dispatch(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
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


def _dispatch(arguments: list[str]) -> int:
    try:
        parsed: tuple[Command, Values] | int | None = shortcut.parse(arguments)
        if parsed is None:
            from ftq.cli import click_parser

            parsed = click_parser.parse(arguments)
        if isinstance(parsed, int):
            return parsed
        command, values = parsed
        return command.run(Invocation(arguments, values))
    finally:
        end_progress()


def main() -> NoReturn:
    """The entry point: set the process up, run its command line, and exit."""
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
