"""From PATH... to models: each file is one, unless there is a stated reason to skip it."""

import codecs
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ftq.errors import UsageError
from ftq.formats.survey import survey

_MODEL_ENDINGS = (".yaml", ".yml", ".xml", ".json", ".opsa", ".mef")
_PROSE_ENDINGS = (".md", ".rst", ".html")  # these may quote a model
_VERSION_CONTROL = (".git", ".hg", ".svn")
_SIGN_OF_MODEL = re.compile(
    r"""<opsa-mef | <define-(?:fault-tree|gate)\b
    | ^(?:gates|events|joint|event-trees)\ *: | "(?:gates|joint)"\ *:\s*[{\[]
    | :\ *\{\ *(?:and|or)\ *:\ *\[""",
    re.MULTILINE | re.IGNORECASE | re.VERBOSE,
)
_HEAD = 1 << 20  # bytes searched for that sign


class Found(NamedTuple):
    path: str
    within: str  # its path inside the folder that was named, or its base name
    named: bool
    skipped: str = ""  # the reason
    includes: tuple[str, ...] = ()  # real paths


def discover(paths: Sequence[str], shared: Sequence[str]) -> list[Found]:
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
    result = [
        found._replace(skipped=reasons[real]) if real in reasons and not found.named else found
        for real, found in files
    ]
    if all(found.skipped for found in result):
        example = f" For one, {result[0].path} is skipped: {result[0].skipped}." if result else ""
        raise UsageError(f"there is no model in {', '.join(paths)}.{example}")
    return result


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
    if not (found.named or _may_be_model(path)):
        return found._replace(skipped="not a model file")
    look = survey(path)
    if not (look.is_model or found.named or _is_blank(path)):
        return found._replace(skipped="it has nothing of a model in it")
    return found._replace(includes=look.includes)


def _may_be_model(path: str) -> bool:
    """Whether a file must parse. One with a strange ending must, if its name or its text hints at a model."""
    name = os.path.basename(path).lower()
    if name.endswith(_MODEL_ENDINGS + _PROSE_ENDINGS):
        return name.endswith(_MODEL_ENDINGS)
    head = _head(path)
    if head is None:
        return True
    # Such as model.yaml.txt and model.ymal.
    endings = (sorted(f".{part}") for part in name.rstrip("~").split(".")[1:])
    misnamed = any(letters in map(sorted, _MODEL_ENDINGS) for letters in endings)
    return "\0" not in head and (misnamed or bool(_SIGN_OF_MODEL.search(head)))


def _is_blank(path: str) -> bool:
    """That is how a model looks after a failed write."""
    return not (_head(path) or "").strip()


def _head(path: str) -> str | None:
    try:
        with open(path, "rb") as stream:
            head = stream.read(_HEAD)
    except OSError:
        return None
    wide = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return head.decode("utf-16" if wide else "utf-8-sig", "replace")


def _included(files: Mapping[str, Found]) -> dict[str, str]:
    """The files that a model includes. Of files that include each other, one must remain."""
    reasons: dict[str, str] = {}
    for real, found in files.items():
        for target in found.includes:
            other = files.get(target)
            if other and (found.named or real not in other.includes or found.path < other.path):
                reasons.setdefault(target, f"included by {found.path}")
    return reasons
