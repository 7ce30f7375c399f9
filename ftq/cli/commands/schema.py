"""`ftq schema`: prints the JSON Schema with which an editor checks a model."""

import sys
from importlib.resources import files

from ftq.cli.declaration import command


@command()
def schema() -> None:
    """Print the JSON Schema of YAML models.

    With it, an editor completes and checks a model as you type.

    \b
    Example:
      ftq schema > ftq.schema.json
    and, as a model's first line:
      # yaml-language-server: $schema=ftq.schema.json
    """
    sys.stdout.buffer.write(files("ftq.formats").joinpath("schema.json").read_bytes())
