"""`ftq init`: writes a first model."""

import shlex
import sys
from importlib.resources import files

from ftq.cli.declaration import Option, command
from ftq.cli.endings import format_of
from ftq.cli.messages import complain
from ftq.errors import UsageError
from ftq.formats.table import FORMATS
from ftq.output.files import new_file

_STARTERS = {format.name: format for format in FORMATS if format.starter}


@command(Option("", "[FILE]", default="cooling.yaml", name="file"))
def init(file: str) -> None:
    """Write a small commented model to start from.

    FILE is cooling.yaml by default. Its ending chooses the format; - prints the default model.
    A file that exists is never written over.

    \b
    Examples:
      ftq init && ftq quantify cooling.yaml
      ftq init plant.xml
    """
    format = next(iter(_STARTERS)) if file == "-" else format_of(file, None, list(_STARTERS))
    if not format:
        endings = " or ".join(known.endings[0] for known in _STARTERS.values())
        raise UsageError(f'cannot tell the format of "{file}". End it in {endings}.')
    text = files("ftq.formats").joinpath(_STARTERS[format].starter).read_text("utf-8")
    if file == "-":
        sys.stdout.write(text)
        return
    new_file(file, text)
    complain(f"wrote {file}. Next: ftq quantify {shlex.quote(file)}")
