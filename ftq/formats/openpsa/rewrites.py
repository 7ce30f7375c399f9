"""Equivalents for the formulas and expressions that the schema or SCRAM refuses.

A term that needs no change is returned itself, so `is` tells whether anything changed.
"""

from ftq.formats.openpsa.elements import Element
from ftq.formats.openpsa.serialise import element, one_line
from ftq.model.definitions.parts import Expression, Number, Quantity
from ftq.model.expressions.data_sheets import data_sheet
from ftq.model.expressions.operators import DATA_SHEET

_OF_TWO_OR_MORE = ("add", "sub", "mul", "div", "min", "max", "mean")


def portable_formula(node: Element) -> Element:
    """Only and, or, nand and nor of two or more, not, xor of two, and k of n for 1 < k < n; no repeats."""
    if not node.children:
        return node
    tag, inputs = node.tag, list(map(portable_formula, node.children))
    if tag in ("not", "nand", "nor") and len(inputs) == 1:
        made = _not(inputs[0])
    elif tag == "xor":
        made = _odd(inputs)
    elif tag == "iff":
        made = _odd(inputs) if len(inputs) % 2 else _not(_odd(inputs))
    elif tag == "imply":
        made = _gate("or", [_not(inputs[0]), inputs[1]])
    elif tag in ("atleast", "cardinality"):
        made = _count(inputs, int(node.attributes["min"]), int(node.attributes.get("max", len(inputs))))
    else:
        made = _gate(tag, inputs)
    return _unless_same(node, made)


def portable_expression(node: Element) -> Element:
    """No operator of two or more arguments has only one, and a data sheet is the laws that it stands for."""
    if node.tag == DATA_SHEET:
        return _laws_of(node)
    args = list(map(portable_expression, node.children))
    if len(args) == 1 and node.tag in _OF_TWO_OR_MORE:
        return args[0]
    if len(args) == 1 and node.tag in ("and", "or"):
        return element("df", [args[0], element("float", value="0")])
    return _unless_same(node, element(node.tag, args, **node.attributes))


def _laws_of(sheet: Element) -> Element:
    """The sheet's law is built on a stand-in for each value, and the values then take their places."""
    # 0 and 1 stand for themselves, since they can leave a part of the law out.
    values = {child.tag: portable_expression(child.children[0]) for child in sheet.children}
    given: dict[str, Quantity] = {
        key: Number(float(text))
        if (text := value.attributes.get("value")) in ("0", "1")
        else Expression(key, (), sheet.where)
        for key, value in values.items()
    }

    def written(node: Quantity) -> Element:
        if isinstance(node, Number):
            return element("float", value=f"{node.value:g}")
        return values.get(node.op) or element(node.op, map(written, node.args))

    return written(data_sheet(given, sheet.where).args[0])


def _unless_same(old: Element, new: Element) -> Element:
    return old if (old.tag, old.attributes, old.children) == (new.tag, new.attributes, new.children) else new


def _not(node: Element) -> Element:
    return element("not", [node])


def _gate(tag: str, inputs: list[Element], **attributes: str) -> Element:
    """A connective, or its only input. SCRAM refuses a repeated input, so a repeat is negated twice."""
    if len(inputs) == 1:
        return inputs[0]
    seen, distinct = set(), []
    for item in inputs:
        leaf = None if item.children else one_line(item)
        distinct.append(_not(_not(item)) if leaf and leaf in seen else item)
        seen.add(leaf)
    return element(tag, distinct, **attributes)


def _odd(inputs: list[Element]) -> Element:
    """True when an odd number of the inputs are: a balanced tree of two-input XORs."""
    half = len(inputs) // 2
    return _gate("xor", [_odd(inputs[:half]), _odd(inputs[half:])]) if half else inputs[0]


def _count(inputs: list[Element], least: int, most: int) -> Element:
    parts = [_at_least(least, inputs)] if least else []
    if most < len(inputs):
        parts.append(_not(_at_least(most + 1, inputs)))
    # Even when the count always holds the inputs stay in use, or a gate among them would become a top.
    return _gate("and", parts) if parts else _gate("or", [element("constant", value="true"), *inputs])


def _at_least(least: int, inputs: list[Element]) -> Element:
    if least in (1, len(inputs)):
        return _gate("or" if least == 1 else "and", inputs)
    return _gate("atleast", inputs, min=str(least))
