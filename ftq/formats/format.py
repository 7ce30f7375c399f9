"""What ftq needs to know of a model format."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ftq.formats.files import File, Files
from ftq.model.definitions.model import Model
from ftq.model.validation.draft import Draft

Amendment = Callable[[Model], Model]


class Survey(NamedTuple):
    """What a folder search learns of a file, without reading it as a model."""

    is_model: bool  # false only if the file parses and has nothing of a model in it
    includes: Sequence[str] = ()


class Format(NamedTuple):
    """One model format. Only the first four fields are required.

    `read(file, files, draft)` declares the file's definitions in the draft, which checks them once all files
    are in. It takes `file.text(...)` or, if the format is binary, `file.content`, and gets any other file
    from `files.included`. It reports faults to `draft.diagnostics`, and raises ModelError if it cannot go on.
    It may return an `Amendment`, for what must wait until the definitions of all files are built.

    `write(model)` gives the model as the text or bytes of one file, or raises ModelError for what the format
    cannot express. A format without it is only read.
    """

    name: str  # as --format takes it
    title: str  # as help texts call it
    endings: tuple[str, ...]  # in lower case, the usual one first
    read: Callable[[File, Files, Draft], Amendment | None]
    write: Callable[[Model], str | bytes] | None = None
    # Whether a file that starts with this text is in the format, whatever its ending.
    recognise: Callable[[str], bool] | None = None
    # What the user should know about a model that was written in the format.
    notes: Callable[[Model], Iterable[str]] = lambda model: ()
    # The package's file that `ftq init` copies.
    starter: str = ""

    # The rest serves a folder search. A survey gives the includes as they are written, even in a broken file.
    survey: Callable[[File], Survey] = lambda file: Survey(True)
    other_endings: tuple[str, ...] = ()  # searched for too, but they do not decide a file's format
    signs: tuple[str, ...] = ()  # regular expressions that betray a model under an unknown ending

    # Its files only give events their data. They are read last, and none is a model by itself.
    data_only: bool = False
    timeless: bool = False  # its rates have no unit of time, so no mission time goes without saying
    second_forks: bool = False  # a path may fork twice on one functional event, with a warning
    flat: bool = False  # it holds only plain gates and numbers, as `flatten` makes them
