"""The table of model formats. Help texts, `convert`, `init` and the search of a folder all follow it."""

from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any

from ftq.formats.files import File
from ftq.formats.format import Format
from ftq.formats.packing import unpacked_name
from ftq.formats.text import head


def _lazy(path: str) -> Callable[..., Any]:
    """The function at `path` in this package, imported when called: a run pays only for its own format."""
    module, _, name = f"ftq.formats.{path}".rpartition(".")
    return lambda *args: getattr(import_module(module), name)(*args)


FORMATS = (
    Format(
        "yaml",
        "YAML",
        (".yaml", ".yml"),
        read=_lazy("yaml.reader.read_yaml"),
        write=_lazy("yaml.writer.write_yaml"),
        starter="starter.yaml",
        survey=_lazy("yaml.survey.survey_yaml"),
        other_endings=(".json",),
        signs=(
            r"^(gates|events|joint|event-trees) *:",
            r'"(gates|joint)" *:\s*[{\[]',
            r": *\{ *(and|or) *: *\[",
        ),
    ),
    Format(
        "xml",
        "Open-PSA XML",
        (".xml",),
        read=_lazy("openpsa.reader.read_xml"),
        write=_lazy("openpsa.writer.write_xml"),
        recognise=lambda text: text.startswith("<") and not text.startswith("<<"),  # "<<" is YAML's merge key
        notes=_lazy("openpsa.writer.notes"),
        starter="starter.xml",
        survey=_lazy("openpsa.survey.survey_xml"),
        other_endings=(".opsa", ".mef"),
        signs=("<opsa-mef", r"<define-(fault-tree|gate)\b"),
    ),
)


def detect_format(file: File) -> Format:
    """The format that recognises the content, else the one with the file's ending, else the first.

    The content comes first so that standard input and misnamed files work.
    """
    start = head(file.content).lstrip()
    by_content = [format for format in FORMATS if format.recognise and format.recognise(start)]
    by_ending = [format for format in FORMATS if unpacked_name(file.path).lower().endswith(format.endings)]
    return (by_content or by_ending or FORMATS)[0]


def titles(formats: Iterable[Format]) -> str:
    """The formats as a help text lists them: "YAML or Open-PSA XML"."""
    *others, last = (format.title for format in formats)
    return f"{', '.join(others)} or {last}" if others else last
