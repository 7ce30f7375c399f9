"""JSON whose objects know their lines, with typed access that gives located errors.

The standard library parses it, and gives no positions. But it finishes the objects in the order of their
closing braces, so one scan for braces tells where each began. A key's own line is looked for only on error.
"""

import json
import re
from collections.abc import Collection, Iterator
from typing import Any, TypeVar

from ftq.errors import ModelError, Where
from ftq.formats.text import parse_number, refusal
from ftq.limits.formats import MAX_DOCUMENT_NODES, MAX_NESTING
from ftq.model.definitions.parts import Number
from ftq.model.validation.diagnostics import quote

T = TypeVar("T")

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_TO_BRACE = re.compile(rf'(?:[^"{{}}]++|{_STRING})*+[{{}}]')
_TOKEN = re.compile(rf"({_STRING})(\s*+:)?|[{{}}\[\]]")
_WHOLE_NUMBER = re.compile(r"[0-9]{1,18}")


class _Numeral(str):
    """A number with a point or an exponent, as it was written."""


class Record:
    """A JSON object. Each getter raises ModelError if its key is missing, or holds the wrong type."""

    __slots__ = ("_start", "_text", "fields", "where")

    def __init__(self, fields: dict[str, Any], where: Where, text: str, start: int) -> None:
        self.fields = fields
        self.where = where
        self._text = text
        self._start = start

    def record(self, key: str) -> "Record":
        return self._typed(key, Record, "an object")

    def records(self, key: str) -> list["Record"]:
        """The objects in a list, which may be absent."""
        return self._list(key, Record, "objects")

    def integers(self, key: str) -> list[int]:
        """The whole numbers in a list, which may be absent."""
        return self._list(key, int, "whole numbers")

    def integer(self, key: str) -> int:
        """A whole number, in quotes or not."""
        value = self.fields.get(key)
        if type(value) is str and _WHOLE_NUMBER.fullmatch(value):
            return int(value)
        return self._typed(key, int, "a whole number")

    def number(self, key: str) -> Number:
        value = self.fields.get(key)
        try:
            return parse_number(str(value) if type(value) is int else self._typed(key, _Numeral, "a number"))
        except ValueError as error:
            raise self.error(key, str(error)) from None

    def name(self, key: str) -> str:
        name = self._typed(key, str, "a name").strip()
        if not name or not name.isprintable():
            raise self.error(key, f"{quote(name)} is no name: it is empty, or has an invisible character.")
        return name

    def word(self, key: str) -> str:
        """A flag or a keyword, without its padding; "" if it is absent."""
        value = self.fields.get(key)
        if value is None or type(value) is int:
            return "" if value is None else str(value)
        return self._typed(key, str, "a text").strip()

    def allow(self, known: Collection[str]) -> None:
        """Refuse any other key that holds something."""
        for key, value in self.fields.items():
            if key not in known and value not in (None, "", " ", []):
                raise self.error(key, f"{quote(key)} is not supported, and could change the results.")

    def error(self, key: str, text: str) -> ModelError:
        return refusal(*self.where_is(key), text)

    def where_is(self, key: str) -> Where:
        """The last line that has this key of the object; the object's own line, if none has."""
        depth, found = 0, self._start
        for token in _TOKEN.finditer(self._text, self._start):
            if not token[1]:
                depth += 1 if token[0] in "{[" else -1
            elif depth == 1 and token[2] and json.loads(token[1]) == key:
                found = token.start()
            if depth == 0:
                break
        return Where(self.where.file, self.where.line + self._text.count("\n", self._start, found))

    def _typed(self, key: str, kind: type[T], what: str) -> T:
        value = self.fields.get(key)
        if type(value) is not kind:
            raise self.error(
                key, f'"{key}" must be {what}.' if key in self.fields else f'"{key}" is missing.'
            )
        return value

    def _list(self, key: str, kind: type[T], what: str) -> list[T]:
        items = self.fields.get(key)
        if items is None:
            return []
        if type(items) is not list or not {kind}.issuperset(map(type, items)):
            raise self.error(key, f'"{key}" must be a list of {what}.')
        return items


def parse_json(text: str, file: str) -> Record:
    """The object that is the whole of a file. Raises ModelError."""
    if text.count(",") + text.count("{") + text.count("[") > MAX_DOCUMENT_NODES:
        raise refusal(file, 1, f"the file has more than {MAX_DOCUMENT_NODES:,} values.")
    starts = _object_starts(text, file)

    def record(pairs: list[tuple[str, Any]]) -> Record:
        line, start = next(starts)
        made = Record(dict(pairs), Where(file, line), text, start)
        if len(made.fields) < len(pairs):
            seen: set[str] = set()
            for key, _ in pairs:
                if key in seen:
                    raise made.error(key, f"the key {quote(key)} is given twice.")
                seen.add(key)
        return made

    try:
        root = json.loads(text, object_pairs_hook=record, parse_float=_Numeral, parse_constant=_Numeral)
    except json.JSONDecodeError as error:
        reason = error.msg.removesuffix(" at").removesuffix(" starting")
        raise refusal(
            file, error.lineno, f"this is not valid JSON: {reason[0].lower()}{reason[1:]}."
        ) from None
    except RecursionError:
        raise _too_deep(file, 1) from None
    except ValueError:  # Python's own limit on the digits of an integer
        long = re.search(r"[0-9]{640}", text)
        line = text.count("\n", 0, long.start() if long else 0) + 1
        raise refusal(file, line, "this number has too many digits.") from None
    if not isinstance(root, Record):
        raise refusal(file, 1, "the file must hold one JSON object.")
    return root


def _object_starts(text: str, file: str) -> Iterator[tuple[int, int]]:
    """The line and the offset of each object's opening brace, in the order of the closing ones.

    It is asked only about text that has been parsed already, so the braces match.
    """
    opened: list[tuple[int, int]] = []
    line, counted = 1, 0
    for match in _TO_BRACE.finditer(text):
        at = match.end() - 1
        if text[at] == "}":
            yield opened.pop()
            continue
        line, counted = line + text.count("\n", counted, at), at
        opened.append((line, at))
        if len(opened) > MAX_NESTING:
            raise _too_deep(file, line)


def _too_deep(file: str, line: int) -> ModelError:
    return refusal(file, line, f"this is nested more than {MAX_NESTING} levels deep.")
