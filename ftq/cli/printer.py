"""Prints a command's results, in the chosen format, on standard output or to the file that -o names."""

import io
import math
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from time import process_time
from typing import BinaryIO, NamedTuple, TextIO, cast

from ftq.budget import Budget, resident_memory, watched
from ftq.cli.messages import complain, end_progress
from ftq.errors import LimitReached, UsageError
from ftq.limits.cli import PRINTING_GRACE_BYTES, PRINTING_GRACE_SECONDS
from ftq.output.log_commands import defused, keeps_meaning
from ftq.output.view import View
from ftq.output.writers import FOR_READERS, is_binary, write

_CHUNK = 1 << 14  # characters that are defused and written at a time


class Printer(NamedTuple):
    """What --format, -o and --digits ask for. Printing obeys the `budget`, if the command has one."""

    format: str
    path: str | None  # None for standard output
    digits: int
    budget: Budget | None = None

    @contextmanager
    def open(self) -> Iterator[TextIO]:
        """The stream to write to. A file is written whole or not at all."""
        limits = watched(_limits_with_grace(self.budget)) if self.budget else nullcontext()
        try:
            with self._destination() as stream, limits:
                yield stream
        except LimitReached as error:
            loss = f"{self.path} was not written" if self.path else "the output is cut short"
            raise type(error)(f"{error} while printing, so {loss}.") from None

    @property
    def human_readable(self) -> bool:
        """Whether a person sees the results as they are printed, and so their notes too."""
        return not self.path and self.format in FOR_READERS

    def show(self, view: View) -> None:
        with self.open() as stream:
            write(view, self.format, self.digits, stream)

    def show_aside(self, view: View) -> None:
        """Show a view as a table on standard error, where the results' own place must stay as it is."""
        end_progress()
        with _Log(sys.stderr, "table") as log:
            write(view, "table", self.digits, cast(TextIO, log))

    def write_utf8(self, text: str) -> None:
        """For formats that declare their encoding, whatever the terminal's is."""
        self._write_bytes(
            (text if self.path else defused(text, self.format)).encode(errors="backslashreplace")
        )

    def write_model(self, content: bytes) -> None:
        """Write a model, which must read back as it is."""
        if self.path or is_binary(self.format):
            self._write_bytes(content)
        elif keeps_meaning(content.decode(), self.format):
            self.write_utf8(content.decode())
        else:
            raise UsageError(
                "a name or a label has :: or ##[ where a CI runner would take it for a command. "
                "Write the model to a file, with -o."
            )

    def print_notes(self, notes: Iterable[tuple[str, Iterable[str]]]) -> None:
        """Put each top's notes on standard error, unless they were shown with the results."""
        if not self.human_readable:
            for name, texts in notes:
                for note in texts:
                    complain(f"{name}: {note}")

    def _write_bytes(self, content: bytes) -> None:
        with self._replace(budget=None).open() as stream:  # the work is done
            stream.flush()
            stream.buffer.write(content)

    @contextmanager
    def _destination(self) -> Iterator[TextIO]:
        if self.path:
            from ftq.output.files import whole_file

            with whole_file(self.path) as stream:
                yield stream
            return
        end_progress()
        with _Log(sys.stdout, self.format, self.budget) as log:
            yield cast(TextIO, log)


def _limits_with_grace(budget: Budget) -> Callable[[], None]:
    """A check of the budget that leaves a little time and memory for printing, even if the work left none."""
    most_memory = max(budget.memory.limit, resident_memory() + PRINTING_GRACE_BYTES)
    last_moment = math.inf

    def check() -> None:
        nonlocal last_moment
        if not budget.seconds_left:
            last_moment = min(last_moment, process_time() + PRINTING_GRACE_SECONDS)
        if process_time() > last_moment:
            raise budget.expired()
        if resident_memory() > most_memory:
            raise budget.memory.exhausted()

    return check


class _Log(io.TextIOBase):
    """A standard stream, which a CI runner may read. Lines reach it whole, and defused.

    The budget's clock stands still while the stream's reader, such as a pager, keeps it waiting.
    """

    def __init__(self, stream: TextIO, format: str, budget: Budget | None = None) -> None:
        self._stream, self._format = stream, format
        self._waiting = budget.paused if budget else nullcontext
        self._pieces: list[str] = []
        self._size = 0

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return self._stream.encoding

    @property
    def buffer(self) -> BinaryIO:
        return self._stream.buffer

    def isatty(self) -> bool:
        return self._stream.isatty()

    def write(self, text: str) -> int:
        self._pieces.append(text)
        self._size += len(text)
        if self._size > _CHUNK and "\n" in text:
            lines, end, rest = "".join(self._pieces).rpartition("\n")
            self._pieces, self._size = [rest], len(rest)
            self._send(lines + end)
        return len(text)

    def close(self) -> None:
        """Write the rest, so that later messages come after the results. The stream itself stays open."""
        if not self.closed:
            super().close()
            self._send("".join(self._pieces))

    def _send(self, lines: str) -> None:
        lines = defused(lines, self._format)
        with self._waiting():
            self._stream.write(lines)
            self._stream.flush()
