"""The parts of a model as short texts, for saying what a definition was and what it is."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations_with_replacement
from typing import Any

from ftq.analyses.diff.changes import ADDED, CHANGED, REMOVED, Change
from ftq.analyses.diff.equivalence import Difference
from ftq.errors import Where
from ftq.formats.writing import number_text
from ftq.model.definitions import event_trees as trees
from ftq.model.definitions import parts
from ftq.model.definitions.meta_logic import Alignment
from ftq.model.definitions.parts import About, Expression, Formula, Number
from ftq.output import notation

# The fields that need no naming, since they are what their definition is.
_MAIN_FIELDS = ("formula", "probability", "state", "value", "limit", "degree", "instructions")


def plain_value(part: Any) -> float | bool | str | None:
    """A definition for JSON and CSV: its number or state if that is all there is to it, or else its words."""
    match part:
        case None | bool() | float():
            return part
        case parts.BasicEvent(probability=Number(value)) | parts.Parameter(value=Number(value)):
            return value
        case parts.HouseEvent(state):
            return state
        case parts.Dependence(degree=value) | parts.Requirement(limit=value, per=""):
            return value
    return words(part)


def words(part: Any) -> str:
    """Any part on one line, such as "OR(pump, AND(a, b))". Labels and places are left out."""
    match part:
        case None | "" | ():
            return "none"
        case bool():
            return str(part).lower()
        case str():
            return part
        case Number() | float() | int():
            return number_text(part)
        case Formula():
            return notation.formula(part)
        case Expression() | parts.Imprecise():
            return notation.law(part)
        case parts.Frequency(value, per):
            return f"{words(value)} per {per}"
        case parts.BasicEvent(probability, _, frequency):
            return words(frequency or probability or "not assessed")
        case parts.Parameter(value, unit):
            return f"{words(value)} {unit}".rstrip()
        case parts.Dependence(degree=degree):
            return words(degree)
        case parts.Requirement(limit=limit, per=per):
            return words(limit) + (f" per {per}" if per else "")
        case parts.Matrix(rows):
            return f"{len(rows)} failure modes"
        case Alignment(phases):
            return ", ".join(f"phase {name} ({words(phase)})" for name, phase in phases.items())
        case Mapping():
            return ", ".join(
                f"{name} {words(x)}" if isinstance(x, bool) else name for name, x in part.items()
            )
    return _of_event_tree(part) or (_fields(part) if hasattr(part, "_fields") else _listed(part))


def details(change: Change) -> list[str]:
    """What differs within a changed definition, one text for each place."""
    return [text for difference in change.differences for text in _details(difference)]


def renamings(changes: Iterable[Change]) -> Iterator[str]:
    """A note for each removed definition that reads as an added one does, where no third one does too."""
    alike: dict[tuple[str, str], list[Change]] = {}
    for change in changes:
        if change.change != CHANGED and change.field not in ("tops", "requirements"):
            part = change.after if change.before is None else change.before
            alike.setdefault((change.kind, words(part)), []).append(change)
    for (kind, _), group in alike.items():
        names = {change.change: change.name for change in group}
        if len(group) == len(names) == 2:
            yield f"{kind} {names[REMOVED]} may have been renamed {names[ADDED]}"


def _details(difference: Difference) -> Iterator[str]:
    path, a, b = difference
    named = [step for step in path[:-1] if step != "start"] + [s for s in path[-1:] if s not in _MAIN_FIELDS]
    place = f"{', '.join(named)}: " if named else ""
    if path == ("rows",):
        yield from _entries(a, b)
    elif _is_only_a_name(b if a is None else a if b is None else None):
        yield place + ("added" if a is None else "removed")
    elif edits := _edited_inputs(a, b) or _edited_arguments(a, b):
        yield place + edits
    elif path[-1:] in (("members",), ("outcomes",), ("end-states",)):
        yield place + _gains_and_losses(a, b)
    else:
        yield f"{place}{words(a)} → {words(b)}"


def _is_only_a_name(part: Any) -> bool:
    """Whether a part is a functional event, or a sequence that does nothing."""
    return isinstance(part, About) or (isinstance(part, trees.Rule) and not part.instructions)


def _edited_inputs(a: Any, b: Any) -> str:
    """How a formula was edited, if it keeps any input; so a wide gate is not written out twice."""
    if not (isinstance(a, Formula) and isinstance(b, Formula)):
        return ""
    if "imply" in (a.op, b.op) or not {*map(_sorted, a.inputs)} & {*map(_sorted, b.inputs)}:
        return ""
    old, new = map(notation.connective, (a, b))
    return ", ".join(filter(None, [f"{old} → {new}" * (old != new), _gains_and_losses(a.inputs, b.inputs)]))


def _edited_arguments(a: Any, b: Any) -> str:
    """The arguments that differ, if the law is the same. Written out twice, a long law would hide them."""
    old, new = (notation.named_arguments(x) if isinstance(x, Expression) else None for x in (a, b))
    if not (old and new and old[0] == new[0]):
        return ""
    (title, before), (_, after) = old, new
    edits = [
        f"{key} {before.get(key, 'not given')} → {after.get(key, 'not given')}"
        for key in {**before, **after}
        if before.get(key) != after.get(key)
    ]
    return f"{title}: {', '.join(edits)}" if edits else ""


def _gains_and_losses(a: Any, b: Any) -> str:
    before, after = ({_sorted(item): item for item in items} for items in (a, b))
    gained = [item for key, item in after.items() if key not in before]
    lost = [item for key, item in before.items() if key not in after]
    return ", ".join(
        f"{verb} {_listed(items)}" for verb, items in (("gains", gained), ("loses", lost)) if items
    )


def _sorted(item: Any) -> Any:
    """What is equal for formulas that differ only in the order of their inputs."""
    if isinstance(item, Formula) and item.op != "imply":
        return item._replace(inputs=tuple(sorted(map(_sorted, item.inputs), key=repr)))
    return item


def _entries(a: Any, b: Any) -> Iterator[str]:
    if len(a) != len(b):
        yield f"{len(a)} → {len(b)} failure modes"
    for i, j in combinations_with_replacement(range(min(len(a), len(b))), 2):
        if a[i][j] != b[i][j]:
            yield f"row {i + 1}, column {j + 1}: {words(a[i][j])} → {words(b[i][j])}"


def _of_event_tree(part: Any) -> str:
    match part:
        case trees.CollectFormula(inner):
            return f"collect {notation.formula(inner)}"
        case trees.CollectExpression() | trees.SetHouse() | trees.If() | trees.Goto():
            return notation.instructions([part])
        case trees.Outcome(sequence, initiating_event):
            return sequence + (f" after {initiating_event}" if initiating_event else "")
        case trees.Fork(event, paths):
            return f"fork {event} ({'; '.join(f'{state}: {words(way)}' for state, way in paths.items())})"
        case trees.Branch(instructions, end):
            return _listed((*instructions, end))
        case trees.Rule(instructions):
            return _listed(instructions) or "no instructions"
        case trees.EventTree(functional_events, sequences):
            return f"functional events {words(functional_events)}; sequences {words(sequences)}"
    return ""


def _fields(part: Any) -> str:
    said = [
        words(value) if field in _MAIN_FIELDS else f"{field.replace('_', '-')} {words(value)}"
        for field, value in part._asdict().items()
        if not isinstance(value, About | Where) and value not in (None, "", (), {})
    ]
    return "; ".join(said) or "empty"


def _listed(items: Any) -> str:
    return ", ".join(map(words, items))
