"""Parses a well-formed command line without click, whose import takes longer than solving most trees.

It knows no option by name: it reads the command's declarations. Whatever it does not recognise (--help, `--`,
-mexact, and every mistake) it leaves to `click_parser`, so it has no message of its own.
"""

import os

from ftq.cli.commands import COMMANDS, load
from ftq.cli.declaration import Command, Option, Values


def parse(arguments: list[str]) -> tuple[Command, Values] | None:
    """The command and the values of its options, or None if click must look at the line."""
    if not arguments or arguments[0] not in COMMANDS or "_FTQ_COMPLETE" in os.environ:
        return None
    command = load(arguments[0])
    try:
        given = _words_by_option(command.options, arguments[1:])
        return command, {option.key: option.value(words) for option, words in given}
    except (LookupError, ValueError):
        return None


def _words_by_option(options: list[Option], words: list[str]) -> list[tuple[Option, list[str]]]:
    """Raises LookupError for an unknown option, and for a word too few or too many."""
    by_flag = {flag: option for option in options for flag in option.flags.split(" ")}
    given: dict[str, list[str]] = {option.key: [] for option in options}
    while words:
        word = words.pop(0)
        if word == "-" or not word.startswith("-"):
            option = by_flag[""]
        elif word.startswith("--") and "=" in word and by_flag[word.partition("=")[0]].metavar:
            option, word = by_flag[word.partition("=")[0]], word.partition("=")[2]
        else:
            option = by_flag[word]
            word = words.pop(0) if option.metavar else word
        given[option.key].append(word)
    if argument := by_flag.get(""):
        count = len(given[argument.key])
        if count == 0 or (count > 1 and not argument.repeated):
            raise LookupError(argument.metavar)
    return [(option, given[option.key]) for option in options]
