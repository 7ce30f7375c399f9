"""Parses XML into elements that know their line, and gives checked access to them.

It uses expat directly, which imports faster than an XML library and lets us refuse entities and deep nesting.
"""

from __future__ import annotations

import pyexpat
from collections.abc import Callable, Collection, Iterator
from typing import cast

from ftq.errors import Where
from ftq.formats.keywords import UNSUPPORTED, explained, unsupported
from ftq.formats.text import parse_number, parse_truth, refusal
from ftq.limits.formats import MAX_DOCUMENT_NODES, MAX_NESTING
from ftq.model.definitions.parts import Number
from ftq.model.validation.diagnostics import Diagnostics, quote

ROOT = "opsa-mef"
XFTA_ROOT = "open-psa"
# The kinds of ftq- attribute that keep what Open-PSA forbids: see `portable`.
RESTORING = ("name", "term", "about", "role", "private", "unwrap", "part")

_PIECE = 1 << 16  # characters that are parsed at a time, so that a refusal copies no large file
_ENTITY_USE = r"<!--.*?-->|<!\[CDATA\[.*?]]>|<\?.*?\?>|&(?!(?:amp|lt|gt|quot|apos);|#)([^;]*);"
# What may precede a first element that is a definition, in a file with no root.
_BEFORE_A_DEFINITION = r"(?:\s|<!--(?:(?!-->).)*-->|<[?!](?!--)[^>]*>)*(?=<define-|<model-data)"
_SYNTAX_HINTS = {
    "mismatched tag": " Close the element that is still open.",
    "no element found": " The file is empty, or ends before its elements are closed.",
    "not well-formed (invalid token)": ' Check the quotes, and write "&" as &amp; and "<" as &lt;.',
    "junk after document element": " A file has one <opsa-mef> element, around all the rest.",
    "undefined entity": " Write the character itself.",
}
_blank = object.__new__
_NO_CHILDREN = cast("list[Element]", ())  # shared by the parsed elements that have none, so it cannot change


class Element:
    """An XML element with its file and line. `tag` is in lower case and has no namespace prefix.

    Most elements have one attribute and no children, and a dict and a list for each would double a file's
    memory. So a lone attribute is `key` and `value` until `attributes` is asked for; otherwise `key` is "".
    """

    __slots__ = ("_attributes", "children", "file", "key", "line", "tag", "text", "value")
    value: str

    def __init__(self, tag: str, attributes: dict[str, str], file: str, line: int) -> None:
        self.tag = tag
        self.key = ""
        self._attributes: dict[str, str] | None = attributes
        self.children: list[Element] = []
        self.text = ""
        self.file = file
        self.line = line

    @property
    def attributes(self) -> dict[str, str]:
        if self._attributes is None:
            self._attributes, self.key = {self.key: self.value} if self.key else {}, ""
        return self._attributes

    @attributes.setter
    def attributes(self, attributes: dict[str, str]) -> None:
        self._attributes, self.key = attributes, ""

    def has(self, key: str) -> bool:
        """Whether it has this attribute. That makes no dict."""
        return key in self._attributes if self._attributes else key == self.key

    @property
    def where(self) -> Where:
        return Where(self.file, self.line)

    @property
    def verbatim(self) -> bool:
        """Whether its white space is to be kept as it stands."""
        return self.attributes.get("xml:space") == "preserve"


class Document:
    """One parsed file. Raises ModelError if it is not well-formed or is past a limit.

    `depth` and `size` start from those of the document that includes it.
    """

    def __init__(self, text: str, file: str, depth: int = 0, size: int = 0) -> None:
        # Counted by their ends, so that too many are refused before any is made.
        self.size = size + text.count("</") + text.count("/>")
        if self.size > MAX_DOCUMENT_NODES:
            raise refusal(file, 1, f"the file has more than the limit of {MAX_DOCUMENT_NODES:,} elements.")
        self.includes: list[tuple[Element, Element, int]] = []  # the parent, the include, its depth
        self.with_text: list[Element] = []
        self._file = file
        self._max_depth = MAX_NESTING - depth
        self._outside = Element("", {}, file, 1)
        self._open = [self._outside]
        self._tags: dict[str, str] = {}
        self._pieces: dict[Element, list[str]] = {}
        self._has_dtd = False
        self._parser = pyexpat.ParserCreate()
        self._parse(text)
        self.root = self._outside.children[0]

    def has_any(self, *tags: str) -> bool:
        """Whether an element of this file has one of these tags."""
        return any(tag in tags for tag in self._tags.values())

    def _parse(self, text: str) -> None:
        parser = self._parser
        parser.buffer_text = parser.ordered_attributes = True
        parser.StartElementHandler, parser.EndElementHandler = self._element_handlers()
        parser.StartDoctypeDeclHandler = self._doctype
        parser.EntityDeclHandler = parser.AttlistDeclHandler = self._refuse_declaration
        try:
            for piece in _pieces(text):
                if not parser.CharacterDataHandler and _may_hold_text(piece):  # each indent will cost a call
                    parser.CharacterDataHandler = self._characters
                parser.Parse(piece, False)
            parser.Parse("", True)
        except pyexpat.ExpatError as error:
            cause = pyexpat.ErrorString(error.code)
            if cause == pyexpat.errors.XML_ERROR_NO_MEMORY:
                raise MemoryError from None
            hint = _SYNTAX_HINTS.get(cause, "")
            raise refusal(self._file, error.lineno, f"this is not valid XML: {cause}.{hint}") from None
        finally:
            parser.StartElementHandler = None  # the handlers and the parser refer to each other
            del self._parser
        if self._has_dtd:
            self._refuse_entity_use(text)
        for element, pieces in self._pieces.items():
            element.text = "".join(pieces).strip()
            self.with_text.append(element)

    def _element_handlers(self) -> tuple[Callable[[str, list[str]], None], Callable[[str], None]]:
        """What expat calls at the start and at the end of every element. They are closures, for speed."""
        parser, file, stack, tags, max_depth = (
            self._parser,
            self._file,
            self._open,
            self._tags,
            self._max_depth,
        )

        def start(name: str, attributes: list[str]) -> None:
            element = _blank(Element)  # a call of __init__ would add a third to the time of parsing
            element.tag = tag = tags.get(name) or tags.setdefault(name, name.rpartition(":")[2].lower())
            element.children, element.text, element._attributes = _NO_CHILDREN, "", None
            element.file, element.line = file, parser.CurrentLineNumber
            if len(attributes) == 2:
                element.key, element.value = attributes
            elif attributes:
                element.attributes = dict(zip(attributes[::2], attributes[1::2], strict=True))
            else:
                element.key = ""
            parent = stack[-1]
            if parent.children:
                parent.children.append(element)
            else:
                parent.children = [element]
            if tag == "include":
                self.includes.append((parent, element, len(stack)))
            if len(stack) > max_depth:
                text = (
                    f"elements are nested more than {MAX_NESTING} deep. Give inner parts names of their own."
                )
                raise refusal(*element.where, text)
            stack.append(element)

        def end(_name: str) -> None:
            stack.pop()

        return start, end

    def _characters(self, text: str) -> None:
        if not text.isspace() or self._open[-1].tag == "label":
            self._pieces.setdefault(self._open[-1], []).append(text)

    def _doctype(self, _name: str, system: str | None, _public: str | None, has_subset: bool) -> None:
        self._has_dtd = bool(system is not None or has_subset)

    def _refuse_declaration(self, *_: object) -> None:
        text = "entity and attribute declarations are refused. Write the text out, or use XInclude."
        raise refusal(self._file, self._parser.CurrentLineNumber, text)

    def _refuse_entity_use(self, text: str) -> None:
        """With a DTD that it has not read, expat drops unknown entities in silence."""
        import re

        for match in re.finditer(_ENTITY_USE, text, re.DOTALL):
            if match[1] is not None:
                line = text.count("\n", 0, match.start()) + 1
                raise refusal(self._file, line, f"entity {quote(match[1])} is refused. Write the text out.")


def with_root(text: str) -> str:
    """The text inside a root element if it starts with a bare definition, as some event-tree tools write."""
    if f"<{ROOT}" in text[:200] and "<!--" not in text[:200]:
        return text
    import re

    start = re.match(_BEFORE_A_DEFINITION, text, re.DOTALL)
    return f"{text[: start.end()]}<{ROOT}>{text[start.end() :]}</{ROOT}>" if start else text


def _may_hold_text(piece: str) -> bool:
    """False only if nothing but white space stands between tags, and after the last."""
    dense = piece.encode(errors="replace").translate(None, b" \n\t")
    return b"<![" in dense or dense.count(b">") != dense.count(b"><") + dense.endswith(b">")


def _pieces(text: str) -> Iterator[str]:
    """The text in pieces that end before a tag.

    The declaration is left out: it has done its job, and expat would refuse a blank line before it.
    """
    head = text[: text.find(">") + 1] if "<?" in text[:_PIECE] else ""
    start = 0
    if head.endswith("?>") and head.lstrip()[:6].lower() in ("<?xml ", "<?xml\n", "<?xml\t"):
        yield "\n" * head.count("\n")
        start = len(head)
    while start < len(text):
        end = text.find("<", start + _PIECE)
        end = len(text) if end < 0 else end
        yield text[start:end]
        start = end


class ElementReader:
    """Checked access to elements. Each method reports a fault and returns a stand-in, so reading goes on."""

    def __init__(self, diagnostics: Diagnostics) -> None:
        self.diagnostics = diagnostics

    def error(self, element: Element, text: str) -> None:
        self.diagnostics.error(element.where, text)

    def attributes(self, element: Element, *required: str, optional: Collection[str] = ()) -> dict[str, str]:
        """The attributes, trimmed. One that is required and missing is empty."""
        found = {}
        for typed, value in element.attributes.items():
            key = typed.lower()
            if key in found:
                self.error(element, f"<{element.tag}> has the attribute {quote(key)} twice.")
            elif key in required or key in optional:
                found[key] = value.strip()
            elif not key.startswith(("xmlns", "xml:", "xsi:")):
                hint = explained(key, xml=True) or self.diagnostics.choices(key, (*required, *optional))
                self.error(element, f"<{element.tag}> has an unknown attribute {quote(typed)}.{hint}")
        for key in required:
            if not found.get(key):
                self.error(element, f'<{element.tag}> needs the attribute {key}="...".')
                found[key] = ""
        return found

    def attribute(self, element: Element, key: str) -> str:
        """The only attribute of an element that has nothing inside it."""
        if element.children:
            self.leaf(element)
        if element.key == key and (value := element.value.strip()):
            return value
        return self.attributes(element, key)[key]

    def leaf(self, element: Element) -> None:
        """Report any children of an element that may have none."""
        for child in element.children:
            self.error(child, f"<{element.tag}> cannot hold <{child.tag}>. Close it first, with />.")

    def inside(self, element: Element) -> list[Element]:
        """The children of an element that has no attributes."""
        if element.key or element._attributes:
            self.attributes(element)
        return element.children

    def only(self, parent: Element, children: list[Element], what: str) -> Element | None:
        """The one child that `parent` must have."""
        if len(children) == 1:
            return children[0]
        place = children[1] if children else parent
        self.error(place, f"<{parent.tag}> needs exactly one {what}, but has {len(children)}.")
        return None

    def unexpected(self, element: Element, place: str, known: Collection[str]) -> None:
        """Report an element that does not belong here, or that ftq does not support anywhere."""
        if element.tag in UNSUPPORTED:
            self.error(element, unsupported(element.tag))
            return
        hint = explained(element.tag, xml=True) or self.diagnostics.spelling(element.tag, known)
        if not hint and len(known) < 16:
            hint = self.diagnostics.choices(element.tag, known)
        self.error(element, f"<{element.tag}> is not allowed {place}.{hint}")

    def among(self, children: list[Element], known: Collection[str], place: str) -> list[Element]:
        """The children that have one of the `known` tags. The others are reported."""
        for child in children:
            if child.tag not in known:
                self.unexpected(child, place, known)
        return [child for child in children if child.tag in known]

    def choice(self, element: Element, what: str, text: str, known: Collection[str]) -> str:
        """One of `known`, in any letter case; empty if `text` is empty or wrong."""
        for word in known:
            if word.lower() == text.lower():
                return word
        if text:
            self.error(
                element, f"{quote(text)} is not a known {what}.{self.diagnostics.choices(text, known)}"
            )
        return ""

    def number(self, element: Element, text: str) -> Number | None:
        try:
            return parse_number(text) if text else None
        except ValueError as error:
            self.error(element, str(error))
            return None

    def integer(self, element: Element, text: str) -> int | None:
        number = self.number(element, text)
        if number and not number.value.is_integer():
            self.error(element, f"{quote(text)} is not a whole number.")
            return None
        return int(number.value) if number else None

    def truth(self, element: Element) -> bool:
        text = self.attribute(element, "value")
        truth = text == "1" if text in ("0", "1") else parse_truth(text)
        if truth is None and text:
            self.error(element, f"{quote(text)} is not a Boolean constant. Use true or false.")
        return bool(truth)
