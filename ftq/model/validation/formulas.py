"""Checks a connective's number of inputs, and the inputs that it repeats."""

from collections.abc import Sequence
from typing import Any

from ftq.errors import Where
from ftq.model.definitions.parts import Formula, Input
from ftq.model.validation.diagnostics import Diagnostics, quote

_FIXED_INPUTS = {"not": (1, "one input"), "imply": (2, "two inputs")}
_IDEMPOTENT = ("and", "or", "nand", "nor")
_COUNTING = ("xor", "iff", "count")


def checked_formula(
    diagnostics: Diagnostics, subject: object, formula: Formula, places: Sequence[Any], where: Where
) -> Formula:
    """The formula without the repeats that change nothing. Messages name `subject` as its owner."""
    op, inputs, least, most = formula
    count = len(inputs)
    if op in _FIXED_INPUTS and count != _FIXED_INPUTS[op][0]:
        diagnostics.error(where, f'"{op}" takes {_FIXED_INPUTS[op][1]}, not {count}.')
    elif count == 0:
        diagnostics.error(where, f"{subject} has a connective with no inputs.")
    elif op == "count":
        _check_count(diagnostics, subject, count, least, most, where)
    if len(set(inputs)) == count:  # nothing is repeated
        return formula
    names = [item for item in inputs if type(item) is str]
    if op != "imply" and len(set(names)) < len(names):
        formula = formula._replace(inputs=tuple(_without_repeats(diagnostics, subject, op, inputs, places)))
    if op in _COUNTING:
        nested = [item for item in inputs if type(item) is Formula]
        if len(set(nested)) < len(nested):
            diagnostics.warn(where, f"{subject} repeats a formula, and each copy counts.")
    return formula


def _check_count(
    diagnostics: Diagnostics, subject: object, count: int, least: int, most: int | None, where: Where
) -> None:
    asks = f"{subject} asks for"
    if least < 0 or (most is not None and most < 0):
        diagnostics.error(where, f"{asks} a negative number of its inputs.")
    elif least > count:
        diagnostics.error(where, f"{asks} at least {least} of only {count} inputs.")
    elif most is not None and most < least:
        diagnostics.error(where, f"{asks} at least {least} but at most {most} inputs.")


def _without_repeats(
    diagnostics: Diagnostics, subject: object, op: str, inputs: Sequence[Input], places: Sequence[Any]
) -> list[Input]:
    kept: list[Input] = []
    seen = set()
    for item, place in zip(inputs, places, strict=True):
        if not isinstance(item, str):
            kept.append(item)
        elif item not in seen:
            seen.add(item)
            kept.append(item)
        elif op in _IDEMPOTENT:
            diagnostics.warn(place.where, f"{subject} repeats its input {quote(item)}.")
        elif item:  # an unreadable name is empty, and has had its error
            text = f"{subject} repeats its input {quote(item)}, which would change the count."
            diagnostics.error(place.where, f"{text} List each input once.")
    return kept
