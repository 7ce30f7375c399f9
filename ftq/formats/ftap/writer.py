"""Writes a fault tree with constant probabilities as FTAP."""

import textwrap
from collections.abc import Iterator

from ftq.formats.event_data import EventData
from ftq.formats.flatten import FlatGate, flatten, what_is_lost
from ftq.formats.ftap.reader import KINDS, NO_DATA
from ftq.formats.writing import number_text
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import HOURS_IN, Number

_SIGNS = {op: sign for sign, op in KINDS.items()}
_INDENT = " " * 9
_LONGEST_NAME = 32  # that the header CHAR32 announces


def write_ftap(model: Model) -> str:
    """The model as one file. Raises ModelError for all that FTAP cannot express."""
    tree = flatten(model, "FTAP")
    for name in (*tree.gates, *tree.events):
        if name.split() != [name] or name[0] in "-*" or name == "+" or not name.isprintable():
            tree.refuse(name, "a name that has a space, or starts with - or *")
    for name, data in tree.events.items():
        if data.rate:
            tree.refuse(name, "a rate")
    tree.diagnostics.check()
    lines = ["**CHAR32", *(_gate(name, gate) for name, gate in tree.gates.items()), "ENDTREE"]
    lines += [_wrapped("PROCESS", *tree.tops), "IMPORT"]
    lines += [_event(name, data) for name, data in tree.events.items()]
    if model.source_cutoff is not None:
        lines.append(f"LIMIT {number_text(model.source_cutoff).upper()}")
    return "".join(f"{line}\n" for line in (*lines, "*XEQ"))


def notes(model: Model) -> Iterator[str]:
    yield from what_is_lost(model)
    if any(len(name) > _LONGEST_NAME for name in (*model.gates, *model.events)):
        yield f"some names have over {_LONGEST_NAME} characters, which other tools may not take."


def _gate(name: str, gate: FlatGate) -> str:
    inputs = ("-" * negated + item for item, negated in gate.inputs)
    return _wrapped(f"{name} {_SIGNS.get(gate.op, gate.least)}", *inputs)


def _wrapped(*words: str) -> str:
    text = " ".join(words)
    return textwrap.fill(text, 120, subsequent_indent=_INDENT, break_long_words=False, break_on_hyphens=False)


def _event(name: str, data: EventData) -> str:
    if data.frequency:
        yearly = data.frequency.value * (HOURS_IN["year"] / HOURS_IN[data.per])
        return f"{_INDENT}{number_text(yearly).upper()} {name} I"
    return f"{_INDENT}{number_text(data.probability or Number(NO_DATA)).upper()} {name}"
