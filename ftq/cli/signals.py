"""Stopping a run at Ctrl-C, SIGTERM or SIGHUP, each of which raises KeyboardInterrupt.

Python drops an exception that is raised inside a finalizer, and some libraries drop any. So the interrupt is
raised again, at short intervals, unless it is being handled. SIGUSR1 does that, so that a second Ctrl-C can
still stop a clean-up.
"""

from __future__ import annotations

import _thread
import signal
import sys
import time
from contextlib import suppress

from ftq.errors import LimitReached
from ftq.limits.cli import INTERRUPT_REPEAT_SECONDS


def interrupt_at_signals() -> list[int]:
    """Install the handlers. The list gets SIGTERM or SIGHUP on arrival; a second one ends the process."""
    received = []

    def interrupt(number: int, frame: object) -> None:
        if number != signal.SIGINT:
            received.append(number)
            signal.signal(number, signal.SIG_DFL)
        _start_repeating()
        raise KeyboardInterrupt

    for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
        if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):  # nohup ignores one
            signal.signal(number, interrupt)
    sys.unraisablehook = _report_dropped
    return received


def stop_repeating() -> None:
    """Raise the interrupt no more: the run is over."""
    if signal.getsignal(signal.SIGUSR1) is _interrupt_unless_handled:
        signal.signal(signal.SIGUSR1, signal.SIG_IGN)


def _start_repeating() -> None:
    def repeat(main_thread: int) -> None:
        while True:
            time.sleep(INTERRUPT_REPEAT_SECONDS)
            signal.pthread_kill(main_thread, signal.SIGUSR1)

    if signal.signal(signal.SIGUSR1, _interrupt_unless_handled) is not _interrupt_unless_handled:
        # Not `kernel.threads.start_thread` or `threading`, whose locks the interrupted code may hold.
        with suppress(RuntimeError, MemoryError):  # the system has no room for a thread
            _thread.start_new_thread(repeat, (_thread.get_ident(),))


def _interrupt_unless_handled(number: int, frame: object) -> None:
    error = sys.exc_info()[1]
    while error is not None:
        if isinstance(error, KeyboardInterrupt):
            return
        error = error.__context__
    raise KeyboardInterrupt


def _report_dropped(dropped: sys.UnraisableHookArgs) -> None:
    """Report an exception that Python had to drop, but not one that a signal will raise again."""
    if not issubclass(dropped.exc_type, (KeyboardInterrupt, LimitReached)):
        sys.__unraisablehook__(dropped)
