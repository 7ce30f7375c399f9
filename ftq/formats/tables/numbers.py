"""Numbers as people type them: with a decimal comma or point, thousands marked, or as percentages."""

import re
from collections.abc import Iterable
from decimal import Decimal

from ftq.formats.tables.sheet import Numeral
from ftq.formats.text import parse_number
from ftq.model.definitions.parts import Number
from ftq.model.validation.diagnostics import quote

_EITHER_WAY = re.compile(r"\+?[1-9][0-9]{0,2}([.,])[0-9]{3}")  # 8,760 is 8760 or 8.76
_DECIMAL = re.compile(r"[-+]?[0-9]*([.,])[0-9]+([eE][-+]?[0-9]+)?\s*%?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,'\u2019\s])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")


def decimal_mark(cells: Iterable[str], separator: str) -> str:
    """The decimal mark of a table with these number cells, or "" if they do not settle it."""
    typed = (cell for cell in cells if not isinstance(cell, Numeral) and not _EITHER_WAY.fullmatch(cell))
    marks = {match[1] for cell in typed if (match := _DECIMAL.fullmatch(cell))}
    if not marks:
        return "." if separator == "," else ""
    return marks.pop() if len(marks) == 1 else ""


def parse_cell(cell: str, mark: str, *, probability: bool = False) -> Number:
    """The number in a cell of a table whose decimal mark is `mark`. Raises ValueError with the cause."""
    if isinstance(cell, Numeral):
        return parse_number(cell)
    text = cell.removeprefix("'").replace("−", "-").replace("–", "-")
    if doubtful := _EITHER_WAY.fullmatch(text):
        if doubtful[1] != mark and not probability:  # which cannot run to thousands
            whole, part = text.replace(doubtful[1], ""), float(text.replace(",", "."))
            cause = f"{quote(cell)} is ambiguous: it may be {whole} or {part:g}."
            raise ValueError(f"{cause} Write {whole} or {text}0.")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    percent = text.endswith("%")
    if percent and not probability:
        raise ValueError(f"{quote(cell)} is a percentage, which only a probability can be.")
    text = text.removesuffix("%").strip().replace(",", ".")
    try:
        number = parse_number(text)
        if not (percent and number.value):
            return number
        sign, digits, exponent = Decimal(text).as_tuple()
        return parse_number(str(Decimal((sign, digits, int(exponent) - 2))))
    except ValueError as error:
        raise ValueError(str(error).replace(quote(text), quote(cell), 1)) from None
