"""Seeded trees of any size, and disguised copies of real ones.

usage: python -m benchmarks.generate plant|chain SIZE OUTPUT.yaml|.xml
"""

import random
import sys
from collections.abc import Callable
from pathlib import Path

from ftq.errors import Where
from ftq.formats.openpsa.writer import write_xml
from ftq.formats.yaml.writer import write_yaml
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import About, BasicEvent, Expression, Formula, Gate, Imprecise, Input, Number
from ftq.model.definitions.traverse import names_under

ABOUT = About(Where("generated", 1))


def plant(events: int, seed: int = 1) -> Model:
    """A site of about so many events: voted systems of redundant trains, with shared supports.

    The trains of a system share its supports, neighbouring systems share one, and every system draws on one
    of four site-wide supplies. So the tree is one module, not a heap of small ones.
    """
    rng = random.Random(seed)
    gates: dict[str, Formula] = {}
    probabilities: dict[str, float] = {}

    def event() -> str:
        name = f"e{len(probabilities) + 1}"
        probabilities[name] = float(f"{10 ** rng.uniform(-5, -2.5):.2e}")
        return name

    def gate(op: str, inputs: list[str], least: int = 0) -> str:
        name = f"g{len(gates) + 1}"
        gates[name] = Formula(op, tuple(inputs), least)
        return name

    supplies = [gate("and", [event(), event()]) for _ in range(4)]
    systems, neighbour = [], event()
    while len(probabilities) < events:
        supports = [neighbour, rng.choice(supplies), *(gate("or", [event(), event()]) for _ in range(3))]
        trains = []
        for number in range(rng.randint(3, 5)):
            backed_up = gate("and", [event(), supports[number]])
            trains.append(gate("or", [event(), event(), backed_up, supports[2 + number % 3]]))
        systems.append(gate("count", trains, rng.randint(2, len(trains) - 1)))
        neighbour = supports[-1]
    areas = [gate("count", systems[i : i + 5], 2) for i in range(0, len(systems) - 4, 5)]
    gates["top"] = Formula("or", (*areas, *systems[5 * len(areas) :]))
    # A small site leaves some supplies unused, and they are no tops.
    return _model(f"plant-{events}", gates, probabilities)._replace(tops=("top",))


def chain(length: int) -> Model:
    """Gates in single file, OR and AND by turns, each with an event of its own."""
    gates = {
        f"g{i}": Formula("and" if i % 2 else "or", (f"e{i}", f"g{i + 1}" if i + 1 < length else "last"))
        for i in range(length)
    }
    probabilities = {f"e{i}": 0.9 if i % 2 else 0.01 for i in range(length)}
    return _model(f"chain-{length}", gates, {**probabilities, "last": 0.5})


def tested(components: int, seed: int = 1) -> Model:
    """A plant whose events are proof tested every 3 to 24 months, each with its own first test."""
    rng, model = random.Random(seed), plant(components, seed)
    time = Expression("system-mission-time", (), ABOUT.where)

    def law(_: float) -> Expression:
        interval = 730 * rng.choice((3, 6, 12, 18, 24))
        rate, first = float(f"{10 ** rng.uniform(-7, -5):.2e}"), rng.randrange(1, interval)
        return Expression("periodic-test", (Number(rate), Number(interval), Number(first), time), ABOUT.where)

    used = names_under(model, model.tops)  # SCRAM would take an unused supply for another top
    gates = {name: gate for name, gate in model.gates.items() if name in used}
    events = {name: event for name, event in model.events.items() if name in used}
    return _each_event(model._replace(gates=gates, events=events), law)


def disguised(model: Model, seed: int = 1) -> Model:
    """The same fault tree under other names, with its definitions and every gate's inputs shuffled."""
    rng = random.Random(seed)
    names = [*model.gates, *model.events]
    new = {name: f"n{number}" for number, name in enumerate(rng.sample(names, len(names)))}

    def shuffled(part: Input) -> Input:
        if not isinstance(part, Formula):
            return new[part] if isinstance(part, str) else part
        inputs = [shuffled(inner) for inner in part.inputs]
        if part.op != "imply":
            rng.shuffle(inputs)
        return part._replace(inputs=tuple(inputs))

    inside = ABOUT._replace(scope=("tree",))
    gates = {new[name]: Gate(shuffled(gate.formula), inside) for name, gate in model.gates.items()}
    events = {new[name]: event._replace(about=ABOUT) for name, event in model.events.items()}
    copy = Model(model.name, ABOUT, dict(sorted(gates.items())), dict(sorted(events.items())))
    return copy._replace(containers={"tree": ABOUT})


def lognormal(model: Model) -> Model:
    """The model with each probability as the mean of a lognormal of error factor 3."""
    return _each_event(
        model, lambda p: Expression("lognormal-deviate", (Number(p), Number(3), Number(0.95)), ABOUT.where)
    )


def widened(model: Model) -> Model:
    """The model with each probability p as the interval [p/2, 2p]."""
    return _each_event(model, lambda p: Imprecise((p / 2, min(1.0, 2 * p))))


def _each_event(model: Model, change: Callable[[float], Expression | Imprecise]) -> Model:
    events = {
        name: event._replace(probability=change(event.probability.value))
        for name, event in model.events.items()
        if isinstance(event.probability, Number)
    }
    return model._replace(events={**model.events, **events}, written=None)


def save(model: Model, path: Path) -> Path:
    path.write_text(write_xml(model) if path.suffix == ".xml" else write_yaml(model), encoding="utf-8")
    return path


def _model(name: str, gates: dict[str, Formula], probabilities: dict[str, float]) -> Model:
    return Model(
        name,
        ABOUT,
        {name: Gate(formula, ABOUT) for name, formula in gates.items()},
        {name: BasicEvent(Number(p), ABOUT) for name, p in probabilities.items()},
    )


if __name__ == "__main__":
    shape, size, output = sys.argv[1:]
    save({"plant": plant, "chain": chain}[shape](int(size)), Path(output))
