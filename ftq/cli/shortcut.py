"""The commonest command line, run without click.

Importing click takes longer than reading and solving most trees. So `quantify FILE` with nothing but
-m, --top and --format is recognised here. Anything else, every mistake included, goes to click.
"""

import os
from typing import NamedTuple

from ftq.output.view import FORMATS

_OPTIONS = {"-m": "methods", "--method": "methods", "--top": "tops", "--format": "formats"}


class Plain(NamedTuple):
    files: list[str]
    methods: list[str]
    tops: list[str]
    formats: list[str]


def parse(arguments: list[str]) -> Plain | None:
    if arguments[:1] != ["quantify"] or "_FTQ_COMPLETE" in os.environ:
        return None
    plain, words = Plain([], [], [], []), iter(arguments[1:])
    for word in words:
        if word in _OPTIONS and (value := next(words, None)) is not None:
            getattr(plain, _OPTIONS[word]).append(value)
        elif not word.startswith("-") and os.access(word, os.R_OK):
            plain.files.append(word)
        else:
            return None
    return plain if len(plain.files) == 1 and set(plain.formats) <= set(FORMATS) else None


def run(plain: Plain) -> int:
    from ftq.budget import Budget, enforced
    from ftq.cli.compare import compare
    from ftq.cli.messages import progress, warn
    from ftq.cli.printer import Printer
    from ftq.formats.read import read_model
    from ftq.output.text import DEFAULT_DIGITS

    budget = Budget(watcher=progress().report)
    with enforced(budget):
        model = read_model(plain.files)
    warn(model.warnings)
    printer = Printer(plain.formats[-1] if plain.formats else FORMATS[0], None, DEFAULT_DIGITS)
    return compare(model, budget, printer, plain.methods, plain.tops)
