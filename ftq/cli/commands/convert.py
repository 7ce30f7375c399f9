"""`ftq convert`: writes a model in another format."""

from ftq.budget import Budget, enforced
from ftq.cli.declaration import choice, command
from ftq.cli.endings import format_of
from ftq.cli.messages import complain
from ftq.cli.options import BUDGET, MODEL, OUTPUT
from ftq.cli.printer import Printer
from ftq.errors import ModelError, UsageError
from ftq.formats.files import File
from ftq.formats.format import Format
from ftq.formats.read import read_model
from ftq.formats.table import FORMATS, detect_format
from ftq.model.definitions.model import Model

_WRITABLE = {format.name: format for format in FORMATS if format.write}
_FORMAT_HELP = "[default: by the ending of -o, else one that the first file is not in]"


@command(BUDGET, MODEL, OUTPUT, choice("--format", list(_WRITABLE), _FORMAT_HELP))
def convert(model: Model, budget: Budget, output: str | None, format: str | None) -> None:
    """Write a model in another format.

    The model's files become one. Nothing is lost but comments; what the format cannot express is refused.

    \b
    Examples:
      ftq convert cooling.yaml -o cooling.xml
      ftq convert logic.xml data.xml -o plant.yaml
    """
    if model.written and model.written.generated:
        raise UsageError(
            "a common-cause group cannot be written with --set on a part of it. Set a parameter."
        )
    target = _WRITABLE[format_of(output, format, list(_WRITABLE)) or _other_format(model)]
    assert target.write
    with enforced(budget):
        text = target.write(model)
        _read_back(text, target, output or "")
    Printer(target.name, output, 0).write_utf8(text)
    for note in target.notes(model):
        complain(f"note: {note}")


def _other_format(model: Model) -> str:
    """The first format that can be written and is not that of the model's first file."""
    source = detect_format(File(*model.sources[0], folder=""))
    return next(name for name in _WRITABLE if name != source.name)


def _read_back(text: str, format: Format, path: str) -> None:
    """Refuse a result that ftq could not read: rewriting may take a model past a limit, such as nesting."""
    name = path if path.lower().endswith(format.endings) else f"output{format.endings[0]}"
    try:
        read_model([name], files={name: text.encode()})
    except ModelError as error:
        raise UsageError(f"nothing was written, because ftq could not read the result:\n{error}") from None
