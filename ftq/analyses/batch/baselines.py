"""Matching each model of a run with its baseline.

--baseline names one file or folder for the whole run. Models are matched with its contents by path.
"""

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ftq.analyses.batch.discover import Found, search
from ftq.analyses.checking.baseline import Record, read_records
from ftq.errors import ModelError, UsageError
from ftq.formats.read import read_model
from ftq.model.definitions.model import Model

IF_NEW = "If it is new, ftq check takes --allow-new."


class Earlier(NamedTuple):
    """Where one model's baseline is: in `record`, or else in the model at `path`."""

    path: str
    record: Record | None = None
    shared: tuple[str, ...] = ()  # the earlier versions of the --with files, or failing that the present ones
    absent: bool = False


class Matching(NamedTuple):
    """The baseline of each model, and the models of the baseline that are matched with none."""

    earlier: Sequence[Earlier]
    removed: Sequence[str] = ()
    # Those that the user may well have left out on purpose, by naming files.
    unnamed: Sequence[str] = ()


def baselines(path: str, models: Sequence[Found], shared: Sequence[str]) -> Matching:
    """Match the models with earlier output, an earlier model, or a folder of those."""
    whole_folders = not any(found.named for found in models)
    if os.path.isdir(path) or _predates_folder(path, models):
        earlier = [_in_folder(path, found, shared) for found in models]
        unmatched = _unmatched(path, earlier) if os.path.isdir(path) else []
        return Matching(earlier, unmatched) if whole_folders else Matching(earlier, (), unmatched)
    if os.path.exists(path) and not os.path.isfile(path):
        raise UsageError(f"the baseline {path} must be a regular file or a folder.")
    records = read_records(path)
    if records is None or "" in records:
        if len(models) > 1:
            advice = "Give a folder, or the JSON of ftq check or ftq batch."
            raise UsageError(f"the baseline {path} is of one model, but there are {len(models)}. {advice}")
        return Matching([Earlier(path, None if records is None else records[""], tuple(shared))])
    if len(records) == len(models) == 1 and models[0].named:
        return Matching([Earlier(path, next(iter(records.values())))])
    by_path = {os.path.abspath(name): record for name, record in records.items()}
    now = [os.path.abspath(found.path) for found in models]
    if by_path and by_path.keys().isdisjoint(now):  # perhaps the same files in another checkout
        moved = dict(zip(_without_common_folder(list(by_path)), by_path.values(), strict=True))
        if moved.keys() == set(here := _without_common_folder(now)):
            return Matching([Earlier(path, moved[name]) for name in here])
    earlier = [Earlier(path, by_path.get(name, {}), absent=name not in by_path) for name in now]
    checked = set(now)
    unmatched = [name for name in records if os.path.abspath(name) not in checked]
    removed = [name for name in unmatched if whole_folders or not os.path.exists(name)]
    return Matching(earlier, removed, [name for name in unmatched if name not in removed])


def _predates_folder(path: str, models: Sequence[Found]) -> bool:
    """Whether `path` is where a checkout would hold the folder that is checked, had it been made yet.

    So it is for base/models, if `models` is checked and `base` exists. Any other missing path is a mistake.
    """
    if os.path.lexists(path) or any(found.named for found in models):
        return False
    folder = os.path.relpath(os.path.abspath(models[0].path).removesuffix(models[0].within))
    checkout = os.path.abspath(path).removesuffix(os.sep + folder)
    return os.path.isdir(checkout)


def _without_common_folder(paths: Sequence[str]) -> list[str]:
    common = os.path.commonpath([os.path.dirname(path) for path in paths])
    return [os.path.relpath(path, common) for path in paths]


def _unmatched(folder: str, earlier: Sequence[Earlier]) -> list[str]:
    """The models of a baseline folder that none of today's is compared with."""
    matched = {os.path.realpath(path) for old in earlier for path in (old.path, *old.shared)}
    files = search([folder], sorted({path for old in earlier for path in old.shared}))
    return [
        found.path for found in files if not found.skipped and os.path.realpath(found.path) not in matched
    ]


def _in_folder(folder: str, found: Found, shared: Sequence[str]) -> Earlier:
    """The folder stands for the one that was named; for a named file, for the working folder or its own."""
    mirrored = os.path.join(folder, os.path.relpath(found.path))
    if found.named and not os.path.relpath(found.path).startswith(os.pardir) and os.path.isfile(mirrored):
        path = mirrored
    else:
        path = os.path.join(folder, found.within)

    def counterpart(file: str) -> str:
        step = os.path.relpath(file, os.path.dirname(found.path) or os.curdir)
        moved = os.path.normpath(os.path.join(os.path.dirname(path), step))
        inside = not os.path.relpath(moved, folder).startswith(os.pardir)
        return moved if inside and os.path.isfile(moved) else file

    return Earlier(path, None, tuple(map(counterpart, shared)), absent=not os.path.lexists(path))


def read_earlier(earlier: Earlier, todays: Sequence[str]) -> Model:
    """The earlier model with its shared files; alone, if it gets only `todays` and they do not fit it."""
    if not os.path.isfile(earlier.path):
        raise UsageError(f"the baseline lacks this model: there is no {earlier.path}. {IF_NEW}")
    try:
        return read_model([earlier.path, *earlier.shared])
    except ModelError:
        if not todays or earlier.shared != tuple(todays):
            raise
        with suppress(ModelError):  # its data may since have moved out to them
            return read_model([earlier.path])
        raise
