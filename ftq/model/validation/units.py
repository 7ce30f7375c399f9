"""Dimensional analysis of expressions: finds hours, years and FIT (failures in 1e9 hours) mixed in one.

Open-PSA declares units but converts none, and models convert by hand. So no expression is converted here, and
ftq refuses a mixture unless a conversion factor stands in the same product.
"""

from collections.abc import Iterable, Iterator
from math import isclose

from ftq.errors import Message
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression, Quantity
from ftq.model.definitions.traverse import bottom_up, operands
from ftq.model.expressions.evaluate import Evaluator
from ftq.model.expressions.operators import DATA_SHEET, DEVIATES, PHASE_TIME

_Powers = dict[str, int]  # of each unit of time; none is 0

_UNITS: dict[str, _Powers] = {
    "hours": {"hours": 1},
    "hours-1": {"hours": -1},
    "years": {"years": 1},
    "years-1": {"years": -1},
    "fit": {"FIT": -1},
}
# What a time in each unit is multiplied by to give another unit, days among them. A rate is divided.
_CONVERSIONS = {
    "hours": (1 / 8760, 1 / 365, 1e-9),
    "years": (8760, 365, 8760 / 1e9),
    "FIT": (1e9, 1e9 / 8760),
}
_SAME_UNIT = ("add", "sub", "neg", "abs", "min", "max", "mean", "mod", "ceil", "floor", "ite", "switch")
_LAWS = ("exponential", "GLM", "Weibull", "periodic-test")
_HINT = (
    "Units are not converted, and the mission time is in hours: "
    "divide a yearly rate by 8760, multiply years by 8760, or multiply FIT by 1e-9."
)


def unit_errors(model: Model, roots: list[Expression], evaluator: Evaluator) -> Iterator[Message]:
    """An error for each mixture of units in the expressions `roots`, which should be dimensionless.

    Also one for each frequency that is in another unit than its `per`.
    """
    initiators = {name: event.frequency for name, event in model.events.items() if event.frequency}
    if not initiators and all(
        part.unit not in ("years", "years-1", "fit") for part in model.parameters.values()
    ):
        return
    known: dict[int, _Powers] = {}
    for node in bottom_up([*roots, *(value for value, _ in initiators.values())], model.parameters):
        args = operands(node, model.parameters)
        powers = [known.get(id(arg), {}) for arg in args]
        if node.op in ("system-mission-time", PHASE_TIME):
            known[id(node)] = _UNITS["hours"]
        elif node.op == DATA_SHEET:
            pass  # its law is checked, and has no dimension
        elif node.op in ("mul", "div"):
            signs = [-1 if node.op == "div" and index else 1 for index in range(len(args))]
            product = _product(powers, signs)
            converted = any(
                _converts(evaluator.value(arg).x, sign, _other_units(product, units))
                and not (units and _depends_on_time(arg, model))
                for arg, units, sign in zip(args, powers, signs, strict=True)
            )
            known[id(node)] = {} if converted else product
        elif node.op in ("parameter", "alias"):
            parameter = model.parameters[node.names[0]]
            declared = _UNITS.get(parameter.unit, {})
            if declared and len(units := _units_in([declared, *powers])) > 1:
                yield Message(parameter.about.where, _mixture(f'parameter "{node.names[0]}"', units))
            known[id(node)] = declared or powers[0]
        else:
            units = _units_in(powers)
            if node.op in _LAWS and "FIT" in units:
                units = _units_in([*powers, _UNITS["hours"]])  # no time is measured in 1e9 hours
            if len(units) > 1:
                yield Message(node.where, _mixture(f'"{node.op}"', units))
            elif node.op in _SAME_UNIT or node.op in DEVIATES:
                known[id(node)] = next(filter(None, powers), {})
    for root in roots:
        if len(units := _units_in([known.get(id(root), {})])) > 1:
            yield Message(root.where, _mixture(f'"{root.op}"', units))
    for name, (value, per) in initiators.items():
        if others := [unit for unit in known.get(id(value), {}) if unit != f"{per}s"]:
            text = f'the frequency of "{name}" is per {per}, but its parameters are in {others[0]}.'
            yield Message(
                model.events[name].about.where, f'{text} Change "per", or write the conversion out.'
            )


def _other_units(product: _Powers, own: _Powers) -> _Powers:
    """What a factor may convert. It may have a unit itself, as the 8760 hours of a year do."""
    return {unit: power for unit, power in product.items() if unit not in own}


def _depends_on_time(value: Quantity, model: Model) -> bool:
    """A mission that happens to last a year is no conversion factor."""
    return any(node.op == "system-mission-time" for node in bottom_up([value], model.parameters))


def _converts(x: float, sign: int, product: _Powers) -> bool:
    """Whether multiplying by x, or with a `sign` of -1 dividing by it, converts a unit of the product."""
    return any(
        isclose(x, factor if power * sign > 0 else 1 / factor, rel_tol=0.01)
        for unit, power in product.items()
        for factor in _CONVERSIONS[unit]
    )


def _product(factors: list[_Powers], signs: list[int]) -> _Powers:
    total: _Powers = {}
    for powers, sign in zip(factors, signs, strict=True):
        for unit, power in powers.items():
            total[unit] = total.get(unit, 0) + sign * power
    return {unit: power for unit, power in total.items() if power}


def _units_in(powers: Iterable[_Powers]) -> list[str]:
    return sorted({unit for item in powers for unit in item})


def _mixture(subject: str, units: list[str]) -> str:
    return f"{subject} mixes {' and '.join(units)}. {_HINT}"
