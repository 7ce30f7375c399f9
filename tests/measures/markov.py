"""Small systems as one Markov chain over the states of all their components. Nothing here uses the engine."""

from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np

WORKING, FAILED, IN_REPAIR = range(3)


class Component(NamedTuple):
    law: str  # in YAML
    start: list
    rates: np.ndarray  # between its states, of which only the first is up
    tests: tuple = ()  # their times
    test: np.ndarray | None = None  # where a test takes it from each state


def random_component(rng, mission):
    rate, repair = round(10 ** rng.uniform(-3, -1.5), 5), round(10 ** rng.uniform(-2, 0), 4)
    interval, first = rng.choice([20, 30, 45]), rng.choice([10, 20, 30])
    tests, schedule = tuple(range(first, mission, interval)), f"interval: {interval}, first-test: {first}"
    ageing = np.array([[0, rate], [0, 0]])
    three = np.array([[0, rate, 0], [0, 0, 0], [repair, 0, 0]])
    harm = rng.choice([0.0, 0.1])
    test = f"failure-by-test: {harm}, test-duration: 0, rate-in-test: 0, available-in-test: 1, "
    test += "coverage: 1, bad-restart: 0"
    return rng.choice(
        [
            Component("0.3", [0.7, 0.3], np.zeros((2, 2))),
            Component(f"{{rate: {rate}}}", [1, 0], ageing),
            Component(
                f"{{glm: {{rate: {rate}, repair-rate: {repair}}}}}",
                [1, 0],
                np.array([[0, rate], [repair, 0]]),
            ),
            Component(
                f"{{periodic-test: {{rate: {rate}, {schedule}}}}}", [1, 0], ageing, tests, np.eye(2)[[0, 0]]
            ),
            Component(
                f"{{periodic-test: {{rate: {rate}, repair-rate: {repair}, {schedule}, {test}}}}}",
                [1, 0, 0],
                three,
                tests,
                np.array([[1 - harm, 0, harm], [0, 0, 1], [0, 0, 1]]),
            ),
        ]
    )


def random_formula(rng, names, coherent, depth=3):
    """A formula in YAML, and as a function of the events that are true."""
    if depth == 0 or (depth < 3 and rng.random() < 0.3):
        name = rng.choice(names)
        return name, lambda true: name in true
    texts, tests = zip(*(random_formula(rng, names, coherent, depth - 1) for _ in range(2)), strict=True)
    if texts[0] == texts[1]:
        return texts[0], tests[0]
    op = rng.choice(["and", "or"] if coherent else ["and", "or", "xor", "nand", "nor"])
    counts = {"and": [2], "or": [1, 2], "xor": [1], "nand": [0, 1], "nor": [0]}[op]
    return f"{{{op}: [{', '.join(texts)}]}}", lambda true: sum(test(true) for test in tests) in counts


def exponential(matrix):
    """By scaling and squaring."""
    small, term, total = matrix / 2**10, np.eye(len(matrix)), np.zeros_like(matrix)
    for k in range(1, 22):
        total, term = total + term, term @ small / k
    return np.linalg.matrix_power(total, 2**10)


def solve(components, holds, mission):
    """Each measure of a system whose top is true where `holds` says. The peak is that of a fine grid."""
    parts = list(components.values())
    states = product(*(range(len(part.start)) for part in parts))
    down = np.array(
        [holds({n for n, x in zip(components, state, strict=True) if x}) for state in states], float
    )
    eyes, size = [np.eye(len(part.start)) for part in parts], len(down)
    rates = sum(reduce(np.kron, [*eyes[:i], part.rates, *eyes[i + 1 :]]) for i, part in enumerate(parts))
    entering = (1 - down) * (rates @ down)
    # Two more coordinates gather the time that the top is true, and the number of times that it becomes so.
    generator = np.zeros((size + 2, size + 2))
    generator[:size] = np.column_stack([rates - np.diag(rates.sum(axis=1)), down, entering])
    step, now = (
        exponential(generator / 10),
        np.append(reduce(np.kron, [part.start for part in parts]), [0.0, 0.0]),
    )
    peak = 0.0
    for tick in range(10 * mission):
        if any(tick / 10 in part.tests for part in parts):
            moves = [
                part.test if tick / 10 in part.tests else eye for part, eye in zip(parts, eyes, strict=True)
            ]
            jump = reduce(np.kron, moves)
            now[-1] += now[:size] @ ((1 - down) * (jump @ down))
            now[:size] = now[:size] @ jump
        before, now = now[:size] @ down, now @ step
        peak = max(peak, before, now[:size] @ down)
    return {
        "probability": now[:size] @ down,
        "average": now[-2] / mission,
        "peak": peak,
        "frequency": now[:size] @ entering,
        "average-frequency": now[-1] / mission,
    }
