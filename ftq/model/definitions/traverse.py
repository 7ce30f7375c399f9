"""Traversals of formulas and expressions. None recurses through names, so chains may be of any length."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping

from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression, Formula, Gate, Input, Number, Parameter, Quantity


def names_in(formulas: Iterable[Input]) -> set[str]:
    """The names that the formulas use directly."""
    names = set()
    pending = list(formulas)
    for item in pending:
        if isinstance(item, str):
            names.add(item)
        elif isinstance(item, Formula):
            pending += item.inputs
    return names


def names_under(model: Model, gates: Iterable[str]) -> set[str]:
    """These gates, and every gate, event and house event below them."""
    seen = set(gates)
    fresh = set(seen)
    while fresh:
        fresh = names_in(model.gates[name].formula for name in fresh if name in model.gates) - seen
        seen |= fresh
    return seen


def parents_of(gates: Mapping[str, Gate]) -> dict[str, list[str]]:
    """For each name, the gates that have it as an input."""
    parents: dict[str, list[str]] = {}
    for name, gate in gates.items():
        for used in names_in([gate.formula]):
            parents.setdefault(used, []).append(name)
    return parents


def names_above(parents: Mapping[str, Iterable[str]], names: Iterable[str]) -> set[str]:
    """These names, and every gate that has one of them below it. `parents` is from `parents_of`."""
    seen = set(names)
    fresh = set(seen)
    while fresh:
        fresh = {parent for name in fresh for parent in parents.get(name, ())} - seen
        seen |= fresh
    return seen


def substitute(formula: Input, replace: Callable[[str], Input]) -> Input:
    """The formula with each name replaced."""
    if isinstance(formula, Formula):
        return formula._replace(inputs=tuple([substitute(item, replace) for item in formula.inputs]))
    return replace(formula) if isinstance(formula, str) else formula


def operands(node: Quantity, parameters: Mapping[str, Parameter]) -> tuple[Quantity, ...]:
    """What a node is computed from: its arguments, or the definition of the parameter that it names."""
    if isinstance(node, Number):
        return ()
    return (parameters[node.names[0]].value,) if node.op == "parameter" else node.args


def bottom_up(
    roots: Iterable[Quantity], parameters: Mapping[str, Parameter], done: Container[int] = ()
) -> Iterator[Expression]:
    """Each expression under the roots once, after its operands, skipping those whose `id` is in `done`.

    Expressions are told apart by identity: two deviates that read alike are still two random variables.
    """
    seen = set()
    for root in roots:
        stack = [(root, False)]
        while stack:
            node, ready = stack.pop()
            if isinstance(node, Number):
                continue
            if ready:
                yield node
            elif id(node) not in seen and id(node) not in done:
                seen.add(id(node))
                stack.append((node, True))
                stack += [(operand, False) for operand in reversed(operands(node, parameters))]


def expressions_under(model: Model, names: Iterable[str]) -> Iterator[Expression]:
    """Each expression that the probabilities or frequencies of these basic events are computed from."""
    given = (model.events[name].given for name in names)
    return bottom_up((item for item in given if isinstance(item, Expression)), model.parameters)
