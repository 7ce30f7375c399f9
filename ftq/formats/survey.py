"""A quick look at files, without reading them as models: is each meant as one, and what does it include?"""

from collections.abc import Sequence
from contextlib import suppress

from ftq.errors import FtqError, ModelError
from ftq.formats.files import File, Files
from ftq.formats.format import Survey
from ftq.formats.table import detect_format


def survey(path: str) -> Survey:
    """A file's survey, with the real paths of all that it includes, directly or not.

    Never raises: a file that cannot be read counts as a model, so that reading it reports the fault.
    """
    try:
        files = Files([path])
    except FtqError:
        return Survey(True)
    for file in files.queue:
        if not _follow_includes(file, files) and file is files.queue[0]:
            return Survey(False)
    return Survey(True, tuple(files.identity(file.path) for file in files.queue[1:]))


def contents(paths: Sequence[str]) -> dict[str, bytes]:
    """A model's files and all that they include, for `read_model(files=...)`. Raises UsageError."""
    files = Files(paths)
    for file in files.queue:
        _follow_includes(file, files)
    return dict(files.sources())


def _follow_includes(file: File, files: Files) -> bool:
    """Queue what the file includes, and tell whether it is meant as a model."""
    try:
        is_model, targets = detect_format(file).survey(file)
    except ModelError:
        return True
    for target in targets:
        with suppress(ModelError):
            files.enqueue(files.included(target, file, 1))
    return is_model
