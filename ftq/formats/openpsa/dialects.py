"""Rewrites the dialect of XFTA, and of editors such as Arbre-Analyst, into the specification's elements.

Only layout is dropped. Whatever else is not known here stays, so that the reader refuses it by name.
"""

import re

from ftq.formats.openpsa.elements import ROOT, XFTA_ROOT, Element
from ftq.formats.openpsa.serialise import descendants
from ftq.model.definitions.parts import DEFAULT_MISSION_TIME
from ftq.model.validation.diagnostics import Diagnostics, quote

_HOLD_EXPRESSIONS = ("define-basic-event", "define-parameter", "distribution", "factor", "collect-expression")
_REFERENCES = ("event", "gate", "basic-event", "house-event", "parameter")
_OF_THE_FILE = ("author", "version", "date", "company", "pure")
_LAYOUT_OF_A_REFERENCE = re.compile(r"element-[\w-]+|id|x|y|width|height|page|colou?r")
_LAYOUT = re.compile(r"(element|page|illustration)-(id|\d+-.*)|current-page")
_STORED_TIME = re.compile(r"compute-\d+-time")
_NOTHING = "None"  # Arbre-Analyst's word for no unit, and for no parameter


def standardise(root: Element, diagnostics: Diagnostics) -> None:
    """Change a parsed document in place."""
    nodes = list(descendants(root))
    in_expressions = {inner for node in nodes if node.tag in _HOLD_EXPRESSIONS for inner in descendants(node)}
    tests = (node.children[0] for node in nodes if node.tag == "if" and node.children)
    in_expressions.update(inner for test in tests for inner in descendants(test))
    for node in nodes:
        if node.tag == "mission-time":
            node.tag = "system-mission-time"
        elif node.tag in ("true", "false"):
            node.tag, node.attributes = "constant", {**node.attributes, "value": node.tag}
        if node.tag in ("constant", "bool"):
            node.tag = "bool" if node in in_expressions else "constant"
    if root.tag == XFTA_ROOT:
        _standardise_root(root)
        _drop_layout(nodes, diagnostics)
        _simplify_numbers(nodes, diagnostics)


def _standardise_root(root: Element) -> None:
    """What describes the file becomes its attributes. A fault tree with no name is no container."""
    root.tag = ROOT
    described = Element("attributes", {}, *root.where)
    for key in _OF_THE_FILE:
        if key in root.attributes:
            attribute = {"name": key, "value": root.attributes.pop(key)}
            described.children.append(Element("attribute", attribute, *root.where))
    children = [described]
    for child in root.children:
        children += child.children if child.tag == "define-fault-tree" and not child.attributes else [child]
    root.children = children


def _drop_layout(nodes: list[Element], diagnostics: Diagnostics) -> None:
    for node in nodes:
        named = node.attributes
        if named.get("unit") in (_NOTHING, ""):
            del named["unit"]
        if node.tag in _REFERENCES and len(named) > 1:
            node.attributes = {key: named[key] for key in named if not _LAYOUT_OF_A_REFERENCE.fullmatch(key)}
        elif node.tag == "attributes":
            node.children = [c for c in node.children if not _LAYOUT.fullmatch(c.attributes.get("name", ""))]
        elif node.tag == "attribute" and _STORED_TIME.fullmatch(named.get("name", "")):
            hours = named.get("value", "")
            if hours and _number(hours) != DEFAULT_MISSION_TIME:
                text = f"a stored calculation has the time {quote(hours)}, which ftq does not apply."
                diagnostics.warn(node.where, f"{text} For its result, give that as --mission-time.")


def _simplify_numbers(nodes: list[Element], diagnostics: Diagnostics) -> None:
    """Arbre-Analyst writes every number as a lognormal, even 0, and one that is left out as `None`."""
    defined = any(n.tag == "define-parameter" and n.attributes.get("name") == _NOTHING for n in nodes)
    for parent in nodes:
        for index, node in enumerate(parent.children):
            if node.tag == "lognormal-deviate" and _has_no_spread(node):
                parent.children[index] = node.children[0]
            elif node.tag == "parameter" and node.attributes == {"name": _NOTHING} and not defined:
                node.tag, node.attributes = "float", {"value": "0"}
                if (parent.tag, index) != ("glm", 0):  # no failure on demand is the usual case
                    diagnostics.warn(node.where, f'the parameter "{_NOTHING}" is taken as 0.')


def _has_no_spread(lognormal: Element) -> bool:
    args = lognormal.children
    if len(args) != 3 or lognormal.attributes or any(arg.tag not in ("float", "int") for arg in args):
        return False
    return _number(args[1].attributes.get("value", "")) == 1


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None
