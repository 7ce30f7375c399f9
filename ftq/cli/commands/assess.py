"""`ftq assess`: runs the fuzzy assessment tools that a YAML file lists."""

from ftq.budget import Budget, enforced
from ftq.cli.declaration import Option, command
from ftq.cli.messages import warn
from ftq.cli.options import BUDGET, PLOT_PRINTER, protect
from ftq.cli.printer import Printer
from ftq.cli.values import input_path


@command(BUDGET, Option("", "FILE", parse=input_path, name="file"), PLOT_PRINTER)
def assess(file: str, budget: Budget, printer: Printer) -> None:
    """Run fuzzy assessment tools from a YAML file.

    Each step runs one tool, and can use the results of the steps above it. The tools are contest,
    weighted-sum, extreme, link, choice, similarity, fault-tree and value.

    \b
    Examples:
      ftq assess samples/imprecise/fire-race.yaml
      ftq assess samples/imprecise/hoist-review.yaml -o review.svg
    """
    from ftq.analyses.imprecise import assess as analysis  # late, so that `ftq --help` does not load numpy
    from ftq.output.results.assess import view

    with enforced(budget):
        assessment = analysis.assess(file, budget)
    warn(assessment.warnings)
    protect(printer.path, assessment.sources)
    printer.show(view(assessment))
