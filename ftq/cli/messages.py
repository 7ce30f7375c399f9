"""Standard error: warnings, errors and progress."""

import sys
from collections.abc import Iterable
from contextlib import suppress
from threading import Lock, Timer
from time import monotonic
from typing import TYPE_CHECKING

from ftq.errors import Message
from ftq.output.text import printable

if TYPE_CHECKING:
    from rich.live import Live

_PATIENCE = 0.7  # seconds before progress appears


def complain(text: str) -> None:
    _say(f"ftq: {text}")


def caution(text: str) -> None:
    complain(f"warning: {text}")


def warn(messages: Iterable[Message], kind: str = "warning: ") -> None:
    for where, text in messages:
        _say(f"{where}: {kind}{text}")


def _say(line: str) -> None:
    if sys.stderr:
        with suppress(OSError):  # there is nowhere left to report that
            print(printable(line), file=sys.stderr)


class Progress:
    """A spinner with the latest news. It appears only on a terminal, and only once the work has lasted."""

    def __init__(self) -> None:
        self._news: dict[str, str] = {}
        self._start = monotonic()
        self._live: Live | None = None
        self._timer: Timer | None = None
        self._lock = Lock()
        if sys.stderr and sys.stderr.isatty():
            self._timer = Timer(_PATIENCE, self._show)
            self._timer.daemon = True
            self._timer.start()

    def report(self, news: str) -> None:
        """News of the form "topic: text" stands beside that of other topics. Any other replaces them all."""
        topic, colon, _ = news.partition(": ")
        self._news = {**(self._news if colon else {}), topic: news}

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
            lines = "\n".join(map(printable, self._news.values())) or "reading"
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
    if not _displays:
        _displays.append(Progress())
    return _displays[0]


def end_progress() -> None:
    while _displays:
        _displays.pop().close()
