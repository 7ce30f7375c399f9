"""Parses YAML text into nodes.

It builds them from PyYAML's events, because PyYAML's own loader loses lines and repeated keys, turns the
name `no` into false, and recurses as deep as the file is nested.
"""

import re
from collections.abc import Iterator
from typing import Any

import yaml
from yaml import (
    AliasEvent,
    MappingEndEvent,
    MappingStartEvent,
    ScalarEvent,
    SequenceEndEvent,
    SequenceStartEvent,
)

from ftq.formats.text import refusal
from ftq.formats.yaml.keywords import TAG
from ftq.formats.yaml.nodes import List, Map, Node, Scalar, decimal_comma, is_null
from ftq.limits.formats import MAX_ALIASED_VALUES, MAX_DOCUMENT_NODES, MAX_NESTING
from ftq.model.validation.diagnostics import Diagnostics, quote

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_PLAIN_TAGS = {TAG + name for name in ("str", "int", "float", "bool", "null", "seq", "map", "merge")}
_FRACTION = re.compile(r"\d+([eE][-+]?\d+)?%?")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]")
_PIECE = 1 << 20  # characters that are counted at a time
_PAIR = b"\0"  # stands for the sign of a key while values are counted
_NO_PUNCTUATION = bytes(set(range(256)).difference(b"[]{},", _PAIR))
# Lists count for little, so that any formula that can be nested in XML can be in YAML.
_MAP_DEPTH, _LIST_DEPTH = 5, 1
_MAX_WEIGHTED_DEPTH = MAX_NESTING * (_MAP_DEPTH + _LIST_DEPTH)


def parse_yaml(text: str, file: str, diagnostics: Diagnostics) -> Node:
    """The file's one document. Raises ModelError on bad syntax or past a limit; reports lesser faults."""
    documents = [node for node in parse_documents(text, file, diagnostics) if not is_null(node)]
    if len(documents) > 1:
        raise refusal(*documents[1].where, 'a second YAML document starts here. Remove the "---" above.')
    return documents[0] if documents else Scalar("", True, file, 1)


def parse_documents(text: str, file: str, diagnostics: Diagnostics) -> list[Node]:
    """The root of each of the file's documents."""
    if len(text) > MAX_DOCUMENT_NODES and _seems_too_large(text):
        raise refusal(file, 1, _too_many_values())
    return _Composer(file, diagnostics).compose(_events(text, file))


def _too_many_values() -> str:
    return f"the file has more than the limit of {MAX_DOCUMENT_NODES:,} values."


def _seems_too_large(text: str) -> bool:
    """Count values by their punctuation, so that too many are refused before any is made.

    A colon stands for two values. A list's item follows a dash, a bracket, or a comma with no key after it.
    """
    values = 0
    for start in range(0, len(text), _PIECE):
        piece = text[start : start + _PIECE].encode(errors="replace").replace(b"\n", b" ")
        signs = piece.replace(b": ", _PAIR).replace(b'":', _PAIR).translate(None, _NO_PUNCTUATION)
        values += 2 * signs.count(_PAIR) + piece.count(b"- ") + signs.count(b"[")
        values += signs.count(b",") - signs.count(b"," + _PAIR)
        if values > MAX_DOCUMENT_NODES:
            return True
    return False


class _Stream:
    """A text as a file, since the parser would copy a string whole before it looks at its start."""

    def __init__(self, text: str) -> None:
        self._text, self._at = text, 0

    def read(self, size: int = _PIECE, /) -> str:
        self._at += size
        return self._text[self._at - size : self._at]


def _events(text: str, file: str) -> Iterator[Any]:
    if bad := _UNPRINTABLE.search(text):
        line = text.count("\n", 0, bad.start()) + 1
        raise refusal(file, line, f"the control character {quote(bad[0])} is not allowed in YAML. Remove it.")
    try:
        yield from iter(_LOADER(_Stream(text)).get_event, None)
    except yaml.MarkedYAMLError as error:
        raise refusal(file, *_explained(error, text.split("\n"))) from None
    except (yaml.YAMLError, ValueError) as error:
        raise refusal(file, 1, f"this is not valid YAML: {' '.join(str(error).split())}.") from None


def _explained(error: yaml.MarkedYAMLError, lines: list[str]) -> tuple[int, str]:
    """The line of a syntax error, and a message with its likely cause."""
    index = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    line, context = lines[index], error.context or ""
    start = error.context_mark.line + 1 if error.context_mark else index + 1
    if "\t" in line[: len(line) - len(line.lstrip())]:
        return index + 1, "this line is indented with a tab, which YAML forbids. Use spaces."
    if "\xa0" in "".join(lines[max(index - 1, 0) : index + 1]):
        hint = "This line or the one before has a no-break space: replace it with a plain one."
    elif line.startswith("```"):
        hint = "Remove the Markdown fence."
    elif "flow" in context or "quoted" in context:
        hint = f"Check the brackets, commas and quotes from line {start} on."
    elif "mapping values" in (error.problem or ""):
        hint = 'Check the indentation, and put text that holds ": " in quotes.'
    else:
        hint = "Check the indentation, and put text that starts with a symbol in quotes."
    return index + 1, f"this is not valid YAML: {error.problem}. {hint}"


class _Open:
    """A list or a mapping whose end has not come yet. A mapping's items are key, value, key, ..."""

    __slots__ = ("depth", "event", "items", "reach", "size")

    def __init__(self, event: Any, depth: int, size: int) -> None:
        self.event = event
        self.items: list[Node] = []
        self.depth = depth
        self.reach = depth  # the greatest depth inside it
        self.size = size  # of the document before it


class _Composer:
    """Builds nodes from the parser's events, counting size and depth as if each alias were written out."""

    def __init__(self, file: str, diagnostics: Diagnostics) -> None:
        self._file = file
        self._report = diagnostics
        self._anchors: dict[str, tuple[Node, int, int]] = {}  # the node, its size and its height
        self._size = 0
        self._aliased = 0
        self._open = [_Open(None, 0, 0)]

    def compose(self, events: Iterator[Any]) -> list[Node]:
        previous = None
        for event in events:
            kind = type(event)
            if kind is ScalarEvent:
                self._scalar(event, previous)
                previous = event
            else:
                previous = None
                if kind is MappingStartEvent or kind is SequenceStartEvent:
                    self._start(event, _MAP_DEPTH if kind is MappingStartEvent else _LIST_DEPTH)
                elif kind is MappingEndEvent or kind is SequenceEndEvent:
                    self._end(kind is MappingEndEvent)
                elif kind is AliasEvent:
                    self._alias(event)
            if self._size > MAX_DOCUMENT_NODES:
                raise self._refusal(event, _too_many_values())
        return self._open[0].items

    def _refusal(self, event: Any, text: str) -> Exception:
        return refusal(self._file, event.start_mark.line + 1, text)

    def _scalar(self, event: Any, previous: Any) -> None:
        """`previous` is the event before, if that was a scalar too."""
        # As in XML, spaces around a text mean nothing, even inside quotes.
        node = Scalar(event.value.strip(), not event.style, self._file, event.start_mark.line + 1)
        if (
            previous is not None
            and event.start_mark.index == previous.end_mark.index + 1
            and self._open[-1].event
            and self._open[-1].event.flow_style
            and previous.value.lstrip("+-").isdigit()
            and node.plain
            and not previous.style
            and _FRACTION.fullmatch(node.text)
        ):
            node.whole = previous.value
        if event.tag:
            self._check_tag(event, node)
        if event.anchor:
            self._anchors[event.anchor] = node, 1, 0
        self._size += 1
        self._open[-1].items.append(node)

    def _check_tag(self, event: Any, node: Node) -> None:
        # Even a lone "!" is refused: it may be meant as a negation.
        if event.tag not in _PLAIN_TAGS:
            text = f"the YAML tag {quote(event.tag)} is not supported."
            self._report.error(node.where, f"{text} Negate with {{not: x}}; put a name like this in quotes.")

    def _start(self, event: Any, step: int) -> None:
        self._open.append(_Open(event, self._open[-1].depth + step, self._size))
        self._size += 1
        self._check_depth(event, self._open[-1].depth)

    def _check_depth(self, event: Any, depth: int) -> None:
        if depth > _MAX_WEIGHTED_DEPTH:
            text = f"this is nested more than {MAX_NESTING} deep. Give inner parts names of their own."
            raise self._refusal(event, text)

    def _end(self, is_map: bool) -> None:
        closed = self._open.pop()
        parent, event, items = self._open[-1], closed.event, closed.items
        line = event.start_mark.line + 1
        node = Map(self._pairs(items), self._file, line) if is_map else List(items, self._file, line)
        if event.tag:
            self._check_tag(event, node)
        if event.anchor:
            self._anchors[event.anchor] = node, self._size - closed.size, closed.reach - parent.depth
        if closed.reach > parent.reach:
            parent.reach = closed.reach
        parent.items.append(node)

    def _alias(self, event: Any) -> None:
        if event.anchor not in self._anchors:
            text = f"the alias *{event.anchor} has no complete anchor &{event.anchor} above it."
            raise self._refusal(event, text)
        node, size, height = self._anchors[event.anchor]
        parent = self._open[-1]
        self._size += size
        self._aliased += size
        if self._aliased > MAX_ALIASED_VALUES:
            raise self._refusal(
                event, f"aliases stand for more than the limit of {MAX_ALIASED_VALUES:,} values."
            )
        parent.reach = max(parent.reach, parent.depth + height)
        self._check_depth(event, parent.reach)
        parent.items.append(node)

    def _pairs(self, items: list[Node]) -> dict[str, tuple[Scalar, Node]]:
        """A mapping from its keys and values in turn, with merge keys applied."""
        pairs: dict[str, tuple[Scalar, Node]] = {}
        merged: list[Node] = []
        previous = None
        rest = iter(items)
        for key in rest:
            value = next(rest)
            if not isinstance(key, Scalar):
                self._report.error(key.where, "a key must be plain text. Put it in quotes.")
            elif key.text == "<<" and key.plain:
                if merged:  # other readers disagree on which would win
                    self._report.error(key.where, '"<<" is given twice. Merge a list, as in <<: [*a, *b].')
                merged += value.items if isinstance(value, List) else [value]
            elif key.whole and is_null(value):
                self._report.error(key.where, decimal_comma(key.whole, key.text))
            elif isinstance(value, Scalar) and not value.text and _splits_number(previous, key):
                text = f"{quote(key.text)} follows a number and a comma, and has no value of its own."
                self._report.error(key.where, f"{text} Write a number with a decimal point, and no comma.")
            elif key.text in pairs:
                first = pairs[key.text][0].line
                text = f"{quote(key.text)} is given twice: it is also on line {first}. Rename or remove one."
                self._report.error(key.where, text)
            else:
                key.whole = ""
                pairs[key.text] = key, value
            previous = value
        for source in merged:
            if isinstance(source, Map):
                for text, pair in source.pairs.items():
                    pairs.setdefault(text, pair)
            else:
                self._report.error(source.where, 'only a mapping can be merged with "<<".')
        return pairs


def _splits_number(before: Node | None, key: Scalar) -> bool:
    """Whether they are the halves of the number in `{a: 0, 001}` or `{a: 1.000,5}`."""
    return (
        isinstance(before, Scalar)
        and before.line == key.line
        and before.text[-1:].isdigit()
        and key.plain
        and _FRACTION.fullmatch(key.text) is not None
    )
