"""Matrices with known unions, and the bounds written out as the papers define them."""

import math
from itertools import combinations, permutations

import ftq
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Matrix
from tests import trees
from tests.conftest import SAMPLES

MATRICES = SAMPLES / "matrices"


def rows_of(model, methods):
    (top,) = ftq.quantify(model, methods)
    return {row.method: row for row in top.results}


def matrix_model(pairs, reference=None):
    matrix = Matrix(tuple(map(tuple, pairs)), reference, trees.ABOUT.where)
    return Model("generated", trees.ABOUT, matrix=matrix)


def random_matrix(rng, size, scale=1.0):
    """The Pij of real events, from a random distribution over some outcomes, and their union."""
    density = rng.uniform(0.1, 0.7)
    outcomes = [
        ({i for i in range(size) if rng.random() < density}, rng.random() ** 3)
        for _ in range(rng.randint(2, 6 * size))
    ]
    unit = scale / sum(weight for _, weight in outcomes) / 1.01

    def mass(holds):
        return unit * math.fsum(weight for events, weight in outcomes if holds(events))

    return [[mass({i, j}.issubset) for j in range(size)] for i in range(size)], mass(bool)


def level_bound(pairs, order, m):
    """Ghosh and Bhattacharya's equation 26, over ordered tuples."""

    def overlap(i, js):
        return sum(
            max(0, pairs[j][i] - sum(min(pairs[j][i], pairs[s][i], pairs[j][s]) for s in js[:r]))
            for r, j in enumerate(js)
        )

    return sum(
        max(0, pairs[i][i] - max(overlap(i, js) for js in permutations(order[:place], min(m, place))))
        for place, i in enumerate(order)
    )


def kounias_bound(pairs):
    subsets = (s for size in range(len(pairs) + 1) for s in combinations(range(len(pairs)), size))
    return max(sum(pairs[i][i] for i in s) - sum(pairs[i][j] for i, j in combinations(s, 2)) for s in subsets)


def broken(row, truth, tolerance=1e-12):
    """Whether a row's promise excludes the truth."""
    too_high = row.lower is not None and row.lower > truth * (1 + tolerance)
    return too_high or (row.upper is not None and row.upper < truth * (1 - tolerance))
