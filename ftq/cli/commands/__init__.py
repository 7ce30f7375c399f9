"""The commands: one file for each, which declares its options, calls an analysis and prints the result.

To add one, write NAME.py here with a function NAME under `@command(...)`, and add NAME to `COMMANDS`.
importance.py is a typical one. `ftq --help` imports every file, so import what needs numpy in the function.
"""

from importlib import import_module

from ftq.cli.declaration import Command

# In the order in which `ftq --help` lists them.
COMMANDS = (
    "quantify",
    "cutsets",
    "orderings",
    "importance",
    "curve",
    "uncertainty",
    "check",
    "validate",
    "batch",
    "diff",
    "fuzzy",
    "assess",
    "convert",
    "show",
    "draw",
    "report",
    "methods",
    "init",
    "schema",
)


def load(name: str) -> Command:
    """Import a command. Only the one that is run is imported, since start-up time counts."""
    command: Command = getattr(import_module(f"{__name__}.{name}"), name)
    return command
