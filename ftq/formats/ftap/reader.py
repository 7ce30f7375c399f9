"""Reads an FTAP file into a draft."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ftq.errors import Where
from ftq.formats.files import File, Files
from ftq.formats.text import looks_numeric, parse_number, refusal, require_few_words
from ftq.model.definitions.parts import About, BasicEvent, Formula, Frequency, Gate, Input, Number
from ftq.model.validation.diagnostics import quote
from ftq.model.validation.draft import BASIC_EVENT, GATE, INPUTS, Draft, Entry

KINDS = {"+": "or", "*": "and"}
NO_DATA = -1
_COMMANDS = ("PROCESS", "IMPORT", "LIMIT")


class _Word(NamedTuple):
    text: str
    where: Where


def read_ftap(file: File, files: Files, draft: Draft) -> None:
    """Declare the gates, tops and events of one FTAP file in the draft."""
    require_few_words(file.content, file.shown)
    lines = _lines(file.text(draft.diagnostics), file.shown)
    for gate in _gates(lines, file.shown):
        _declare_gate(gate, draft)
    command = ""
    for indented, words in lines:
        first, where = words[0]
        is_listed = {"PROCESS": bool(draft.find(GATE, first)), "IMPORT": looks_numeric(first)}
        continues = command in is_listed and (indented or is_listed[command])
        if first.upper() in _COMMANDS and not (indented and command == "PROCESS"):
            command, words = first.upper(), words[1:]
        elif not continues:
            text = f"the command {quote(first)} is not supported, and may change a result."
            raise refusal(*where, f"{text} After ENDTREE, ftq reads PROCESS, IMPORT and LIMIT.")
        if words:
            _follow(command, words, draft)


def _lines(text: str, file: str) -> Iterator[tuple[bool, list[_Word]]]:
    """Whether each line is indented, and its words. Comments and empty lines are left out."""
    number, position = 1, 0
    for line in re.finditer(r".+", text):
        number += text.count("\n", position, line.start())
        position = line.start()
        if line[0][0] != "*" and (words := line[0].split()):
            where = Where(file, number)
            yield line[0][0].isspace(), [_Word(word, where) for word in words]


def _gates(lines: Iterator[tuple[bool, list[_Word]]], file: str) -> list[list[_Word]]:
    """The words of each gate, up to ENDTREE."""
    gates: list[list[_Word]] = []
    for indented, words in lines:
        if [word.text.upper() for word in words] == ["ENDTREE"]:
            return gates
        if indented and gates:
            gates[-1] += words
        else:
            gates.append(words)
    line = gates[-1][-1].where.line if gates else 1
    raise refusal(file, line, "there is no ENDTREE after the gates. The file may be cut short.")


def _declare_gate(words: Sequence[_Word], draft: Draft) -> None:
    (name, where), inputs = words[0], words[2:]
    kind = words[1].text if len(words) > 1 else ""
    counts = re.fullmatch("[0-9]{1,9}", kind)

    def build(entry: Entry) -> Gate:
        items = [_input(word, draft) for word in inputs]
        formula = draft.formula(KINDS.get(kind, "count"), items, inputs, where, int(kind) if counts else 0)
        return Gate(formula, entry.about)

    if name.startswith("-"):
        draft.diagnostics.error(where, f"the gate {quote(name)} is negated. Negate it where it is an input.")
    elif kind in KINDS or counts:
        draft.declare(GATE, name, About(where), build)
    else:
        text = f"gate {quote(name)} is of the kind {quote(kind)}, which is not supported."
        draft.diagnostics.error(where, f"{text} Use + for OR, * for AND, or a number k for k-of-n.")
        draft.declare(GATE, name, About(where)).broken = True


def _input(word: _Word, draft: Draft) -> Input:
    name = word.text.removeprefix("-")
    if not name or name in KINDS or name.startswith("-"):
        text = f"{quote(word.text)} is no input. An indented line continues the gate above it,"
        draft.diagnostics.error(word.where, f"{text} and a - stands right before the name that it negates.")
        return False
    if not (draft.find(GATE, name) or draft.incomplete):  # FTAP has no list of events: any other name is one
        draft.imply_event(name, word.where)
    found = draft.refer(INPUTS, name, *word.where)
    return found if name == word.text else Formula("not", (found,))


def _follow(command: str, words: Sequence[_Word], draft: Draft) -> None:
    """Take in one line's words under a command."""
    try:
        if command == "PROCESS":
            draft.tops += words
        elif command == "IMPORT":
            _declare_event([word.text for word in words], words[0].where, draft)
        else:
            draft.source_cutoff = _number(" ".join(word.text for word in words)).value
            if draft.source_cutoff < 0:
                raise ValueError("LIMIT, the cut-off, cannot be negative.")
    except ValueError as error:
        draft.incomplete = True
        draft.diagnostics.error(words[0].where, str(error))


def _declare_event(words: Sequence[str], where: Where, draft: Draft) -> None:
    number, flag = _number(words[0]), " ".join(words[2:])
    if len(words) < 2:
        raise ValueError(f"the value {words[0]} has no name after it.")
    if flag not in ("", "I", "i"):
        text = f"{quote(flag)} after the event {quote(words[1])} is not supported, and may change a result."
        raise ValueError(f"{text} Only I, for an initiator, may stand there.")
    about = About(where)
    if number.value == NO_DATA and draft.find(GATE, words[1]):
        return
    if number.value == NO_DATA:
        event = BasicEvent(None, about)
    elif flag:
        event = BasicEvent(None, about, Frequency(Number(number.value), "year"))
    else:
        event = BasicEvent(number, about)
    draft.declare(BASIC_EVENT, words[1], about, lambda _: event)


def _number(text: str) -> Number:
    return parse_number(re.sub(r"(?<=[0-9.])[dD](?=[-+]?[0-9]+$)", "E", text))  # Fortran's 1.0D-03
