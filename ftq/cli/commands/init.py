import shlex
from importlib.resources import files

import click

from ftq.cli.endings import format_of
from ftq.cli.messages import complain
from ftq.errors import UsageError
from ftq.output.files import new_file


@click.command()
@click.argument("file", default="cooling.yaml", type=click.Path(allow_dash=True))
def init(file: str) -> None:
    """Write a small commented model to start from.

    FILE is cooling.yaml by default. Its ending chooses YAML or Open-PSA XML; - prints the YAML.
    A file that exists is never written over.

    \b
    Examples:
      ftq init && ftq quantify cooling.yaml
      ftq init plant.xml
    """
    format = "yaml" if file == "-" else format_of(file, None, ("yaml", "xml"))
    if not format:
        raise UsageError(f'cannot tell the format of "{file}". End it in .yaml or .xml.')
    text = files("ftq.formats").joinpath(f"starter.{format}").read_text("utf-8")
    if file == "-":
        click.echo(text, nl=False)
        return
    new_file(file, text)
    complain(f"wrote {file}. Next: ftq quantify {shlex.quote(file)}")
