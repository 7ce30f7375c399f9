"""Trees that are made of modules, and running a method on one by modules."""

import random
from fractions import Fraction
from math import prod

import ftq
from ftq.budget import Budget
from ftq.model.definitions.parts import Formula
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers import registry
from ftq.quantifiers.modular.method import by_modules
from tests import trees


def problem_of(model):
    return FaultTreeProblem(model, "top", Budget())


def method_of(run, **declared):
    """A method as a plug-in would give it."""
    return registry.Method("mine", ftq.Quantifier(run, "", "", **declared), (), True, True)


def modular_row(problem, method):
    method = registry.method(method, by_name=True) if isinstance(method, str) else method
    return by_modules(method).run(problem)


def nested_model(rng, coherent, depth=2, draw=None, prefix=""):
    """A random tree, some of whose events are such trees themselves: its gates, events and probability.

    The probability comes from a truth table for each of them, in exact fractions.
    """
    outer = trees.random_model(rng, coherent, rng.randint(4, 6), rng.randint(3, 7), draw)
    given = trees.probabilities_of(outer)
    exact, names = {name: Fraction(p) for name, p in given.items()}, {}
    gates, events = {}, {}
    for name, p in given.items():
        if depth and rng.random() < 0.45:
            inner_gates, inner_events, exact[name] = nested_model(
                rng, coherent, depth - 1, draw, f"{prefix}{name}."
            )
            gates |= inner_gates
            events |= inner_events
            names[name] = f"{prefix}{name}.top"
        else:
            events[prefix + name] = p
    for name, gate in outer.gates.items():
        inputs = tuple(names.get(inner, prefix + inner) for inner in gate.formula.inputs)
        gates[prefix + name] = gate.formula._replace(inputs=inputs)
    states = trees.failing_states(outer)
    return gates, events, sum(prod(p if n in on else 1 - p for n, p in exact.items()) for on in states)


def bridge(name, p):
    """The gates and events of the bridge network, the smallest tree with no closed form; and its value."""
    a, b, c, d, e = events = [f"{name}.{letter}" for letter in "abcde"]
    cuts = [(a, b), (d, e), (a, c, e), (b, c, d)]
    gates = {name: Formula("or", tuple(Formula("and", cut) for cut in cuts))}
    return gates, dict.fromkeys(events, p), 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5


def large_module(events=16, products=30, p=0.2):
    rng, names = random.Random(5), [f"e{i}" for i in range(events)]
    cuts = tuple(Formula("and", tuple(rng.sample(names, 3))) for _ in range(products))
    return trees.model_of({"top": Formula("or", cuts)}, dict.fromkeys(names, p))
