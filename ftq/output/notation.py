"""A model's laws, formulas and instructions as one line of text each, with every digit given.

Reports and diffs both use it, so that a reviewer learns one notation.
"""

from collections.abc import Callable, Iterable

from ftq.formats.writing import number_text
from ftq.model.definitions import event_trees as trees
from ftq.model.definitions.parts import Expression, Formula, Imprecise, Input, Number, Quantity
from ftq.model.expressions.built_ins import DATA_SHEET_KEYS, built_in
from ftq.model.expressions.operators import DATA_SHEET

Value = Callable[[Quantity], float | None]

_UNITS = {"a rate": " /h", "a time": " h"}
_SIGNS = {
    **{"add": "+", "sub": "−", "mul": "×", "div": "/", "pow": "^", "and": "and", "or": "or"},
    **{"eq": "=", "df": "≠", "lt": "<", "gt": ">", "leq": "≤", "geq": "≥"},
}
_SHAPES = {2: "interval", 3: "triangle", 4: "trapezoid"}


def _no_value(_: Quantity) -> None:
    return None


def law(given: Quantity | Imprecise, value: Value = _no_value) -> str:
    """An event's or a parameter's definition, such as 'exponential(failure rate: 2.0e-6 /h)'.

    An argument of a law that is no constant is followed by the `value` that it comes to. The time is left
    out where it is the mission's.
    """
    if isinstance(given, Imprecise):
        return f"{_SHAPES[len(given.corners)]}({', '.join(map(number_text, given.corners))})"
    if isinstance(given, Number):
        return number_text(given)
    op, args, _, names = given
    if op in ("parameter", "alias"):
        return names[0]
    if op == "fraction":  # only checks the range of its argument
        return law(args[0], value)
    if op == "system-mission-time":
        return "mission time"
    if named := named_arguments(given, value):
        title, arguments = named
        return f"{title}({'; '.join(f'{key}: {text}' for key, text in arguments.items())})"
    if op in _SIGNS and len(args) > 1:
        return f" {_SIGNS[op]} ".join(_operand(arg, value) for arg in args)
    inner = [*names, *(law(arg, value) for arg in args)]
    return f"{op}({', '.join(inner)})" if inner else op


def _operand(given: Quantity, value: Value) -> str:
    while isinstance(given, Expression) and given.op == "fraction":
        given = given.args[0]
    text = law(given, value)
    compound = given.op in _SIGNS if isinstance(given, Expression) else " " in text
    return f"({text})" if compound else text


def named_arguments(given: Expression, value: Value = _no_value) -> tuple[str, dict[str, str]] | None:
    """A law's title, and the text of each argument by its name. None if its arguments have no names."""
    op, args, _, names = given
    if op == DATA_SHEET:
        title, args, keys = "IEC 61508", args[1:], [(key, DATA_SHEET_KEYS[key]) for key in names]
    elif op != "histogram" and (known := built_in(op, len(args))):
        title, keys = op.removesuffix("-deviate").replace("-", " "), list(known.arguments)
    else:
        return None
    texts = {}
    for (key, domain), arg in zip(keys, args, strict=True):
        if key == "time" and isinstance(arg, Expression) and arg.op == "system-mission-time":
            continue
        text, found = law(arg, value), value(arg)
        if isinstance(arg, Expression) and found is not None:
            text += f" = {found:.6g}"
        texts[key] = text + _UNITS.get(domain.meaning, "")
    return title, texts


def formula(given: Input) -> str:
    """A gate's logic, such as 'OR(a, AND(b, NOT(c)))'. A name that could be misread is in quotes."""
    if isinstance(given, bool):
        return str(given).upper()
    if isinstance(given, str):
        unclear = given in ("TRUE", "FALSE") or any(mark in given for mark in ' ()"')
        return '"' + given.replace('"', '""') + '"' if unclear else given
    return f"{connective(given)}({', '.join(map(formula, given.inputs))})"


def connective(given: Formula) -> str:
    """Such as "OR", or "AT LEAST 2 OF"."""
    if given.op != "count":
        return given.op.upper()
    ends = [f"AT LEAST {given.least}"] * bool(given.least or given.most is None)
    ends += [f"AT MOST {given.most}"] * (given.most is not None)
    return f"{' AND '.join(ends)} OF"


def instructions(given: Iterable[trees.Instruction], value: Value = _no_value) -> str:
    """What a path of an event tree does, in order."""
    return "; ".join(_instruction(one, value) for one in given)


def _instruction(given: trees.Instruction, value: Value) -> str:
    if isinstance(given, trees.CollectFormula):
        return formula(given.formula)
    if isinstance(given, trees.CollectExpression):
        return f"multiply by {law(given.factor, value)}"
    if isinstance(given, trees.SetHouse):
        return f"set {formula(given.name)} to {formula(given.state)}"
    if isinstance(given, trees.Goto):
        return f"{given.kind.replace('-', ' ')} {given.name}"
    otherwise = f" else [{instructions(given.otherwise, value)}]" if given.otherwise else ""
    return f"if {law(given.test, value)} then [{instructions(given.then, value)}]{otherwise}"
