"""Reads a model: each file declares its definitions in one draft, which is then checked and expanded."""

import gc
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from ftq.errors import ModelError, UsageError, Where
from ftq.formats.files import STANDARD_INPUT, File, Files
from ftq.formats.format import Format
from ftq.formats.packing import unpacked_name
from ftq.formats.table import detect_format
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression
from ftq.model.validation.diagnostics import Diagnostics, quote
from ftq.model.validation.draft import Draft
from ftq.model.validation.validate import assemble, expand_and_check


def read_model(
    paths: Sequence[str],
    *,
    files: Mapping[str, bytes] | None = None,
    mission_time: float | None = None,
    settings: Mapping[str, float | bool] | None = None,
    converting: bool = False,
) -> Model:
    """One validated and expanded model from `paths`, where "-" is standard input.

    With `files`, keyed as in `Model.sources`, nothing is read from disk. `mission_time` and `settings` are
    those of `override`; the numbers are judged with them in force. Raises ModelError with all the faults
    found, or UsageError if a file cannot be read or a setting is wrong. If the model is read only for
    `converting`, a mission time that its format leaves open is a warning and no error.
    """
    if not paths:
        raise UsageError("name at least one model file.")
    model_files = Files(paths, files)
    with collector_paused():
        draft = Draft()
        model, formats = _read(model_files, draft)
        timeless = {name for name, format in formats.items() if format.timeless}
        if timeless and mission_time is None and not draft.mission_time:
            _ask_for_mission_time(model, timeless, draft.diagnostics, converting)
        model = model._replace(warnings=draft.diagnostics.warnings())
        model = expand_and_check(model, draft.diagnostics, mission_time, settings or {})
        if not model.walks:
            return model
        from ftq.model.validation.second_forks import check_second_forks

        return check_second_forks(model, {name for name, format in formats.items() if format.second_forks})


@contextmanager
def collector_paused() -> Iterator[None]:
    """Reading makes millions of objects and no garbage: collecting meanwhile would double the time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def _read(files: Files, draft: Draft) -> tuple[Model, dict[str, Format]]:
    """The model as it was written, and the format of each of its files."""
    amendments, formats = [], {}
    for file, format in _in_order(files, draft):
        try:
            amendments.append(format.read(file, files, draft))
        except ModelError as error:
            draft.abandon(error)
        formats[file.shown] = format
    first = files.queue[0]
    name = os.path.basename(unpacked_name(first.path))
    stem = "stdin" if first.path == STANDARD_INPUT else os.path.splitext(name)[0]
    model = assemble(draft, stem, Where(first.shown, 1), files.sources())
    for amend in filter(None, amendments):
        model = amend(model)
    return model, formats


def _in_order(files: Files, draft: Draft) -> Iterator[tuple[File, Format]]:
    """Each file with its format. Tables come last, since they add to what the others define."""
    tables = []
    for file in files.queue:  # grows as includes are met
        try:
            format = detect_format(file)
        except ModelError as error:
            draft.abandon(error)
            continue
        if format.data_only:
            tables.append((file, format))
        else:
            yield file, format
    yield from tables


def _ask_for_mission_time(model: Model, files: set[str], diagnostics: Diagnostics, converting: bool) -> None:
    """Report the first rate in these files: the default of a year in hours would be a guess."""
    for name, event in model.events.items():
        given = event.probability
        if isinstance(given, Expression) and given.where.file in files:
            text = f"event {quote(name)} has a rate, but this format has no mission time and no unit of time."
            if converting:
                default = f"{model.mission_time:g}"
                diagnostics.warn(given.where, f"{text} Without --mission-time, the result takes {default}.")
            else:
                diagnostics.error(given.where, f"{text} Give --mission-time, in the unit of the rates.")
            return
