"""Everything that goes to standard error: errors, warnings and the progress display."""

import sys
from collections.abc import Iterable
from contextlib import suppress
from threading import Lock, Timer
from time import monotonic
from typing import TYPE_CHECKING

from ftq.budget import MEGABYTE, system_has_room
from ftq.errors import Message
from ftq.output.log_commands import defused
from ftq.output.text import printable

if TYPE_CHECKING:
    from rich.live import Live

_SPINNER_DELAY = 0.7  # seconds before progress appears
_SPINNER_BYTES = 256 * MEGABYTE  # its threads and their heaps must not take the last of the address space


def complain(text: str) -> None:
    """Print an error or a note that has no place in a file."""
    _say(f"ftq: {text}")


def caution(text: str) -> None:
    """Print a warning that has no place in a file."""
    complain(f"warning: {text}")


def warn(messages: Iterable[Message], kind: str = "warning: ") -> None:
    """Print messages about a model, each after its file and line."""
    for where, text in messages:
        _say(f"{where}: {kind}{text}")


def _say(line: str) -> None:
    if sys.stderr:
        with suppress(OSError):  # there is nowhere left to report that
            sys.stderr.write(f"{defused(printable(line), 'table')}\n")


class Progress:
    """A spinner with the latest status. It appears only on a terminal, and only once the work has lasted."""

    def __init__(self) -> None:
        self._status: dict[str, str] = {}
        self._start = monotonic()
        self._live: Live | None = None
        self._timer: Timer | None = None
        self._lock = Lock()
        if sys.stderr and sys.stderr.isatty() and system_has_room(_SPINNER_BYTES):
            self._timer = Timer(_SPINNER_DELAY, self._show)
            self._timer.daemon = True
            with suppress(RuntimeError):  # the work goes on without a display
                self._timer.start()

    def report(self, status: str) -> None:
        """Show a status. One of the form "topic: text" replaces that of its topic; any other replaces all."""
        topic, colon, _ = status.partition(": ")
        self._status = {**(self._status if colon else {}), topic: status}

    def close(self) -> None:
        with self._lock:
            if self._timer:
                self._timer.cancel()
            if self._live:
                self._live.stop()
            self._timer = self._live = None

    def _show(self) -> None:
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner
        from rich.text import Text

        spinner = Spinner("dots")

        def frame() -> Spinner:
            lines = "\n".join(map(printable, self._status.values())) or "reading"
            spinner.update(text=Text(f"{monotonic() - self._start:.0f} s  {lines}"))
            return spinner

        with self._lock:
            if self._timer:
                console = Console(stderr=True)
                self._live = Live(
                    console=console, get_renderable=frame, transient=True, redirect_stdout=False
                )
                self._live.start()


_displays: list[Progress] = []  # the running command's, if it has one


def progress() -> Progress:
    """The running command's display, which the first call starts."""
    if not _displays:
        _displays.append(Progress())
    return _displays[0]


def end_progress() -> None:
    """Take the display off the screen, before anything else is printed there."""
    while _displays:
        _displays.pop().close()
