import click

from ftq.budget import Budget, enforced
from ftq.cli.endings import format_of
from ftq.cli.messages import complain
from ftq.cli.options import limited, output_option, reads_model
from ftq.cli.printer import Printer
from ftq.errors import ModelError, UsageError
from ftq.formats.openpsa.writer import write_xml
from ftq.formats.read import is_xml, read_model
from ftq.formats.text import decode
from ftq.formats.writing import number_text
from ftq.formats.yaml.writer import write_yaml
from ftq.model.model import Model
from ftq.model.parts import DEFAULT_MISSION_TIME
from ftq.model.validation.diagnostics import Diagnostics

WRITERS = {"yaml": write_yaml, "xml": write_xml}


@click.command()
@limited
@reads_model
@output_option
@click.option(
    "--format",
    type=click.Choice(list(WRITERS), case_sensitive=False),
    help="[default: by the ending of -o, else the one that the first file is not in]",
)
def convert(model: Model, budget: Budget, output: str | None, format: str | None) -> None:
    """Convert between YAML and Open-PSA XML.

    The model's files become one. Nothing is lost but comments; what Open-PSA cannot express is refused.

    \b
    Examples:
      ftq convert cooling.yaml -o cooling.xml
      ftq convert logic.xml data.xml -o plant.yaml
    """
    if model.written and model.written.generated:
        raise UsageError(
            "a common-cause group cannot be written with --set on a part of it. Set a parameter."
        )
    format = format_of(output, format, list(WRITERS)) or _other_format(model)
    with enforced(budget):
        text = WRITERS[format](model)
        _read_back(text, output or "the output")
    Printer(format, output, 0).write_utf8(text)
    if format == "xml" and model.mission_time != DEFAULT_MISSION_TIME:
        hours = number_text(model.mission_time)
        complain(
            f"note: Open-PSA has no mission time. ftq finds it there; give SCRAM --mission-time {hours}."
        )


def _other_format(model: Model) -> str:
    path, content = model.sources[0]
    return "yaml" if is_xml(path, decode(content, path, Diagnostics())) else "xml"


def _read_back(text: str, name: str) -> None:
    """A rewritten model may pass a limit of the readers, such as the depth of nesting."""
    try:
        read_model([name], files={name: text.encode()})
    except ModelError as error:
        raise UsageError(f"nothing was written, because ftq could not read the result:\n{error}") from None
