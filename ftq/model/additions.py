"""Gates and events that are added to a model, under names that nothing else has."""

from ftq.model.model import Model
from ftq.model.parts import About, BasicEvent, Gate, Input, Quantity


class Additions:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.gates: dict[str, Gate] = {}
        self._events: dict[str, BasicEvent] = {}
        self._generated = set(model.generated)
        self._taken = {*model.gates, *model.events, *model.houses}
        self._taken.update(name for group in model.common_causes.values() for name in group.members)
        self._taken.update(name for tree in model.event_trees.values() for name in tree.sequences)
        self._uses: dict[str, int] = {}

    def fresh(self, wish: str) -> str:
        """Reserve `wish`, or if that is taken `wish#2`, `wish#3` and so on."""
        name = wish
        while name in self._taken:
            self._uses[wish] = self._uses.get(wish, 1) + 1
            name = f"{wish}#{self._uses[wish]}"
        self._taken.add(name)
        return name

    def add_event(self, wish: str, probability: Quantity, about: About) -> str:
        name = self.fresh(wish)
        self._events[name] = BasicEvent(probability, about)
        self._generated.add(name)
        return name

    def add_gate(self, name: str, formula: Input, about: About) -> str:
        self.gates[name] = Gate(formula, about)
        self._generated.add(name)
        return name

    def merged(self) -> Model:
        """The model with all that was added."""
        return self._model._replace(
            gates={**self._model.gates, **self.gates},
            events={**self._model.events, **self._events},
            generated=frozenset(self._generated),
        )
