import click

from ftq.cli.options import prints_text
from ftq.cli.printer import Printer
from ftq.output.results.methods import view
from ftq.quantifiers.registry import catalogue


@click.command()
@prints_text
def methods(printer: Printer) -> None:
    """List the quantifiers, plug-ins included.

    \b
    Example:
      ftq methods
    """
    printer.show(view(catalogue()))
