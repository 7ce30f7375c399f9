"""Output files: written whole or not at all, and never over an input."""

import errno
import io
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from ftq.errors import FtqError, UsageError
from ftq.formats.packing import unpacked_name


class OutputError(FtqError):
    """The output could not be written."""


def refuse_input(path: str, inputs: Iterable[str]) -> None:
    """Raise a UsageError if the output file is one of the input files, under any name."""
    for given in inputs:
        with suppress(OSError):
            if os.path.isfile(path) and os.path.samefile(path, given):
                raise UsageError(f"{path} is an input, and ftq never writes over one. Choose another name.")


def require_writable(path: str) -> None:
    """Fail before the work rather than after it, where that can be foreseen."""
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path) or path.endswith(os.sep):
        fault = errno.EISDIR
    elif not (os.path.exists(path) or os.path.isdir(folder)):
        fault = errno.ENOENT
    elif not os.access(path if os.path.exists(path) else folder, os.W_OK):
        fault = errno.EACCES
    else:
        return
    raise OutputError(f"cannot write {path}: {os.strerror(fault)}.")


@contextmanager
def whole_file(path: str) -> Iterator[TextIO]:
    """A stream to a temporary file, which takes the place of `path` only if all goes well.

    What is written to a path that ends in .gz is gzipped.
    """
    with _replacing(path) as stream:
        if unpacked_name(path) == path:
            yield stream
            return
        import gzip

        # With no name and no date in it, the same content gives the same bytes.
        packed = gzip.GzipFile("", "wb", 6, stream.buffer, mtime=0)
        with io.TextIOWrapper(packed, "utf-8", "backslashreplace", newline="") as text:
            yield text


@contextmanager
def _replacing(path: str) -> Iterator[TextIO]:
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe cannot be replaced
            with open(path, "w", encoding="utf-8", newline="") as stream:
                yield stream
            return
        target = os.path.realpath(path)
        temporary = os.path.join(os.path.dirname(target), f".ftq-{os.urandom(6).hex()}.tmp")
        try:
            with open(temporary, "x", encoding="utf-8", errors="backslashreplace", newline="") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(FileNotFoundError):
                os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
            os.replace(temporary, target)
        finally:
            with suppress(OSError):
                os.unlink(temporary)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror}.") from None


def new_file(path: str, text: str) -> None:
    """Write a file that must not exist yet. The name is claimed first, in one step."""
    try:
        open(path, "x").close()
    except FileExistsError:
        raise UsageError(f"{path} exists, and is left as it is. Choose another name.") from None
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror}.") from None
    try:
        with whole_file(path) as stream:
            stream.write(text)
    except BaseException:
        os.unlink(path)
        raise
