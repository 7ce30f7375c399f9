"""Reads a model from files in either format."""

import gc
import os
from collections.abc import Mapping, Sequence

from ftq.errors import ModelError, UsageError, Where
from ftq.formats.files import STANDARD_INPUT, File, Files
from ftq.formats.text import decode
from ftq.model.model import Model
from ftq.model.validation.draft import Draft
from ftq.model.validation.validate import assemble, complete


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
    store = Files(files)
    for path in paths:
        store.enqueue(store.named(path))
    # Reading makes millions of objects and no garbage: collecting meanwhile would double the time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        draft = Draft()
        return complete(_read(store, draft), draft.report, mission_time, settings or {})
    finally:
        if collecting:
            gc.enable()


def is_xml(path: str, text: str) -> bool:
    """The content decides the format, so that standard input and any file ending work."""
    start = text.lstrip()[:2]
    return (start.startswith("<") and start != "<<") or path.lower().endswith(".xml")


def _read(store: Files, draft: Draft) -> Model:
    for file in store.queue:  # grows as includes are met
        try:
            _declare(file, store, draft)
        except ModelError as error:
            draft.abandon(error)
    first = store.queue[0]
    stem = "stdin" if first.path == STANDARD_INPUT else os.path.splitext(os.path.basename(first.path))[0]
    return assemble(draft, stem, Where(first.shown, 1), store.sources())


def _declare(file: File, store: Files, draft: Draft) -> None:
    text = decode(file.content, file.shown, draft.report)
    if is_xml(file.path, text):
        from ftq.formats.openpsa.reader import declare_xml

        declare_xml(text, file, store, draft)
    else:
        from ftq.formats.yaml.reader import declare_yaml

        declare_yaml(text, file, store, draft)
