"""Reads SAPHIRE's MAR-D export: a .MARD file, and the files that it lists.

The tops are the fault trees, the sequences, named TREE-SEQUENCE, and the end states. It is the base case:
change sets are not applied.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from ftq.errors import Where
from ftq.formats.declare import declare_gate
from ftq.formats.files import File, Files
from ftq.formats.saphire.conventions import EVENT_SUFFIX, Flag, apply_process_flags
from ftq.formats.saphire.event_trees import Condition, ListedSequence, declare_event_tree, tree_of
from ftq.formats.saphire.export import Export, Line, Section
from ftq.formats.saphire.mard_events import Row, Rows, declare_events, read_rows
from ftq.formats.saphire.mard_logic import Logic, condition, read_logic
from ftq.formats.text import parse_number, refusal
from ftq.model.definitions.parts import About
from ftq.model.validation.diagnostics import Diagnostics, quote, some
from ftq.model.validation.draft import Draft

# Columns of .SQA and .FTA, from 0. A flag set has two: the default, and the one last used.
_END_STATE, _STORED_FREQUENCY, _CUTOFF, _SEQUENCE_FLAGS = 1, 2, 4, slice(19, 21)
_FAULT_TREE_FLAGS = slice(21, 23)
# What SAPHIRE describes a part as when nobody has.
_NO_DESCRIPTION = "Added through Event Tree Add"


class _EventTree(NamedTuple):
    initiator: str
    sequences: list[ListedSequence]
    where: Where


def read_mard(file: File, files: Files, draft: Draft) -> None:
    diagnostics = draft.diagnostics
    export = Export(file, files, diagnostics)
    draft.describe("", About(Where(file.shown, 1)))
    logic = read_logic(export, diagnostics)
    rows = read_rows(export, diagnostics)
    event_trees = _read_event_trees(export, logic, draft)
    for line in export.rows("FTA"):
        _refuse_flag_set(line, _FAULT_TREE_FLAGS, "fault tree", line.cells()[0], diagnostics)
    diagnostics.check()

    event_labels = _labels(export, "BED", 1)
    gate_labels = event_labels | _labels(export, "FTD", 3) | _labels(export, "GTD", 2)
    for name, gate in logic.gates.items():
        declare_gate(
            draft, name, gate.op, gate.inputs, About(gate.where, gate_labels.get(name, "")), gate.least
        )
    draft.tops += logic.trees.items()
    _declare_event_trees(event_trees, export, draft)

    asked = {
        tree_of(item): sequence.about.where
        for tree in event_trees.values()
        for sequence in tree.sequences
        for item in sequence.conditions
    }
    initiators = {tree.initiator for tree in event_trees.values()}
    used = (
        {tree_of(item) for gate in logic.gates.values() for item in gate.inputs} | asked.keys() | initiators
    )
    # A gate wins over the event of its name, which is kept only where nothing else would do.
    names = {_event_name(name, logic): name for name in rows}
    events = {own: rows[name] for own, name in names.items() if own == name or own in used}
    labels = {own: event_labels.get(name, "") for own, name in names.items()}
    declare_events(events, used, initiators, labels, draft)
    _warn_of_empty_trees(logic, asked, rows, diagnostics)
    apply_process_flags({name: _flag(*rows[name]) for name in asked if name in rows}, draft)
    _warn_of_change_sets(export, diagnostics)


def _event_name(name: str, logic: Logic) -> str:
    return name + EVENT_SUFFIX if name in logic.gates else name


def _labels(export: Export, ending: str, trailing: int) -> dict[str, str]:
    labels = export.labels(ending, trailing).items()
    return {"-".join(names): text for names, text in labels if text and text != _NO_DESCRIPTION}


def _read_event_trees(export: Export, logic: Logic, draft: Draft) -> dict[str, _EventTree]:
    """The event trees that have sequences. One without any is only transferred to."""
    trees: dict[str, _EventTree] = {}
    for line in export.rows("ETA"):
        name, initiator = line.cells(2)[:2]
        if name in trees:
            raise refusal(
                *line.where, f"event tree {quote(name)} is defined twice: it is also at {trees[name].where}."
            )
        trees[name] = _EventTree(_event_name(initiator, logic), [], line.where)
    attributes = _sequence_attributes(export, draft)
    labels = _labels(export, "SQD", 2)
    for section in export.sections("SQL"):
        if len(section.names) != 2 or not all(name and name.isprintable() for name in section.names):
            raise refusal(*section.where, 'a sequence must start with a line "PROJECT, TREE, NAME =".')
        tree, name = section.names[0], "-".join(section.names)
        if tree not in trees or not trees[tree].initiator:
            raise refusal(*section.where, f"event tree {quote(tree)} has no initiator in a listed .ETA file.")
        cells = attributes.pop(name, Line("", section.where)).cells(_CUTOFF)
        stored = _number(cells[_STORED_FREQUENCY])
        kept = (("saphire-frequency", f"{stored:g}", ""),) if stored is not None else ()
        about = About(section.where, labels.get(name, ""), kept)
        trees[tree].sequences.append(ListedSequence(name, _conditions(section), cells[_END_STATE], about))
    if any(tree.sequences for tree in trees.values()):
        for name, line in attributes.items():
            draft.diagnostics.error(line.where, f"sequence {quote(name)} has no logic in the .SQL file.")
    return {name: tree for name, tree in trees.items() if tree.sequences}


def _sequence_attributes(export: Export, draft: Draft) -> dict[str, Line]:
    """Each sequence's line of .SQA. Notes SAPHIRE's cut-off, if it was the same for all."""
    lines: dict[str, Line] = {}
    cutoffs: set[float] = set()
    for section in export.sections("SQA"):
        if not section.names:
            raise refusal(*section.where, 'an event tree\'s sequences must follow a line "PROJECT, TREE =".')
        for line in section.lines:
            cells = line.cells(_CUTOFF + 1)
            name = f"{section.names[0]}-{cells[0]}"
            if (first := lines.setdefault(name, line)) is not line:
                text = f"sequence {quote(name)} is listed twice: it is also at {first.where}."
                draft.diagnostics.error(line.where, f"{text} Export one model type and one phase.")
            if not cells[_END_STATE].isprintable():
                draft.diagnostics.error(line.where, f"{quote(cells[_END_STATE])} is no name.")
            _refuse_flag_set(line, _SEQUENCE_FLAGS, "sequence", name, draft.diagnostics)
            if (cutoff := _number(cells[_CUTOFF])) is not None:
                cutoffs.add(cutoff)
    if len(cutoffs) == 1 and max(cutoffs) > 0:
        draft.source_cutoff = max(cutoffs)
    return lines


def _number(cell: str) -> float | None:
    """SAPHIRE writes dashes for a number that it does not have."""
    with suppress(ValueError):
        return parse_number(cell).value
    return None


def _refuse_flag_set(line: Line, columns: slice, kind: str, name: str, diagnostics: Diagnostics) -> None:
    if flags := next((cell for cell in line.cells()[columns] if cell.strip("-")), None):
        text = f"{kind} {quote(name)} has the flag set {quote(flags)}, and flag sets are not supported."
        diagnostics.error(line.where, f"{text} SAPHSOLVE's input (.JSInp) has a sequence's flag set applied.")


def _conditions(sequence: Section) -> list[Condition]:
    words = [(word, line.where) for line in sequence.lines for word in line.text.split()]
    if not words or words[-1][0] != ".":
        where = words[-1][1] if words else sequence.where
        raise refusal(*where, f"the logic of sequence {quote('-'.join(sequence.names))} must end with a dot.")
    return [condition(word, where) for word, where in words[:-1]]


def _declare_event_trees(trees: Mapping[str, _EventTree], export: Export, draft: Draft) -> None:
    sequences = [sequence for tree in trees.values() for sequence in tree.sequences]
    end_states = {s.end_state: s.about.where for s in reversed(sequences) if s.end_state}
    labels = _labels(export, "ESD", 2)
    for name, where in sorted(end_states.items()):
        draft.end_state(name, About(where, labels.get(name, "")))
    labels = _labels(export, "ETD", 2)
    for name, tree in trees.items():
        declare_event_tree(
            draft, name, About(tree.where, labels.get(name, "")), tree.sequences, tree.initiator
        )
    draft.tops += [(sequence.name, sequence.about.where) for sequence in sequences]
    draft.tops += sorted(end_states.items())


def _warn_of_empty_trees(logic: Logic, asked: dict[str, Where], rows: Rows, diagnostics: Diagnostics) -> None:
    without = {name: where for name, where in asked.items() if name not in logic.gates} | logic.empty_trees
    if names := [name for name in without if name in rows]:
        text = f"there is no fault tree logic for {some(names)}, so the event of the same name is used."
        diagnostics.warn(without[names[0]], text)


def _flag(row: Row, where: Where) -> Flag:
    return Flag(row.process_flag.upper(), _number(row.result or row.probability), where)


def _warn_of_change_sets(export: Export, diagnostics: Diagnostics) -> None:
    if lines := list(export.rows("CSD")) or list(export.rows("CSA")):
        names = [line.cells()[0] for line in lines]
        diagnostics.warn(lines[0].where, f"this is the base case, without the change sets: {some(names)}.")
