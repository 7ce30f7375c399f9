"""Random small plants and repairable systems, and what truth tables say of them. Nothing uses the engine."""

import json
import math
from typing import NamedTuple

import numpy as np

from tests import trees
from tests.model.support import load

HOURS = 1000.0  # the mission time of a system


def written(formula):
    """A formula as a model file has it."""
    if formula.op == "count":
        most = {} if formula.most is None else {"atmost": formula.most}
        return {"atleast": formula.least, **most, "of": list(formula.inputs)}
    return {formula.op: formula.inputs[0] if formula.op == "not" else list(formula.inputs)}


def model_from(tree, **parts):
    """The gates of a random tree, with the other parts of a model file."""
    return load(
        json.dumps({"gates": {name: written(gate.formula) for name, gate in tree.gates.items()}, **parts})
    )


class Plant(NamedTuple):
    """Each of the `ways` to the end state "damage" is an initiator, a sequence and its states."""

    model: object
    probabilities: dict
    frequencies: dict  # a year
    ways: list

    def frequency(self, **fixed):
        given = {name: fixed.get(name, p) for name, p in self.probabilities.items()}
        rates = {name: fixed.get(name, rate) for name, rate in self.frequencies.items()}
        return math.fsum(rates[initiator] * trees.mass(states, given) for initiator, _, states in self.ways)


def random_plant(rng, coherent, draw=None):
    """Two event trees, each of which asks two of the gates of one random tree."""
    tree = trees.random_model(rng, coherent, events=6, gates=6, draw=draw)
    frequencies, event_trees, ways = {"leak": 10 ** -rng.uniform(0, 4), "trip": rng.uniform(1, 5)}, {}, []
    for initiator in frequencies:
        first, second = rng.sample(sorted(tree.gates), 2)
        late, early, safe = (f"{initiator}-{name}" for name in ("late", "early", "safe"))
        inner = {
            "works": {"do": [{"collect-formula": {"not": second}}], "sequence": safe},
            "fails": {"do": [{"collect-formula": second}], "sequence": late},
        }
        paths = {
            "works": {"do": [{"collect-formula": {"not": first}}], "fork": "second", "paths": inner},
            "fails": {"do": [{"collect-formula": first}], "sequence": early},
        }
        event_trees[f"after-{initiator}"] = {
            "functional-events": ["first", "second"],
            "sequences": {
                safe: {"end-state": "safe"},
                **{name: {"end-state": "damage"} for name in (late, early)},
            },
            "start": {"fork": "first", "paths": paths},
        }
        fails = [trees.failing_states(tree, gate) for gate in (first, second)]
        ways += [(initiator, early, fails[0]), (initiator, late, fails[1] - fails[0])]
    starts = {
        name: {"event-tree": f"after-{name}", "frequency": rate, "per": "year"}
        for name, rate in frequencies.items()
    }
    given = trees.probabilities_of(tree)
    parts = {"events": given, "event-trees": event_trees, "initiating-events": starts, "top": "damage"}
    return Plant(model_from(tree, **parts), given, frequencies, ways)


class System(NamedTuple):
    """A tree of components with a failure rate and a repair rate, which are all up at time 0."""

    model: object
    rates: dict
    states: set

    def down(self, name, times):
        failure, repair = self.rates[name]
        return -np.expm1(-(failure + repair) * times) * failure / (failure + repair)

    def measure(self, name, states=None, **fixed):
        """The measure of being in some states, by default the top's, with some components held 0 or 1."""
        states = self.states if states is None else states
        nodes, weights = np.polynomial.legendre.leggauss(40)
        times = {"peak": np.linspace(0, HOURS, 10_001), "frequency": np.array([HOURS])}.get(
            name, HOURS * (nodes + 1) / 2
        )
        down = {
            event: fixed[event] + 0 * times if event in fixed else self.down(event, times)
            for event in self.rates
        }
        values = 0 * times
        for state in states:
            if not name.endswith("frequency"):
                values += math.prod(p if event in state else 1 - p for event, p in down.items())
                continue
            for event in self.rates.keys() - fixed.keys():
                if (source := state ^ {event}) not in states:
                    rate = self.rates[event][event in source]
                    values += rate * math.prod(p if other in source else 1 - p for other, p in down.items())
        return float(weights @ values / 2 if name.startswith("average") else values.max())

    def of_set(self, name, events, negated=()):
        states = {
            state for state in all_states(self.rates) if state >= set(events) and not state & set(negated)
        }
        return self.measure(name, states)


def all_states(names):
    states = [frozenset()]
    for name in names:
        states += [state | {name} for state in states]
    return states


def random_system(rng, coherent):
    tree = trees.random_model(rng, coherent, events=5, gates=4)
    rates = {name: (10 ** -rng.uniform(3, 5), rng.choice([0.0, 1e-3, 1e-2])) for name in tree.events}
    events = {
        name: {"glm": {"rate": failure, "repair-rate": repair}} if repair else {"rate": failure}
        for name, (failure, repair) in rates.items()
    }
    model = model_from(tree, events=events, top="top", **{"mission-time": HOURS})
    return System(model, rates, trees.failing_states(tree))
