"""Collects the gates and basic events that an expansion generates, and gives them unused names."""

from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import About, BasicEvent, Frequency, Gate, Input, Quantity


class Additions:
    """New gates and events for a model. The model itself is immutable: `merged` returns the extended copy."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.gates: dict[str, Gate] = {}
        self._events: dict[str, BasicEvent] = {}
        self._generated = set(model.generated)
        self._taken = {*model.gates, *model.events, *model.house_events, *model.end_states}
        self._taken.update(name for group in model.common_causes.values() for name in group.members)
        self._taken.update(name for tree in model.event_trees.values() for name in tree.sequences)
        self._uses: dict[str, int] = {}

    def fresh(self, preferred: str) -> str:
        """Reserve `preferred`, or if that is taken `preferred#2`, `preferred#3` and so on."""
        name = preferred
        while name in self._taken:
            self._uses[preferred] = self._uses.get(preferred, 1) + 1
            name = f"{preferred}#{self._uses[preferred]}"
        self._taken.add(name)
        return name

    def add_event(self, preferred: str, probability: Quantity, about: About) -> str:
        """Add a basic event under `preferred` or a free variant of it, and return the name that it got."""
        name = self.fresh(preferred)
        self._events[name] = BasicEvent(probability, about)
        self._generated.add(name)
        return name

    def add_initiator(self, preferred: str, frequency: Frequency, about: About) -> str:
        """Add the basic event that stands for an initiating event, and return the name that it got."""
        name = self.fresh(preferred)
        self._events[name] = BasicEvent(None, about, frequency)
        return name

    def add_gate(self, name: str, formula: Input, about: About) -> str:
        """Add a gate under exactly this name, which `fresh` gave or a common-cause member already has."""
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
