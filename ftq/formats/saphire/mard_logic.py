"""The fault trees of a MAR-D export (.FTL). A gate's name means one gate throughout the project."""

from typing import NamedTuple

from ftq.errors import Where
from ftq.formats.declare import Negated
from ftq.formats.saphire.conventions import EVENT_SUFFIX, connective
from ftq.formats.saphire.event_trees import Condition
from ftq.formats.saphire.export import Export, Line, Section
from ftq.formats.text import refusal
from ftq.model.validation.diagnostics import Diagnostics, quote


class ListedGate(NamedTuple):
    op: str
    least: int
    inputs: list[Condition]
    where: Where


class Logic(NamedTuple):
    trees: dict[str, Where]  # each is also a gate
    gates: dict[str, ListedGate]
    empty_trees: dict[str, Where]  # those without logic, which SAPHIRE takes as the event of their name


def condition(word: str, where: Where) -> Condition:
    """A name, which a leading slash negates."""
    if not word.isprintable() or word == "/":
        raise refusal(*where, f"{quote(word)} is no name.")
    return Negated(word[1:]) if word[0] == "/" else word


def read_logic(export: Export, diagnostics: Diagnostics) -> Logic:
    logic = Logic({}, {}, {})
    transfers: list[tuple[str, Where]] = []
    for section in export.sections("FTL"):
        if len(section.names) != 1 or not section.names[0]:
            raise refusal(*section.where, 'a fault tree must start with a line "PROJECT, NAME =".')
        own: dict[str, ListedGate] = {}
        for (name, kind, *words), where in _statements(section):
            if kind.upper() == "TRAN" and not words:
                transfers.append((name, where))
            elif [name] == section.names and len(section.lines) == 1 and not words:
                continue  # all that a new fault tree has
            elif gate := _gate(name, kind, words, where, diagnostics):
                own[name] = gate
                _add_gate(name, gate, logic, diagnostics)
        _add_tree(section, own, logic, diagnostics)
    for name, where in transfers:
        if name not in logic.gates and not diagnostics.error_count:
            diagnostics.error(where, f"this transfers to fault tree {quote(name)}, which the export lacks.")
    return logic


def _statements(section: Section) -> list[tuple[list[str], Where]]:
    """The words of each gate, with those of the lines that continue it."""
    statements: list[tuple[list[str], Where]] = []
    for line in section.lines:
        words = line.text.split()
        more = _continuation(words, statements[-1][0][0]) if statements else None
        if more is not None:
            statements[-1][0].extend(more)
        elif len(words) < 2:
            raise _not_a_gate(line)
        else:
            statements.append((words, line.where))
    return statements


def _continuation(words: list[str], gate: str) -> list[str] | None:
    """The inputs that a line adds to `gate`, if it is `CONT INPUTS` or `GATE CONT INPUTS`."""
    if words[0].upper() == "CONT":
        return words[1:]
    return words[2:] if words[0] == gate and len(words) > 1 and words[1].upper() == "CONT" else None


def _not_a_gate(line: Line) -> Exception:
    return refusal(*line.where, f'{quote(line.text)} is no gate. Write it as in "NAME OR INPUT INPUT".')


def _gate(
    name: str, kind: str, words: list[str], where: Where, diagnostics: Diagnostics
) -> ListedGate | None:
    if condition(name, where) != name:
        diagnostics.error(
            where, f"gate {quote(name)} is negated where it is defined. Negate it where it is used."
        )
        return None
    try:
        op, least = connective(kind, len(words))
    except ValueError as error:
        diagnostics.error(where, f"gate {quote(name)} {error}")
        return None
    return ListedGate(op, least, [condition(word, where) for word in words], where)


def _add_gate(name: str, gate: ListedGate, logic: Logic, diagnostics: Diagnostics) -> None:
    """Each tree that has a gate repeats it, and the copies must agree."""
    first = logic.gates.setdefault(name, gate)
    if first is not gate and (first[:2] != gate[:2] or _sorted(first.inputs) != _sorted(gate.inputs)):
        diagnostics.error(gate.where, f"gate {quote(name)} is defined differently at {first.where}.")


def _sorted(inputs: list[Condition]) -> list[Condition]:
    return sorted(inputs, key=repr)


def _add_tree(section: Section, own: dict[str, ListedGate], logic: Logic, diagnostics: Diagnostics) -> None:
    """A tree's top is the gate of its name; else the one gate that no other uses; else its event."""
    (name,) = section.names
    logic.trees.setdefault(name, section.where)
    if name in own or diagnostics.error_count:
        return
    used = {item.name if isinstance(item, Negated) else item for gate in own.values() for item in gate.inputs}
    roots: list[Condition] = [gate for gate in own if gate not in used]
    if all(line.text.split()[0] == name for line in section.lines):
        logic.empty_trees[name] = section.where
        roots = [name + EVENT_SUFFIX]
    if len(roots) == 1:
        _add_gate(name, ListedGate("or", 0, roots, section.where), logic, diagnostics)
    else:
        diagnostics.error(section.where, f"fault tree {quote(name)} has no gate of that name to be its top.")
