"""A parsed YAML file, as scalars, lists and mappings that know their line, and checked access to them.

A scalar stays the text that was typed, trimmed: whoever reads it knows whether a name or a number is due.

    diagnostics = Diagnostics()
    reader = NodeReader(diagnostics)
    fields = reader.fields(parse_yaml(text, file, diagnostics), "the file", ("size",), required=("size",))
    size = reader.number(fields["size"]) if "size" in fields else None
    diagnostics.check()

`parse_yaml` is in `syntax`.
"""

from __future__ import annotations

from collections.abc import Collection

from ftq.errors import Where
from ftq.formats.text import keyword, parse_number, parse_truth
from ftq.model.definitions.parts import Number
from ftq.model.validation.diagnostics import Diagnostics, either, quote

_NULLS = ("", "~", "null", "Null", "NULL")


class Node:
    __slots__ = ("file", "line")
    file: str
    line: int

    @property
    def where(self) -> Where:
        return Where(self.file, self.line)


class Scalar(Node):
    """A text, which is `plain` if it has no quotes.

    `whole` is the 0 before this 5 in `[0,5]`, where the comma may be meant as a decimal point.
    """

    __slots__ = ("plain", "text", "whole")

    def __init__(self, text: str, plain: bool, file: str, line: int) -> None:
        self.text = text
        self.plain = plain
        self.whole = ""
        self.file = file
        self.line = line


class List(Node):
    __slots__ = ("items",)

    def __init__(self, items: list[Node], file: str, line: int) -> None:
        self.items = items
        self.file = file
        self.line = line


class Map(Node):
    """`pairs` holds each key with its value, by the key's text. Merge keys have been applied."""

    __slots__ = ("pairs",)

    def __init__(self, pairs: dict[str, tuple[Scalar, Node]], file: str, line: int) -> None:
        self.pairs = pairs
        self.file = file
        self.line = line


def is_null(node: Node | None) -> bool:
    return node is None or (isinstance(node, Scalar) and node.plain and node.text in _NULLS)


def describe(node: Node) -> str:
    """What a node is, for 'but found ...'."""
    if isinstance(node, Scalar):
        return quote(node.text) if node.text else "nothing"
    return "a list" if isinstance(node, List) else "a mapping"


def decimal_comma(whole: str, fraction: str) -> str:
    return (
        f'"{whole},{fraction}" is two values to YAML. '
        f"For one number use a decimal point, {whole}.{fraction}; for two, put a space after the comma."
    )


class NodeReader:
    """Checked access to nodes. Each method reports a fault and returns a stand-in, so reading goes on."""

    def __init__(self, diagnostics: Diagnostics) -> None:
        self.diagnostics = diagnostics

    def error(self, node: Node, text: str) -> None:
        self.diagnostics.error(node.where, text)

    def expected(self, node: Node, what: str) -> None:
        hint = ""
        if isinstance(node, Scalar) and node.plain and ":" in node.text:
            hint = " Put a space after the colon."
        self.error(node, f"expected {what}, but found {describe(node)}.{hint}")

    def text(self, node: Node | None) -> str:
        """Free text, perhaps empty."""
        if isinstance(node, Scalar):
            return node.text
        if node:
            self.error(node, f"expected text, but found {describe(node)}. Put it in quotes.")
        return ""

    def name(self, node: Node) -> str:
        if isinstance(node, Scalar) and node.text:
            return node.text
        self.expected(node, "a name")
        return ""

    def choice(self, node: Node, what: str, known: Collection[str]) -> str:
        """One of `known`, in any letter case."""
        text = self.name(node)
        for word in known:
            if keyword(word) == keyword(text):
                return word
        if text:
            self.error(node, f"{quote(text)} is not a known {what}.{self.diagnostics.choices(text, known)}")
        return ""

    def exact_number(self, node: Node, place: str = "") -> Number | None:
        """A number, with its complement if it is close to 1. An error starts with `place`."""
        if not isinstance(node, Scalar) or not node.text:
            self.error(node, f"{place}expected a number, but found {describe(node)}.")
        elif node.whole:
            self.error(node, place + decimal_comma(node.whole, node.text))
        elif node.text.isdigit() and node.text[0] == "0" and node.text.strip("0"):
            self.error(node, f"{place}{quote(node.text)} may be octal, or lack a decimal point. Rewrite it.")
        else:
            try:
                return parse_number(node.text)
            except ValueError as error:
                self.error(node, f"{place}{error}")
        return None

    def number(
        self, node: Node, low: float | None = None, high: float | None = None, place: str = ""
    ) -> float | None:
        """A finite number; with `low` and `high`, one between them."""
        number = self.exact_number(node, place)
        if number is None:
            return None
        if low is not None and high is not None and not low <= number.value <= high:
            self.error(node, f"{place}{describe(node)} is out of range: it must be from {low:g} to {high:g}.")
            return None
        return number.value

    def integer(self, node: Node) -> int | None:
        value = self.number(node)
        if value is not None and not value.is_integer():
            self.expected(node, "a whole number")
            return None
        return None if value is None else int(value)

    def truth(self, node: Node) -> bool:
        truth = parse_truth(node.text) if isinstance(node, Scalar) else None
        if truth is None:
            self.expected(node, "true or false")
        return bool(truth)

    def items(self, node: Node | None) -> list[Node]:
        """The items of a list. Anything else is a list of one, and no value is a list of none."""
        if isinstance(node, List):
            return node.items
        return [] if node is None or (isinstance(node, Scalar) and not node.text) else [node]

    def pairs(self, node: Node | None, what: str) -> Collection[tuple[Scalar, Node]]:
        """The keys and values of a mapping whose keys are the user's names."""
        if isinstance(node, Map):
            return node.pairs.values()
        if node and not is_null(node):
            self.expected(node, f'{what} as a mapping, "key: value"')
        return ()

    def fields(
        self, node: Node, what: str, known: Collection[str], required: Collection[str] = ()
    ) -> dict[str, Node]:
        """The values of a mapping whose keys are among the keywords `known`, in any letter case."""
        errors = self.diagnostics.error_count
        found: dict[str, Node] = {}
        for key, value in self.pairs(node, what):
            word = key.text if key.text in known else keyword(key.text)
            if word in found:
                self.error(key, f"the key {quote(word)} is given twice in {what}. Remove one.")
            elif word in known:
                found[word] = value
            else:
                self.unknown_key(key, value, what, known)
        if self.diagnostics.error_count == errors:  # else the missing key is probably the misspelt one
            for word in required:
                if word not in found:
                    self.error(node, f'{what} needs the key "{word}".')
        return found

    def unknown_key(self, key: Scalar, value: Node, what: str, known: Collection[str]) -> None:
        hint = (
            " Put a space after the colon." if ":" in key.text else self.diagnostics.spelling(key.text, known)
        )
        if not hint and isinstance(value, Scalar) and not value.text:
            hint = " Inside braces, put text that has a comma in quotes."
        if not hint and len(known) <= 24:
            hint = f" Use {either(known)}."
        self.error(key, f"unknown key {quote(key.text)} in {what}.{hint}")

    def one_of(self, node: Node, fields: Collection[str], what: str, keys: Collection[str]) -> str | None:
        """Which of `keys` is among `fields`, if any. Two of them are an error."""
        given = list(filter(keys.__contains__, fields))
        if len(given) > 1:
            self.error(node, f'{what} has both "{given[0]}" and "{given[1]}". Keep one.')
        return given[0] if given else None
