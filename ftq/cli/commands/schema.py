"""`ftq schema`: print the JSON Schema with which an editor checks a model."""

from importlib.resources import files

import click


@click.command()
def schema() -> None:
    """Print the JSON Schema of YAML models.

    With it, an editor completes and checks a model as you type.

    \b
    Example:
      ftq schema > ftq.schema.json
    and, as a model's first line:
      # yaml-language-server: $schema=ftq.schema.json
    """
    click.echo(files("ftq.formats").joinpath("schema.json").read_bytes(), nl=False)
