"""The table of model formats. Help texts, `convert`, `init` and the search of a folder all follow it."""

import re
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any

from ftq.formats.files import File
from ftq.formats.format import Format, Survey
from ftq.formats.packing import unpacked_name
from ftq.formats.text import head, refusal


def _lazy(path: str) -> Callable[..., Any]:
    """The function at `path` in this package, imported when called: a run pays only for its own format."""
    module, _, name = f"ftq.formats.{path}".rpartition(".")
    return lambda *args: getattr(import_module(module), name)(*args)


def _has(pattern: str) -> Callable[[str], bool]:
    """Whether a line of a text starts with the pattern. No line of a YAML model may do so."""
    return lambda text: bool(re.search(pattern, text, re.MULTILINE))


def _survey_for(pattern: str) -> Callable[[File], Survey]:
    """For an ending that other programs use too: a model has the pattern near its start."""
    return lambda file: Survey(_has(pattern)(head(file.content)))


_GALILEO_TOP = r'^toplevel[ \t]+("[^"\n]*"|[^\s:;"]+)[ \t]*;'
_TABLE_HEADER = (
    r'(?i)^(?![ #])(?=([^:\n]*[,;\t] *)?"?name"? *[,;\t\r\n])[^:\n]*(probability|rate|frequency)[^:\n]*$'
)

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
        second_forks=True,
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
        signs=("<opsa-mef", "<open-psa", r"<define-(fault-tree|gate|event-tree)\b"),
    ),
    Format(
        "saphsolve",
        "SAPHSOLVE input",
        (".jsinp",),
        read=_lazy("saphire.saphsolve.read_saphsolve"),
        recognise=lambda text: text.startswith("{") and '"saphiresolveinput"' in text[:4096],
        signs=('"saphiresolveinput"',),
    ),
    Format(
        "mard",
        "SAPHIRE MAR-D",
        (".mard",),
        read=_lazy("saphire.mard.read_mard"),
        survey=_lazy("saphire.export.survey_mard"),
    ),
    Format(
        "ftap",
        "FTAP",
        (".ftp", ".ftap"),
        read=_lazy("ftap.reader.read_ftap"),
        write=_lazy("ftap.writer.write_ftap"),
        recognise=_has(r"\A\*\*CHAR[0-9]|^ENDTREE\s*$"),
        notes=_lazy("ftap.writer.notes"),
        survey=_survey_for(r"(?i)^(\*|\s?ENDTREE|\S+[ \t]+([+*]|[0-9]+)[ \t]+\S)"),
        signs=(r"\A\*\*CHAR[0-9]",),
        flat=True,
    ),
    Format(
        "galileo",
        "Galileo",
        (".dft",),
        read=_lazy("galileo.reader.read_galileo"),
        write=_lazy("galileo.writer.write_galileo"),
        recognise=_has(_GALILEO_TOP),
        notes=_lazy("galileo.writer.notes"),
        survey=_survey_for(r'(?i)toplevel|(lambda|prob) *=|^/[/*]|"[ \t]+(and|or)[ \t]+"'),
        signs=(_GALILEO_TOP,),
        timeless=True,
        flat=True,
    ),
    Format(
        "csv",
        "CSV",
        (".csv",),
        read=_lazy("tables.reader.read_csv"),
        write=_lazy("tables.writer.write_csv"),
        recognise=lambda text: _has(_TABLE_HEADER)(text[:4096]),
        notes=_lazy("tables.writer.notes"),
        data_only=True,
    ),
    Format(
        "xlsx",
        "XLSX",
        (".xlsx",),
        read=_lazy("tables.reader.read_xlsx"),
        write=_lazy("tables.writer.write_xlsx"),
        recognise=lambda text: text.startswith("PK\x03\x04"),
        notes=_lazy("tables.writer.notes"),
        data_only=True,
    ),
)


_OFFICE = b"\xd0\xcf\x11\xe0"
# Files that people will try, by their first bytes or their ending, and what to do instead.
_UNREAD: dict[bytes | str, str] = {
    ".caf": "CAFTA's own binary file. Export the tree from CAFTA as FTAP (.ftp)",
    ".xls": "an old Excel workbook. Save it as .xlsx or CSV",
    _OFFICE: "an old Office file, or one with a password. Save it as a plain .xlsx or CSV",
    **dict.fromkeys(
        (b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"\x1f\x8b"),
        "packed twice, or with something other than gzip. Unpack it",
    ),
}


def detect_format(file: File) -> Format:
    """The format that recognises the content, else the one with the file's ending, else the first.

    The content comes first so that standard input and misnamed files work. Raises ModelError for a kind of
    file that is known, but not read.
    """
    start = head(file.content).lstrip()
    for format in FORMATS:
        if format.recognise and format.recognise(start):
            return format
    name = unpacked_name(file.path).lower()
    named = next((format for format in FORMATS if name.endswith(format.endings)), FORMATS[0])
    if named.flat and file.content.startswith(_OFFICE):  # no workbook, but a CAD drawing such as part.dft
        return named
    for sign, what in _UNREAD.items():
        if file.content.startswith(sign) if isinstance(sign, bytes) else file.ending == sign:
            raise refusal(file.shown, 1, f"ftq cannot read this file: it is {what}.")
    return named


def titles(formats: Iterable[Format]) -> str:
    """The formats as a help text lists them: "YAML or Open-PSA XML"."""
    *others, last = (format.title for format in formats)
    return f"{', '.join(others)} or {last}" if others else last
