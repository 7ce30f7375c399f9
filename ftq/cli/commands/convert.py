"""`ftq convert`: writes a model in another format."""

from collections.abc import Mapping, Sequence
from typing import Any

from ftq.budget import Budget, enforced
from ftq.cli.declaration import Values, choice, command
from ftq.cli.endings import format_of
from ftq.cli.messages import complain, warn
from ftq.cli.options import BUDGET, MODEL, OUTPUT, protect
from ftq.cli.printer import Printer
from ftq.errors import ModelError, UsageError
from ftq.formats.files import File
from ftq.formats.format import Format
from ftq.formats.read import read_model
from ftq.formats.table import FORMATS, detect_format
from ftq.model.definitions.model import Model

_WRITABLE = {format.name: format for format in FORMATS if format.write}
_FORMAT_HELP = "[default: by the ending of -o, else one that the first file is not in]"


def _read_model(
    files: Sequence[str], mission_time: float | None, settings: Mapping[str, Any], **others: Any
) -> Values:
    """As for any command, but a mission time that the model leaves open is not needed yet."""
    with enforced(others["budget"]):
        model = read_model(files, mission_time=mission_time, settings=settings, converting=True)
    warn(model.warnings)
    protect(others["output"], (source.path for source in model.sources))
    return {**others, "model": model}


@command(
    BUDGET, MODEL._replace(prepare=_read_model), OUTPUT, choice("--format", list(_WRITABLE), _FORMAT_HELP)
)
def convert(model: Model, budget: Budget, output: str | None, format: str | None) -> None:
    """Write a model in another format.

    The model's files become one. What the format cannot express is refused if it could change a
    result, and is otherwise named in a note. CSV and XLSX get a table of the events.

    \b
    Examples:
      ftq convert cooling.yaml -o cooling.xml
      ftq convert logic.xml data.xml -o plant.yaml
      ftq convert plant.yaml -o events.xlsx
    """
    if model.written and model.written.generated:
        raise UsageError(
            "a common-cause group cannot be written with --set on a part of it. Set a parameter."
        )
    target = _WRITABLE[format_of(output, format, list(_WRITABLE)) or _other_format(model)]
    assert target.write
    with enforced(budget):
        written = target.write(model)
        content = written.encode() if isinstance(written, str) else written
        if not target.data_only:
            _read_back(content, target, output or "")
        notes = list(target.notes(model))
    Printer(target.name, output, 0).write_model(content)
    for note in notes:
        complain(f"note: {note}")


def _other_format(model: Model) -> str:
    """The first format that can be written and is not that of the model's first file."""
    source = detect_format(File(*model.sources[0], folder=""))
    return next(name for name in _WRITABLE if name != source.name)


def _read_back(content: bytes, format: Format, path: str) -> None:
    """Refuse a result that ftq could not read: rewriting may take a model past a limit, such as nesting."""
    name = path if path.lower().endswith(format.endings) else f"output{format.endings[0]}"
    try:
        read_model([name], files={name: content}, converting=True)
    except ModelError as error:
        raise UsageError(f"nothing was written, because ftq could not read the result:\n{error}") from None
