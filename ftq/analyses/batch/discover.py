"""Finds the models among the files and folders that a command was given.

Every file counts as a model unless there is a reason to skip it, which the user is shown. A broken or
misnamed model must fail a check, not drop out of it.
"""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ftq.errors import UsageError
from ftq.formats.packing import file_head, unpacked_name
from ftq.formats.survey import survey
from ftq.formats.table import FORMATS

_MODEL_FORMATS = [format for format in FORMATS if not format.data_only]
_MODEL_ENDINGS = tuple(
    ending for format in _MODEL_FORMATS for ending in format.endings + format.other_endings
)
_DATA_ENDINGS = tuple(ending for format in FORMATS if format.data_only for ending in format.endings)
# Those that are known even with their letters swapped. Of the others, that is often another program's ending.
_TYPED_ENDINGS = [sorted(ending) for ending in ("yaml", "yml", "xml", "json", "opsa", "mef")]
_PROSE_ENDINGS = (".md", ".rst", ".html")  # these may quote a model
_VERSION_CONTROL = (".git", ".hg", ".svn")
_SIGN_OF_MODEL = re.compile("|".join(sign for format in FORMATS for sign in format.signs), re.M | re.I)


class Found(NamedTuple):
    """A file that the search met: a model, unless it is `skipped`."""

    path: str
    within: str  # its path inside the folder that was named, or its base name
    named: bool  # by the user, so it is never skipped
    skipped: str = ""  # the reason
    includes: Sequence[str] = ()  # real paths


def discover(paths: Sequence[str], shared: Sequence[str]) -> list[Found]:
    """The result of `search`. Raises UsageError if there is no model in it."""
    files = search(paths, shared)
    if all(found.skipped for found in files):
        example = f" For one, {files[0].path} is skipped: {files[0].skipped}." if files else ""
        raise UsageError(f"there is no model in {', '.join(paths)}.{example}")
    return files


def search(paths: Sequence[str], shared: Sequence[str]) -> list[Found]:
    """Every file once, in path order. `shared` are the files that every model is read with."""
    for path in shared:
        if not os.path.isfile(path):
            raise UsageError(f"cannot read {path}, given with --with: there is no such regular file.")
    visited: set[str] = set()
    listed = [Found(path, os.path.basename(path), True) for path in sorted(paths) if not os.path.isdir(path)]
    for folder in sorted(filter(os.path.isdir, paths)):
        listed += _walk(folder, "", visited)
    once = {os.path.abspath(found.path): found for found in reversed(listed)}
    files = [(os.path.realpath(found.path), _surveyed(found)) for found in sorted(once.values())]
    reasons = _included(dict(files))
    for path in shared:
        reasons.update(dict.fromkeys(survey(path).includes, f"included by {path}"))
        reasons[os.path.realpath(path)] = "shared data, given with --with"
    return [
        found._replace(skipped=reasons[real]) if real in reasons and not found.named else found
        for real, found in files
    ]


def _walk(folder: str, within: str, visited: set[str]) -> Iterator[Found]:
    if (real := os.path.realpath(folder)) in visited:
        if within:
            yield Found(folder, within, False, "a folder that is reached by another path too")
        return
    visited.add(real)
    try:
        names = sorted(os.listdir(folder))
    except OSError:  # it may hold models, so reading it must fail
        yield Found(folder, within, named=True)
        return
    for name in names:
        path, inner = os.path.join(folder, name).removeprefix("./"), os.path.join(within, name)
        if name in _VERSION_CONTROL:
            yield Found(path, inner, False, "version control")
        elif os.path.isdir(path):
            yield from _walk(path, inner, visited)
        else:
            yield Found(path, inner, False)


def _surveyed(found: Found) -> Found:
    path = found.path
    if found.skipped:
        return found
    if not os.path.isfile(path):  # a pipe can be read only once, and a broken link must give an error
        special = os.path.exists(path) and not found.named
        return found._replace(skipped="not a regular file") if special else found
    if not found.named and _name(path).endswith(_DATA_ENDINGS):
        return found._replace(skipped="a table, which gives events their data only after --with")
    if not (found.named or _may_be_model(path)):
        return found._replace(skipped="not a model file")
    is_model, includes = survey(path)
    if not (is_model or found.named or _is_blank(path)):
        return found._replace(skipped="it has nothing of a model in it")
    return found._replace(includes=includes)


def _may_be_model(path: str) -> bool:
    """Whether a file has a model's ending or, under another ending, a name or a text that hints at one."""
    name = _name(path)
    if name.endswith(_MODEL_ENDINGS + _PROSE_ENDINGS):
        return name.endswith(_MODEL_ENDINGS)
    text = _head(path)
    if text is None:
        return True
    if "\0" in text:
        return False
    # An ending that is not the last, or whose letters are swapped: model.yaml.txt, model.ymal.
    parts = name.rstrip("~").split(".")[1:]
    misnamed = any(f".{part}" in _MODEL_ENDINGS or sorted(part) in _TYPED_ENDINGS for part in parts)
    # Any bytes with a zero among the first two pass for UTF-16, but a binary file then reads as gibberish.
    return (misnamed and text[:2].isascii()) or bool(_SIGN_OF_MODEL.search(text))


def _name(path: str) -> str:
    """A file's name as its endings are compared: in lower case, and without that of gzip."""
    return unpacked_name(os.path.basename(path)).lower()


def _is_blank(path: str) -> bool:
    """Whether a file is empty, as a model is after a failed write."""
    return not (_head(path) or "").strip()


def _head(path: str) -> str | None:
    """The start of a file as text, or None if it cannot be read."""
    try:
        return file_head(path)
    except OSError:
        return None


def _included(files: Mapping[str, Found]) -> dict[str, str]:
    """The reason to skip each included file. Of files that include each other, one must remain."""
    reasons: dict[str, str] = {}
    for real, found in files.items():
        for target in found.includes:
            other = files.get(target)
            if other and (found.named or real not in other.includes or found.path < other.path):
                reasons.setdefault(target, f"included by {found.path}")
    return reasons
