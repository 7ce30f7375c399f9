"""Trees with ranges and pairs, and what a truth table says of them."""

import math
from itertools import product

from ftq.budget import Budget
from ftq.model.definitions.parts import BasicEvent, Dependence, Imprecise
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.tops import select
from tests.trees import ABOUT, failing_states


def problem_of(model, seconds=30):
    model, tops = select(model)
    return FaultTreeProblem(model, tops[0], Budget(seconds))


def with_ranges(model, corners):
    events = {name: BasicEvent(Imprecise(tuple(points)), ABOUT) for name, points in corners.items()}
    return model._replace(events={**model.events, **events})


def with_pairs(model, pairs):
    return model._replace(dependences=tuple(Dependence(*pair, ABOUT.where) for pair in pairs))


def joint(p, q, degree):
    limit = min(p, q) if degree > 0 else max(0, p + q - 1)
    return p * q + abs(degree) * (limit - p * q)


def dependent_mass(states, probabilities, pairs=()):
    """The probability of a set of states, each pair weighed by its table of four cells."""
    paired = {name for pair in pairs for name in pair[:2]}

    def weight(state):
        factors = [p if name in state else 1 - p for name, p in probabilities.items() if name not in paired]
        for a, b, degree in pairs:
            p, q = probabilities[a], probabilities[b]
            both = joint(p, q, degree)
            factors.append([[1 - p - q + both, q - both], [p - both, both]][a in state][b in state])
        return math.prod(factors)

    return math.fsum(map(weight, states))


def ends_of(model):
    """The lowest and the highest probability of each event."""
    given = {name: event.probability for name, event in model.events.items()}
    return {
        n: (p.corners[0], p.corners[-1]) if isinstance(p, Imprecise) else (p.value,) for n, p in given.items()
    }


def range_over_corners(model, pairs=()):
    states, ends = failing_states(model), ends_of(model)
    values = [dependent_mass(states, dict(zip(ends, c, strict=True)), pairs) for c in product(*ends.values())]
    return min(values), max(values)
