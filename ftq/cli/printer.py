"""Where a command's results go."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, TextIO

from ftq.cli.messages import complain, end_progress
from ftq.output.files import whole_file
from ftq.output.view import View
from ftq.output.write import write


class Printer(NamedTuple):
    """Where results go, and how they look."""

    format: str
    path: str | None  # None for standard output
    digits: int

    @contextmanager
    def open(self) -> Iterator[TextIO]:
        """The stream to write to."""
        if self.path:
            with whole_file(self.path) as stream:
                yield stream
            return
        end_progress()
        yield sys.stdout
        sys.stdout.flush()  # so that later messages come after the results

    @property
    def in_sight(self) -> bool:
        """Whether the results, with their notes, go to a reader."""
        return not self.path and self.format in ("table", "markdown")

    def show(self, view: View) -> None:
        with self.open() as stream:
            write(view, self.format, self.digits, stream)

    def write_utf8(self, text: str) -> None:
        """For formats that declare their encoding, whatever the terminal's is."""
        with self.open() as stream:
            if stream.encoding and stream.encoding.lower() != "utf-8":
                stream.reconfigure(encoding="utf-8")  # type: ignore[attr-defined]
            stream.write(text)

    def remark(self, notes: Iterable[tuple[str, Iterable[str]]]) -> None:
        """Put each top's notes on standard error, unless they are in sight already."""
        if not self.in_sight:
            for name, own in notes:
                for note in own:
                    complain(f"{name}: {note}")
