"""Random trees, and what a truth table says of them. Nothing here uses the engine."""

import math
import random
from itertools import product

from ftq.errors import Where
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import About, BasicEvent, Formula, Gate, Number

ABOUT = About(Where("generated", 1))
COHERENT = ["and", "or", "and", "or", "atleast"]
ANY = [*COHERENT, "and", "or", "not", "xor", "nand", "nor", "iff", "imply", "between"]


def model_of(gates, probabilities, top="top"):
    """A model from {name: Formula} and {name: probability}."""
    return Model(
        "generated",
        ABOUT,
        gates={name: Gate(formula, ABOUT) for name, formula in gates.items()},
        events={name: BasicEvent(Number(p), ABOUT) for name, p in probabilities.items()},
        tops=(top,),
    )


def random_model(rng, coherent, events=8, gates=9, draw=None):
    """A tree with shared events and gates, whose top is "top". `draw(rng)` gives a probability."""
    draw = draw or (lambda rng: rng.choice([0.1, 0.01, 0.5, rng.random(), 10 ** -rng.uniform(0, 4)]))
    probabilities = {f"e{i}": draw(rng) for i in range(1, events + 1)}
    names, unused, formulas = list(probabilities), [], {}
    for i in range(1, gates + 1):
        op = rng.choice(COHERENT if coherent else ANY)
        size = {"not": 1, "imply": 2}.get(op) or rng.randint(2, 4)
        # Gates that nothing uses yet come first, so that most of them end up under the top.
        inputs = [
            unused.pop() for _ in range(min(len(unused), size, size if i == gates else rng.randint(0, 2)))
        ]
        inputs += rng.sample([name for name in names if name not in inputs], size - len(inputs))
        least = rng.randint(1, size)
        name = "top" if i == gates else f"g{i}"
        if op in ("atleast", "between"):
            formulas[name] = Formula(
                "count", tuple(inputs), least, None if op == "atleast" else rng.randint(least, size)
            )
        else:
            formulas[name] = Formula(op, tuple(inputs))
        names.append(name)
        unused.insert(rng.randint(0, len(unused)), name)
    return model_of(formulas, probabilities)


def random_models(seed, coherent, count=15, **options):
    rng = random.Random(seed)
    for _ in range(count):
        yield random_model(rng, coherent, rng.randint(4, 9), rng.randint(2, 16), **options)


def tangle(seed=1, events=400, products=900):
    """An OR of random triples: no variable order gives it a BDD that fits."""
    rng = random.Random(seed)
    probabilities = {f"e{i}": 10 ** -rng.uniform(2, 4) for i in range(events)}
    gates = {f"g{i}": Formula("and", tuple(rng.sample(sorted(probabilities), 3))) for i in range(products)}
    singles = [math.prod(probabilities[name] for name in gate.inputs) for gate in gates.values()]
    return model_of({**gates, "top": Formula("or", tuple(gates))}, probabilities), singles


def holds(formula, values):
    inputs = [values[name] for name in formula.inputs]
    true, size = sum(inputs), len(inputs)
    return {
        "and": true == size,
        "or": true > 0,
        "not": true == 0,
        "nand": true < size,
        "nor": true == 0,
        "xor": true % 2 == 1,
        "iff": (size - true) % 2 == 0,
        "imply": not inputs[0] or inputs[-1],
        "count": formula.least <= true <= (size if formula.most is None else formula.most),
    }[formula.op]


def failing_states(model, top="top"):
    """Every set of occurring events in which the top holds. Gates must come after their inputs."""
    states = set()
    for bits in product([False, True], repeat=len(model.events)):
        values = dict(zip(model.events, bits, strict=True))
        for name, gate in model.gates.items():
            values[name] = holds(gate.formula, values)
        if values[top]:
            states.add(frozenset(name for name in model.events if values[name]))
    return states


def probabilities_of(model):
    return {name: event.probability.value for name, event in model.events.items()}


def mass(states, probabilities):
    """The probability of a set of states."""
    return math.fsum(
        math.prod(p if name in state else 1 - p for name, p in probabilities.items()) for state in states
    )


def true_probability(model, top="top"):
    return mass(failing_states(model, top), probabilities_of(model))


def minimal_sets(states):
    return {state for state in states if not any(other < state for other in states)}


def prime_implicants(states, events):
    """Quine's merging of adjacent terms. A term is (occurring events, negated events)."""
    terms, primes = {(state, frozenset(events) - state) for state in states}, set()
    while terms:
        merged, used = set(), set()
        for on, off in terms:
            for name in on:
                if (neighbour := (on - {name}, off | {name})) in terms:
                    merged.add((on - {name}, off))
                    used |= {(on, off), neighbour}
        primes |= terms - used
        terms = merged
    return primes
