"""The similarity method for gates with dependent inputs (Cooper and Ross, sections 8 and 10 to 12).

Each event has a fuzzy probability and a truth value, the confidence in it. At each gate, a similarity
relation among the inputs first raises each towards those that it resembles. A norm then combines the
probabilities, and an implication the truth values.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from ftq.fuzzy.number import Fuzzy, Values, apply_monotone, greatest, least
from ftq.fuzzy.rules import NORMS
from ftq.fuzzy.tools import Finding, outlines, point

# The implication that goes with each norm: the classical one, Łukasiewicz's and Mamdani's.
IMPLICATIONS: Mapping[str, Callable[[float, float], float]] = {
    "probabilistic": lambda a, b: max(1 - a, b),
    "lukasiewicz": lambda a, b: min(1.0, 1 - a + b),
    "zadeh": min,
}


class Belief(NamedTuple):
    """A probability, and the analyst's confidence in it."""

    probability: Fuzzy
    truth: float


class DependentGate(NamedTuple):
    """A gate, with the similarity relation among its inputs: a symmetric matrix of degrees from 0 to 1."""

    op: str  # and, or
    inputs: Sequence[str]
    relation: Values


def cosine_amplitude(samples: Sequence[Sequence[float]]) -> Values:
    """Equation 16: the size of the cosine between each two samples, none of which may be all zeros."""
    rows = np.array(samples)
    rows /= np.abs(rows).max(axis=1, keepdims=True)  # so that squares neither overflow nor vanish
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    relation: Values = np.minimum(1, np.abs(rows @ rows.T))
    np.fill_diagonal(relation, 1)
    return relation


def rule_strength(rules: Sequence[tuple[Sequence[float], Sequence[float]]]) -> float:
    """The similarity of two inputs that if-then rules relate, each rule a pair of fuzzy sets.

    It is the union of the rules' Cartesian products, read at its centroid: the highest grade beside it.
    """
    grid = np.max([np.minimum.outer(premise, consequence) for premise, consequence in rules], axis=0)
    if not grid.any():
        return 0.0
    centre = [round(float((grid * index).sum() / grid.sum()), 9) for index in np.indices(grid.shape)]
    return float(grid[tuple(slice(math.floor(at), math.ceil(at) + 1) for at in centre)].max())


def compose(beliefs: Sequence[Belief], relation: Values) -> list[Belief]:
    """Max-min composition: each input is raised to any other, as far as their relation allows."""
    return [
        Belief(
            greatest([least([belief.probability, point(degree)]) for belief, degree in pairs]),
            max(min(belief.truth, degree) for belief, degree in pairs),
        )
        for pairs in (list(zip(beliefs, column, strict=True)) for column in relation.T.tolist())
    ]


def similarity(events: Mapping[str, Belief], gates: Mapping[str, DependentGate]) -> Finding:
    """Each gate's value and truth under each norm. Gates follow their inputs, and the last is the top."""
    found = {norm: dict(events) for norm in IMPLICATIONS}
    for norm, beliefs in found.items():
        for name, (op, inputs, relation) in gates.items():
            probabilities, truths = zip(*compose([beliefs[x] for x in inputs], relation), strict=True)
            combine = NORMS[norm].all_of if op == "and" else NORMS[norm].any_of
            beliefs[name] = Belief(apply_monotone(combine, probabilities), reduce(IMPLICATIONS[norm], truths))
    top, *inner = list(gates)[::-1]
    values = {}
    for name, prefix in [(top, ""), *((name, f"{name}.") for name in inner)]:
        for norm, beliefs in found.items():
            values[prefix + norm] = beliefs[name].probability
            values[f"{prefix}{norm}-truth"] = point(beliefs[name].truth)
    lines = outlines({norm: values[norm] for norm in found})
    note = f"The top gate is {top}. These are indices under each norm, not bounds on a probability."
    relations = {name: gate.relation.tolist() for name, gate in gates.items()}
    return Finding(values, lines, "Value of the top", [note], {"relations": relations})
