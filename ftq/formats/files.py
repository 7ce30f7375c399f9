"""Fetches a model's files, from disk or from memory, and keeps includes inside the model's folder."""

import os
import sys
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ftq.errors import ModelError, UsageError, Where
from ftq.formats.packing import GZIP_ENDING, unpack, unpacked_name
from ftq.formats.text import decode, refusal
from ftq.limits.formats import MAX_INCLUDES, MAX_MODEL_BYTES
from ftq.model.definitions.parts import Source
from ftq.model.validation.diagnostics import Diagnostics, quote

STANDARD_INPUT = "-"


class File(NamedTuple):
    """One file of a model, with its bytes. Those of a gzipped file are unpacked."""

    path: str
    content: bytes
    folder: str  # of the file that the user named: includes stay inside it

    @property
    def shown(self) -> str:
        """Its name in messages."""
        return _shown(self.path)

    @property
    def ending(self) -> str:
        """In lower case, and without ".gz"."""
        return os.path.splitext(unpacked_name(self.path))[1].lower()

    def text(self, diagnostics: Diagnostics | None = None) -> str:
        """The decoded content. Raises ModelError if it is no text; `diagnostics` gets any warning."""
        return decode(self.content, self.shown, diagnostics or Diagnostics())


class Files:
    """The files of one model, starting from the `paths` that the user named.

    `queue` holds, once each, those that are to be read as whole models. With `served`, contents come from
    that mapping and not from disk, as on a cluster's worker.
    """

    def __init__(self, paths: Sequence[str] = (), served: Mapping[str, bytes] | None = None) -> None:
        self.queue: list[File] = []
        self._served = served
        self._resolve = os.path.realpath if served is None else os.path.abspath
        self._contents: dict[str, bytes] = {}
        self._queued: set[str] = set()
        self._bytes_left = MAX_MODEL_BYTES
        self._includes_left = MAX_INCLUDES
        for path in paths:
            self.enqueue(self.named(path))

    def sources(self) -> tuple[Source, ...]:
        return tuple(Source(*item) for item in self._contents.items())

    def named(self, path: str) -> File:
        """A file that the user named. Raises UsageError if it cannot be read."""
        try:
            return File(path, self._fetch(path, Where(_shown(path), 1)), os.path.dirname(path))
        except (OSError, ValueError) as error:
            raise UsageError(f"cannot read {path}: {_reason(error)}.") from None

    def included(self, target: str, by: File, line: int) -> File:
        """The file that `by` includes as `target`. Raises ModelError if that is not allowed.

        Where only `target`.gz exists, that is taken, so a model still works after all its files were packed.
        """
        where = Where(by.shown, line)
        cannot = f"cannot include {quote(target)}"
        self._includes_left -= 1
        if self._includes_left < 0:
            raise refusal(*where, f"{cannot}: a model may have at most {MAX_INCLUDES} includes.")
        if "://" in target or os.path.isabs(target) or not target.isprintable():
            raise refusal(*where, f"{cannot}: give the path of a local file, relative to this one.")
        path = os.path.join(os.path.dirname(by.path), os.path.normpath(target.replace("\\", "/")))
        if path == STANDARD_INPUT:
            path = os.path.join(os.curdir, path)
        if not self._exists(path) and self._exists(path + GZIP_ENDING):
            path += GZIP_ENDING
        try:
            if not self.identity(path).startswith(os.path.join(self.identity(by.folder), "")):
                advice = "Move it there, or name it on the command line."
                raise refusal(*where, f"{cannot}: it is outside the model's folder. {advice}")
            if self._served is None and os.path.exists(path) and not os.path.isfile(path):
                raise refusal(*where, f"{cannot}: it is not a regular file.")
            return File(path, self._fetch(path, where), by.folder)
        except (OSError, ValueError) as error:
            raise refusal(*where, f"{cannot}: {_reason(error)}.") from None

    def locate(self, target: str, by: File) -> str | None:
        """How `target`, a path as Windows takes it, is spelt for `included`; None if there is no such file.

        A path that `included` would refuse comes back as it is.
        """
        steps = os.path.normpath(target.replace("\\", "/")).split(os.sep)
        if steps[0] in ("", os.pardir) or "://" in target or not target.isprintable():
            return target
        found: list[str] = []
        for step in steps:
            names = self._names_in(os.path.join(os.path.dirname(by.path), *found))
            alike = sorted(
                name for name in names if step.lower() in (name.lower(), unpacked_name(name).lower())
            )
            if not alike:
                return None
            found.append(step if step in alike else alike[0])
        return os.path.join(*found)

    def enqueue(self, file: File) -> None:
        identity = self.identity(file.path)
        if identity not in self._queued:
            self._queued.add(identity)
            self.queue.append(file)

    def identity(self, path: str) -> str:
        """The same text for every path to one file."""
        return self._resolve(path)

    def count_bytes(self, size: int, where: Where) -> None:
        """Count bytes that a reader is about to unpack towards the model's size. Raises ModelError."""
        self._bytes_left -= size
        if self._bytes_left < 0:
            raise _too_large(where)

    def _names_in(self, folder: str) -> list[str]:
        if self._served is not None:
            start = os.path.join(os.path.abspath(folder), "")
            inside = (path for path in map(os.path.abspath, self._served) if path.startswith(start))
            return [path.removeprefix(start).partition(os.sep)[0] for path in inside]
        try:
            return os.listdir(folder or os.curdir)
        except OSError:
            return []

    def _exists(self, path: str) -> bool:
        return os.path.lexists(path) if self._served is None else path in self._served

    def _fetch(self, path: str, where: Where) -> bytes:
        if path not in self._contents:
            content = unpack(self._read(path), self._bytes_left, Where(_shown(path), 1))
            if content is None:
                self._bytes_left = 0  # so that no later file is unpacked in vain
                raise _too_large(where)
            self._bytes_left -= len(content)
            self._contents[path] = content
        return self._contents[path]

    def _read(self, path: str) -> bytes:
        if self._served is not None:
            if path not in self._served:
                raise FileNotFoundError("no such file or directory")
            return self._served[path]
        enough = max(self._bytes_left, 0) + 1
        if path == STANDARD_INPUT:
            if sys.stdin is None:
                raise OSError("standard input is closed")
            return sys.stdin.buffer.read(enough)
        with open(path, "rb") as stream:
            # Asking for the limit at once would reserve that much memory for the smallest file.
            size = os.fstat(stream.fileno()).st_size
            return stream.read(min(size + 1, enough) if size else enough)


def _shown(path: str) -> str:
    return "<stdin>" if path == STANDARD_INPUT else path


def _too_large(where: Where) -> ModelError:
    return refusal(*where, f"the model is larger than the limit of {MAX_MODEL_BYTES >> 20} MiB, unpacked.")


def _reason(error: OSError | ValueError) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()
