"""`ftq methods`: lists the quantification methods that -m accepts."""

from ftq.cli.declaration import command
from ftq.cli.options import TEXT_PRINTER
from ftq.cli.printer import Printer
from ftq.output.results.methods import view
from ftq.quantifiers.registry import catalogue


@command(TEXT_PRINTER)
def methods(printer: Printer) -> None:
    """List the quantifiers, plug-ins included.

    \b
    Example:
      ftq methods
    """
    printer.show(view(catalogue()))
