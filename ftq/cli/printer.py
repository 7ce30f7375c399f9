"""Prints a command's results, in the chosen format, on standard output or to the file that -o names."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, TextIO

from ftq.cli.messages import complain, end_progress
from ftq.output.view import View
from ftq.output.writers import FOR_READERS, write


class Printer(NamedTuple):
    """What --format, -o and --digits ask for."""

    format: str
    path: str | None  # None for standard output
    digits: int

    @contextmanager
    def open(self) -> Iterator[TextIO]:
        """The stream to write to. A file is written whole or not at all."""
        if self.path:
            from ftq.output.files import whole_file

            with whole_file(self.path) as stream:
                yield stream
            return
        end_progress()
        yield sys.stdout
        sys.stdout.flush()  # so that later messages come after the results

    @property
    def human_readable(self) -> bool:
        """Whether a person sees the results as they are printed, and so their notes too."""
        return not self.path and self.format in FOR_READERS

    def show(self, view: View) -> None:
        with self.open() as stream:
            write(view, self.format, self.digits, stream)

    def write_utf8(self, text: str) -> None:
        """For formats that declare their encoding, whatever the terminal's is."""
        with self.open() as stream:
            if stream.encoding and stream.encoding.lower() != "utf-8":
                stream.reconfigure(encoding="utf-8")  # type: ignore[attr-defined]
            stream.write(text)

    def write_bytes(self, content: bytes) -> None:
        with self.open() as stream:
            stream.flush()
            stream.buffer.write(content)

    def print_notes(self, notes: Iterable[tuple[str, Iterable[str]]]) -> None:
        """Put each top's notes on standard error, unless they were shown with the results."""
        if not self.human_readable:
            for name, texts in notes:
                for note in texts:
                    complain(f"{name}: {note}")
