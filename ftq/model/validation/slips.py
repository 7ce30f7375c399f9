"""Warnings about numbers that are valid but look like slips, such as a rate in FIT taken as per hour."""

import math
from collections.abc import Iterator

from ftq.errors import Message
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression, Quantity
from ftq.model.definitions.traverse import bottom_up
from ftq.model.expressions import laws
from ftq.model.expressions.data_sheets import values_of
from ftq.model.expressions.evaluate import Evaluator
from ftq.model.expressions.operators import DATA_SHEET

_CERTAIN = 0.999  # a probability of 1e-3 typed as a rate gives 0.9998 over a year
_DAY = 24.0  # hours; an interval in years or months that lost its unit is shorter
_LONG_MISSION = 100 * _DAY  # shorter ones may have tests and repairs of minutes, or another unit of time
_RATE_HINT = "A rate is per hour: for other units write 100 FIT or 0.1/year, and for a probability no rate."
_ON_OMEGA = (
    "The text of the Open-PSA specification applies it after each test and repair, but its graph only after "
    "a repair. ftq follows the text. SCRAM follows the graph, and can give a far lower value."
)


def slip_warnings(model: Model) -> list[Message]:
    """The warnings for an expanded model that has no errors."""
    written, evaluator = model.written or model, Evaluator(model)
    given = {name: event.probability for name, event in written.events.items()}
    given |= {name: group.total for name, group in written.common_causes.items()}
    found: dict[Message, None] = {}
    seen: set[int] = set()
    for name, root in given.items():
        for node in bottom_up([root] if isinstance(root, Expression) else [], model.parameters, seen):
            seen.add(id(node))
            if node.op in laws.NAMES or node.op == DATA_SHEET:
                slips = _Slips(name, node, evaluator, model.mission_time)
                found |= dict.fromkeys(Message(node.where, text) for text in slips.texts())
    for name, (_, about, frequency) in model.events.items():
        if frequency and frequency.per == "hour" and (hourly := evaluator.value(frequency.value).x) >= 1:
            text = f'"{name}" happens {hourly:g} times an hour. Is that a frequency a year?'
            found[Message(about.where, text)] = None
    return list(found)


class _Slips:
    """Looks at one law. A value in a branch that is not taken may be NaN, which passes every test."""

    def __init__(self, name: str, law: Expression, evaluator: Evaluator, mission_time: float) -> None:
        self._name = name
        self._law = law
        self._evaluator = evaluator
        self._mission_time = mission_time

    def texts(self) -> Iterator[str]:
        law = self._law
        if law.op == DATA_SHEET:
            yield from self._short_mission({key: self._x(value) for key, value in values_of(law).items()})
            return
        xs = list(map(self._x, law.args))
        if law.op == "periodic-test":
            interval = xs[{4: 1, 5: 2, 11: 3}[len(xs)]]
            if -math.expm1(-xs[0] * min(interval, xs[-1])) > _CERTAIN:
                yield self._certain(xs[0], f"in each test interval of {interval:g} hours")
            if len(xs) == 11 and xs[9] > 0:
                yield f'"{self._name}" has a probability of a bad restart (omega). {_ON_OMEGA}'
            if interval < _DAY and self._mission_time >= _LONG_MISSION:
                hint = f"If that is years, write {interval:g} years."
                yield f'"{self._name}" is tested every {interval:g} hours. {hint}'
        elif self._x(law) > _CERTAIN and law.op == "Weibull":
            cause = f"its scale is {xs[0]:g} hours"
            yield f'"{self._name}" is all but certain to fail within {xs[-1]:g} hours: {cause}.'
        elif self._x(law) > _CERTAIN and (law.op == "exponential" or xs[0] <= _CERTAIN):
            yield self._certain(xs[law.op == "GLM"], f"within {xs[-1]:g} hours")
        elif law.op == "GLM" and self._mission_time >= _LONG_MISSION:
            if xs[1] >= 1:
                yield f'"{self._name}" fails {xs[1]:g} times an hour. {_RATE_HINT}'
            elif xs[2] >= 4 and getattr(law.args[2], "op", "") != "div":  # 1 / MTTR is no slip
                hint = f"If that is its time to repair, the repair rate is 1 / {xs[2]:g}."
                yield f'"{self._name}" is repaired {xs[2]:g} times an hour. {hint}'

    def _certain(self, rate: float, span: str) -> str:
        return f'"{self._name}" is all but certain to fail {span}, at a rate of {rate:g}. {_RATE_HINT}'

    def _short_mission(self, sheet: dict[str, float]) -> Iterator[str]:
        """Undetected failures build up until they are found, so an average over less time is too low."""
        interval, lifetime = sheet.get("proof-test-interval", 0.0), sheet.get("lifetime", math.nan)
        if lifetime < interval:
            text = f"is {lifetime:g} hours, less than its proof-test interval"
            yield f'the lifetime of "{self._name}" {text}. If that is years, write {lifetime:g} years.'
        elif self._mission_time < (longest := max(interval, lifetime)):
            what = "lifetime" if lifetime > interval else "proof-test interval"
            yield (
                f'the mission of {self._mission_time:g} hours is shorter than the {what} of "{self._name}", '
                f"so its average is too low for a PFDavg. Set mission-time to {longest:g} hours."
            )

    def _x(self, quantity: Quantity) -> float:
        return float(self._evaluator.value(quantity).x)
