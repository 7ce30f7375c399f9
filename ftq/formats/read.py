"""Reads a model: each file declares its definitions in one draft, which is then checked and expanded."""

import gc
import os
from collections.abc import Mapping, Sequence

from ftq.errors import ModelError, UsageError, Where
from ftq.formats.files import STANDARD_INPUT, Files
from ftq.formats.packing import unpacked_name
from ftq.formats.table import detect_format
from ftq.model.definitions.model import Model
from ftq.model.validation.draft import Draft
from ftq.model.validation.validate import assemble, expand_and_check


def read_model(
    paths: Sequence[str],
    *,
    files: Mapping[str, bytes] | None = None,
    mission_time: float | None = None,
    settings: Mapping[str, float | bool] | None = None,
) -> Model:
    """One validated and expanded model from `paths`, where "-" is standard input.

    With `files`, keyed as in `Model.sources`, nothing is read from disk. `mission_time` and `settings` are
    those of `override`; the numbers are judged with them in force. Raises ModelError with all the faults
    found, or UsageError if a file cannot be read or a setting is wrong.
    """
    if not paths:
        raise UsageError("name at least one model file.")
    model_files = Files(paths, files)
    # Reading makes millions of objects and no garbage: collecting meanwhile would double the time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        draft = Draft()
        return expand_and_check(_read(model_files, draft), draft.diagnostics, mission_time, settings or {})
    finally:
        if collecting:
            gc.enable()


def _read(files: Files, draft: Draft) -> Model:
    for file in files.queue:  # grows as includes are met
        try:
            detect_format(file).read(file, files, draft)
        except ModelError as error:
            draft.abandon(error)
    first = files.queue[0]
    name = os.path.basename(unpacked_name(first.path))
    stem = "stdin" if first.path == STANDARD_INPUT else os.path.splitext(name)[0]
    return assemble(draft, stem, Where(first.shown, 1), files.sources())
