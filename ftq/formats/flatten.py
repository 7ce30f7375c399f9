"""A model as plain AND, OR and k-of-n gates over names, for the formats that have nothing more."""

from collections import deque
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from ftq.formats.event_data import EventData, PointValues, is_computed
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Formula, Input, Number
from ftq.model.expressions.probabilities import is_uncertain
from ftq.model.validation.diagnostics import Diagnostics, quote

# The fields of a model that every such format holds, or can do without. Any other is refused if it is set.
_FAULT_TREE = ("gates", "events", "house_events", "parameters", "tops", "mission_time")
_DESCRIPTIVE = ("name", "about", "containers", "requirements", "sources", "warnings", "source_cutoff")
_TITLES = {"common_causes": "common-cause groups", "matrix": "a matrix", "measure": "a choice of measure"}


class FlatGate(NamedTuple):
    op: str  # and, or, count
    inputs: tuple[tuple[str, bool], ...]  # each name, and whether it is negated
    least: int = 0


class FlatTree:
    """The gates, events and tops of a model. What the format cannot hold is an error in `diagnostics`.

    A nested formula becomes a gate that is named after its owner: `pumps-1`. A constant becomes an event of
    probability 0 or 1.
    """

    def __init__(self, model: Model, title: str) -> None:
        self.diagnostics = Diagnostics()
        self.gates: dict[str, FlatGate] = {}
        self.events: dict[str, EventData] = {}
        self.tops = model.tops
        self._title = title
        self._model = model = model.written or model
        named = (model.gates, model.events, model.house_events)
        self._owners = {name: (name, part.about.where) for parts in named for name, part in parts.items()}
        self._numbers = {name: count(1) for name in model.gates}
        self._pending = deque((name, gate.formula) for name, gate in model.gates.items())

    def refuse(self, name: str, what: str) -> None:
        """Record that the format cannot hold `what`, which the gate or event `name` has."""
        owner, where = self._owners[name]
        self.diagnostics.error(where, f"{quote(owner)} has {what}, which cannot be written as {self._title}.")

    def add_events(self) -> None:
        model, values = self._model, PointValues(self._model)
        for name, event in model.events.items():
            data = values.data(event)
            if is_uncertain(model, [name]):
                self.refuse(name, "a distribution")
            elif data is None or data.bounds or data.repair_rate or data.interval:
                self.refuse(name, "neither a constant probability nor a plain rate, but a law or a range")
            else:
                self.events[name] = data
        for name, house in model.house_events.items():
            self.events[name] = EventData(Number(float(house.state)))

    def add_gates(self) -> None:
        for name, gate in self._model.gates.items():
            if gate.measure:
                self.refuse(name, "a choice of measure")
        while self._pending:
            name, formula = self._pending.popleft()
            op, inputs, least, _ = self._basic(name, formula)
            self.gates[name] = FlatGate(op, tuple(self._literal(name, item) for item in inputs), least)

    def _basic(self, name: str, formula: Input) -> Formula:
        """The same formula, with AND, OR or at-least-k as its outer connective."""
        if not isinstance(formula, Formula) or formula.op == "not":
            return Formula("or", (formula,))
        op, inputs, least, most = formula
        if op in ("nand", "nor"):
            return Formula("or" if op == "nand" else "and", tuple(map(_not, inputs)))
        if op == "imply":
            return Formula("or", (_not(inputs[0]), inputs[1]))
        if op in ("xor", "iff"):
            if len(inputs) == 1 and op == "xor":
                return Formula("or", inputs)
            if len(inputs) != 2 and op == "iff":
                self.refuse(name, f'an "iff" of {len(inputs)} inputs')
                return Formula("or", inputs)
            halves = inputs[: len(inputs) // 2], inputs[len(inputs) // 2 :]
            a, b = (self._named(name, half[0] if len(half) == 1 else Formula(op, half)) for half in halves)
            b = _not(b) if op == "xor" else b
            return Formula("or", (Formula("and", (a, b)), Formula("and", (_not(a), _not(b)))))
        if op == "count" and most is not None and most < len(inputs):
            inputs = tuple(self._named(name, item) for item in inputs)
            few = _not(Formula(op, inputs, most + 1))
            return Formula("and", (Formula(op, inputs, least), few) if least else (few,))
        return Formula("or", (True, *inputs)) if op == "count" and not least else formula

    def _literal(self, user: str, item: Input) -> tuple[str, bool]:
        negated = False
        while isinstance(item, Formula) and item.op == "not":
            item, negated = item.inputs[0], not negated
        return self._name(user, item), negated

    def _named(self, user: str, item: Input) -> Input:
        """The item under a name, so that using it twice does not write it twice."""
        name, negated = self._literal(user, item)
        return _not(name) if negated else name

    def _name(self, user: str, item: Input) -> str:
        if isinstance(item, str):
            return item
        owner = self._owners[user][0]
        name = next(new for n in self._numbers[owner] if (new := f"{owner}-{n}") not in self._owners)
        self._owners[name] = self._owners[user]
        if isinstance(item, bool):
            self.events[name] = EventData(Number(float(item)))
        else:
            self._pending.append((name, item))
        return name


def flatten(model: Model, title: str) -> FlatTree:
    """The model for the format `title`. Raises ModelError if it is more than a fault tree."""
    tree, written = FlatTree(model, title), model.written or model
    for field, value in written._asdict().items():
        if value and field not in (*_FAULT_TREE, *_DESCRIPTIVE):
            what = _TITLES.get(field, field.replace("_", " "))
            text = f"the model has {what}, which cannot be written as {title}. YAML holds everything."
            tree.diagnostics.error(model.about.where, text)
    tree.diagnostics.check()
    tree.add_events()
    tree.add_gates()
    return tree


def what_is_lost(model: Model) -> Iterator[str]:
    """Notes on what a flat tree leaves out, though it gives the same values."""
    model = model.written or model
    abouts = [model.about]
    for parts in (model.gates, model.events, model.house_events):
        abouts += [part.about for part in parts.values()]
    present = {
        "labels": any(about.label for about in abouts),
        "attributes": any(about.attributes for about in abouts),
        "containers": model.containers,
        "requirements": model.requirements,
    }
    if lost := [what for what, there in present.items() if there]:
        yield f"the format has no place for these, so they were left out: {', '.join(lost)}."
    if model.parameters or any(map(is_computed, model.events.values())):
        yield "parameters and expressions were replaced by their values."
    if model.house_events:
        yield "house events became basic events of probability 0 or 1."


def _not(item: Input) -> Formula:
    return Formula("not", (item,))
