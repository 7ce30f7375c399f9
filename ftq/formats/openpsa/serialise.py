"""Makes XML elements, and turns them into text."""

from collections.abc import Iterable, Iterator

from ftq.formats.openpsa.elements import Element

_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})
_WIDTH = 110


def element(tag: str, children: Iterable[Element] = (), /, **attributes: str) -> Element:
    """An element. An underscore in an attribute's name is a hyphen, and an empty attribute is left out."""
    made = Element(tag, {key.replace("_", "-"): value for key, value in attributes.items() if value}, "", 0)
    made.children = list(children)
    return made


def descendants(root: Element) -> Iterator[Element]:
    """The element and all inside it, in the order of the text."""
    stack = [root]
    while stack:
        node = stack.pop()
        yield node
        stack += reversed(node.children)


def one_line(node: Element) -> str:
    inside = node.text.translate(_ESCAPES) + "".join(map(one_line, node.children))
    return f"{_opening(node)}>{inside}</{node.tag}>" if inside else f"{_opening(node)}/>"


def lines(node: Element, indent: str = "") -> Iterator[str]:
    """An element as indented lines. One that holds only leaves takes one line, if it fits."""
    if not any(child.children for child in node.children):
        line = indent + one_line(node)
        if len(line) <= _WIDTH or not node.children:
            yield line
            return
    yield f"{indent}{_opening(node)}>"
    for child in node.children:
        yield from lines(child, indent + "  ")
    yield f"{indent}</{node.tag}>"


def _opening(node: Element) -> str:
    attributes = (f' {key}="{text.translate(_ESCAPES)}"' for key, text in node.attributes.items())
    return f"<{node.tag}{''.join(attributes)}"
