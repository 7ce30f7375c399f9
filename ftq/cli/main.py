"""The `ftq` command: runs a command line, and turns every way of ending into an exit code."""

import gc
import os
import signal
import sys
from typing import NoReturn

from ftq.budget import STARVED, is_starvation
from ftq.cli import shortcut, signals
from ftq.cli.declaration import Command, Invocation, Values
from ftq.cli.messages import complain, end_progress, warn
from ftq.errors import FtqError, LimitReached, ModelError
from ftq.libraries import guard_imports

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
    except Exception as error:
        return _unexpected(error)
    return code


def _unexpected(error: Exception) -> int:
    """Report an error that is none of ftq's own, and give its exit code."""
    if is_starvation(error):
        error.__traceback__ = error.__context__ = None  # frees what the work held, for the message
        complain(f"{STARVED}.")
        return LimitReached.exit_code
    if isinstance(error, OSError):
        complain(f"{error.filename or 'cannot write the output'}: {error.strerror}.")
        return FAILED
    if os.environ.get("FTQ_TRACEBACK"):
        sys.excepthook(type(error), error, error.__traceback__)
    complain(f"internal error: {error!r}. Please report it; FTQ_TRACEBACK=1 shows where it arose.")
    return FAILED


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
        signals.stop_repeating()
        end_progress()


def main() -> NoReturn:
    """The entry point: set the process up, run its command line, and exit."""
    # A model is millions of small objects without cycles. Looking for cycles among them doubles the time.
    gc.set_threshold(1_000_000)
    if sys.stdout is None:
        complain("cannot write the output: standard output is closed.")
        sys.exit(FAILED)
    sys.stdout.reconfigure(errors="backslashreplace", write_through=False)  # type: ignore[union-attr]
    guard_imports()
    received = signals.interrupt_at_signals()
    code = run(sys.argv[1:])
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # too late to stop anything
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:  # Python would try again on leaving, and exit with 120
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    if received:
        signal.raise_signal(received[0])
    if code == INTERRUPTED:  # Python would end by the signal instead, had that come inside an `eval`
        os._exit(code)
    gc.freeze()  # spares the last collection
    sys.exit(code)
